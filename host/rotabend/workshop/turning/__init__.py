"""A specimen for the lathe: its profile, its drawing and its programme."""

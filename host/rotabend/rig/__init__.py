"""The rig: its settings and their file, its loading, and the strength of its parts."""

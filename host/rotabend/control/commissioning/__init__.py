"""The guided set-up of a rig, which the window and `rotabend doctor --setup` share."""

"""The guided set-up of a rig."""

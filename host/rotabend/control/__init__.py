"""Operating a rig: connecting to it, recording, the doctor and the demo."""

"""A run in words, the same in the terminal, the window, the projector, the phone and the messages."""

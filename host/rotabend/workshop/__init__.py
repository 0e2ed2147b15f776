"""The work before the rig, and the class's calculations: each a `Tool`, for the terminal and the window."""

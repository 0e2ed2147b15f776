"""The desktop window. It makes the same calls as the command line, and adds only the controls."""

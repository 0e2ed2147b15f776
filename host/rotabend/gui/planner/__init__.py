"""The dialogs that do the work of `rotabend plan` and `rotabend check`."""

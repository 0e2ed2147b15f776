"""Errors meant for the operator. Each is one line that names the problem and the remedy."""


class RotabendError(Exception):
    """Base of every error that rotabend raises on purpose.

    Its arguments are messages: the problem, and a remedy of its own where that differs between the terminal
    and the window. `str` gives them in English, and `language.message.explain` gives them to a face.
    """

    exit_status = 2

    def __str__(self) -> str:
        return " ".join(filter(None, map(str, self.args)))


class InputError(RotabendError, ValueError):
    """A value or file cannot be used. Nothing was changed."""


class UnreadableError(InputError):
    """A file that should be a campaign cannot be read. A backup may be able to take its place."""

    path = ""


class DamagedError(UnreadableError):
    """The fault is in the file's contents, so a later try would meet it too."""


class RigError(RotabendError):
    """The rig cannot be reached, or refuses to run."""

    exit_status = 3


class FirmwareError(RigError):
    """The board is silent, or its firmware will not do. Writing ours would mend it."""


class StorageError(RotabendError):
    """The campaign cannot be written. What it already holds is intact."""

    exit_status = 3


class InternalError(RotabendError):
    """A fault in rotabend itself. The program's log has its traceback."""

    exit_status = 1

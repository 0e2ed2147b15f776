"""The system's reasons for refusing a file, which it gives in English on most systems."""

import errno

from rotabend.language.message import say

_REASONS = {
    errno.ENOENT: say("No such file or directory"),
    errno.EACCES: say("Permission denied"),
    errno.EPERM: say("Operation not permitted"),
    errno.ENOSPC: say("No space left on device"),
    errno.EROFS: say("Read-only file system"),
    errno.EISDIR: say("Is a directory"),
    errno.ENOTDIR: say("Not a directory"),
    errno.EEXIST: say("File exists"),
    errno.ENAMETOOLONG: say("File name too long"),
    errno.EIO: say("Input/output error"),
}


def os_reason(error: OSError) -> str:
    """The reason as a phrase: one that can be translated if it is a usual one, else the system's own."""
    if error.errno is not None and error.errno in _REASONS:
        return _REASONS[error.errno]
    if error.strerror:
        return error.strerror
    return str(error)

"""Gives the host the time of a sped-up simavr, which a real board shares with its PC.

The host bounds the turns of an outage by its own clock, so a test that crosses one needs this.
"""

import os
import struct
import tempfile
import threading
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

_POLL_S = 0.01
# Python runs a module of this name as it starts, so a recorder in a process of its own is reached too.
_SITECUSTOMIZE = """
import os, struct
from rotabend.device.serial_link import SerialLink
file = os.open({path!r}, os.O_RDONLY)
SerialLink.clock_s = lambda _: struct.unpack("d", os.pread(file, 8, 0))[0]
SerialLink.wall_s = lambda link: {epoch_s!r} + link.clock_s()
"""


@contextmanager
def board_clock(uno):
    """Within it, each serial link has the simulated time, in this process and in those that it starts."""
    with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        path = Path(folder) / "seconds"
        now_s = uno.truth().time_s
        epoch_s = time.time() - now_s
        path.write_bytes(struct.pack("d", now_s))
        (Path(folder) / "sitecustomize.py").write_text(_SITECUSTOMIZE.format(path=str(path), epoch_s=epoch_s))
        patch.setenv("PYTHONPATH", folder, prepend=os.pathsep)
        patch.setattr("rotabend.device.serial_link.SerialLink.clock_s", lambda _: now_s)
        patch.setattr("rotabend.device.serial_link.SerialLink.wall_s", lambda _: epoch_s + now_s)
        over = threading.Event()

        def keep_time():
            nonlocal now_s
            with path.open("r+b", buffering=0) as file:
                while not over.wait(_POLL_S):
                    now_s = uno.truth().time_s
                    os.pwrite(file.fileno(), struct.pack("d", now_s), 0)

        keeper = threading.Thread(target=keep_time)
        keeper.start()
        try:
            yield
        finally:
            over.set()
            keeper.join()

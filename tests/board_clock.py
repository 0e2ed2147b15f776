"""Gives the host the time of a sped-up simavr, which a real board shares with its PC.

The host bounds the turns of a restart by its own clock, so a test that crosses one needs this.
"""

import os
import struct
import tempfile
import threading
import time
from contextlib import contextmanager
from pathlib import Path

from rotabend.device.serial_link import SerialLink

_POLL_S = 0.01
_READING = struct.Struct("dd")  # the simulated time, and the real one at which it was asked for
# Python runs a module of this name as it starts, so a recorder in a process of its own is reached too.
_SITECUSTOMIZE = """
import runpy
runpy.run_path({module!r})["use_clock"](setattr, {path!r}, {speed!r}, {epoch_s!r})
"""


def use_clock(set_attribute, path, speed, epoch_s):
    """Have every serial link of this process read its time from the file."""
    latest_s = 0.0

    def clock_s(_):
        nonlocal latest_s
        simulated_s, real_s = _READING.unpack(Path(path).read_bytes())
        # A reading may be late. A clock that stood still meanwhile would date the board's lines too early.
        latest_s = max(latest_s, simulated_s + (time.monotonic() - real_s) * speed)
        return latest_s

    set_attribute(SerialLink, "clock_s", clock_s)
    set_attribute(SerialLink, "wall_s", lambda link: epoch_s + link.clock_s())


@contextmanager
def board_clock(uno, speed=4):
    """Within it, serial links have the simulated time, in this process and in those that it starts.

    `speed` is the simulator's setting of that name.
    """

    import pytest  # which the recorder's process has no need to load

    def reading():
        real_s = time.monotonic()
        return _READING.pack(uno.truth().time_s, real_s)

    def keep_time():
        with path.open("r+b", buffering=0) as file:
            while not over.wait(_POLL_S):
                os.pwrite(file.fileno(), reading(), 0)

    with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        path = Path(folder) / "seconds"
        path.write_bytes(reading())
        clock = {"path": str(path), "speed": speed, "epoch_s": time.time() - uno.truth().time_s}
        use_clock(patch.setattr, **clock)
        (Path(folder) / "sitecustomize.py").write_text(_SITECUSTOMIZE.format(module=__file__, **clock))
        patch.setenv("PYTHONPATH", folder, prepend=os.pathsep)
        over = threading.Event()
        keeper = threading.Thread(target=keep_time)
        keeper.start()
        try:
            yield
        finally:
            over.set()
            keeper.join()

"""The simulated rig as the recorder's link. Time passes only as it is read, so a run repeats exactly."""

from contextlib import ExitStack
from unittest.mock import patch

from rotabend.control import connect
from rotabend.device.link import LinkLostError
from rotabend.recording import log_buffer
from simavr.uno import SimulatedUno

READ_S = 0.05
PORT_BUFFER_BYTES = 4096
LONGEST_S = 600


class SteppedRig:
    """Inside its `with`, any real port is this.

    The `scenario` is that of `SimulatedUno`, so `native=True` makes it many times as fast. A run that passes
    `longest_s` is taken never to end. Longer reads make a long run cheaper.
    """

    name, simulated = "COM7", False

    def __init__(self, rig, *, longest_s=LONGEST_S, read_s=READ_S, **scenario):
        self.uno = SimulatedUno(rig, stepped=True, **scenario)
        self._longest_s = longest_s
        self._read_s = read_s
        self.plugged, self.resets_on_open = True, False
        self.before_read = lambda: None
        self.motor_off_s = 0  # when the motor was last without power
        self.powered_turns = 0  # by the end of the last read in which it had power
        self._agenda, self._to_board, self._waiting = [], b"", b""

    def __enter__(self):
        with ExitStack() as stack:
            stack.enter_context(self.uno)
            stack.enter_context(patch.object(connect, "SerialLink", lambda _: self._opened()))
            stack.enter_context(patch.object(log_buffer.LogBuffer, "due", True))
            stack.enter_context(patch.object(log_buffer, "_in_background", _at_once))
            self.truth = self.uno.run_for(0.3)
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_):
        self._stack.close()

    @property
    def idle(self):
        return not self._agenda

    def do(self, event):
        self.truth = self.uno.do(event)

    def after(self, delay_s, action):
        self._agenda = sorted([*self._agenda, (self.clock_s() + delay_s, action)], key=lambda item: item[0])

    def unplug(self, seconds):
        self.plugged, self._waiting = False, b""
        self.after(seconds, lambda: setattr(self, "plugged", True))

    def wait(self, seconds):
        until_s = self.clock_s() + seconds
        while self.clock_s() < until_s:
            due_s = min([until_s, self.clock_s() + self._read_s, *(at_s for at_s, _ in self._agenda[:1])])
            had_power = self.truth.motor_on
            self.truth = self.uno.run_for(max(due_s - self.clock_s(), 1e-4), self._to_board)
            if had_power:
                self.powered_turns = self.truth.turns
            self._to_board = b""
            if not self.truth.motor_on:
                self.motor_off_s = self.clock_s()
            if self.plugged:
                self._waiting = (self._waiting + self.truth.sent)[:PORT_BUFFER_BYTES]
            while self._agenda and self._agenda[0][0] <= self.clock_s():
                self._agenda.pop(0)[1]()
        if self.clock_s() > self._longest_s:
            raise TimeoutError("the run never ends")

    def _opened(self):
        self._waiting = b""
        if self.resets_on_open:
            self.do("reset")
        return self

    def read(self):
        self.before_read()
        self.wait(self._read_s)
        if not self.plugged:
            raise LinkLostError("unplugged")
        data, self._waiting = self._waiting, b""
        return data

    def write(self, data):
        if self.plugged:
            self._to_board += data

    def reopen(self):
        return self.plugged and bool(self._opened())

    def close(self):
        pass

    def clock_s(self):
        return self.truth.time_s

    def wall_s(self):
        return 1.7e9 + self.truth.time_s


def _at_once(write, in_background=log_buffer._in_background):
    outcome = in_background(write)
    outcome.exception()
    return outcome

"""Speaks to the firmware on a simulated chip over its serial line, with no recorder.

Time passes only while the host waits, so a run repeats exactly, however busy the PC is.
"""

import contextlib
import itertools
from collections import deque

from rotabend.device import protocol
from rotabend.device.protocol import Reply, Status
from rotabend.recording.board_setup import setup_arguments
from rotabend.rig.settings import parse_rig
from simavr.uno import SimulatedUno

RUN = 0x5F3A91C2
FULL = {"break_switch": True, "guard": True, "motor_temperature": "ntc", "ambient_temperature": "lm35"}
READ_S = 0.02


class SteppedUno(SimulatedUno):
    """Keeps the bytes that are on their way, in both directions."""

    def __init__(self, rig, **scenario):
        super().__init__(rig, stepped=True, **scenario)
        self.to_board = self._to_host = b""

    def pause(self):
        sending, self.to_board = self.to_board, b""
        self._to_host += self.run_for(READ_S, sending).sent

    def read(self):
        self.pause()
        data, self._to_host = self._to_host, b""
        return data


class Board:
    """The least that a host must do."""

    def __init__(self, uno, rig):
        self.uno, self.rig = uno, rig
        self._tags = itertools.count(1)
        self.attach()

    def attach(self):
        self.uno.read()  # what came before the port was opened is lost
        self._parser, self._events = protocol.Parser(), deque()
        self.status()

    @contextlib.contextmanager
    def away(self):
        yield
        self.attach()

    def events(self, timeout_s=20):
        deadline_s = self.uno.truth().time_s + timeout_s
        while self._events or self.uno.truth().time_s < deadline_s:
            if self._events:
                yield self._events.popleft()
            else:
                self._events += self._parser.feed(self.uno.read())
        raise TimeoutError(f"still waiting after {timeout_s} simulated seconds: {self.uno.truth()}")

    def next(self, kind, wanted=lambda _: True, timeout_s=20):
        return next(event for event in self.events(timeout_s) if isinstance(event, kind) and wanted(event))

    def status(self, wanted=lambda _: True, timeout_s=20):
        return self.next(Status, wanted, timeout_s)

    def write(self, data):
        self.uno.to_board += data

    def ask(self, verb, **arguments):
        tag = next(self._tags)
        self.write(protocol.command(verb, tag, arguments))
        reply = self.next(Reply)
        assert reply.tag == tag
        return reply

    def set_up(self, limit=0):
        assert self.ask("SETUP", **setup_arguments(self.rig, RUN, limit)).why == ""

    def start(self, number=1):
        return self.ask("START", run=f"{RUN:08X}", n=number).why

    def run(self, limit=0):
        self.set_up(limit)
        self.status()
        assert self.start() == ""

    def at_rest(self, timeout_s=60):
        """The status and the truth once the board has seen the shaft stop."""
        self.status(lambda _: (now := self.uno.truth()).turns and now.rpm == 0, timeout_s)
        truth = self.uno.truth()
        self.ask("INFO")  # skips the lines that were waiting
        return self.status(lambda status: not status.turning), truth


@contextlib.contextmanager
def bench(relay="active-high", sensors=FULL, rated_rpm=3450, **scenario):
    rig = parse_rig({"motor": {"relay": relay, "rated_rpm": rated_rpm}, "sensors": sensors}, "test")
    with SteppedUno(rig, **{"coast_s": 1} | scenario) as uno:
        yield uno, Board(uno, rig)
        truth = uno.truth()
        assert (truth.watchdog_resets, truth.crashes) == (int("hang" in truth.fired), 0)

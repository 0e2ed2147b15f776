"""One stand-in board that outlives its recorders, behind a link that can be made to misbehave."""

import math
from concurrent.futures import wait

from rigs import RIGS, Lab
from rotabend.campaign.records import Specimen
from rotabend.control import connect
from rotabend.device.link import LinkLostError
from rotabend.recording import log_buffer
from rotabend.recording.load import Changes, Load
from rotabend.recording.requests import Request
from rotabend.simulator.link import open_simulator

PORT = "COM7"
in_background = log_buffer._in_background


class Killed(BaseException):
    pass


class Cable:
    """A link that passes for a real port. `incoming` and `outgoing` may do what they like to the bytes."""

    name, simulated = PORT, False

    def __init__(self, board):
        self.board, self.plugged, self.clock_error_s = board, True, 0.0
        self.incoming = self.outgoing = lambda data: data
        self.script = []  # (turn, action), each done once

    def read(self):
        while self.script and self.board.truth.turns >= self.script[0][0]:
            self.script.pop(0)[1]()
        data = self.board.read()
        if not self.plugged:
            raise LinkLostError("unplugged")
        return self.incoming(data)

    def write(self, data):
        self.board.write(self.outgoing(data))

    def reopen(self):
        return self.plugged

    def close(self):
        pass

    def clock_s(self):
        return self.board.clock_s()

    def wall_s(self):
        return self.board.wall_s() + self.clock_error_s


class BenchTop(Lab):
    def __init__(self, folder, monkeypatch, rig, scenario=""):
        super().__init__(folder, rig)
        self.cable = Cable(new_board(rig, scenario))
        self.recorder, self.lives = None, []
        monkeypatch.setattr(connect, "SerialLink", lambda _: self.cable)
        monkeypatch.setattr(log_buffer, "_SAVE_S", 0.0)
        monkeypatch.setattr(log_buffer, "_in_background", _at_once)  # so that a story is the same each time

    @property
    def turns(self):
        return self.cable.board.truth.turns

    def at(self, turn, action):
        """`action` is a function, a request to the recorder, or "kill"."""
        if isinstance(action, str):
            action = (
                _kill if action == "kill" else lambda request=action: self.recorder.request(Request(request))
            )
        self.cable.script.append((turn, action))

    def wait(self, seconds):
        """Time passes with nobody listening."""
        until_s = self.cable.clock_s() + seconds
        while self.cable.clock_s() < until_s:
            self.cable.board.read()

    def run(self, specimen="A1", mass_kg=5, runout=100_000, later=False):
        load = Load(self.rig, 6, mass_kg, runout, later)
        return self._record(connect.start_run(PORT, self.campaign, Specimen(specimen, 6), load))

    def resume(self, specimen=None, **changes):
        return self._record(connect.resume_run(PORT, self.campaign, specimen, Changes(**changes)))

    def on_live(self, live):
        self.lives.append(live)

    def _record(self, opening):
        try:
            with opening as self.recorder:
                return self.recorder.record(self.on_live).summary()
        except Killed:
            return None


def new_board(rig, scenario=""):
    return open_simulator(f"sim:{scenario}", RIGS[rig], stress_mpa=100, specimen="A1", speed=math.inf)


def _at_once(write):
    outcome = in_background(write)
    wait([outcome])
    return outcome


def _kill():
    raise Killed

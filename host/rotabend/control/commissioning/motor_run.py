"""The signal and the speed, with the motor running and no load."""

from collections import deque
from typing import TYPE_CHECKING

from rotabend.campaign.shaft import only_at_rest
from rotabend.control.commissioning.check import Check, Pulse, SpeedLog, start_cue
from rotabend.control.rig_findings import Finding, signal_findings
from rotabend.device.protocol import Status, StopCause
from rotabend.language.message import say, sentences
from rotabend.rig.settings import Changes, Rig
from rotabend.trace.edges import Pin
from rotabend.trace.margin import Levels, worst_levels

if TYPE_CHECKING:
    from rotabend.trace.hindsight import Hindsight, TurnView

_WINDOW = 30  # statuses: three seconds


class MotorRun(Check):
    """Its findings stay after the motor has stopped."""

    runs_motor = True
    reads_edges = True

    def __init__(self) -> None:
        self._speed = SpeedLog()
        self._window: deque[Status] = deque(maxlen=_WINDOW)
        self._findings: list[Finding] = []
        self._rpm = 0.0
        self._pulse: Pulse | None = None
        self._levels: Levels | None = None
        self._seen: Hindsight | None = None
        self._turns: TurnView | None = None

    def see(self, seen: "Hindsight") -> None:
        self._seen = seen
        if not self._rpm and seen.trace.edges:
            self._turns = seen.view

    def take(self, status: Status, rig: Rig) -> None:
        self._speed.take(status)
        if not self._speed.is_steady(rig):
            self._window.clear()
            if status.restless or (status.cause is StopCause.STALL and not self._rpm):
                self._findings = [_no_turns(status, rig), *self._from_the_edges()]
            return
        self._window.append(status)
        if len(self._window) == _WINDOW:
            self._findings = signal_findings(self._window, rig, self._seen)
            self._turns = self._seen.view if self._seen else None
            self._levels = worst_levels(self._window)
            self._rpm = self._speed.mean(self._speed.now_s - 3, self._speed.now_s)
            share = status.width_us * self._rpm / 60e6
            self._pulse = Pulse(rig.sensors.marks_per_turn, share, status.mark_reads_high)

    def cue(self, rig: Rig) -> str:
        if self.measured(rig) is not None:
            return say("The signal is good.")
        return say("Wait until the speed is steady.") if self._speed.turning else start_cue(rig)

    def findings(self, rig: Rig) -> list[Finding]:
        return self._findings

    def measured(self, rig: Rig) -> Changes | None:
        if not self._rpm or any(finding.blocks for finding in self._findings):
            return None
        return {("setup", "rpm"): round(self._rpm, 1)}

    def pulse(self) -> Pulse | None:
        return self._pulse

    def turns(self) -> "TurnView | None":
        return self._turns

    def levels(self) -> Levels | None:
        return self._levels

    def _from_the_edges(self) -> list[Finding]:
        """Why the board finds no turn among them."""
        if self._seen is None or not self._seen.trace.edges:
            return []
        return [
            Finding(each.title, each.reading, each.advice)
            for each in self._seen.findings
            if each.pin is Pin.NEAR
        ]


def _no_turns(status: Status, rig: Rig) -> Finding:
    if status.restless:
        advice = only_at_rest(say("The pulses have no rhythm. Count the marks again, and shade the sensor."))
    else:
        advice = say(
            "If the motor did not turn, check its supply, or choose the other kind of relay. If it turned, "
            "go back to the sensor."
        )
        if rig.motor.variable_speed:
            advice = sentences(say("If the motor starts slowly, give it more time to start."), advice)
    return Finding(say("Sensor, D5"), say("no turns"), advice)

"""The signal and the speed, with the motor running and no load."""

from collections import deque
from typing import TYPE_CHECKING

from rotabend.campaign.shaft import only_at_rest
from rotabend.control.commissioning.check import Check, Pulse, SpeedLog, steady_speed_cue
from rotabend.control.rig_findings import US_PER_MINUTE, Finding, signal_findings
from rotabend.device.protocol import Status, StopCause
from rotabend.language.message import say, sentences
from rotabend.rig.settings import Changes, Rig
from rotabend.trace.edges import Pin
from rotabend.trace.margin import Levels, worst_levels

if TYPE_CHECKING:
    from rotabend.trace.hindsight import Hindsight, TurnView

# The signal is judged after this time at a steady speed. The board sends ten statuses a second.
_WINDOW_S = 3
_WINDOW_STATUSES = 10 * _WINDOW_S


class MotorRunCheck(Check):
    """Judges the signal at a steady speed. What it has found stays after the motor has stopped."""

    runs_motor = True
    reads_edges = True

    def __init__(self) -> None:
        self._speed = SpeedLog()
        self._window: deque[Status] = deque(maxlen=_WINDOW_STATUSES)
        self._hindsight: Hindsight | None = None
        self._findings: list[Finding] = []
        self._steady_rpm = 0.0  # it is 0 until the speed has been steady for a whole window
        self._pulse: Pulse | None = None
        self._levels: Levels | None = None
        self._turn_view: TurnView | None = None

    def take_edges(self, hindsight: "Hindsight") -> None:
        """The turn view follows all edges at first. After a steady window, only another one replaces it."""
        self._hindsight = hindsight
        if not self._steady_rpm and hindsight.trace.edges:
            self._turn_view = hindsight.view

    def take(self, status: Status, rig: Rig) -> None:
        """A speed that is not steady begins the window again."""
        self._speed.take(status)
        if self._speed.is_steady(rig):
            self._window.append(status)
            if len(self._window) == _WINDOW_STATUSES:
                self._judge_window(rig)
            return
        self._window.clear()
        never_turned = status.cause is StopCause.STALL and not self._steady_rpm
        if status.restless or never_turned:
            self._findings = [_no_turns(status, rig), *self._reasons_from_edges()]

    def cue(self, rig: Rig) -> str:
        """It asks for the motor until the signal is good."""
        if self.measured(rig) is not None:
            return say("The signal is good.")
        return steady_speed_cue(rig, is_turning=self._speed.turning)

    def findings(self, rig: Rig) -> list[Finding]:
        """Those of the last steady window, or the reasons why the board finds no turn."""
        return self._findings

    def measured(self, rig: Rig) -> Changes | None:
        """The steady speed. None until there is one, and while a finding blocks the step."""
        if not self._steady_rpm or any(finding.blocks for finding in self._findings):
            return None
        return {("setup", "rpm"): round(self._steady_rpm, 1)}

    def pulse(self) -> Pulse | None:
        """The marks at the end of the last steady window. None before the first."""
        return self._pulse

    def turn_view(self) -> "TurnView | None":
        """None until edges have come, and always with firmware that sends none."""
        return self._turn_view

    def levels(self) -> Levels | None:
        """The voltages of the weakest turn in the last steady window."""
        return self._levels

    def _judge_window(self, rig: Rig) -> None:
        self._findings = signal_findings(self._window, rig, self._hindsight)
        if self._hindsight:
            self._turn_view = self._hindsight.view
        self._levels = worst_levels(self._window)
        self._steady_rpm = self._speed.recent_rpm(_WINDOW_S)
        status = self._window[-1]
        share = status.width_us * self._steady_rpm / US_PER_MINUTE
        self._pulse = Pulse(rig.sensors.marks_per_turn, share, status.mark_reads_high)

    def _reasons_from_edges(self) -> list[Finding]:
        """Why the board finds no turn among the counting sensor's edges."""
        if self._hindsight is None or not self._hindsight.trace.edges:
            return []
        return [
            Finding(found.title, found.reading, found.advice)
            for found in self._hindsight.findings
            if found.pin is Pin.NEAR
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

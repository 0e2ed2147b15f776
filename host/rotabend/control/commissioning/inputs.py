"""Trying each switch and the relay, reading the thermometers, and timing the coast-down."""

import math

from rotabend.campaign.shaft import only_at_rest
from rotabend.control.commissioning.check import Check, PlotPoints, SpeedLog, steady_speed_cue, stop_cue
from rotabend.control.rig_findings import Finding, input_findings
from rotabend.device.protocol import Status
from rotabend.language.message import figures, say, sentences
from rotabend.rig.settings import Changes, Rig

# The setting `coast_down_s` is the measured time with a margin, in whole seconds.
_COAST_MARGIN = 1.5
_SHORTEST_COAST_S = 0.5  # a shorter time is taken as this, so that the setting is never 0
_LONGEST_COAST_SETTING_S = 600  # the most that a rig file allows

_STEADY_MEAN_S = 2.0  # the steady speed is a mean over this time
_STILL_POWERED_SHARE = 0.98  # of the steady speed. Below it, the coast-down has begun
# The latest speed is a mean over three statuses, or over enough turns for a slow shaft.
_LATEST_S = 0.35
_LATEST_TURNS = 3
_RELAY_OPENS_S = 3.0  # a motor that keeps its speed for longer with the relay off is not switched by it

_COLDEST_ROOM_C = 0
_HOTTEST_ROOM_C = 45
_OPEN_AND_CLOSED = {False, True}


class InputsCheck(Check):
    """Waits to see each switch both open and closed, and then times one coast-down from a steady speed."""

    runs_motor = True

    def __init__(self) -> None:
        self._last_status: Status | None = None
        self._switch_states: set[bool] = set()  # each value of "closed" that has been seen
        self._guard_states: set[bool] = set()
        self._speed = SpeedLog()
        self._steady_rpm = 0.0  # it is 0 before the speed is steady, and again after the shaft has stopped
        self._last_powered_s = 0.0
        self._last_turn_s = 0.0
        self._last_relay_on_s = 0.0
        self._coast_s: float | None = None

    def take(self, status: Status, rig: Rig) -> None:
        """The coast-down is timed from the last moment at the steady speed to the last turn."""
        self._speed.take(status)
        now_s = self._speed.now_s
        self._switch_states.add(status.switch_closed)
        self._guard_states.add(status.guard_closed)
        if status.relay_on:
            self._last_relay_on_s = now_s
        if self._last_status and status.total != self._last_status.total:
            self._last_turn_s = now_s
        if self._speed.is_steady(rig):
            self._steady_rpm = self._speed.recent_rpm(_STEADY_MEAN_S)
        if self._steady_rpm:
            self._time_coast_down(status)
        self._last_status = status

    def cue(self, rig: Rig) -> str:
        """It asks for the switches first, and then for one start and one stop of the motor."""
        if self._break_switch_is_untried(rig):
            return say("Press the break switch, and let it go.")
        if self._guard_is_untried(rig):
            return say("With the shaft at rest, open the guard and shut it again.")
        if self.measured(rig):
            return say("Everything has been tried.")
        if self._coast_s is not None:
            return ""  # a finding says what is wrong
        if not self._steady_rpm:
            return steady_speed_cue(rig, is_turning=self._speed.turning)
        if not self._speed.is_steady(rig):
            return say("Waiting for the shaft to stop.")
        return stop_cue(rig)

    def needs_hands(self, rig: Rig) -> bool:
        """True until each fitted switch has been tried."""
        return self._has_untried_switch(rig)

    def wants_motor(self, rig: Rig) -> bool:
        """True after the switches have been tried, until the speed is steady."""
        if self._has_untried_switch(rig):
            return False
        return self._coast_s is None and not self._steady_rpm

    def findings(self, rig: Rig) -> list[Finding]:
        """The inputs as they read at this moment, any fault in them, and the coast-down once it is timed."""
        if self._last_status is None:
            return []
        findings = input_findings(self._last_status, rig)
        room_c = self._last_status.room_c
        if room_c is not None and not _COLDEST_ROOM_C < room_c < _HOTTEST_ROOM_C:
            advice = say("No room is at this temperature: check the kind of sensor.")
            findings.append(Finding(say("Room"), figures("{celsius:.1f} °C", celsius=room_c), advice))
        if rig.has_relay and self._last_powered_s > self._last_relay_on_s + _RELAY_OPENS_S:
            advice = sentences(
                say("Switch the motor off."), only_at_rest(say("Check the relay's kind and its wiring."))
            )
            findings.append(Finding(say("Motor"), say("runs with the relay off"), advice))
        if self._coast_s is not None:
            findings.append(Finding(say("Coast-down"), figures("{seconds:.1f} s", seconds=self._coast_s)))
        return findings

    def measured(self, rig: Rig) -> Changes | None:
        """The coast-down, and the setting that follows from it. None while any finding has advice."""
        if self._coast_s is None or self._has_untried_switch(rig):
            return None
        if any(finding.advice for finding in self.findings(rig)):
            return None
        coast_s = max(self._coast_s, _SHORTEST_COAST_S)
        setting_s = min(math.ceil(_COAST_MARGIN * coast_s), _LONGEST_COAST_SETTING_S)
        return {
            ("setup", "coast_s"): self._coast_s,
            ("motor", "coast_down_s"): float(setting_s),
        }

    def plot_points(self) -> PlotPoints:
        """The speed over time, since the step was opened."""
        return self._speed.speeds

    def _time_coast_down(self, status: Status) -> None:
        latest_s = max(_LATEST_S, _LATEST_TURNS * 60 / self._steady_rpm)
        if self._speed.recent_rpm(latest_s) > _STILL_POWERED_SHARE * self._steady_rpm:
            self._last_powered_s = self._speed.now_s - latest_s
        if status.turning:
            return
        if not status.blind:  # a blind sensor has not seen the halt, so the motor must be run again
            self._coast_s = round(self._last_turn_s - self._last_powered_s, 1)
        self._steady_rpm = 0.0

    def _break_switch_is_untried(self, rig: Rig) -> bool:
        return rig.sensors.break_switch and self._switch_states != _OPEN_AND_CLOSED

    def _guard_is_untried(self, rig: Rig) -> bool:
        return rig.sensors.guard and self._guard_states != _OPEN_AND_CLOSED

    def _has_untried_switch(self, rig: Rig) -> bool:
        return self._break_switch_is_untried(rig) or self._guard_is_untried(rig)

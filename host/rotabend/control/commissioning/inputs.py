"""Working each switch and the relay, reading the thermometers, and timing the coast-down."""

import math

from rotabend.campaign.shaft import only_at_rest
from rotabend.control.commissioning.check import Check, SpeedLog, Trace, start_cue, stop_cue
from rotabend.control.rig_findings import Finding, input_findings
from rotabend.device.protocol import Status
from rotabend.language.message import figures, say, sentences
from rotabend.rig.settings import Changes, Rig

_COAST_MARGIN = 1.5
_STILL_POWERED = 0.98  # of the steady speed
_STEADY_MEAN_S = 2.0
# The latest speed is a mean over three statuses, or over enough turns for a slow shaft.
_LATEST_S = 0.35
_LATEST_TURNS = 3
_RELAY_OPENS_S = 3.0
_ROOM_C = (0, 45)


class Inputs(Check):
    runs_motor = True

    def __init__(self) -> None:
        self._last: Status | None = None
        self._switch_seen: set[bool] = set()
        self._guard_seen: set[bool] = set()
        self._speed = SpeedLog()
        self._steady_rpm = 0.0
        self._powered_s = self._turned_s = self._relay_on_s = 0.0  # when each was last so
        self._coast_s: float | None = None

    def take(self, status: Status, rig: Rig) -> None:
        speed = self._speed
        speed.take(status)
        self._switch_seen.add(status.switch_closed)
        self._guard_seen.add(status.guard_closed)
        if speed.is_steady(rig):
            self._steady_rpm = speed.mean(speed.now_s - _STEADY_MEAN_S, speed.now_s)
        if status.relay_on:
            self._relay_on_s = speed.now_s
        if self._steady_rpm:
            over_s = max(_LATEST_S, _LATEST_TURNS * 60 / self._steady_rpm)
            if speed.mean(speed.now_s - over_s, speed.now_s) > _STILL_POWERED * self._steady_rpm:
                self._powered_s = speed.now_s - over_s
        if self._last and status.total != self._last.total:
            self._turned_s = speed.now_s
        if self._steady_rpm and not status.turning:
            if not status.blind:
                self._coast_s = round(self._turned_s - self._powered_s, 1)
            self._steady_rpm = 0.0
        self._last = status

    def cue(self, rig: Rig) -> str:
        if rig.sensors.break_switch and len(self._switch_seen) < 2:
            return say("Press the break switch, and let it go.")
        if rig.sensors.guard and len(self._guard_seen) < 2:
            return say("With the shaft at rest, open the guard and shut it again.")
        if self._coast_s is not None:
            return say("Everything has been tried.") if self.measured(rig) else ""
        if not self._steady_rpm:
            return say("Wait until the speed is steady.") if self._speed.turning else start_cue(rig)
        if not self._speed.is_steady(rig):
            return say("Waiting for the shaft to stop.")
        return stop_cue(rig)

    def needs_hands(self, rig: Rig) -> bool:
        return not self._switches_worked(rig)

    def wants_motor(self, rig: Rig) -> bool:
        return self._switches_worked(rig) and self._coast_s is None and not self._steady_rpm

    def findings(self, rig: Rig) -> list[Finding]:
        if self._last is None:
            return []
        findings = input_findings(self._last, rig)
        room_c = self._last.room_c
        if room_c is not None and not _ROOM_C[0] < room_c < _ROOM_C[1]:
            advice = say("No room is at this temperature: check the kind of sensor.")
            findings.append(Finding(say("Room"), figures("{celsius:.1f} °C", celsius=room_c), advice))
        if rig.has_relay and self._powered_s > self._relay_on_s + _RELAY_OPENS_S:
            advice = sentences(
                say("Switch the motor off."), only_at_rest(say("Check the relay's kind and its wiring."))
            )
            findings.append(Finding(say("Motor"), say("runs with the relay off"), advice))
        if self._coast_s is not None:
            findings.append(Finding(say("Coast-down"), figures("{seconds:.1f} s", seconds=self._coast_s)))
        return findings

    def _switches_worked(self, rig: Rig) -> bool:
        sensors = rig.sensors
        fitted = ((sensors.break_switch, self._switch_seen), (sensors.guard, self._guard_seen))
        return all(len(seen) == 2 for has, seen in fitted if has)

    def measured(self, rig: Rig) -> Changes | None:
        if self._coast_s is None or not self._switches_worked(rig):
            return None
        if any(finding.advice for finding in self.findings(rig)):
            return None
        return {
            ("setup", "coast_s"): self._coast_s,
            ("motor", "coast_down_s"): float(min(math.ceil(_COAST_MARGIN * max(self._coast_s, 0.5)), 600)),
        }

    def trace(self) -> Trace:
        return self._speed.speeds

"""Measuring how much the motor gains when its load goes, against the wander of this supply.

Lifting the weights off a spare bar unloads the bearings, as a break does. Each lift is set against the speed
just before and after it, which takes the drift out. The wander is the same difference with no lift.
"""

from statistics import median
from typing import NamedTuple

from rotabend.control.commissioning.check import Check, SpeedLog, Trace, start_cue
from rotabend.control.diagnosis import Finding
from rotabend.device.protocol import Status
from rotabend.language.message import figures, numbers_listed, say
from rotabend.recording.speed_rise import least_threshold_rpm
from rotabend.rig.settings import Changes, Rig

WATCH_S, HOLD_S, LIFTS = 48, 8, 3
_MEAN_S = 4  # the end of each hold. The rest is for the operator's hands
_THRESHOLD_SHARE = 0.6  # of the smallest rise
_LEAST_WANDERS = 5  # in the threshold
_SIGMAS_IN_A_MEDIAN = 1.483


class Measurement(NamedTuple):
    rpm: float
    rises_rpm: list[float]
    wander_rpm: float

    @property
    def threshold_rpm(self) -> float:
        return _THRESHOLD_SHARE * min(self.rises_rpm)

    @property
    def sees_break(self) -> bool:
        return self.threshold_rpm >= max(_LEAST_WANDERS * self.wander_rpm, least_threshold_rpm(self.rpm))

    @property
    def spoiled(self) -> bool:
        """One lift is unlike the others: it was missed, or the supply dipped."""
        usual = median(self.rises_rpm)
        odd = max(abs(rise - usual) for rise in self.rises_rpm)
        return odd > max(0.35 * abs(usual), 4 * self.wander_rpm)


class RiseCheck(Check):
    runs_motor = True

    def __init__(self) -> None:
        self._speed = SpeedLog()
        self._from_s: float | None = None  # when the speed became steady
        self.measurement: Measurement | None = None

    @property
    def lifting(self) -> bool:
        """Whether the weights should be off the bar now."""
        return self.measurement is None and self._elapsed_s >= WATCH_S and self._hold % 2 == 0

    def take(self, status: Status, rig: Rig) -> None:
        if self.measurement:
            return
        self._speed.take(status)
        if not status.turning:
            self._from_s = None
        elif self._from_s is None and self._speed.is_steady(4):
            self._from_s = self._speed.now_s
        if self._elapsed_s >= WATCH_S + 2 * LIFTS * HOLD_S:
            self.measurement = self._measure()

    def cue(self, rig: Rig) -> str:
        if rig.sees_break:
            return say("This rig has a sensor for the break, and does not need this step.")
        if self.measurement:
            return say("The measurement is over. Stop the motor.")
        if self._from_s is None:
            return say("Wait until the speed is steady.") if self._speed.rpm else start_cue(rig)
        if self._elapsed_s < WATCH_S:
            return say(
                "Touch nothing. The first lift is in {seconds:.0f} s.", seconds=WATCH_S - self._elapsed_s
            )
        lift = {"number": self._hold // 2 + 1, "lifts": LIFTS}
        if self.lifting:
            return say("LIFT the weights, and hold them ({number} of {lifts}).", **lift)
        return say("LOWER the weights gently, and let go ({number} of {lifts}).", **lift)

    def findings(self, rig: Rig) -> list[Finding]:
        found = self.measurement
        if found is None:
            return []
        rises = figures("{rises} rpm", rises=numbers_listed(found.rises_rpm, ".1f"))
        again = say("The lifts disagree. Start again.") if found.spoiled else ""
        findings = [
            Finding(say("Rise in speed"), rises, again),
            Finding(say("Wander of the supply"), figures("{rpm:.2f} rpm", rpm=found.wander_rpm)),
        ]
        if found.spoiled:
            return findings
        if found.sees_break:
            reading = say("a rise of {rpm:.1f} rpm or more is a suspected break", rpm=found.threshold_rpm)
            return [*findings, Finding(say("Break detection"), reading)]
        advice = say("Fit a break switch. Until then, somebody must watch each specimen.")
        return [*findings, Finding(say("Break detection"), say("this rig cannot see a break"), advice)]

    def measured(self, rig: Rig) -> Changes | None:
        found = self.measurement
        if rig.sees_break:
            return {}
        if found is None or found.spoiled:
            return None
        return {
            ("setup", "rise_rpm"): round(min(found.rises_rpm), 2),
            ("setup", "wander_rpm"): round(found.wander_rpm, 2),
            ("setup", "rise_too_small"): not found.sees_break,
            ("sensors", "break_rise_rpm"): round(found.threshold_rpm, 1) if found.sees_break else 0.0,
        }

    def trace(self) -> Trace:
        return [point for point in self._speed.speeds if self._from_s and point[0] >= self._from_s]

    @property
    def _elapsed_s(self) -> float:
        return 0.0 if self._from_s is None else self._speed.now_s - self._from_s

    @property
    def _hold(self) -> int:
        return int((self._elapsed_s - WATCH_S) // HOLD_S)

    def _measure(self) -> Measurement:
        watched = range(_MEAN_S + HOLD_S, WATCH_S - HOLD_S + 1)
        wander = _SIGMAS_IN_A_MEDIAN * median(abs(self._gain(end_s)) for end_s in watched)
        rises = [self._gain(WATCH_S + (2 * lift + 1) * HOLD_S) for lift in range(LIFTS)]
        return Measurement(self._mean(WATCH_S), rises, wander)

    def _gain(self, end_s: float) -> float:
        return self._mean(end_s) - (self._mean(end_s - HOLD_S) + self._mean(end_s + HOLD_S)) / 2

    def _mean(self, end_s: float) -> float:
        assert self._from_s is not None
        return self._speed.mean(self._from_s + end_s - _MEAN_S, self._from_s + end_s)

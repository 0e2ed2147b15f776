"""Measuring how the motor's speed changes at a break.

After a break the motor no longer drives the far shaft and its bearings. Taking a spare bar out of the chucks
does the same. So the motor is run with the bar and with none, in turn, and the shaft rests in between.
"""

from enum import Enum, auto

from rotabend.control.commissioning.check import Check, SpeedLog, Trace, start_cue, stop_cue
from rotabend.control.commissioning.speed_step import FEWEST_RUNS, SpeedStep, compare_runs
from rotabend.control.rig_findings import Finding, speed_finding
from rotabend.device.protocol import Status
from rotabend.language.message import Message, by_face, figures, say, sentences
from rotabend.recording.speed_check import too_fast, too_slow
from rotabend.rig.settings import Changes, Rig

_SAMPLE_S = 3  # long enough that the jitter of the edges is a small part of the wander
_SAMPLES = 10  # in a run. The mains wander over tens of seconds


class _Stage(Enum):
    PREPARING = auto()  # the bar goes in or out
    RUNNING = auto()
    STOPPING = auto()  # until the shaft is known to be at rest


class RiseCheck(Check):
    runs_motor = True

    def __init__(self) -> None:
        self._stage = _Stage.PREPARING
        self._speed = SpeedLog()
        self._from_s: float | None = None  # when the speed became steady in this run
        self._runs: list[list[float]] = []
        self._trace: list[tuple[float, float]] = []
        self._wrong_speed: Finding | None = None  # its steps would be as wrong
        self.result: SpeedStep | None = None

    @property
    def has_bar(self) -> bool:
        """Whether the run that is under way, or is being prepared, is one with the bar."""
        earlier_runs = len(self._runs) - (self._stage is _Stage.STOPPING and not self._wrong_speed)
        return earlier_runs % 2 == 0

    def motor_asked(self) -> None:
        if self._stage is _Stage.PREPARING:
            self._stage = _Stage.RUNNING

    def shaft_rests(self) -> None:
        if self.result is None:
            self._stage = _Stage.PREPARING

    def take(self, status: Status, rig: Rig) -> None:
        speed = self._speed
        speed.take(status)
        if self._stage is not _Stage.RUNNING or not speed.is_steady(rig):
            self._from_s = None  # a motor that is switched off too soon spoils its run, as a deep dip does
        elif too_fast(speed.rpm, rig) or too_slow(speed.rpm, rig):
            self._wrong_speed = speed_finding(speed.rpm, rig)
            self._from_s = None
            self._stage = _Stage.STOPPING
        elif self._from_s is None:
            self._wrong_speed = None
            self._from_s = speed.now_s
        elif self._seconds_left <= 0:
            self._end_run(self._from_s)

    def needs_hands(self, rig: Rig) -> bool:
        return not rig.sees_break and self._stage is not _Stage.RUNNING

    def wants_motor(self, rig: Rig) -> bool:
        return not (rig.sees_break or self._wrong_speed) and self._stage is not _Stage.STOPPING

    def cue(self, rig: Rig) -> str:
        if rig.sees_break:
            return say("This rig has a sensor for the break, and does not need this step.")
        if self.result:
            return say("The measurement is over.")
        if self._wrong_speed and self._stage is _Stage.PREPARING:
            return say("Go back to the steps for the sensor and the motor first.")
        if self._stage is _Stage.PREPARING:
            return sentences(self._preparation(), by_face(window=start_cue(rig)))
        if self._stage is _Stage.STOPPING:
            return stop_cue(rig)
        if self._from_s is not None:
            return say("Touch nothing. This run takes {seconds:.0f} s more.", seconds=self._seconds_left)
        return say("Wait until the speed is steady.") if self._speed.turning else start_cue(rig)

    def findings(self, rig: Rig) -> list[Finding]:
        findings = [_run_finding(number, speeds) for number, speeds in enumerate(self._runs, 1)]
        if self._wrong_speed:
            findings.append(self._wrong_speed)
        result = self.result
        if result is None:
            return findings
        findings.append(Finding(say("Change in speed"), figures("{rpm:+.1f} rpm", rpm=result.step_rpm)))
        findings.append(Finding(say("Wander of the supply"), figures("{rpm:.2f} rpm", rpm=result.wander_rpm)))
        if result.shows_break:
            reading = say("a change of {rpm:.1f} rpm or more is a suspected break", rpm=result.threshold_rpm)
            return [*findings, Finding(say("Break detection"), reading)]
        advice = say("Fit a break switch. Until then, somebody must watch each specimen.")
        return [*findings, Finding(say("Break detection"), say("this rig cannot see a break"), advice)]

    def measured(self, rig: Rig) -> Changes | None:
        result = self.result
        if rig.sees_break:
            return {}
        if result is None:
            return None
        return {
            ("setup", "rise_runs"): result.runs,
            ("setup", "rise_rpm"): round(result.step_rpm, 2),
            ("setup", "wander_rpm"): round(result.wander_rpm, 2),
            ("setup", "rise_too_small"): not result.shows_break,
            ("sensors", "break_rise_rpm"): round(result.threshold_rpm, 1) if result.shows_break else 0.0,
        }

    def trace(self) -> Trace:
        """The runs that are over, end to end, and then the one under way."""
        if self._from_s is None:
            return self._trace
        start_s = len(self._runs) * _SAMPLES * _SAMPLE_S - self._from_s
        return self._trace + [
            (start_s + at_s, rpm) for at_s, rpm in self._speed.speeds if at_s >= self._from_s
        ]

    @property
    def _seconds_left(self) -> float:
        assert self._from_s is not None
        return self._from_s + _SAMPLES * _SAMPLE_S - self._speed.now_s

    def _preparation(self) -> Message:
        if self.has_bar:
            task = say("Take the weights off, and clamp the spare bar in both chucks.")
        else:
            task = say("Take the bar out, and tighten the empty chucks.")
        why = say("The change is small, so one more run is needed.") if len(self._runs) >= FEWEST_RUNS else ""
        return sentences(why, task, say("Take the chuck keys out, and shut the guard."))

    def _end_run(self, from_s: float) -> None:
        starts_s = (from_s + number * _SAMPLE_S for number in range(_SAMPLES))
        speeds = [self._speed.mean(start_s, start_s + _SAMPLE_S) for start_s in starts_s]
        self._trace = list(self.trace())
        self._from_s = None
        self._runs.append(speeds)
        self._stage = _Stage.STOPPING
        if len(self._runs) >= FEWEST_RUNS:
            step = compare_runs(self._runs)
            self.result = step if step.is_final else None


def _run_finding(number: int, speeds: list[float]) -> Finding:
    if number % 2:
        name = say("Run {number}, with the bar", number=number)
    else:
        name = say("Run {number}, with no bar", number=number)
    return Finding(name, figures("{rpm:.1f} rpm", rpm=sum(speeds) / len(speeds)))

"""Measuring how the motor's speed changes at a break.

After a break the motor no longer drives the far shaft and its bearings. Taking a spare bar out of the chucks
does the same. So the motor is run with the bar and with none, in turn, and the shaft rests in between.
"""

from collections.abc import Sequence
from enum import Enum, auto
from statistics import fmean, pstdev
from typing import NamedTuple

from rotabend.control.commissioning.check import (
    Check,
    PlotPoints,
    SpeedLog,
    start_cue,
    steady_speed_cue,
    stop_cue,
)
from rotabend.control.rig_findings import Finding, speed_finding
from rotabend.device.protocol import Status
from rotabend.language.message import Message, by_face, figures, say, sentences
from rotabend.recording.speed_check import too_fast, too_slow
from rotabend.rig.settings import Changes, Rig

_SAMPLE_S = 3  # long enough that the jitter of the edges is a small part of the wander
_SAMPLES_PER_RUN = 10  # since the mains wander over tens of seconds
_RUN_S = _SAMPLES_PER_RUN * _SAMPLE_S

# By the number of runs, the least step that is believed at 3600 rpm. In 8.6 h of real mains, drift alone made
# up to 10 rpm between two runs, and it cancels in part over more. A break changes the speed by 3 rpm or more.
_LEAST_STEP_RPM = {2: 15.0, 3: 7.0, 4: 5.0, 5: 2.8}
_TWO_POLE_RPM = 3600.0
_LEAST_SCALE = 0.5  # drift is in proportion to the speed, but the jitter of the edges is not
_LEAST_STEP_IN_WANDERS = 3  # with a smaller step, the detector's threshold would lie within the wander
_THRESHOLD_SHARE = 0.6  # of the step. The rest is room for the error of this measurement

FEWEST_RUNS = min(_LEAST_STEP_RPM)
MOST_RUNS = max(_LEAST_STEP_RPM)


class SpeedStep(NamedTuple):
    """The step in speed between the runs with the bar and those with none, beside the wander of the mains."""

    runs: int
    rpm: float  # with the bar
    step_rpm: float  # above 0 if the motor is faster with no bar
    wander_rpm: float  # the standard deviation of the speed, with the step taken out

    @property
    def shows_break(self) -> bool:
        """Whether the step is too large to be drift or wander, so that the speed can show a break."""
        scale = max(self.rpm / _TWO_POLE_RPM, _LEAST_SCALE)
        least_above_drift_rpm = scale * _LEAST_STEP_RPM[self.runs]
        least_above_wander_rpm = _LEAST_STEP_IN_WANDERS * self.wander_rpm
        return abs(self.step_rpm) >= max(least_above_drift_rpm, least_above_wander_rpm)

    @property
    def is_final(self) -> bool:
        """False if one more run is needed."""
        return self.shows_break or self.runs == MOST_RUNS

    @property
    def threshold_rpm(self) -> float:
        """The change in speed, either way, at which the recorder should suspect a break."""
        return _THRESHOLD_SHARE * abs(self.step_rpm)


def compare_runs(runs: Sequence[Sequence[float]]) -> SpeedStep:
    """Find the step in `FEWEST_RUNS` to `MOST_RUNS` runs.

    Each run is a list of speeds in rpm. The first has the bar, the second has none, and so on.
    """
    with_bar = [rpm for run in runs[0::2] for rpm in run]
    without_bar = [rpm for run in runs[1::2] for rpm in run]
    step_rpm = fmean(without_bar) - fmean(with_bar)
    without_step = [rpm - step_rpm for rpm in without_bar]
    wander_rpm = pstdev(with_bar + without_step)
    return SpeedStep(len(runs), fmean(with_bar), step_rpm, wander_rpm)


class _Stage(Enum):
    PREPARING = auto()  # the bar goes in or out
    RUNNING = auto()
    STOPPING = auto()  # until the shaft is known to be at rest


class RiseCheck(Check):
    """Leads the operator through runs with the bar and with none, until their `SpeedStep` is final."""

    runs_motor = True

    def __init__(self) -> None:
        self._stage = _Stage.PREPARING
        self._speed = SpeedLog()
        self._steady_since_s: float | None = None  # None unless a run is being measured
        self._runs: list[list[float]] = []  # the speeds of each finished run, in rpm
        self._finished_points: list[tuple[float, float]] = []
        # If the board measures a speed that the motor cannot have, any step would be wrong too.
        self._wrong_speed: Finding | None = None
        self._result: SpeedStep | None = None

    @property
    def has_bar(self) -> bool:
        """Whether the run that is under way, or is being prepared, is one with the bar."""
        earlier_runs = len(self._runs)
        if self._stage is _Stage.STOPPING and not self._wrong_speed:
            earlier_runs -= 1  # the run that is stopping is in the list already
        return earlier_runs % 2 == 0

    def on_motor_asked(self) -> None:
        """A run begins only if the shaft has rested since the last, so that the bar could be changed."""
        if self._stage is _Stage.PREPARING:
            self._stage = _Stage.RUNNING

    def on_shaft_at_rest(self) -> None:
        """The next run can be prepared, unless the measurement is over."""
        if self._result is None:
            self._stage = _Stage.PREPARING

    def take(self, status: Status, rig: Rig) -> None:
        """A run needs a steady speed throughout. After a deep dip or an early stop, it starts again."""
        speed = self._speed
        speed.take(status)
        if self._stage is not _Stage.RUNNING or not speed.is_steady(rig):
            self._steady_since_s = None
        elif too_fast(speed.rpm, rig) or too_slow(speed.rpm, rig):
            self._wrong_speed = speed_finding(speed.rpm, rig)
            self._steady_since_s = None
            self._stage = _Stage.STOPPING
        elif self._steady_since_s is None:
            self._wrong_speed = None
            self._steady_since_s = speed.now_s
        elif self._seconds_left <= 0:
            self._end_run(self._steady_since_s)

    def needs_hands(self, rig: Rig) -> bool:
        """True between the runs, when the bar goes in or out."""
        return not rig.sees_break and self._stage is not _Stage.RUNNING

    def wants_motor(self, rig: Rig) -> bool:
        """True before and during each run, unless the step is needless or the speed is wrong."""
        if rig.sees_break or self._wrong_speed:
            return False
        return self._stage is not _Stage.STOPPING

    def cue(self, rig: Rig) -> str:
        """For each run it asks to prepare the chucks, to start the motor, to wait and to stop."""
        if rig.sees_break:
            return say("This rig has a sensor for the break, and does not need this step.")
        if self._result:
            return say("The measurement is over.")
        if self._wrong_speed and self._stage is _Stage.PREPARING:
            return say("Go back to the steps for the sensor and the motor first.")
        if self._stage is _Stage.PREPARING:
            return sentences(self._preparation(), by_face(window=start_cue(rig)))
        if self._stage is _Stage.STOPPING:
            return stop_cue(rig)
        if self._steady_since_s is not None:
            return say("Touch nothing. This run takes {seconds:.0f} s more.", seconds=self._seconds_left)
        return steady_speed_cue(rig, is_turning=self._speed.turning)

    def findings(self, rig: Rig) -> list[Finding]:
        """The mean speed of each run. At the end, also the step, and whether it can show a break."""
        findings = [_run_finding(number, speeds) for number, speeds in enumerate(self._runs, start=1)]
        if self._wrong_speed:
            findings.append(self._wrong_speed)
        if self._result:
            findings += _result_findings(self._result)
        return findings

    def measured(self, rig: Rig) -> Changes | None:
        """The step, and the detector's threshold. That is 0 if the step is too small to show a break."""
        if rig.sees_break:
            return {}
        result = self._result
        if result is None:
            return None
        threshold_rpm = 0.0
        if result.shows_break:
            threshold_rpm = round(result.threshold_rpm, 1)
        return {
            ("setup", "rise_runs"): result.runs,
            ("setup", "rise_rpm"): round(result.step_rpm, 2),
            ("setup", "wander_rpm"): round(result.wander_rpm, 2),
            ("setup", "rise_too_small"): not result.shows_break,
            ("sensors", "break_rise_rpm"): threshold_rpm,
        }

    def plot_points(self) -> PlotPoints:
        """The speed in the runs that are over, end to end, and then in the one under way."""
        if self._steady_since_s is None:
            return self._finished_points
        shift_s = len(self._runs) * _RUN_S - self._steady_since_s
        points = list(self._finished_points)
        for time_s, rpm in self._speed.speeds:
            if time_s >= self._steady_since_s:
                points.append((time_s + shift_s, rpm))
        return points

    @property
    def _seconds_left(self) -> float:
        assert self._steady_since_s is not None
        return self._steady_since_s + _RUN_S - self._speed.now_s

    def _preparation(self) -> Message:
        reason = ""
        if len(self._runs) >= FEWEST_RUNS:
            reason = say("The change is small, so one more run is needed.")
        if self.has_bar:
            task = say("Take the weights off, and clamp the spare bar in both chucks.")
        else:
            task = say("Take the bar out, and tighten the empty chucks.")
        return sentences(reason, task, say("Take the chuck keys out, and shut the guard."))

    def _end_run(self, from_s: float) -> None:
        speeds = []
        for number in range(_SAMPLES_PER_RUN):
            start_s = from_s + number * _SAMPLE_S
            speeds.append(self._speed.mean_rpm(start_s, start_s + _SAMPLE_S))
        self._finished_points = list(self.plot_points())
        self._steady_since_s = None
        self._runs.append(speeds)
        self._stage = _Stage.STOPPING
        if len(self._runs) >= FEWEST_RUNS:
            step = compare_runs(self._runs)
            if step.is_final:
                self._result = step


def _run_finding(number: int, speeds: list[float]) -> Finding:
    has_bar = number % 2 == 1
    if has_bar:
        name = say("Run {number}, with the bar", number=number)
    else:
        name = say("Run {number}, with no bar", number=number)
    mean_rpm = sum(speeds) / len(speeds)
    return Finding(name, figures("{rpm:.1f} rpm", rpm=mean_rpm))


def _result_findings(result: SpeedStep) -> list[Finding]:
    if result.shows_break:
        reading = say("a change of {rpm:.1f} rpm or more is a suspected break", rpm=result.threshold_rpm)
        advice = ""
    else:
        reading = say("this rig cannot see a break")
        advice = say("Fit a break switch. Until then, somebody must watch each specimen.")
    return [
        Finding(say("Change in speed"), figures("{rpm:+.1f} rpm", rpm=result.step_rpm)),
        Finding(say("Wander of the supply"), figures("{rpm:.2f} rpm", rpm=result.wander_rpm)),
        Finding(say("Break detection"), reading, advice),
    ]

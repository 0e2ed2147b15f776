"""The step in speed between runs with a bar and runs with none, against the wander of the mains."""

from collections.abc import Sequence
from statistics import fmean, pstdev
from typing import NamedTuple

# By the number of runs, the least step that is believed at 3600 rpm. In 8.6 h of real mains, drift alone made
# up to 10 rpm between two runs, and it cancels in part over more. A break changes the speed by 3 rpm or more.
_LEAST_STEP_RPM = {2: 15.0, 3: 7.0, 4: 5.0, 5: 2.8}
_TWO_POLE_RPM = 3600.0
_LEAST_SCALE = 0.5  # drift goes as the speed, but the jitter of the edges does not
_LEAST_WANDERS = 3  # in a step: less, and the detector's threshold would lie within the wander
_THRESHOLD_SHARE = 0.6  # of the step: the rest is room for the error of this measurement

FEWEST_RUNS = min(_LEAST_STEP_RPM)
MOST_RUNS = max(_LEAST_STEP_RPM)


class SpeedStep(NamedTuple):
    runs: int
    rpm: float  # with the bar
    step_rpm: float  # above 0 if the motor is faster with no bar
    wander_rpm: float  # the standard deviation of the speed, less the step

    @property
    def shows_break(self) -> bool:
        scale = max(self.rpm / _TWO_POLE_RPM, _LEAST_SCALE)
        least_rpm = max(scale * _LEAST_STEP_RPM[self.runs], _LEAST_WANDERS * self.wander_rpm)
        return abs(self.step_rpm) >= least_rpm

    @property
    def is_final(self) -> bool:
        """False if one more run is needed."""
        return self.shows_break or self.runs == MOST_RUNS

    @property
    def threshold_rpm(self) -> float:
        return _THRESHOLD_SHARE * abs(self.step_rpm)


def compare_runs(runs: Sequence[Sequence[float]]) -> SpeedStep:
    """Each run is a list of speeds in rpm. The first has the bar, the second has none, and so on."""
    with_bar = [rpm for run in runs[0::2] for rpm in run]
    without = [rpm for run in runs[1::2] for rpm in run]
    step_rpm = fmean(without) - fmean(with_bar)
    wander_rpm = pstdev(with_bar + [rpm - step_rpm for rpm in without])
    return SpeedStep(len(runs), fmean(with_bar), step_rpm, wander_rpm)

"""Which specimens were tested up and down, and their fit."""

import math
from dataclasses import dataclass, replace

import numpy as np

from rotabend.analysis.inputs import TooLittleDataError
from rotabend.analysis.staircase import StaircaseFit, fit_staircase, outcomes_at_limit
from rotabend.campaign.points import MPA, SnPoints
from rotabend.language.message import by_face, say, sentences

_LEAST_OF_EACH = 2  # failures and run-outs: a ladder down to its first run-out obeys the rule too
_STEPS_PER_BREACH = 10
_UNEVEN = 0.3  # of a step
_FAILURES_FOR_A_CURVE = 4
_ONE_LEVEL = 0.02  # of the stress
_FINITE_LIVES = 1.2  # times the highest run-out: uneven steps that reach so far are a ladder


@dataclass(frozen=True)
class Staircase:
    """Specimens in the order of testing, and their fit."""

    points: SnPoints
    fit: StaircaseFit
    limit_cycles: float | None  # None if the table gives no lives
    other_warnings: tuple[str, ...]  # beside those of the fit

    @property
    def warnings(self) -> tuple[str, ...]:
        """All that the reader must know."""
        return (*self.fit.warnings, *self.other_warnings)

    def with_scatter(self, share: float | None) -> "Staircase":
        """With a standard deviation that is known from elsewhere, as a share of the mean."""
        return replace(self, fit=replace(self.fit, known_scatter=share))

    def with_warnings(self, *warnings: str) -> "Staircase":
        """With these warnings after its own."""
        return replace(self, other_warnings=(*self.other_warnings, *warnings))

    def stands_alone(self, series: SnPoints) -> bool:
        """Whether its series has no finite lives for an S-N curve. Only then does it give the strength."""
        failures = [point for point in series.points if not point.runout]
        if series.unit != MPA or len(failures) < _FAILURES_FOR_A_CURVE or any(map(math.isnan, series.cycles)):
            return True
        stress = [point.stress_mpa for point in failures]
        if np.ptp(stress) < _ONE_LEVEL * max(stress):
            return True
        if np.polyfit(np.log(stress), np.log([point.cycles for point in failures]), 1)[0] >= 0:
            return True
        if not set(failures) <= set(self.points.points):
            return False
        is_even = self.fit.dixon_mood is not None and not self.fit.breaches
        return is_even or bool(max(stress) < _FINITE_LIVES * self.fit.stress[self.fit.runout].max())


def find_staircases(points: SnPoints) -> dict[str, Staircase]:
    """By series: its last even steps up and down, or else all of it if nine steps in ten obey the rule."""
    found = {}
    for name in points.series_names:
        # The specimens that were left out have their warnings with the S-N curve.
        series = replace(points.of_series(name), warnings=())
        whole = _if_up_and_down(series)
        last = _if_up_and_down(_last_even_steps(series))
        if whole and (whole.fit.dixon_mood or not last):
            found[name] = whole
        elif last:
            before = len(series.points) - len(last.points.points)
            left_out = say(
                "The staircase begins at {name}. Specimens before it, which are not counted here: {count}.",
                name=last.points.specimens[0],
                count=before,
            )
            found[name] = last.with_warnings(left_out)
    return found


def _if_up_and_down(points: SnPoints) -> Staircase | None:
    try:
        staircase = evaluate_staircase(points)
    except TooLittleDataError:
        return None
    runout = staircase.fit.runout
    has_both = min(runout.sum(), (~runout).sum()) >= _LEAST_OF_EACH
    obeys_the_rule = staircase.fit.breaches <= (len(runout) - 1) // _STEPS_PER_BREACH
    if has_both and obeys_the_rule:
        return staircase
    return None


def _last_even_steps(points: SnPoints) -> SnPoints:
    """A staircase often follows the specimens that gave the slope."""
    direction = np.where(points.runout[:-1], 1, -1)  # up after a run-out, and down after a failure
    steps = np.diff(points.stress_mpa) * direction
    last_step = steps[-1:]
    uneven = np.flatnonzero(np.abs(steps - last_step) > _UNEVEN * last_step)
    if uneven.size == 0:
        return points
    return points.only(points.points[uneven[-1] + 1 :])


def evaluate_staircase(points: SnPoints) -> Staircase:
    """Take every specimen for a step. Raises TooLittleDataError."""
    names = points.specimens
    runout = np.array(points.runout, bool)
    limit, outlasted, too_short = outcomes_at_limit(np.array(points.cycles, float), runout)
    warnings = [
        say("{name} is left out: it was stopped well short of the run-out.", name=names[row])
        for row in np.flatnonzero(too_short)
    ]
    warnings += [
        say("{name} counts as a run-out: it broke only after the limit.", name=names[row])
        for row in np.flatnonzero(outlasted & ~runout)
    ]
    if len(points.series_names) > 1:
        problem = say("The specimens are of different series or materials.")
        warnings.append(sentences(problem, by_face(terminal=say("Choose one with --series."))))
    fit = fit_staircase(np.array(points.stress_mpa, float)[~too_short], outlasted[~too_short])
    return Staircase(points, fit, limit, (*warnings, *points.warnings))

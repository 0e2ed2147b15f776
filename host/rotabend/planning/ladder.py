"""Several loads at once: a ladder for a batch of specimens, and a table to pin up by the rig."""

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass

from rotabend.campaign.records import DEFAULT_RUNOUT
from rotabend.common.result import Column, Fact, Level, Table
from rotabend.errors import InputError
from rotabend.language.message import Message, figures, for_operator, joined, say
from rotabend.language.numbers import format_number
from rotabend.mechanics.working import Working
from rotabend.planning.curve import Curve, curve_kind
from rotabend.planning.level import LoadLevel, hours_text
from rotabend.planning.load import LoadPlan, diameter_warnings, load_warnings, plan_load
from rotabend.planning.request import SPECIMENS
from rotabend.rig.check import overload_warning
from rotabend.rig.loading import stress_mpa
from rotabend.rig.settings import Rig, setting_name

_SHORTEST_CYCLES = 50_000  # a quarter of an hour at 3450 rpm, and clear of low-cycle fatigue
_OVER_LIMIT = 1.03  # so that the lowest rung should still break
_UNDER_YIELD = 0.98
_LEAST_RUNOUT = 10 * _SHORTEST_CYCLES
_LEAST_SPAN = 1.05
_TABLE_ROWS = 30


@dataclass(frozen=True)
class Ladder:
    """From the highest stress down, which is the order in which to test."""

    rungs: tuple[tuple[int, LoadPlan], ...]  # how many specimens, and their load
    warnings: tuple[str, ...]

    @property
    def total_hours(self) -> float:
        """The running time of all of its specimens."""
        return sum(count * (plan.hung.hours or 0) for count, plan in self.rungs)

    def facts(self) -> list[Fact]:
        """The rig, the diameter, the curve and the time that all of it takes."""
        total = say(
            "{time} of running for {count} specimens",
            time=hours_text(self.total_hours),
            count=sum(count for count, _ in self.rungs),
        )
        return [*self.rungs[0][1].setting_facts(), Fact(say("Total"), total, Level.ANSWER)]

    def table(self) -> Table:
        """A row for each load."""
        counts = Column(say("Specimens"), [str(count) for count, _ in self.rungs])
        return _table(counts, *_columns([plan.hung for _, plan in self.rungs]))

    def summary(self) -> dict[str, object]:
        """For JSON."""
        return {
            "ladder": [{"specimens": count, **asdict(plan.hung)} for count, plan in self.rungs],
            "total_hours": self.total_hours,
            "curve": curve_kind(self.rungs[0][1].curve),
            "warnings": list(self.warnings),
        }


@dataclass(frozen=True)
class LoadTable:
    """Round masses, from the lightest up."""

    plans: tuple[LoadPlan, ...]
    warnings: tuple[str, ...]

    def facts(self) -> list[Fact]:
        """The rig, the diameter and the curve."""
        return self.plans[0].setting_facts()

    def table(self) -> Table:
        """A row for each load."""
        notes = Column(say("Note"), [joined(", ", _notes(plan)) for plan in self.plans], numeric=False)
        return _table(*_columns([plan.hung for plan in self.plans]), notes)

    def summary(self) -> dict[str, object]:
        """For JSON."""
        return {
            "table": [{**asdict(plan.hung), "notes": list(_notes(plan))} for plan in self.plans],
            "curve": curve_kind(self.plans[0].curve),
            "warnings": list(self.warnings),
        }


def plan_ladder(
    rig: Rig,
    diameter_mm: float,
    specimens: int,
    curve: Curve,
    *,
    runout: int | None = DEFAULT_RUNOUT,
    working: Working | None = None,
) -> Ladder:
    """Up to five levels, evenly spread in log stress along the sloping part of the curve."""
    SPECIMENS.check(specimens)
    top, bottom, cut_short = _span(rig, diameter_mm, curve, runout or DEFAULT_RUNOUT)
    warnings: list[str] = []
    if cut_short:
        warnings.append(cut_short)
    levels = min(specimens, max(3, specimens // 2), 5)
    # Spare specimens go to the ends, which fix the slope, and first to the low end, which scatters most.
    spare = [levels - 1, 0, levels - 2, 1][: specimens % levels]
    rungs: dict[float, tuple[int, LoadPlan]] = {}
    for i in range(levels):
        stress = top * (bottom / top) ** (i / (levels - 1))
        plan = plan_load(
            rig, diameter_mm, stress_mpa=stress, prediction=curve, runout=runout, working=working
        )
        count, _ = rungs.get(plan.hung.mass_kg, (0, plan))
        rungs[plan.hung.mass_kg] = (count + specimens // levels + (i in spare), plan)
    if len(rungs) < levels:
        advice = say(
            "The plates make only {made} of the {levels} levels: find lighter weights.",
            made=len(rungs),
            levels=levels,
        )
        warnings.append(for_operator(advice))
    plans = [plan for _, plan in rungs.values()]
    warnings += [
        *diameter_warnings(rig, diameter_mm),
        *load_warnings(rig, plans[0].hung, curve),
        *curve.warnings_at(plans[-1].hung.stress_mpa),
        *curve.warnings,
    ]
    if rig.loading.plates_kg and not plans[-1].stack:
        warnings.append(
            for_operator(say("Every plate is too heavy for the lowest level: find lighter weights."))
        )
    return Ladder(tuple(rungs.values()), tuple(dict.fromkeys(warnings)))


def load_table(
    rig: Rig,
    diameter_mm: float,
    curve: Curve | None = None,
    *,
    runout: int | None = DEFAULT_RUNOUT,
    working: Working | None = None,
) -> LoadTable:
    """Round masses up to the rig's limit, or the stacks nearest to them."""
    most = _most_kg(rig)
    decade = 10.0 ** math.floor(math.log10(most / _TABLE_ROWS))
    step = next(k * decade for k in (1, 2, 5, 10) if k * decade * _TABLE_ROWS >= most)
    plans: dict[float, LoadPlan] = {}
    for i in range(1, math.ceil(most / step) + 1):
        mass = min(round(i * step, 9), most)
        plan = plan_load(rig, diameter_mm, mass_kg=mass, prediction=curve, runout=runout, working=working)
        if plan.stack or not rig.loading.plates_kg:
            plans[plan.hung.mass_kg] = plan
    if not plans:
        raise InputError(
            say("Every plate is over the rig's limit."),
            say(
                "Correct {plates} or {limit}.",
                plates=setting_name("loading", "plates_kg"),
                limit=setting_name("loading", "max_kg"),
            ),
        )
    overloads = (overload_warning(rig, mass) for mass in plans)
    warnings = [*diameter_warnings(rig, diameter_mm), next(filter(None, overloads), "")]
    if curve:
        warnings += curve.warnings
    return LoadTable(tuple(plans.values()), tuple(filter(None, warnings)))


def _most_kg(rig: Rig) -> float:
    return min(rig.loading.max_kg, sum(rig.loading.plates_kg) or math.inf)


def _span(rig: Rig, diameter_mm: float, curve: Curve, runout: int) -> tuple[float, float, Message | None]:
    """The highest and lowest stresses, and what cut the ladder short."""
    if runout < _LEAST_RUNOUT:
        raise InputError(
            say(
                "A run-out of {runout} leaves no room for a ladder: give {least} or more.",
                runout=runout,
                least=_LEAST_RUNOUT,
            )
        )
    top = curve.strength_mpa(_SHORTEST_CYCLES)
    bottom = max(curve.strength_mpa(runout / 5), _OVER_LIMIT * (curve.limit_mpa or 0))
    bottom = min(bottom, top / _LEAST_SPAN)
    cut_short = None
    if curve.yield_mpa and bottom * _LEAST_SPAN <= _UNDER_YIELD * curve.yield_mpa < top:
        top = _UNDER_YIELD * curve.yield_mpa
        cut_short = say("The ladder stops short of the yield strength.")
    most_kg = _most_kg(rig)
    reach = stress_mpa(rig.loading, diameter_mm, most_kg)
    if reach >= top:
        return top, bottom, cut_short
    if reach < bottom * _LEAST_SPAN:
        raise InputError(
            say(
                "The most that can be hung, {mass:g} kg, gives {stress:.0f} MPa, and the ladder needs "
                "{low:.0f} to {high:.0f}: use a thinner specimen.",
                mass=most_kg,
                stress=reach,
                low=bottom,
                high=top,
            )
        )
    return reach, bottom, say("The ladder stops at {mass:g} kg, the most that can be hung.", mass=most_kg)


def _table(*columns: Column) -> Table:
    """Without the columns that have nothing in them."""
    return Table([column for column in columns if any(column.cells)])


def _columns(levels: list[LoadLevel]) -> Iterator[Column]:
    stresses = [
        figures("{stress:.1f} ± {error:.1f}", stress=each.stress_mpa, error=each.stress_uncertainty_mpa)
        for each in levels
    ]
    yield Column(say("Mass, kg"), [format_number(each.mass_kg, ".3f") for each in levels])
    yield Column(say("Stress, MPa"), stresses)
    yield Column(say("Plates, kg"), [each.plates_text for each in levels], numeric=False)
    yield Column(say("Cycles"), [each.life_text for each in levels])
    # Translators: the heading over how long each specimen's test takes.
    yield Column(say("Time each"), [each.time_text or "" for each in levels], numeric=False)


def _notes(plan: LoadPlan) -> Iterator[Message]:
    level = plan.hung
    curve = plan.curve
    if curve and curve.yield_mpa and level.stress_mpa > curve.yield_mpa:
        # Translators: a short note on a load, whose stress is above the yield strength.
        yield say("above yield")
    elif curve and level.cycles is not None and curve.warnings_at(level.stress_mpa):
        yield say("life extrapolated")
    if overload_warning(plan.rig, level.mass_kg):
        # Translators: a short note on a load, under which the rig itself would fail in time.
        yield say("wears the rig")

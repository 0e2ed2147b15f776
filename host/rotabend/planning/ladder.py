"""Several loads at once: a ladder for a batch of specimens, and a table to pin up by the rig."""

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass

from rotabend.campaign.records import DEFAULT_RUNOUT
from rotabend.errors import InputError
from rotabend.mechanics.working import Working
from rotabend.planning.curve import Curve, life_text, source
from rotabend.planning.load import Level, LoadPlan, diameter_warnings, hours_text, load_warnings, plan_load
from rotabend.rig.check import overload_warning
from rotabend.rig.loading import stress_mpa
from rotabend.rig.settings import Rig

MAX_SPECIMENS = 200
_SHORTEST_CYCLES = 50_000  # a quarter of an hour at 3450 rpm, and clear of low-cycle fatigue
_OVER_LIMIT = 1.03  # so that the lowest rung should still break
_LEAST_SPAN = 1.05
_TABLE_ROWS = 30


@dataclass(frozen=True)
class Ladder:
    """From the highest stress down, which is the order in which to test."""

    rungs: tuple[tuple[int, LoadPlan], ...]  # how many specimens, and their load
    warnings: tuple[str, ...]

    @property
    def total_hours(self) -> float:
        return sum(count * (plan.hung.hours or 0) for count, plan in self.rungs)

    def rows(self) -> list[tuple[str, str]]:
        total = f"{hours_text(self.total_hours)} of running for {sum(n for n, _ in self.rungs)} specimens"
        return [*self.rungs[0][1].setting_rows(), ("Total", total)]

    def cells(self) -> list[dict[str, str]]:
        """A table's rows, by heading."""
        return [{"Specimens": str(count), **_cells(plan.hung)} for count, plan in self.rungs]

    def summary(self) -> dict[str, object]:
        return {
            "ladder": [{"specimens": count, **asdict(plan.hung)} for count, plan in self.rungs],
            "total_hours": self.total_hours,
            "curve": source(self.rungs[0][1].curve),
            "warnings": list(self.warnings),
        }


@dataclass(frozen=True)
class LoadTable:
    plans: tuple[LoadPlan, ...]
    warnings: tuple[str, ...]

    def rows(self) -> list[tuple[str, str]]:
        return self.plans[0].setting_rows()

    def cells(self) -> list[dict[str, str]]:
        """A table's rows, by heading."""
        return [{**_cells(plan.hung), "Note": ", ".join(_notes(plan))} for plan in self.plans]

    def summary(self) -> dict[str, object]:
        return {
            "table": [{**asdict(plan.hung), "notes": list(_notes(plan))} for plan in self.plans],
            "curve": source(self.plans[0].curve),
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
    if not 2 <= specimens <= MAX_SPECIMENS:
        raise InputError(f"A ladder cannot be made of {specimens} specimens: give 2 to {MAX_SPECIMENS}.")
    top, bottom, warnings = _span(rig, diameter_mm, curve, runout or DEFAULT_RUNOUT)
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
        warnings.append(f"The plates make only {len(rungs)} of the {levels} levels: find lighter weights.")
    plans = [plan for _, plan in rungs.values()]
    warnings += [
        *diameter_warnings(rig, diameter_mm),
        *load_warnings(rig, plans[0].hung, curve),
        *curve.warnings_at(plans[-1].hung.stress_mpa),
        *curve.warnings,
    ]
    if rig.loading.plates_kg and not plans[-1].stack:
        warnings.append("Every plate is too heavy for the lowest level: find lighter weights.")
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
    most = min(rig.loading.max_kg, sum(rig.loading.plates_kg) or math.inf)
    decade = 10.0 ** math.floor(math.log10(most / _TABLE_ROWS))
    step = next(k * decade for k in (1, 2, 5, 10) if k * decade * _TABLE_ROWS >= most)
    plans: dict[float, LoadPlan] = {}
    for i in range(1, math.ceil(most / step) + 1):
        mass = min(round(i * step, 9), most)
        plan = plan_load(rig, diameter_mm, mass_kg=mass, prediction=curve, runout=runout, working=working)
        if plan.stack or not rig.loading.plates_kg:
            plans[plan.hung.mass_kg] = plan
    if not plans:
        raise InputError("Every plate is over the rig's limit: correct plates_kg or max_kg in the rig file.")
    overloads = (overload_warning(rig, mass) for mass in plans)
    warnings = [*diameter_warnings(rig, diameter_mm), next(filter(None, overloads), "")]
    return LoadTable(tuple(plans.values()), (*filter(None, warnings), *(curve.warnings if curve else ())))


def _span(rig: Rig, diameter_mm: float, curve: Curve, runout: int) -> tuple[float, float, list[str]]:
    """The highest and lowest stresses, and what cut the ladder short."""
    if runout < 10 * _SHORTEST_CYCLES:
        raise InputError(
            f"A run-out of {runout} leaves no room for a ladder: give {10 * _SHORTEST_CYCLES} or more."
        )
    top = curve.strength_mpa(_SHORTEST_CYCLES)
    bottom = max(curve.strength_mpa(runout / 5), _OVER_LIMIT * (curve.limit_mpa or 0))
    bottom, cut = min(bottom, top / _LEAST_SPAN), []
    if curve.yield_mpa and bottom * _LEAST_SPAN <= 0.98 * curve.yield_mpa < top:
        top, cut = 0.98 * curve.yield_mpa, ["The ladder stops short of the yield strength."]
    most = min(rig.loading.max_kg, sum(rig.loading.plates_kg) or math.inf)
    reach = stress_mpa(rig.loading, diameter_mm, most)
    if reach < top:
        if reach < bottom * _LEAST_SPAN:
            raise InputError(
                f"The most that can be hung, {most:g} kg, gives {reach:.0f} MPa, and the ladder needs "
                f"{bottom:.0f} to {top:.0f}: use a thinner specimen."
            )
        top, cut = reach, [f"The ladder stops at {most:g} kg, the most that can be hung."]
    return top, bottom, cut


def _cells(level: Level) -> dict[str, str]:
    cells = {
        "Mass, kg": f"{level.mass_kg:.3f}",
        "Stress, MPa": f"{level.stress_mpa:.1f} ± {level.stress_uncertainty_mpa:.1f}",
        "Plates, kg": "" if level.plates_kg is None else level.plates_text,
    }
    if level.cycles is None:
        return cells | {"Cycles": "", "Time each": ""}
    return cells | {"Cycles": life_text(level.cycles), "Time each": level.time_text}


def _notes(plan: LoadPlan) -> Iterator[str]:
    level, curve = plan.hung, plan.curve
    if curve and curve.yield_mpa and level.stress_mpa > curve.yield_mpa:
        yield "above yield"
    elif curve and level.cycles is not None and curve.warnings_at(level.stress_mpa):
        yield "life extrapolated"
    if overload_warning(plan.rig, level.mass_kg):
        yield "wears the rig"

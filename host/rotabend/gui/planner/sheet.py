"""The plan for a diameter, as one printable page."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from rotabend.campaign.run import Run
from rotabend.errors import InputError
from rotabend.gui.rich_text import cautions, facts, grid, tag
from rotabend.language.message import Message, explain, say, say_in, say_plural, sentences
from rotabend.language.numbers import format_number
from rotabend.mechanics.elements.parts import PART_NAMES
from rotabend.mechanics.fatigue.prediction import Prediction
from rotabend.mechanics.working import Working
from rotabend.planning.curve import Curve
from rotabend.planning.damage import Damage, specimen_damage
from rotabend.planning.ladder import Ladder, LoadTable, load_table, plan_ladder
from rotabend.planning.material import measured_or_stored
from rotabend.planning.table import Column
from rotabend.rig.check import lasting_load
from rotabend.rig.part_checks import check_parts
from rotabend.rig.settings import Rig


def plan_sheet(
    rig: Rig,
    diameter_mm: float,
    specimens: int,
    prediction: Prediction | None,
    runs: Sequence[Run],
    series: str,
    stored: Prediction | None = None,
) -> str:
    """HTML. Slow, since without a prediction it fits the series."""
    curve: Curve | None = prediction
    if curve is None:
        with suppress(InputError):
            curve = measured_or_stored(runs, series, stored)
    if curve is None:
        parts = [tag("p", say("To see lives and a ladder of loads, describe the material on the left."))]
    else:
        parts = [_section(say("Ladder of loads"), partial(plan_ladder, rig, diameter_mm, specimens, curve))]
        parts += [
            _section(say("Damage of {name}", name=run.specimen.id), partial(specimen_damage, rig, run, curve))
            for run in runs
            if run.several_loads and run.specimen.group == series
        ]
    parts.append(_section(say("Load table"), partial(load_table, rig, diameter_mm, curve)))
    return "".join([*parts, _rig_strength(rig)])


def _section(title: Message, work: Callable[[], Ladder | LoadTable | Damage]) -> str:
    try:
        result = work()
    except InputError as error:
        return tag("h3", title) + cautions([explain(error)])
    return tag("h3", title) + facts(result.rows()) + grid(result.columns()) + cautions(result.warnings)


def _rig_strength(rig: Rig) -> str:
    checks = check_parts(rig, rig.loading.max_kg, Working())
    # Translators: the verdict on a part of the rig that is strong enough.
    passes = say("ok")
    # Translators: the verdict on a part of the rig that is too weak.
    fails = say("FAILS")
    columns = [
        Column(say_in("of the rig", "Part"), [PART_NAMES[check.part] for check in checks]),
        Column(say("Safety factor"), [format_number(check.safety_factor, ".2f") for check in checks]),
        Column("", [passes if check.ok else fails for check in checks]),
    ]
    lasting_kg, weakest = lasting_load(rig)
    notes = [
        say("The rig itself lasts under loads of up to {mass:g} kg.", mass=lasting_kg),
        say("Its weakest part: {part}.", part=PART_NAMES[weakest.part]),
    ]
    if rig.assumed:
        notes.append(
            say_plural(
                "This rests on {count} of the rig's settings that is assumed, not measured.",
                "This rests on {count} of the rig's settings that are assumed, not measured.",
                len(rig.assumed),
            )
        )
    title = say("The rig's own strength at {mass:g} kg", mass=rig.loading.max_kg)
    return tag("h3", title) + grid(columns) + tag("p", sentences(*notes))

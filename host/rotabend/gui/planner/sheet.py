"""The plan for a diameter, as one printable page."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from html import escape

from rotabend.campaign.run import Run
from rotabend.errors import InputError
from rotabend.language.current import worded
from rotabend.language.message import Message, explain, say, say_in, say_plural, sentences
from rotabend.language.numbers import format_number
from rotabend.mechanics.elements.parts import PART_NAMES
from rotabend.mechanics.fatigue.prediction import Prediction
from rotabend.mechanics.working import Working
from rotabend.planning.curve import Curve, measured_curve
from rotabend.planning.damage import Damage, specimen_damage
from rotabend.planning.ladder import Ladder, LoadTable, load_table, plan_ladder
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
) -> str:
    """HTML. Slow, since without a prediction it fits the series."""
    curve: Curve | None = prediction
    if curve is None:
        with suppress(InputError):
            curve = measured_curve(runs, series)
    if curve is None:
        parts = [_tag("p", say("To see lives and a ladder of loads, describe the material on the left."))]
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
        return _tag("h3", title) + _warnings([explain(error)])
    rows = "".join(f"<tr><td>{_tag('b', name)}</td>{_tag('td', text)}</tr>" for name, text in result.rows())
    facts = f"<table cellpadding=2>{rows}</table>"
    return _tag("h3", title) + facts + _table(result.columns()) + _warnings(result.warnings)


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
    return _tag("h3", title) + _table(columns) + _tag("p", sentences(*notes))


def _table(columns: Sequence[Column]) -> str:
    head = "".join(_tag("th", column.heading) for column in columns)
    body = "".join(
        "<tr>" + "".join(_tag("td", cell, "align=right") for cell in row) + "</tr>"
        for row in zip(*(column.cells for column in columns), strict=True)
    )
    style = "border-collapse:collapse; margin-top:8px"
    return f"<table border=1 cellpadding=4 style='{style}'><tr>{head}</tr>{body}</table>"


def _warnings(warnings: Iterable[str]) -> str:
    label = _tag("b", say("Warning"))
    return "".join(f"<p>{label}: {escape(worded(warning))}</p>" for warning in warnings)


def _tag(name: str, text: str, attributes: str = "") -> str:
    return f"<{name} {attributes}>{escape(worded(text))}</{name}>"

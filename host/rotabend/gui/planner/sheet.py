"""The plan for a diameter, as one printable page."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from html import escape

from rotabend.campaign.run import Run
from rotabend.errors import InputError
from rotabend.gui.wording import for_window
from rotabend.mechanics.fatigue.prediction import Prediction
from rotabend.mechanics.working import Working
from rotabend.planning.curve import Curve, measured_curve
from rotabend.planning.damage import Damage, specimen_damage
from rotabend.planning.ladder import Ladder, LoadTable, load_table, plan_ladder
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
    """Slow, since without a prediction it fits the series."""
    curve: Curve | None = prediction
    try:
        curve = curve or measured_curve(runs, series)
    except InputError:
        parts = ["<p>To see lives and a ladder of loads, describe the material on the left.</p>"]
    else:
        known = curve
        parts = [_section("A ladder of loads", lambda: plan_ladder(rig, diameter_mm, specimens, known))]
        for run in runs:
            if run.several_loads and run.specimen.group == series:
                parts.append(
                    _section(f"Damage of {run.specimen.id}", partial(specimen_damage, rig, run, known))
                )
    parts.append(_section("Load table", lambda: load_table(rig, diameter_mm, curve)))
    return "".join([*parts, _rig_strength(rig)])


def _section(title: str, work: Callable[[], Ladder | LoadTable | Damage]) -> str:
    try:
        result = work()
    except InputError as error:
        return f"<h3>{escape(title)}</h3>{_warnings([str(error)])}"
    rows = "".join(
        f"<tr><td><b>{escape(name)}</b></td><td>{escape(text)}</td></tr>" for name, text in result.rows()
    )
    head = f"<h3>{escape(title)}</h3><table cellpadding=2>{rows}</table>"
    return head + _table(result.cells()) + _warnings(result.warnings)


def _rig_strength(rig: Rig) -> str:
    lasting_kg, limit = lasting_load(rig)
    cells = [
        {"Part": check.part, "Safety factor": f"{check.safety_factor:.2f}", "": "ok" if check.ok else "FAILS"}
        for check in check_parts(rig, rig.loading.max_kg, Working())
    ]
    notes = [f"The largest load that the rig bears for ever is {lasting_kg:g} kg, set by the {limit.part}."]
    if count := len(rig.assumed):
        notes.append(f"This rests on {count} of the rig's settings that are assumed, not measured.")
    head = f"<h3>The rig's own strength at {rig.loading.max_kg:g} kg</h3>"
    return f"{head}{_table(cells)}<p>{escape(' '.join(notes))}</p>"


def _table(cells: list[dict[str, str]]) -> str:
    names = [name for name in cells[0] if any(row[name] for row in cells)] if cells else []
    head = "".join(f"<th>{escape(name)}</th>" for name in names)
    body = "".join(
        "<tr>" + "".join(f"<td align=right>{escape(row[name])}</td>" for name in names) + "</tr>"
        for row in cells
    )
    style = "border-collapse:collapse; margin-top:8px"
    return f"<table border=1 cellpadding=4 style='{style}'><tr>{head}</tr>{body}</table>"


def _warnings(warnings: Iterable[str]) -> str:
    return "".join(f"<p><b>Warning:</b> {escape(for_window(text))}</p>" for text in warnings)

"""`rotabend plan`: what to hang, and how long it will take."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rotabend.cli.options import Count, ExplainFlag, Number, RigOption
from rotabend.cli.output import JsonFlag, YesFlag, finish, table
from rotabend.cli.prediction_options import predicts
from rotabend.errors import InputError
from rotabend.mechanics.fatigue.basis import Basis

if TYPE_CHECKING:
    from rotabend.planning.answer import Answer


@predicts
def plan(
    rig: RigOption = None,
    diameter: Annotated[float | None, Number(metavar="MM", help="The diameter at the neck.")] = None,
    mass: Annotated[float | None, Number(metavar="KG", help="The weights hung, without the tare.")] = None,
    stress: Annotated[float | None, Number(metavar="MPA", help="The stress amplitude wanted.")] = None,
    runout: Annotated[int | None, Count(help="The cycle limit: 1e7, or the campaign's. 0 for none.")] = None,
    load_table: Annotated[
        bool, typer.Option("--table", help="Print a table of masses and stresses.")
    ] = False,
    specimens: Annotated[int | None, Count(help="Spread this many specimens over a ladder of loads.")] = None,
    campaign: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Use its curve. With no load given, propose the next.")
    ] = None,
    series: Annotated[
        str | None, typer.Option(metavar="NAME", help="Which series. By default the latest specimen's.")
    ] = None,
    specimen: Annotated[
        str | None, typer.Option(metavar="ID", help="Give this specimen's damage and remaining life.")
    ] = None,
    blocks: Annotated[
        list[str] | None,
        typer.Option(
            "--block",
            metavar="MPA@N",
            help="A load already borne, for Miner's rule: 326@6e6, or 7.5kg@50h. It may be repeated.",
        ),
    ] = None,
    explain: ExplainFlag = False,
    as_json: JsonFlag = False,
    yes: YesFlag = False,
    basis: Basis | None = None,
) -> None:
    """Choose the weights, and foresee how long a test will take."""
    from rotabend.mechanics.working import Working
    from rotabend.planning import answer
    from rotabend.planning.setting import read_setting

    tasks = {"--table": load_table, "--specimens": specimens is not None}
    tasks |= {"--specimen": specimen is not None, "--block": bool(blocks)}
    loads = {"--mass": mass is not None, "--stress": stress is not None}
    _at_most_one(tasks)
    _at_most_one(loads | {flag: tasks[flag] for flag in ("--table", "--specimens")})
    if campaign is None and (series, specimen) != (None, None):
        raise InputError("--series and --specimen need the campaign: add --campaign FILE.")
    working = Working()
    setting = read_setting(rig, diameter, basis, runout, campaign, series, specimen, working)
    if load_table:
        result = answer.table(setting)
    elif specimens is not None:
        result = answer.ladder(setting, specimens)
    elif blocks or specimen is not None:
        result = answer.damage(setting, blocks or [], mass, stress)
    elif any(loads.values()):
        result = answer.load(setting, mass, stress)
    elif campaign is not None:
        result = answer.following(setting)
    else:
        result = answer.predicted(setting)
    steps = list(dict.fromkeys(working.lines)) if explain else []
    finish(_text(result, steps), result.summary | ({"working": steps} if explain else {}), as_json)


def _at_most_one(flags: dict[str, bool]) -> None:
    if len(given := [flag for flag, is_given in flags.items() if is_given]) > 1:
        raise InputError(f"{' and '.join(given)} do not go together: give one of them.")


def _text(result: "Answer", steps: list[str]) -> str:
    from rotabend.results.text import result_text

    parts = [result_text(result.title, result.rows, result.warnings, result.simulated)]
    if cells := result.cells:
        header = [name for name in cells[0] if any(row[name] for row in cells)]
        right = [name for name in header if name not in ("Plates, kg", "Time each", "Note")]
        parts.append(table(header, ([row[name] for name in header] for row in cells), right=right))
    if steps:
        parts.append("\n  ".join(["Working", *steps]))
    return "\n\n".join(parts)

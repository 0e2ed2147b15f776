"""`rotabend plan`: what to hang, and how long it will take."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rotabend.cli.backup import before_adding_to
from rotabend.cli.options import Count, ExplainFlag, Number, RigOption
from rotabend.cli.output import JsonFlag, YesFlag, finish, table
from rotabend.cli.prediction_options import predicts
from rotabend.errors import InputError
from rotabend.language.message import Message, all_of, joined, say
from rotabend.mechanics.fatigue.basis import Basis

if TYPE_CHECKING:
    from rotabend.planning.answer import Answer
    from rotabend.planning.setting import Setting


@predicts
def plan(
    rig: RigOption = None,
    diameter: Annotated[float | None, Number(metavar="MM", help=say("The diameter at the neck."))] = None,
    mass: Annotated[
        float | None, Number(metavar="KG", help=say("The weights hung, without the tare."))
    ] = None,
    stress: Annotated[
        float | None, Number(metavar="MPA", most=10_000, help=say("The stress amplitude wanted."))
    ] = None,
    runout: Annotated[
        int | None, Count(help=say("The cycle limit: 1e7, or the campaign's. 0 for none."))
    ] = None,
    load_table: Annotated[
        bool, typer.Option("--table", help=say("Print a table of masses and stresses."))
    ] = False,
    specimens: Annotated[
        int | None, Count(help=say("Spread this many specimens over a ladder of loads."))
    ] = None,
    queue: Annotated[
        Path | None, typer.Option(metavar="FILE", help=say("Put that ladder in this campaign's queue."))
    ] = None,
    campaign: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help=say("Use its curve. With no load given, propose the next.")),
    ] = None,
    series: Annotated[
        str | None, typer.Option(metavar="NAME", help=say("Which series. By default the latest specimen's."))
    ] = None,
    specimen: Annotated[
        str | None, typer.Option(metavar="ID", help=say("Give this specimen's damage and remaining life."))
    ] = None,
    blocks: Annotated[
        list[str] | None,
        typer.Option(
            "--block",
            metavar="MPA@N",
            help=say("An earlier load, for Miner's rule: 326@6e6, or 7.5kg@50h. It may be repeated."),
        ),
    ] = None,
    cyclic: Annotated[
        str | None,
        typer.Option(
            metavar="E@K@N", help=say("The cyclic curve, for the true stress: E in GPa, K′ in MPa, and n′.")
        ),
    ] = None,
    strain_life: Annotated[
        str | None,
        typer.Option(metavar="SF@B@EF@C", help=say("The strain-life constants: σ′f in MPa, b, ε′f and c.")),
    ] = None,
    explain: ExplainFlag = False,
    as_json: JsonFlag = False,
    yes: YesFlag = False,
    basis: Basis | None = None,
) -> None:
    from rotabend.cli.rig_option import read_rig
    from rotabend.mechanics.working import Working
    from rotabend.planning import answer
    from rotabend.planning.setting import read_setting

    tasks = {"--table": load_table, "--specimens": specimens is not None}
    tasks |= {"--specimen": specimen is not None, "--block": bool(blocks)}
    loads = {"--mass": mass is not None, "--stress": stress is not None}
    _at_most_one(tasks)
    _at_most_one(loads | {flag: tasks[flag] for flag in ("--table", "--specimens")})
    if queue and specimens is None:
        raise InputError(say("--queue takes a ladder: add --specimens N."))
    if campaign is None and (None if queue else series, specimen) != (None, None):
        raise InputError(say("--series and --specimen need the campaign: add --campaign FILE."))
    if queue:
        before_adding_to(queue, yes)
    working = Working()
    setting = read_setting(rig, diameter, basis, runout, campaign, series, specimen, working)
    if rig:
        read_rig(rig)  # for its warning
    if cyclic or strain_life:
        setting = _with_constants(setting, cyclic, strain_life)
    if load_table:
        result = answer.table(setting)
    elif specimens is not None:
        result = answer.ladder(setting, specimens, queue, series)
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


def _with_constants(setting: "Setting", cyclic: str | None, strain_life: str | None) -> "Setting":
    from rotabend.workshop.calc.strain_life import CURVE, LIFE, curve_of, life_of

    if not (cyclic or setting.material):
        raise InputError(say("--strain-life needs the cyclic curve: add --cyclic."))
    curve = curve_of(CURVE.parse(cyclic)) if cyclic else None
    return replace(setting, cyclic=curve, life_constants=life_of(LIFE.parse(strain_life or "")))


def _at_most_one(flags: dict[str, bool]) -> None:
    given = [flag for flag, is_given in flags.items() if is_given]
    if len(given) > 1:
        raise InputError(say("{flags} do not go together: give one of them.", flags=all_of(given)))


def _text(result: "Answer", steps: Sequence[str]) -> Message:
    from rotabend.results.text import result_text

    parts: list[str] = [result_text(result.title, result.rows, result.warnings, result.simulated)]
    if result.columns:
        headings = [column.heading for column in result.columns]
        rows = zip(*(column.cells for column in result.columns), strict=True)
        parts.append(
            table(headings, rows, right=[column.heading for column in result.columns if column.numeric])
        )
    if steps:
        # Translators: the heading over a calculation that is written out step by step.
        parts.append(joined("\n  ", [say("Working"), *steps]))
    return joined("\n\n", parts)

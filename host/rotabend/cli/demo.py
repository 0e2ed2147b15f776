"""`rotabend demo`: a simulated campaign, from the first specimen to the report."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from rotabend.cli.output import JsonFlag, YesFlag, finish
from rotabend.language.message import say
from rotabend.language.numbers import format_count


def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help=say("The folder for the results."))] = Path("demo"),
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    from rotabend.control.demo import new_demo_path, record_demo
    from rotabend.export.folder import export_campaign
    from rotabend.language.language import Language
    from rotabend.report.compose import compose
    from rotabend.report.render import save_report
    from rotabend.report.source import read_campaign
    from rotabend.results.figures import save_figure
    from rotabend.results.sn import sn_report
    from rotabend.results.thermal import thermal_report

    path = new_demo_path(out)
    progress = sys.stderr if as_json else sys.stdout
    print("A SIMULATED campaign: no rig, and no real material.", file=progress)
    runs = []
    for run in record_demo(path):
        runs.append(run)
        outcome = run.verdict.outcome if run.verdict else ""
        line = (
            f"{run.specimen.id}  {run.stress_mpa:5.1f} MPa  {format_count(run.cycles):>9} cycles  {outcome}"
        )
        print(line, file=progress, flush=True)
    sn = sn_report(path)
    thermal = thermal_report(path, specimen=max(runs, key=lambda run: run.cycles).specimen.id)
    save_figure(sn.figure(), out / "sn.png")
    save_figure(thermal.figure(), out / "thermal.png")
    export_campaign(path, out)
    report = out.absolute() / "report.pdf"
    save_report(compose(read_campaign(path), Language("en")), report)
    text = f"\n{sn.text()}\n\n{thermal.text()}\n\nThe campaign, plots and CSV are in {out.absolute()}"
    result = {"campaign": str(path.absolute()), "report": str(report)}
    finish(
        f"{text}\nThe test report is {report}", result | {"specimens": [r.summary() for r in runs]}, as_json
    )

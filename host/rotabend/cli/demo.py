"""`rotabend demo`: a simulated campaign, from the first specimen to the report."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from rotabend.campaign.causes import OUTCOME_WORDS
from rotabend.cli.output import JsonFlag, YesFlag, finish
from rotabend.language.current import current_language, tr
from rotabend.language.message import joined, say


def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help=say("The folder for the results."))] = Path("demo"),
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    from rotabend.control.demo import new_demo_path, record_demo
    from rotabend.export.folder import export_campaign
    from rotabend.report.compose import compose
    from rotabend.report.render import save_report
    from rotabend.report.source import read_campaign
    from rotabend.results.figures import save_figure
    from rotabend.results.sn import sn_report
    from rotabend.results.thermal import thermal_report

    path = new_demo_path(out)
    progress = sys.stderr if as_json else sys.stdout
    print(tr("A SIMULATED campaign: no rig, and no real material."), file=progress)
    runs, language = [], current_language()
    for run in record_demo(path):
        runs.append(run)
        line = tr(
            "{id}  {stress:5.1f} MPa  {cycles:>9,} cycles  {outcome}",
            id=run.specimen.id,
            stress=run.stress_mpa,
            cycles=run.cycles,
            outcome=OUTCOME_WORDS[run.outcome] if run.outcome else "",
        )
        print(line, file=progress, flush=True)
    sn = sn_report(path)
    thermal = thermal_report(path, specimen=max(runs, key=lambda run: run.cycles).specimen.id)
    save_figure(sn.figure(language), out / "sn.png")
    save_figure(thermal.figure(language), out / "thermal.png")
    export_campaign(path, out)
    report = out.absolute() / "report.pdf"
    save_report(compose(read_campaign(path), language), report)
    where = [
        say("The campaign, plots and CSV are in {folder}", folder=out.absolute()),
        say("The test report is {path}", path=report),
    ]
    print(file=progress)
    result = {
        "campaign": str(path.absolute()),
        "report": str(report),
        "specimens": [run.summary() for run in runs],
    }
    finish(joined("\n\n", [sn.text(), thermal.text(), joined("\n", where)]), result, as_json)

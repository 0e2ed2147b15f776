"""`rotabend demo`: a simulated campaign, from the first specimen to the report."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from rotabend.campaign.causes import OUTCOME_WORDS
from rotabend.cli.output import JsonFlag, YesFlag, finish
from rotabend.cli.present import result_text, save_plot
from rotabend.language.current import current_language, tr, worded
from rotabend.language.message import say


def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help=say("The folder for the results."))] = Path("demo"),
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    """Record a simulated campaign into a folder, and analyse it there."""
    from rotabend.control.demo import new_demo_path, record_demo
    from rotabend.export.folder import export_campaign
    from rotabend.report.compose import compose
    from rotabend.report.render import save_report
    from rotabend.report.source import read_campaign
    from rotabend.results.sn import sn_of_files
    from rotabend.results.thermal import thermal_of_file

    path = new_demo_path(out)
    progress = sys.stdout
    if as_json:
        progress = sys.stderr
    print(tr("A SIMULATED campaign: no rig, and no real material."), file=progress)
    runs = []
    for run in record_demo(path):
        runs.append(run)
        assert run.outcome
        line = tr(
            "{id}  {stress:5.1f} MPa  {cycles:>9,} cycles  {outcome}",
            id=run.specimen.id,
            stress=run.stress_mpa,
            cycles=run.cycles,
            outcome=OUTCOME_WORDS[run.outcome],
        )
        print(line, file=progress, flush=True)
    sn = sn_of_files(path)
    longest = max(runs, key=lambda run: run.cycles)
    thermal = thermal_of_file(path, specimen=longest.specimen.id)
    save_plot(sn, out / "sn.png")
    save_plot(thermal, out / "thermal.png")
    export_campaign(path, out)
    report = out.absolute() / "report.pdf"
    save_report(compose(read_campaign(path), current_language()), report)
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
    paragraphs = [result_text(sn), result_text(thermal), "\n".join(map(worded, where))]
    finish("\n\n".join(paragraphs), result, as_json)

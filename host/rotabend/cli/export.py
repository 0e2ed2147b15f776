"""`rotabend export`: a campaign as CSV files and a workbook."""

from pathlib import Path
from typing import Annotated

import typer

from rotabend.cli.options import CampaignArgument
from rotabend.cli.output import JsonFlag, YesFlag, finish, one_line


def export(
    campaign: CampaignArgument,
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="The folder for the files. It is made if need be.")
    ],
    decimal_comma: Annotated[
        bool,
        typer.Option("--decimal-comma", help="Write 7,5 and semicolons, as Excel in Portuguese expects."),
    ] = False,
    xlsx_logs: Annotated[
        bool, typer.Option("--xlsx-logs", help="Also write each log as a workbook. A long one is slow.")
    ] = False,
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    """Write a campaign's specimens and logs as CSV, xlsx and a table for pyLife."""
    from rotabend.export.folder import export_csv

    done = export_csv(campaign, out, decimal_comma=decimal_comma, xlsx_logs=xlsx_logs)
    lines = [
        f"Wrote {len(done.files)} files to {out.absolute()}:",
        *(f"  {file.name}" for file in done.files),
        *(f"Warning: {one_line(warning)}" for warning in done.warnings),
    ]
    summary = {"files": [str(file.absolute()) for file in done.files], "warnings": done.warnings}
    finish("\n".join(lines), summary, as_json)

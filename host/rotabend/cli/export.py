"""`rotabend export`: a campaign as CSV files and a workbook."""

from pathlib import Path
from typing import Annotated

import typer

from rotabend.cli.options import CampaignArgument
from rotabend.cli.output import JsonFlag, YesFlag, finish, one_line
from rotabend.language.choice import code_named
from rotabend.language.current import tr
from rotabend.language.language import Language
from rotabend.language.message import say
from rotabend.results.text import warning_text


def export(
    campaign: CampaignArgument,
    out: Annotated[
        Path, typer.Option(metavar="DIR", help=say("The folder for the files. It is made if need be."))
    ],
    decimal_comma: Annotated[
        bool,
        typer.Option(
            "--decimal-comma", help=say("Write 7,5 and semicolons, as Excel in Portuguese expects.")
        ),
    ] = False,
    xlsx_logs: Annotated[
        bool, typer.Option("--xlsx-logs", help=say("Also write each log as a workbook. A long one is slow."))
    ] = False,
    language: Annotated[
        str,
        typer.Option(
            metavar="CODE", help=say("Write headers, words, numbers and dates in this language, such as pt.")
        ),
    ] = "en",
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    """Write the campaign's files into a folder, and list them with any warnings."""
    from rotabend.export.folder import export_campaign

    words = Language(code_named(language))
    done = export_campaign(campaign, out, words, decimal_comma=decimal_comma, xlsx_logs=xlsx_logs)
    lines = [tr("Wrote {count} files to {folder}:", count=len(done.files), folder=out.absolute())]
    lines += [f"  {file.name}" for file in done.files]
    lines += [one_line(warning_text(warning)) for warning in done.warnings]
    summary = {"files": [str(file.absolute()) for file in done.files], "warnings": done.warnings}
    finish("\n".join(lines), summary, as_json)

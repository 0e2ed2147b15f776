"""`rotabend report`: the document that is handed in."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from rotabend.cli.options import (
    LivesOption,
    LogLogFlag,
    ModelOption,
    MultiLoadFlag,
    ScatterOption,
    SeriesOption,
)
from rotabend.cli.output import JsonFlag, YesFlag, finish, one_line
from rotabend.cli.table_options import reads_tables
from rotabend.language.current import current_language
from rotabend.language.message import say
from rotabend.tables.options import AS_WRITTEN, TableOptions


@reads_tables
def report(
    file: Annotated[Path, typer.Argument(metavar="FILE", help=say("A campaign or a table."))],
    out: Annotated[Path, typer.Option(metavar="FILE", help=say("The report, ending in .pdf or .html."))],
    language: Annotated[
        str | None,
        typer.Option(metavar="CODE", help=say("Such as en or pt. By default the program's language.")),
    ] = None,
    title: Annotated[str, typer.Option(metavar="TEXT", help=say("The report's title."))] = "",
    institution: Annotated[str, typer.Option(metavar="TEXT", help=say("It heads the first page."))] = "",
    logo: Annotated[
        Path | None, typer.Option(metavar="FILE", help=say("A picture, beside the institution."))
    ] = None,
    authors: Annotated[
        list[str] | None, typer.Option("--author", metavar="NAME", help=say("It may be repeated."))
    ] = None,
    signature: Annotated[bool, typer.Option("--signature", help=say("End with lines to sign on."))] = False,
    no_photos: Annotated[
        bool, typer.Option("--no-photos", help=say("Leave the fractures' photos out."))
    ] = False,
    log_log: LogLogFlag = False,
    model: ModelOption = "auto",
    life: LivesOption = None,
    scatter: ScatterOption = None,
    series: SeriesOption = None,
    multi_load: MultiLoadFlag = False,
    reading: TableOptions = AS_WRITTEN,
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    """Write the test report of a campaign or a table. The ending of `out` chooses PDF or HTML."""
    from rotabend.language.choice import code_named
    from rotabend.language.language import Language
    from rotabend.report.compose import compose
    from rotabend.report.options import ReportOptions
    from rotabend.report.render import check_target, save_report
    from rotabend.report.source import read_source
    from rotabend.results.question import Question

    check_target(out, file)
    options = ReportOptions(
        title=title,
        institution=institution,
        authors=tuple(authors or ()),
        logo=logo,
        signature=signature,
        photos=not no_photos,
        log_log=log_log,
    )
    words = current_language()
    if language is not None:
        words = Language(code_named(language))
    question = Question(lives=tuple(life or ()), scatter_percent=scatter)
    source = replace(read_source(file, series or (), reading, multi_load=multi_load), question=question)
    save_report(compose(source, words, model, options), out)
    lines = [say("Wrote the report to {path}", path=out.absolute())]
    if source.how_read:
        # Translators: it is followed by sentences that say how a table's columns were understood.
        lines.insert(0, say("Read: {how}", how=source.how_read))
    finish("\n".join(map(one_line, lines)), {"report": str(out.absolute())}, as_json)

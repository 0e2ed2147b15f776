"""`rotabend report`: the document that is handed in."""

from pathlib import Path
from typing import Annotated

import typer

from rotabend.cli.options import ModelOption, MultiLoadFlag, SeriesOption
from rotabend.cli.output import JsonFlag, YesFlag, finish, one_line
from rotabend.cli.table_options import reads_tables
from rotabend.tables.options import AS_WRITTEN, TableOptions


@reads_tables
def report(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A campaign or a table.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The report, ending in .pdf or .html.")],
    language: Annotated[str, typer.Option(metavar="CODE", help="en or pt.")] = "en",
    title: Annotated[str, typer.Option(metavar="TEXT", help="The report's title.")] = "",
    model: ModelOption = "auto",
    series: SeriesOption = None,
    multi_load: MultiLoadFlag = False,
    reading: TableOptions = AS_WRITTEN,
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    """Write the test report, as a PDF or as one HTML file."""
    from rotabend.language.choice import code_named
    from rotabend.language.language import Face, Language
    from rotabend.report.compose import compose
    from rotabend.report.render import check_target, save_report
    from rotabend.report.source import read_source

    check_target(out, file)
    words = Language(code_named(language), Face.DOCUMENT)
    source = read_source(file, series or (), reading, multi_load=multi_load)
    save_report(compose(source, words, model, title), out)
    lines = [f"Read: {source.how_read}"] if source.how_read else []
    lines.append(f"Wrote the report to {out.absolute()}")
    finish("\n".join(map(one_line, lines)), {"report": str(out.absolute())}, as_json)

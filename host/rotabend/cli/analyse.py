"""`rotabend analyse`: every analysis that a file has data for."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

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
from rotabend.cli.present import result_text, save_plot
from rotabend.cli.table_options import reads_tables
from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.tables.options import AS_WRITTEN, TableOptions

if TYPE_CHECKING:
    from rotabend.common.result import Result


@reads_tables
def analyse(
    file: Annotated[Path, typer.Argument(metavar="FILE", help=say("A campaign or a table."))],
    plots: Annotated[
        Path | None, typer.Option(metavar="DIR", help=say("Save each result's plot in this folder."))
    ] = None,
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
    """Print the results that the window, the report and the workbook show."""
    from rotabend.results import analyses
    from rotabend.results.question import Question
    from rotabend.results.source import read_source
    from rotabend.results.text import warning_text

    question = Question(lives=tuple(life or ()), scatter_percent=scatter)
    source = read_source(file, series or (), reading, multi_load=multi_load)
    source = replace(source, model=model, question=question)
    found = list(analyses.analyse(source))
    if not found:
        raise InputError(say("{path} has no specimens yet.", path=file))
    paragraphs = []
    if source.how_read:
        remarks = [say("Read: {how}", how=source.how_read), *map(warning_text, source.reading_warnings)]
        paragraphs.append("\n".join(map(one_line, remarks)))
    data: dict[str, list[dict[str, object]]] = {analysis.key: [] for analysis in analyses.ANALYSES}
    for analysis, results in found:
        for number, result in enumerate(results, 1):
            text = result_text(result)
            entry = _data(result) | {"plot": None}
            if plots and result.chart:
                plot = plots / f"{file.stem}-{analysis.key}-{number}.png"
                text += "\n" + save_plot(result, plot, log_log=log_log)
                entry["plot"] = str(plot.absolute())
            paragraphs.append(text)
            data[analysis.key].append(entry)
    finish("\n\n".join(paragraphs), {**data, "warnings": source.reading_warnings}, as_json)


def _data(result: "Result") -> dict[str, object]:
    return {
        "subject": result.subject,
        **result.data,
        "answers": [{"label": fact.label, "text": fact.text} for fact in result.answers],
        "simulated": result.simulated,
        "warnings": result.warnings,
        "parts": [_data(part) for part in result.parts],
    }

"""`rotabend sn` and `rotabend staircase`: the S-N curve and the fatigue strength."""

from pathlib import Path
from typing import Annotated

import typer

from rotabend.cli.declared import takes
from rotabend.cli.options import (
    LivesOption,
    LogLogFlag,
    ModelOption,
    MultiLoadFlag,
    Number,
    ScatterOption,
    SeriesOption,
)
from rotabend.cli.output import JsonFlag, YesFlag
from rotabend.cli.present import JournalOption, NoPlotFlag, PlotOption, plot_path, present_with_plot
from rotabend.cli.table_options import reads_tables
from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.mechanics.fatigue.basis import Basis
from rotabend.support.files import check_target
from rotabend.tables.options import AS_WRITTEN, TableOptions


@reads_tables
@takes("basis", Basis, optional=True)
def sn(
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help=say("A campaign or a table; several are compared.")),
    ],
    model: ModelOption = "auto",
    at: Annotated[
        list[float] | None,
        Number(metavar="MPA", most=10_000, help=say("Give the lives at this stress. It may be repeated.")),
    ] = None,
    life: LivesOption = None,
    survival: Annotated[float, Number(metavar="PERCENT", help=say("The design curve's survival."))] = 90,
    confidence: Annotated[float, Number(metavar="PERCENT", help=say("The design curve's confidence."))] = 95,
    scatter: ScatterOption = None,
    series: SeriesOption = None,
    multi_load: MultiLoadFlag = False,
    basis: Basis | None = None,
    diameter: Annotated[
        float | None, Number(metavar="MM", help=say("The diameter at the neck, for a prediction."))
    ] = None,
    reading: TableOptions = AS_WRITTEN,
    plot: PlotOption = None,
    no_plot: NoPlotFlag = False,
    journal: JournalOption = None,
    table: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help=say("Save the curves as a CSV table of life and stress.")),
    ] = None,
    log_log: LogLogFlag = False,
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    """Fit an S-N curve to campaigns or tables."""
    from rotabend.mechanics.fatigue.prediction import predict
    from rotabend.results.question import Question
    from rotabend.results.sn import sn_of_files

    if (basis is None) != (diameter is None):
        raise InputError(
            say("A prediction needs --diameter and its material, such as --tensile 630: give both.")
        )
    prediction = None
    if basis and diameter is not None:
        prediction = predict(basis, diameter)
    target = plot_path(files, "sn", plot, no_plot, journal)
    if table:
        if table.suffix.lower() != ".csv":
            raise InputError(say("Cannot save the table as {path}: end its name with .csv.", path=table))
        check_target(table, files)
    question = Question(
        stresses=tuple(at or ()),
        lives=tuple(life or ()),
        survival=_share(survival),
        confidence=_share(confidence),
        scatter_percent=scatter,
    )
    result = sn_of_files(
        *files,
        model=model,
        question=question,
        prediction=prediction,
        series=series or (),
        multi_load=multi_load,
        reading=reading,
    )
    present_with_plot(result, target, as_json, log_log=log_log, journal_mm=journal, table=table)


@reads_tables
def staircase(
    file: Annotated[Path, typer.Argument(metavar="FILE", help=say("A campaign or a table, in test order."))],
    scatter: ScatterOption = None,
    series: SeriesOption = None,
    reading: TableOptions = AS_WRITTEN,
    plot: PlotOption = None,
    no_plot: NoPlotFlag = False,
    journal: JournalOption = None,
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    """Evaluate an up-and-down test."""
    from rotabend.results.question import Question
    from rotabend.results.staircase import staircase_of_file

    target = plot_path([file], "staircase", plot, no_plot, journal)
    question = Question(scatter_percent=scatter)
    result = staircase_of_file(file, series=series or (), reading=reading, question=question)
    present_with_plot(result, target, as_json, journal_mm=journal)


def _share(percent: float) -> float:
    """No design curve is for under 1%, so 0.9 can only mean 90%."""
    if percent < 1:
        return percent
    return round(percent / 100, 12)

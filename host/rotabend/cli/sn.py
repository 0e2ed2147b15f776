"""`rotabend sn` and `rotabend staircase`: the S-N curve and the fatigue strength."""

from pathlib import Path
from typing import Annotated

import typer

from rotabend.cli.declared import takes
from rotabend.cli.options import Count, LogLogFlag, ModelOption, MultiLoadFlag, Number, SeriesOption
from rotabend.cli.output import JsonFlag, YesFlag
from rotabend.cli.present import NoPlotFlag, PlotOption, plot_path, present_with_plot
from rotabend.cli.table_options import reads_tables
from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.mechanics.fatigue.basis import Basis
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
        float | None,
        Number(metavar="MPA", most=10_000, help=say("Give the median and design lives at this stress.")),
    ] = None,
    life: Annotated[int | None, Count(help=say("Give the median and design strengths at this life."))] = None,
    survival: Annotated[float, Number(metavar="PERCENT", help=say("The design curve's survival."))] = 90,
    confidence: Annotated[float, Number(metavar="PERCENT", help=say("The design curve's confidence."))] = 95,
    series: SeriesOption = None,
    multi_load: MultiLoadFlag = False,
    basis: Basis | None = None,
    diameter: Annotated[
        float | None, Number(metavar="MM", help=say("The diameter at the neck, for a prediction."))
    ] = None,
    reading: TableOptions = AS_WRITTEN,
    plot: PlotOption = None,
    no_plot: NoPlotFlag = False,
    log_log: LogLogFlag = False,
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    """Fit an S-N curve to campaigns or tables."""
    from rotabend.mechanics.fatigue.prediction import predict
    from rotabend.results.sn import sn_of_files
    from rotabend.results.sn_question import Question

    if (basis is None) != (diameter is None):
        raise InputError(
            say("A prediction needs --diameter and its material, such as --tensile 630: give both.")
        )
    prediction = None
    if basis and diameter is not None:
        prediction = predict(basis, diameter)
    target = plot_path(files, "sn", plot, no_plot)
    question = Question(at, life, _share(survival), _share(confidence))
    result = sn_of_files(
        *files,
        model=model,
        question=question,
        prediction=prediction,
        series=series or (),
        multi_load=multi_load,
        reading=reading,
    )
    present_with_plot(result, target, as_json, log_log=log_log)


@reads_tables
def staircase(
    file: Annotated[Path, typer.Argument(metavar="FILE", help=say("A campaign or a table, in test order."))],
    series: SeriesOption = None,
    reading: TableOptions = AS_WRITTEN,
    plot: PlotOption = None,
    no_plot: NoPlotFlag = False,
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    """Evaluate an up-and-down test."""
    from rotabend.results.staircase import staircase_of_file

    target = plot_path([file], "staircase", plot, no_plot)
    present_with_plot(staircase_of_file(file, series=series or (), reading=reading), target, as_json)


def _share(percent: float) -> float:
    """No design curve is for under 1%, so 0.9 can only mean 90%."""
    if percent < 1:
        return percent
    return round(percent / 100, 12)

"""`rotabend sn` and `rotabend staircase`: the S-N curve and the fatigue strength."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from rotabend.cli.options import Count, LogLogFlag, ModelOption, MultiLoadFlag, Number, SeriesOption
from rotabend.cli.output import JsonFlag, YesFlag
from rotabend.cli.plots import NoPlotFlag, PlotOption, plot_path, present
from rotabend.cli.prediction_options import predicts
from rotabend.cli.table_options import reads_tables
from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.mechanics.fatigue.basis import Basis
from rotabend.tables.options import AS_WRITTEN, TableOptions


@reads_tables
@predicts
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
    from rotabend.mechanics.fatigue.prediction import predict
    from rotabend.results.sn import sn_report
    from rotabend.results.sn_question import Question

    if (basis is None) != (diameter is None):
        raise InputError(
            say("A prediction needs --diameter and its material, such as --tensile 630: give both.")
        )
    prediction = predict(basis, diameter) if basis and diameter is not None else None
    target = plot_path(files, "sn", plot, no_plot)
    question = Question(at, life, _share(survival), _share(confidence))
    report = sn_report(
        *files, model=model, question=question, series=series or (), multi_load=multi_load, reading=reading
    )
    present(replace(report, prediction=prediction, log_log=log_log), target, as_json)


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
    from rotabend.results.staircase import staircase_report

    target = plot_path([file], "staircase", plot, no_plot)
    present(staircase_report(file, series=series or (), reading=reading), target, as_json)


def _share(percent: float) -> float:
    """No design curve is for under 1%, so 0.9 can only mean 90%."""
    return percent if percent < 1 else round(percent / 100, 12)

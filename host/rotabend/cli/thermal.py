"""`rotabend thermal`: the motor's heating and cooling."""

from pathlib import Path
from typing import Annotated

import typer

from rotabend.cli.options import Number
from rotabend.cli.output import JsonFlag, YesFlag
from rotabend.cli.present import NoPlotFlag, PlotOption, plot_path, present_with_plot
from rotabend.cli.table_options import reads_tables
from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.tables.options import AS_WRITTEN, TableOptions


@reads_tables
def thermal(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help=say("A campaign, or a table of time and temperature."))
    ],
    specimen: Annotated[
        str | None,
        typer.Option(
            metavar="ID",
            help=say("The specimen whose log is fitted. By default the one with the longest log."),
        ),
    ] = None,
    off_at: Annotated[
        float | None,
        Number("--off-at", metavar="MIN", most=1_000_000, help=say("When the motor was switched off.")),
    ] = None,
    ambient: Annotated[
        float | None,
        Number("--ambient", metavar="C", help=say("The room's temperature, in place of any logged.")),
    ] = None,
    limit: Annotated[
        float | None,
        Number(
            "--limit", metavar="C", help=say("Give the time to this temperature. By default the rig's limit.")
        ),
    ] = None,
    volts: Annotated[float | None, Number("--volts", metavar="V", help=say("The motor's voltage."))] = None,
    amperes: Annotated[
        float | None, Number("--amperes", metavar="A", help=say("The motor's current."))
    ] = None,
    power_factor: Annotated[
        float | None, Number("--power-factor", metavar="PF", help=say("From 0 to 1. By default 1."))
    ] = None,
    shaft_power: Annotated[
        float | None,
        Number(
            "--shaft-power",
            metavar="W",
            most=100_000,
            help=say("With --volts and --amperes, adds the energy balance."),
        ),
    ] = None,
    reading: TableOptions = AS_WRITTEN,
    plot: PlotOption = None,
    no_plot: NoPlotFlag = False,
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    """Fit the motor's temperature in a campaign or a table."""
    from rotabend.analysis.thermal.energy import Power
    from rotabend.results.thermal import thermal_of_file

    power = None
    if volts is not None and amperes is not None and shaft_power is not None:
        power = Power(volts, amperes, shaft_power, power_factor)
    elif any(value is not None for value in (volts, amperes, shaft_power, power_factor)):
        raise InputError(
            say("The energy balance needs --volts, --amperes and --shaft-power: give all three.")
        )
    target = plot_path([file], "thermal", plot, no_plot)
    result = thermal_of_file(
        file,
        specimen=specimen,
        reading=reading,
        off_at_min=off_at,
        ambient_c=ambient,
        limit_c=limit,
        power=power,
    )
    present_with_plot(result, target, as_json)

"""From a campaign or a table to the motor's thermal curve, as numbers, text and a figure."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from rotabend.analysis.inputs import TooLittleDataError
from rotabend.analysis.thermal import ThermalFit, fit_thermal
from rotabend.analysis.thermal.energy import Energy, Power, energy_balance
from rotabend.analysis.thermal.result import check_temperature
from rotabend.errors import InputError
from rotabend.language.language import ENGLISH, Language
from rotabend.language.message import Message, by_face, explain, say, sentences
from rotabend.results.points import is_campaign
from rotabend.results.text import Row, how_read_rows, result_text
from rotabend.results.thermal_text import energy_rows, fit_rows, limit_row
from rotabend.tables.logs import ThermalTable, read_thermal_table
from rotabend.tables.options import AS_WRITTEN, TableOptions

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class ThermalReport:
    fit: ThermalFit
    log: ThermalTable
    source: str
    specimen: str | None = None
    limit_c: float | None = None
    power: Power | None = None

    @property
    def how_read(self) -> str:
        return self.log.how_read

    @property
    def simulated(self) -> bool:
        return self.log.simulated

    @property
    def energy(self) -> Energy | None:
        if self.power is None:
            return None
        fit = self.fit
        ambient_c = fit.initial_c if fit.ambient_c is None else fit.ambient_c
        return energy_balance(self.power, fit.plateau_c, ambient_c)

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.fit.warnings, *self._limit_warnings(), *self.log.warnings, *self._energy_warnings())

    def summary(self) -> dict[str, object]:
        """The object that `rotabend thermal --json` prints."""
        fit, limit_c, energy = self.fit, self.limit_c, self.energy
        time_to_limit_min = interval_min = None
        if limit_c is not None:
            time_to_limit_min = fit.time_to_limit_min(limit_c)
            interval_min = list(fit.time_to_limit_interval_min(limit_c))
        return {
            "initial_c": fit.initial_c,
            "plateau_c": fit.plateau_c,
            "plateau_interval_c": list(fit.plateau_interval_c),
            "rate_per_min": fit.rate_per_min,
            "time_constant_min": fit.time_constant_min,
            "time_constant_interval_min": list(fit.time_constant_interval_min),
            "fast_time_constant_min": fit.fast_time_constant_min,
            "fast_rise_k": fit.fast_rise_k,
            "ambient_c": fit.ambient_c,
            "limit_c": limit_c,
            "time_to_limit_min": time_to_limit_min,
            "time_to_limit_interval_min": interval_min,
            "more_logging_min": fit.more_logging_min,
            "rms_error_k": fit.rms_error_k,
            "samples": fit.samples,
            "dropouts": fit.dropouts,
            "wild_readings": fit.wild_readings,
            "energy": None if energy is None else asdict(energy),
            "specimen": self.specimen,
            "simulated": self.log.simulated,
            "warnings": list(self.warnings),
        }

    def rows(self) -> list[Row]:
        rows = list(fit_rows(self.fit))
        if self.limit_c is not None:
            rows.append(limit_row(self.fit, self.limit_c))
        if self.energy:
            rows.extend(energy_rows(self.energy))
        return rows

    def text(self) -> Message:
        rows = how_read_rows(self.log.how_read) + self.rows()
        return result_text(self.title, rows, self.warnings, self.log.simulated)

    def figure(self, language: Language = ENGLISH, *, bare: bool = False) -> "Figure":
        """A bare one has no title and no warnings: it is for a document that gives them itself."""
        from rotabend.results.thermal_figure import thermal_plot  # matplotlib loads slowly

        plot = thermal_plot(language, self.fit, self.log, self.limit_c)
        if not bare:
            plot.add_title_and_warnings(self.title, self.fit.warnings, simulated=self.log.simulated)
        return plot.figure

    @property
    def title(self) -> Message:
        if self.specimen is None:
            return say("Motor temperature in {source}", source=self.source)
        return say("Motor temperature in {source}, specimen {id}", source=self.source, id=self.specimen)

    def _limit_warnings(self) -> Iterator[Message]:
        if self.limit_c is None or self.fit.time_to_limit_min(self.limit_c) is not None:
            return
        if self.fit.time_to_limit_interval_min(self.limit_c)[0] is not None:
            yield say("This log does not show that the motor stays under {limit:g} °C.", limit=self.limit_c)

    def _energy_warnings(self) -> Iterator[Message]:
        if self.power is None:
            return
        if self.power.power_factor is None:
            yield sentences(
                say("The power factor is taken as 1, which overstates an induction motor's heat."),
                by_face(terminal=say("Give it with --power-factor.")),
            )
        if self.fit.plateau_c is None:
            yield say("The motor's entropy and exergy need its plateau, which this log does not give.")
            return
        if self.fit.plateau_interval_c[1] is None:
            yield say("The entropy and exergy rest on a plateau that this log does not bound.")
        if self.fit.ambient_c is None:
            yield sentences(
                say("The room is taken to be at the starting temperature."),
                by_face(terminal=say("If it was not, give --ambient.")),
            )


def thermal_report(
    path: Path,
    *,
    specimen: str | None = None,
    reading: TableOptions = AS_WRITTEN,
    off_at_min: float | None = None,
    ambient_c: float | None = None,
    limit_c: float | None = None,
    power: Power | None = None,
) -> ThermalReport:
    """Read a table, or one specimen's log from a campaign (by default the longest), and fit it."""
    for celsius, name in ((ambient_c, "room"), (limit_c, "limit")):
        if celsius is not None:
            check_temperature(celsius, name)
    if is_campaign(path, reading):
        from rotabend.campaign.thermal_log import thermal_log

        found = thermal_log(path, specimen)
        specimen = found.specimen
        if limit_c is None:
            limit_c = found.limit_c
        log = ThermalTable(
            found.time_min, found.temperature_c, found.ambient_c, found.motor_on, found.simulated
        )
    elif specimen is not None:
        raise InputError(
            say("{path} is a table, and only a campaign has a log for each specimen.", path=path),
            by_face(terminal=say("Leave out --specimen.")),
        )
    else:
        log = read_thermal_table(path, reading)
    if ambient_c is not None:
        log = replace(log, ambient_c=np.full(len(log.time_min), ambient_c))
    try:
        fit = fit_thermal(
            log.time_min,
            log.temperature_c,
            motor_on=log.motor_on,
            ambient_c=log.ambient_c,
            off_at_min=off_at_min,
        )
    except TooLittleDataError as refusal:  # a misread table may be the cause
        raise TooLittleDataError(explain(refusal), log.how_read, *log.warnings) from None
    return ThermalReport(fit, log, path.name, specimen, limit_c, power)

"""The thermal analysis: how the motor warms towards its plateau."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from rotabend.analysis.inputs import TooLittleDataError
from rotabend.analysis.thermal import ThermalFit, fit_thermal
from rotabend.analysis.thermal.energy import Energy, Power, energy_balance
from rotabend.analysis.thermal.result import check_temperature
from rotabend.campaign.store import Campaign
from rotabend.campaign.thermal_log import ThermalLog, longest_thermal_log, thermal_log
from rotabend.common.chart import Drawing
from rotabend.common.result import Fact, Result, WriteUp
from rotabend.errors import InputError
from rotabend.language.language import Language
from rotabend.language.message import Message, by_face, explain, say, sentences
from rotabend.results.source import Analysis, Source, is_campaign
from rotabend.results.text import how_read_facts
from rotabend.results.thermal_facts import energy_facts, fit_facts, limit_fact
from rotabend.tables.logs import ThermalTable, read_thermal_table
from rotabend.tables.options import AS_WRITTEN, TableOptions

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _analyse(source: Source) -> list[Result]:
    """Of a table of temperatures, or of the longest run in which they were measured."""
    if source.temperatures:
        return [_result(source.temperatures, source.name)]
    if source.campaign is None:
        return []
    with Campaign(source.campaign) as campaign:
        log = longest_thermal_log(campaign, source.counted_runs)
    if log is None:
        return []
    try:
        result = _result(_as_table(log), source.name, specimen=log.specimen, limit_c=log.limit_c)
    except TooLittleDataError as error:
        result = Result(
            title=_title(source.name, log.specimen),
            subject=log.specimen,
            facts=[Fact(say("No curve"), explain(error))],
            simulated=log.simulated,
        )
    return [result]


MOTOR_TEMPERATURE = Analysis(
    "thermal",
    say("Motor temperature"),
    _analyse,
    method=say(
        "The motor's temperature is fitted as an approach to a plateau, with one time constant or two."
    ),
    subject_label=say("Specimen"),
)


def thermal_of_file(
    path: Path,
    *,
    specimen: str | None = None,
    reading: TableOptions = AS_WRITTEN,
    off_at_min: float | None = None,
    ambient_c: float | None = None,
    limit_c: float | None = None,
    power: Power | None = None,
) -> Result:
    """What `rotabend thermal` gives: of a table, or of one specimen's log, by default the longest."""
    if ambient_c is not None:
        check_temperature(ambient_c, "room")
    if limit_c is not None:
        check_temperature(limit_c, "limit")
    if is_campaign(path, reading):
        found = thermal_log(path, specimen)
        specimen = found.specimen
        if limit_c is None:
            limit_c = found.limit_c
        log = _as_table(found)
    elif specimen is not None:
        raise InputError(
            say("{path} is a table, and only a campaign has a log for each specimen.", path=path),
            by_face(terminal=say("Leave out --specimen.")),
        )
    else:
        log = read_thermal_table(path, reading)
    if ambient_c is not None:
        log = replace(log, ambient_c=np.full(len(log.time_min), ambient_c))
    result = _result(log, path.name, specimen=specimen, off_at_min=off_at_min, limit_c=limit_c, power=power)
    return replace(result, facts=[*how_read_facts(log.how_read), *result.facts])


def _as_table(log: ThermalLog) -> ThermalTable:
    return ThermalTable(log.time_min, log.temperature_c, log.ambient_c, log.motor_on, log.simulated)


def _title(source_name: str, specimen: str | None) -> Message:
    if specimen is None:
        return say("Motor temperature in {source}", source=source_name)
    return say("Motor temperature in {source}, specimen {id}", source=source_name, id=specimen)


def _result(
    log: ThermalTable,
    source_name: str,
    *,
    specimen: str | None = None,
    off_at_min: float | None = None,
    limit_c: float | None = None,
    power: Power | None = None,
) -> Result:
    fit = _fit(log, off_at_min)
    facts = list(fit_facts(fit))
    warnings: list[str] = list(fit.warnings)
    if limit_c is not None:
        facts.append(limit_fact(fit, limit_c))
        warnings += _limit_warnings(fit, limit_c)
    warnings += log.warnings
    energy = None
    if power:
        energy = _energy(fit, power)
        facts += energy_facts(energy)
        warnings += _energy_warnings(fit, power)
    caption = say("The motor's temperature.")
    if specimen:
        caption = say("The motor's temperature in the longest run in which it was measured.")
    return Result(
        title=_title(source_name, specimen),
        subject=specimen or "",
        facts=facts,
        warnings=warnings,
        simulated=log.simulated,
        data={
            **_fit_data(fit, limit_c),
            "energy": energy and asdict(energy),
            "specimen": specimen,
            "simulated": log.simulated,
            "warnings": warnings,
        },
        chart=lambda: Drawing(partial(_figure, fit, log, limit_c), caption),
        write_up=WriteUp,  # a report's first page is about fatigue
    )


def _fit(log: ThermalTable, off_at_min: float | None) -> ThermalFit:
    try:
        return fit_thermal(
            log.time_min,
            log.temperature_c,
            motor_on=log.motor_on,
            ambient_c=log.ambient_c,
            off_at_min=off_at_min,
        )
    except TooLittleDataError as refusal:  # a misread table may be the cause
        raise TooLittleDataError(explain(refusal), log.how_read, *log.warnings) from None


def _energy(fit: ThermalFit, power: Power) -> Energy:
    room_c = fit.ambient_c
    if room_c is None:
        room_c = fit.initial_c
    return energy_balance(power, fit.plateau_c, room_c)


def _figure(fit: ThermalFit, log: ThermalTable, limit_c: float | None, language: Language) -> "Figure":
    from rotabend.results.thermal_figure import thermal_plot  # matplotlib loads slowly

    return thermal_plot(language, fit, log, limit_c).figure


def _fit_data(fit: ThermalFit, limit_c: float | None) -> dict[str, object]:
    time_to_limit_min = None
    interval_min = None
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
    }


def _limit_warnings(fit: ThermalFit, limit_c: float) -> Iterator[Message]:
    soonest_min, _ = fit.time_to_limit_interval_min(limit_c)
    if fit.time_to_limit_min(limit_c) is None and soonest_min is not None:
        yield say("This log does not show that the motor stays under {limit:g} °C.", limit=limit_c)


def _energy_warnings(fit: ThermalFit, power: Power) -> Iterator[Message]:
    if power.power_factor is None:
        yield sentences(
            say("The power factor is taken as 1, which overstates an induction motor's heat."),
            by_face(terminal=say("Give it with --power-factor.")),
        )
    if fit.plateau_c is None:
        yield say("The motor's entropy and exergy need its plateau, which this log does not give.")
        return
    if fit.plateau_interval_c[1] is None:
        yield say("The entropy and exergy rest on a plateau that this log does not bound.")
    if fit.ambient_c is None:
        yield sentences(
            say("The room is taken to be at the starting temperature."),
            by_face(terminal=say("If it was not, give --ambient.")),
        )

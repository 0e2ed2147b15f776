"""The facts of a thermal fit and of its energy balance."""

import math
from collections.abc import Iterator

from rotabend.analysis.thermal import ThermalFit
from rotabend.analysis.thermal.energy import Energy
from rotabend.common.result import Fact, Level, Quantity
from rotabend.language.message import Message, figures, say, say_in
from rotabend.language.numbers import format_count, format_number
from rotabend.results.text import interval_numbers


def fit_facts(fit: ThermalFit) -> Iterator[Fact]:
    """What was fitted, the plateau and the time constants."""
    # Translators: how many of the temperature readings went into the fit.
    fitted = say(
        "{used} of {total} fitted, from {start:.1f} to {end:.1f} min",
        used=format_count(fit.samples),
        total=format_count(len(fit.used)),
        start=fit.start_min,
        end=fit.end_min,
    )
    yield Fact(say("Readings"), fitted)
    if fit.stops_min:
        off_min = sum(end - start for start, end in fit.stops_min)
        count = format_count(len(fit.stops_min))
        yield Fact(say("Motor off"), say("{span:.1f} min in all (stops: {count})", span=off_min, count=count))
    if fit.ambient_c is not None:
        yield Fact(say("Room"), figures("{room:.1f} °C", room=fit.ambient_c))
    start = say_in("the temperature at the start", "Start")
    yield Fact(start, figures("{start:.2f} °C", start=fit.initial_c))
    # Translators: the steady temperature that a running motor tends to.
    yield _estimate(say("Plateau"), fit.plateau_c, fit.plateau_interval_c, "°C", decimals=2)
    yield _estimate(
        say("Time constant"), fit.time_constant_min, fit.time_constant_interval_min, "min", decimals=1
    )
    if fit.rate_per_min is not None:
        # Translators: how fast the motor warms: the inverse of the time constant.
        yield Fact(say("Rate"), say("{rate:.5g} per min", rate=fit.rate_per_min))
    if fit.fast_rise_k is not None:
        fast = say(
            "{rise:.1f} K, with a time constant of {time:.3g} min",
            rise=fit.fast_rise_k,
            time=fit.fast_time_constant_min,
        )
        # Translators: the part of a motor's rise in temperature that has a second, shorter time constant.
        yield Fact(say("Fast part"), fast)
    yield Fact(say("RMS error"), figures("{error:.3f} K", error=fit.rms_error_k))


def limit_fact(fit: ThermalFit, limit_c: float) -> Fact:
    """When the motor reaches this temperature, if it ever does."""
    time_min = fit.time_to_limit_min(limit_c)
    soonest, latest = fit.time_to_limit_interval_min(limit_c)
    label = say("Time to {limit:g} °C", limit=limit_c)
    if soonest is None:
        text = say("never: the plateau's interval lies below this temperature")
    elif time_min == 0:
        text = say("none: the log starts at or above this temperature")
    elif time_min is None:
        text = say("not determined: it may be reached after {soonest:.1f} min", soonest=soonest)
    else:
        return _estimate(label, time_min, (soonest, latest), "min", decimals=1)
    return Fact(label, text, Level.ANSWER)


def energy_facts(energy: Energy) -> Iterator[Fact]:
    """The heat loss and the efficiency, and with a plateau also the entropy and the exergy."""
    heat = say("{heat:.1f} W of {input:.1f} W", heat=energy.heat_loss_w, input=energy.input_w)
    yield Fact(say("Heat loss"), heat)
    yield Fact(say("Efficiency"), format_number(energy.efficiency, ".1%"))
    if energy.motor_c is None:
        return
    entropy = say(
        "{own:.3f} W/K in the motor at {motor:.1f} °C, {total:.3f} W/K with the room at {room:.1f} °C",
        own=energy.entropy_w_per_k,
        motor=energy.motor_c,
        total=energy.entropy_with_room_w_per_k,
        room=energy.ambient_c,
    )
    yield Fact(say("Entropy"), entropy)
    exergy = say(
        "{destroyed:.1f} W destroyed in the motor, second-law efficiency {efficiency:.1%}",
        destroyed=energy.exergy_destroyed_w,
        efficiency=energy.second_law_efficiency,
    )
    yield Fact(say("Exergy"), exergy)


def _estimate(
    label: Message, value: float | None, interval: tuple[float, float | None], unit: str, *, decimals: int
) -> Fact:
    low, high = interval
    number = Quantity(figures("{name} ({unit})", name=label, unit=unit), value)
    numbers = (number, *interval_numbers(label, low, high, unit))
    return Fact(label, _estimate_text(value, low, high, unit, decimals), Level.ANSWER, numbers=numbers)


def _estimate_text(value: float | None, low: float, high: float | None, unit: str, decimals: int) -> Message:
    """With decimals enough to show the interval's width."""
    if high is not None and high > low:
        decimals = max(decimals, math.ceil(-math.log10((high - low) / 4)))
    best, start, end = (format_number(each or 0, f".{decimals}f") for each in (value, low, high))
    if value is None and high is None:
        return say("not determined (95% interval from {low} {unit}, with no upper end)", low=start, unit=unit)
    if value is None:
        return say("not determined (95% interval {low} to {high} {unit})", low=start, high=end, unit=unit)
    if high is None:
        return say(
            "{value} {unit} (95% interval from {low} {unit}, with no upper end)",
            value=best,
            low=start,
            unit=unit,
        )
    return say(
        "{value} {unit} (95% interval {low} to {high} {unit})", value=best, low=start, high=end, unit=unit
    )

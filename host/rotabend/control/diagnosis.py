"""What a few seconds of statuses say about a rig's set-up, and what to adjust."""

from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import NamedTuple

from rotabend.device.protocol import MAX_COUNT, Status
from rotabend.recording.speed_check import too_fast, too_slow
from rotabend.rig.settings import Rig

CLEAN_EDGES, _MOST_EDGES = 1.5, 15.0  # for each mark
_LEAST_SHARE, _MOST_SHARE = 0.02, 0.55  # of a turn, for which the mark is in view
_RESTLESS_EDGES = 20


class Finding(NamedTuple):
    """`advice` is empty where all is well."""

    part: str
    reading: str
    advice: str = ""


def diagnose(window: Sequence[Status], rig: Rig, lost_lines: int) -> list[Finding]:
    first, last = window[0], window[-1]
    findings = list(_turning(window, rig) if last.turning else _at_rest(first, last))
    sensors = rig.sensors
    findings += [
        _switch(
            "Break switch, D4",
            last.switch_closed,
            sensors.break_switch,
            "break_switch",
            "the specimen is whole",
        ),
        _switch("Guard, D8", last.guard_closed, sensors.guard, "guard", "the guard is shut"),
        _thermometer("Motor temperature, A0", last.motor_c, last.motor_fault),
        _thermometer("Room temperature, A1", last.room_c, last.room_fault),
        Finding("Relay, D7", "not fitted" if not rig.has_relay else "on" if "R" in last.flags else "off"),
        Finding(
            "Link",
            f"{lost_lines} lines lost",
            "Use a short USB cable, and keep it away from the motor's." if lost_lines else "",
        ),
    ]
    return findings


def _gain(before: int, after: int) -> int:
    return (after - before) & MAX_COUNT


def _at_rest(first: Status, last: Status) -> Iterator[Finding]:
    edges = _gain(first.raw, last.raw)
    if edges > _RESTLESS_EDGES and last.total == first.total:
        yield Finding(
            "Sensor, D5",
            f"{edges} edges and no turn",
            "At rest, this is lamp flicker or a mark on the sensor's edge: shroud the sensor. "
            "If the shaft is turning, count the marks that pass the sensor, and set marks_per_turn.",
        )
    else:
        yield Finding(
            "Sensor, D5",
            f"{'high' if 'H' in last.flags else 'low'}, no turns",
            "Run the motor. If it is running, set the gap to 2.5 mm, put a bright mark on matt black, "
            "and shade the sensor from sunlight.",
        )


def _turning(window: Sequence[Status], rig: Rig) -> Iterator[Finding]:
    first, last = window[0], window[-1]
    turns, span_us = _gain(first.total, last.total), _gain(first.edge_us, last.edge_us)
    if not (first.turning and turns and span_us):
        yield Finding("Sensor, D5", "starting to turn", "Wait until the speed is steady.")
        return
    yield _quality(first, last, turns * rig.sensors.marks_per_turn)
    width_us = round(fmean(status.width_us for status in window))  # each is to within 0.4% of a turn
    share = width_us * turns / span_us
    advice = "Widen the mark, or bring the sensor nearer." if share < _LEAST_SHARE else ""
    advice = "Narrow the mark to about a twentieth of a turn." if share > _MOST_SHARE else advice
    level = "high" if "M" in last.flags else "low"
    yield Finding("Pulse, D5", f"{width_us} µs, {share:.1%} of a turn, {level}", advice)
    yield _speed(60e6 * turns / span_us, rig)
    if rig.sensors.driven_shaft:
        far = _gain(first.far, last.far)
        advice = "With a specimen clamped, both must count alike: set this sensor as the one on D5."
        yield Finding("Far shaft, D6", f"{far} turns for {turns}", advice if abs(far - turns) > 2 else "")


def _quality(first: Status, last: Status, marks: int) -> Finding:
    edges = _gain(first.raw, last.raw) / marks
    missed, extra = _gain(first.missed, last.missed), _gain(first.extra, last.extra)
    reading = f"{edges:.1f} edges a turn ({'clean' if edges <= CLEAN_EDGES else 'noisy'})"
    advice = ""
    if missed:
        advice = "Pulses go missing: set the gap to 2.5 mm, clean the mark, and stiffen the sensor's bracket."
    elif extra:
        advice = "Something else reflects: paint all but the mark matt black."
    elif edges > _MOST_EDGES:
        advice = (
            "The filter copes, but barely: set the gap to 2.5 mm, and move the leads away from the motor's."
        )
    return Finding("Signal, D5", f"{reading}, {missed} missed, {extra} extra", advice)


def _speed(rpm: float, rig: Rig) -> Finding:
    rated_rpm = rig.motor.rated_rpm
    ratio, advice = rpm / rated_rpm, ""
    marks = max(round(ratio * rig.sensors.marks_per_turn), 1)
    if marks != rig.sensors.marks_per_turn and (too_fast(rpm, rig) or too_slow(rpm, rig)):
        advice = f"The sensor may see {marks} marks a turn: correct marks_per_turn, or else rated_rpm."
    elif ratio < 0.6:
        advice = "The sensor may miss every other turn: check with a hand tachometer, or correct rated_rpm."
    elif not 0.9 < ratio < 1.1:
        advice = "Check with a hand tachometer, and correct rated_rpm or look for drag."
    return Finding("Speed", f"{rpm:.1f} rpm, {ratio:.0%} of the rated {rated_rpm:g}", advice)


def _switch(part: str, closed: bool, fitted: bool, key: str, when: str) -> Finding:
    if fitted:
        return (
            Finding(part, "closed") if closed else Finding(part, "open", f"It must be closed while {when}.")
        )
    if closed:
        return Finding(part, "closed, but not in use", f"Set {key} = true in the rig file.")
    return Finding(part, "not fitted")


def _thermometer(part: str, celsius: float | None, fault: str) -> Finding:
    if fault:
        return Finding(part, fault, "Check its leads, and its kind in the rig file.")
    return Finding(part, "not fitted" if celsius is None else f"{celsius:.1f} °C")

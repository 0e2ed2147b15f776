"""What a few seconds of statuses and edges say about a rig's set-up, and what to adjust."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import fmean
from typing import TYPE_CHECKING, NamedTuple

from rotabend.campaign.shaft import only_at_rest
from rotabend.device.board import Board
from rotabend.device.protocol import MAX_COUNT, Status
from rotabend.language.message import Message, by_face, figures, say, say_in, say_plural, sentences
from rotabend.recording.speed_check import too_fast, too_slow
from rotabend.rig.settings import Rig
from rotabend.trace.advice import AIM_THE_SENSOR, CHECK_THE_SPEED, MARKS_SETTING, MEND_THE_MARK, RATED_SETTING
from rotabend.trace.edges import Pin
from rotabend.trace.margin import (
    GOES_HIGH_V,
    GOES_LOW_V,
    LEAST_V,
    Levels,
    contradicts_pin,
    levels_of,
    worst_levels,
)

if TYPE_CHECKING:
    from rotabend.trace.hindsight import Hindsight

# Rising edges for each mark that passes. A perfect signal has one.
CLEAN_EDGES_PER_MARK = 1.5
_VERY_NOISY_EDGES = 15.0

# The share of a turn for which the mark should be in view.
_LEAST_MARK_SHARE = 0.02
_MOST_MARK_SHARE = 0.55

# The measured speed as a share of the rated one. Near a half, the sensor may miss every other turn.
_NEAR_HALF_SPEED = 0.6
_LEAST_NORMAL_SPEED = 0.9
_MOST_NORMAL_SPEED = 1.1

_MOST_EDGES_AT_REST = 20  # in one window. More than this, with no turn counted, needs an explanation
_MOST_FAR_DIFFERENCE_TURNS = 2  # between the counts of the two shafts in one window

US_PER_MINUTE = 60e6

_SENSOR = say("Sensor, D5")
_LEVEL = say("Level, A2")
_NOT_FITTED = say("not fitted")


class Finding(NamedTuple):
    """One row of the doctor's table: a part of the rig, what it reads, and what to do about that."""

    part: str
    reading: str
    advice: str = ""  # empty where all is well
    optional: bool = False  # the count is right even if the advice is not followed

    @property
    def blocks(self) -> bool:
        """Whether the set-up must wait until this is put right."""
        return bool(self.advice) and not self.optional


def diagnose(
    window: Sequence[Status], rig: Rig, board: Board, hindsight: "Hindsight | None"
) -> list[Finding]:
    """All of the doctor's findings, whether the shaft turns or not.

    `window` is the statuses of the last few seconds, oldest first. `hindsight` is what the edges of that time
    show, or None if the board sends no edges.
    """
    last = window[-1]
    if last.turning:
        findings = signal_findings(window, rig, hindsight)
    else:
        findings = [_sensor_at_rest(window, hindsight)]
        findings += _level_at_rest(window, rig)
    findings += _old_firmware(board)
    findings += input_findings(last, rig)
    findings.append(_link(board.lost_lines))
    return findings


def signal_findings(window: Sequence[Status], rig: Rig, hindsight: "Hindsight | None") -> list[Finding]:
    """The signal and the speed of a shaft that turns. The arguments are those of `diagnose`."""
    first = window[0]
    last = window[-1]
    turns = _increase(first.total, last.total)
    span_us = _increase(first.edge_us, last.edge_us)
    if not first.turning or turns == 0 or span_us == 0:
        return [Finding(_SENSOR, say("starting to turn"), say("Wait until the speed is steady."))]

    marks_passed = turns * rig.sensors.marks_per_turn
    speed = speed_finding(US_PER_MINUTE * turns / span_us, rig)
    findings = [
        _signal_quality(first, last, marks_passed, has_edges=hindsight is not None),
        _pulse_width(window, turn_us=span_us / turns),
    ]
    if rig.sensors.level_wire:
        levels = worst_levels(window)
        if levels:
            findings.append(level_finding(levels, has_second_reflection=last.extra != first.extra))
    if hindsight:
        findings += _edge_findings(hindsight, rig, speed_is_wrong=speed.blocks)
    findings.append(speed)
    if rig.sensors.driven_shaft:
        far_turns = _increase(first.far, last.far)
        findings.append(_far_shaft(far_turns, turns))
    return findings


def level_finding(levels: Levels, *, is_loose: bool = False, has_second_reflection: bool = False) -> Finding:
    """The sensor's voltages against the pin's thresholds. `is_loose` means that A2 has contradicted D5.

    Its advice is always optional, since the board counts right while there is any margin.
    """
    if is_loose or not levels.swings:
        advice = only_at_rest(say("Check the wire from D5 to A2."))
        return Finding(_LEVEL, say("it does not follow D5"), advice, optional=True)
    reading = say(
        "mark {mark:.1f} V, rim {rim:.1f} V: {margin:.1f} V from the pin's {low:.1f} and {high:.1f} V",
        mark=levels.mark_v,
        rim=levels.rim_v,
        margin=levels.margin_v,
        low=GOES_LOW_V,
        high=GOES_HIGH_V,
    )
    if levels.margin_v < LEAST_V:
        warning = say("A margin under {least:g} V may not last a test.", least=LEAST_V)
        return Finding(_LEVEL, reading, sentences(warning, only_at_rest(AIM_THE_SENSOR)), optional=True)
    if has_second_reflection:
        advice = say("This is the brightest reflection, which may not be the mark. Cover the other first.")
        return Finding(_LEVEL, reading, only_at_rest(advice), optional=True)
    return Finding(_LEVEL, reading)


def speed_finding(rpm: float, rig: Rig) -> Finding:
    """A steady speed against the rated one. It has advice if the motor cannot have that speed."""
    rated_rpm = rig.motor.rated_rpm
    reading = say(
        "{rpm:.1f} rpm, {ratio:.0%} of the rated {rated:g}", rpm=rpm, ratio=rpm / rated_rpm, rated=rated_rpm
    )
    return Finding(say("Speed"), reading, _speed_advice(rpm, rig))


def input_findings(status: Status, rig: Rig) -> list[Finding]:
    """One finding for each switch, each thermometer and the relay, whether it is fitted or not."""
    break_switch = _switch(
        say("Break switch, D4"),
        setting="break_switch",
        is_fitted=rig.sensors.break_switch,
        is_closed=status.switch_closed,
        advice_if_open=say("It must be closed while the specimen is not broken."),
    )
    guard = _switch(
        say("Guard, D8"),
        setting="guard",
        is_fitted=rig.sensors.guard,
        is_closed=status.guard_closed,
        advice_if_open=say("It must be closed while the guard is shut."),
    )
    return [
        break_switch,
        guard,
        _thermometer(say("Motor temperature, A0"), status.motor_c, status.motor_fault),
        _thermometer(say("Room temperature, A1"), status.room_c, status.room_fault),
        _relay(status, rig),
    ]


def pin_level_text(high: bool) -> Message:
    """The word for a pin's level, which some languages do not share with other uses of "high" and "low"."""
    if high:
        return say_in("level", "high")
    return say_in("level", "low")


def hands_on_finding(part: str, reading: str, advice: str) -> Finding:
    """A finding whose advice, if it has any, needs a hand at the rig.

    It may be read while the motor runs, so the advice says to wait until the shaft is at rest.
    """
    if not advice:
        return Finding(part, reading)
    return Finding(part, reading, only_at_rest(advice))


def _increase(before: int, after: int) -> int:
    """The board's numbers wrap, so a later one may be the smaller."""
    return (after - before) & MAX_COUNT


def _sensor_at_rest(window: Sequence[Status], hindsight: "Hindsight | None") -> Finding:
    """The board counts no turn. If edges come all the same, they may show why."""
    first = window[0]
    last = window[-1]
    edges = _increase(first.raw, last.raw)
    has_just_stopped = last.total != first.total
    if edges <= _MOST_EDGES_AT_REST or has_just_stopped:
        reading = say("{level}, no turns", level=pin_level_text(last.near_high))
        advice = sentences(
            say("Run the motor. If it is running, the sensor sees no mark."), only_at_rest(AIM_THE_SENSOR)
        )
        return Finding(_SENSOR, reading, advice)

    if hindsight:
        for found in hindsight.findings:
            if found.pin is Pin.NEAR:
                reading = figures("{title}: {reading}", title=found.title, reading=found.reading)
                return Finding(_SENSOR, reading, found.advice)

    causes = say(
        "At rest, this is lamp flicker or a mark on the sensor's edge. If the shaft is turning, "
        "the number of marks is wrong."
    )
    remedy = say("Shroud the sensor, or count the marks and set {setting}.", setting=MARKS_SETTING)
    reading = say("{edges} edges and no turn", edges=edges)
    return Finding(_SENSOR, reading, sentences(causes, only_at_rest(remedy)))


def _level_at_rest(window: Sequence[Status], rig: Rig) -> Iterator[Finding]:
    levels = levels_of(window[-1])
    if levels is None or not rig.sensors.level_wire:
        return
    if any(contradicts_pin(before, after) for before, after in pairwise(window)):
        yield level_finding(levels, is_loose=True)
        return
    reading = figures("{volts:.1f} V", volts=levels.middle_v)
    is_clearly_low = levels.high_v <= GOES_LOW_V - LEAST_V
    is_clearly_high = levels.low_v >= GOES_HIGH_V + LEAST_V
    if is_clearly_low or is_clearly_high:
        yield Finding(_LEVEL, reading)
    else:
        advice = say(
            "This is near the pin's thresholds. Unless a mark's edge is under the sensor, shade the sensor "
            "and check the wire from D5 to A2."
        )
        yield Finding(_LEVEL, reading, only_at_rest(advice), optional=True)


def _signal_quality(first: Status, last: Status, marks_passed: int, *, has_edges: bool) -> Finding:
    part = say("Signal, D5")
    edges_per_mark = _increase(first.raw, last.raw) / marks_passed
    missed = _increase(first.missed, last.missed)
    extra = _increase(first.extra, last.extra)
    if edges_per_mark <= CLEAN_EDGES_PER_MARK:
        quality = say("clean")
    else:
        quality = say("noisy")
    reading = say(
        "{edges:.1f} edges a turn ({quality}), {missed} missed, {extra} extra",
        edges=edges_per_mark,
        quality=quality,
        missed=missed,
        extra=extra,
    )

    if missed:
        return hands_on_finding(part, reading, MEND_THE_MARK)
    if edges_per_mark > _VERY_NOISY_EDGES:
        advice = say(
            "The signal is very noisy: set the gap to 2.5 mm, and keep the leads away from the motor cable."
        )
        return hands_on_finding(part, reading, advice)
    if extra and not has_edges:  # with the edges, another finding says what reflects, and where
        advice = sentences(
            say("Something else reflects, such as a keyway. The board leaves it out of the count."),
            only_at_rest(say("For a cleaner signal, paint all but the mark matt black.")),
        )
        return Finding(part, reading, advice, optional=True)
    return Finding(part, reading)


def _pulse_width(window: Sequence[Status], turn_us: float) -> Finding:
    width_us = round(fmean(status.width_us for status in window))  # each is right to 0.4% of a turn
    share = width_us / turn_us
    advice = ""
    if share < _LEAST_MARK_SHARE:
        advice = say("Widen the mark, or bring the sensor nearer.")
    elif share > _MOST_MARK_SHARE:
        advice = say("Narrow the mark to about a twentieth of a turn.")
    level = pin_level_text(window[-1].mark_reads_high)
    reading = say("{width} µs, {share:.1%} of a turn, {level}", width=width_us, share=share, level=level)
    return hands_on_finding(say("Pulse, D5"), reading, advice)


def _edge_findings(hindsight: "Hindsight", rig: Rig, *, speed_is_wrong: bool) -> Iterator[Finding]:
    """The findings of the trace, without those that the row for the speed already covers."""
    from rotabend.trace.findings import HARMLESS, Code

    left_out = [Code.HOLE, Code.WRONG_SPEED, Code.NO_TURNS]
    if speed_is_wrong:
        left_out += [Code.WRONG_MARKS, Code.SECOND_REFLECTION, Code.BOARD_DISAGREES]
    may_be_misread = bool(hindsight.trace.holes)  # so its findings must not block the set-up
    for found in hindsight.findings:
        is_of_unused_pin = found.pin is Pin.FAR and not rig.sensors.driven_shaft
        if found.code in left_out or is_of_unused_pin:
            continue
        optional = found.code in HARMLESS or may_be_misread
        yield Finding(found.title, found.reading, found.advice, optional)


def _speed_advice(rpm: float, rig: Rig) -> str:
    ratio = rpm / rig.motor.rated_rpm
    if rig.motor.variable_speed and ratio <= 1:
        return ""
    likely_marks = max(round(ratio * rig.sensors.marks_per_turn), 1)
    is_impossible = too_fast(rpm, rig) or too_slow(rpm, rig)
    if is_impossible and likely_marks != rig.sensors.marks_per_turn:
        return sentences(
            say_plural(
                "The sensor may see {count} mark a turn: correct {marks_setting}, or else {speed_setting}.",
                "The sensor may see {count} marks a turn: correct {marks_setting}, or else {speed_setting}.",
                likely_marks,
                marks_setting=MARKS_SETTING,
                speed_setting=RATED_SETTING,
            ),
            say("Both are those of the chuck's shaft, where the sensor must be."),
        )
    if ratio < _NEAR_HALF_SPEED:
        return say(
            "The sensor may miss every other turn. Check with an optical tachometer from outside the guard, "
            "or correct {setting}.",
            setting=RATED_SETTING,
        )
    if not _LEAST_NORMAL_SPEED < ratio < _MOST_NORMAL_SPEED:
        return CHECK_THE_SPEED
    return ""


def _far_shaft(far_turns: int, turns: int) -> Finding:
    advice = ""
    if abs(far_turns - turns) > _MOST_FAR_DIFFERENCE_TURNS:
        advice = say("With a specimen clamped, both must count alike: set this sensor as the one on D5.")
    reading = say("{far} turns for {turns}", far=far_turns, turns=turns)
    return hands_on_finding(say("Far shaft, D6"), reading, advice)


def _old_firmware(board: Board) -> Iterator[Finding]:
    assert board.identity
    if not board.identity.traces:
        reading = say("firmware {version} cannot send its edges", version=board.identity.firmware)
        yield Finding(say("Turn view"), reading, say("Update the board's firmware."), optional=True)


def _switch(
    part: Message, *, setting: str, is_fitted: bool, is_closed: bool, advice_if_open: Message
) -> Finding:
    if is_fitted and is_closed:
        return Finding(part, say_in("switch", "closed"))
    if is_fitted:
        return Finding(part, say_in("switch", "open"), advice_if_open)
    if is_closed:
        advice = by_face(
            terminal=say("Set {key} = true in the rig file.", key=setting), window=say("Tick its box.")
        )
        return Finding(part, say("closed, but not in use"), advice)
    return Finding(part, _NOT_FITTED)


def _thermometer(part: Message, celsius: float | None, fault: str) -> Finding:
    if fault:
        if fault == "open":
            reading = say_in("circuit", "open")
        else:
            reading = say_in("circuit", "short")
        return hands_on_finding(part, reading, say("Check its leads, and its kind in the rig's settings."))
    if celsius is None:
        return Finding(part, _NOT_FITTED)
    return Finding(part, figures("{celsius:.1f} °C", celsius=celsius))


def _relay(status: Status, rig: Rig) -> Finding:
    part = say("Relay, D7")
    if not rig.has_relay:
        return Finding(part, _NOT_FITTED)
    if status.relay_on:
        return Finding(part, say_in("relay", "on"))
    return Finding(part, say_in("relay", "off"))


def _link(lost_lines: int) -> Finding:
    advice = ""
    if lost_lines:
        advice = say("Use a short USB cable, and keep it away from the motor cable.")
    return Finding(say("Link"), say("{count} lines lost", count=lost_lines), advice)

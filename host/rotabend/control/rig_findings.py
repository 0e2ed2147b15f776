"""What a few seconds of statuses and edges say about a rig's set-up, and what to adjust."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import fmean
from typing import TYPE_CHECKING, NamedTuple

from rotabend.campaign.shaft import only_at_rest
from rotabend.device.board import Board
from rotabend.device.protocol import MAX_COUNT, Status
from rotabend.language.message import Message, by_face, figures, say, say_in, sentences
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

CLEAN_EDGES, _MOST_EDGES = 1.5, 15.0  # for each mark
_LEAST_SHARE, _MOST_SHARE = 0.02, 0.55  # of a turn, for which the mark is in view
_RESTLESS_EDGES = 20


class Finding(NamedTuple):
    """`advice` is empty where all is well."""

    part: str
    reading: str
    advice: str = ""
    optional: bool = False  # the count is right even if the advice is not followed

    @property
    def blocks(self) -> bool:
        """Whether the set-up must wait until this is put right."""
        return bool(self.advice) and not self.optional


_SENSOR = say("Sensor, D5")
_LEVEL = say("Level, A2")
_NOT_FITTED = say("not fitted")


def diagnose(window: Sequence[Status], rig: Rig, board: Board, seen: "Hindsight | None") -> list[Finding]:
    last = window[-1]
    if last.turning:
        signal = signal_findings(window, rig, seen)
    else:
        signal = [_at_rest(window, seen), *_level_at_rest(window, rig)]
    return [*signal, *_turn_view(board), *input_findings(last, rig), _link(board.lost_lines)]


def signal_findings(window: Sequence[Status], rig: Rig, seen: "Hindsight | None") -> list[Finding]:
    """Of a shaft that turns. `seen` is None where the board sends no edges."""
    first, last = window[0], window[-1]
    turns, span_us = _gain(first.total, last.total), _gain(first.edge_us, last.edge_us)
    if not (first.turning and turns and span_us):
        return [Finding(_SENSOR, say("starting to turn"), say("Wait until the speed is steady."))]
    speed = speed_finding(60e6 * turns / span_us, rig)
    findings = [
        _quality(first, last, turns * rig.sensors.marks_per_turn, seen),
        _pulse(window, span_us / turns),
    ]
    if rig.sensors.level_wire and (levels := worst_levels(window)):
        findings.append(level_finding(levels, has_rival=last.extra != first.extra))
    if seen:
        findings += _from_the_edges(seen, rig, speed_is_wrong=speed.blocks)
    findings.append(speed)
    if rig.sensors.driven_shaft:
        findings.append(_far_shaft(_gain(first.far, last.far), turns))
    return findings


def level_finding(levels: Levels, *, is_loose: bool = False, has_rival: bool = False) -> Finding:
    """A thin margin is worth mending, but the board counts right while there is any."""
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
    if levels.margin_v >= LEAST_V and has_rival:
        advice = say("This is the brightest reflection, which may not be the mark. Cover the other first.")
        return Finding(_LEVEL, reading, only_at_rest(advice), optional=True)
    if levels.margin_v >= LEAST_V:
        return Finding(_LEVEL, reading)
    advice = sentences(
        say("A margin under {least:g} V may not last a test.", least=LEAST_V), only_at_rest(AIM_THE_SENSOR)
    )
    return Finding(_LEVEL, reading, advice, optional=True)


def _level_at_rest(window: Sequence[Status], rig: Rig) -> Iterator[Finding]:
    levels = levels_of(window[-1])
    if levels is None or not rig.sensors.level_wire:
        return
    if any(contradicts_pin(*pair) for pair in pairwise(window)):
        yield level_finding(levels, is_loose=True)
        return
    reading = figures("{volts:.1f} V", volts=levels.middle_v)
    if levels.high_v <= GOES_LOW_V - LEAST_V or levels.low_v >= GOES_HIGH_V + LEAST_V:
        yield Finding(_LEVEL, reading)
    else:
        advice = say(
            "This is near the pin's thresholds. Unless a mark's edge is under the sensor, shade the sensor "
            "and check the wire from D5 to A2."
        )
        yield Finding(_LEVEL, reading, only_at_rest(advice), optional=True)


def _from_the_edges(seen: "Hindsight", rig: Rig, *, speed_is_wrong: bool) -> Iterator[Finding]:
    """The speed has a row of its own. A trace with holes may be misread, so it only advises."""
    from rotabend.trace.findings import HARMLESS, Code

    left_out = [Code.HOLE, Code.WRONG_SPEED, Code.NO_TURNS]
    if speed_is_wrong:
        left_out += [Code.WRONG_MARKS, Code.SECOND_REFLECTION, Code.BOARD_DISAGREES]
    for found in seen.findings:
        if found.code not in left_out and (found.pin is not Pin.FAR or rig.sensors.driven_shaft):
            optional = found.code in HARMLESS or bool(seen.trace.holes)
            yield Finding(found.title, found.reading, found.advice, optional)


def _turn_view(board: Board) -> Iterator[Finding]:
    assert board.identity
    if not board.identity.traces:
        reading = say("firmware {version} cannot send its edges", version=board.identity.firmware)
        yield Finding(say("Turn view"), reading, say("Update the board's firmware."), optional=True)


def input_findings(last: Status, rig: Rig) -> list[Finding]:
    return [
        _switch(
            say("Break switch, D4"),
            last.switch_closed,
            rig.sensors.break_switch,
            "break_switch",
            say("It must be closed while the specimen is not broken."),
        ),
        _switch(
            say("Guard, D8"),
            last.guard_closed,
            rig.sensors.guard,
            "guard",
            say("It must be closed while the guard is shut."),
        ),
        _thermometer(say("Motor temperature, A0"), last.motor_c, last.motor_fault),
        _thermometer(say("Room temperature, A1"), last.room_c, last.room_fault),
        _relay(last, rig),
    ]


def _at_rig(advice: str) -> str:
    """The doctor speaks while the motor runs, so advice that needs a hand says when to follow it."""
    return advice and only_at_rest(advice)


def _gain(before: int, after: int) -> int:
    return (after - before) & MAX_COUNT


def _level(high: bool) -> Message:
    return say_in("level", "high") if high else say_in("level", "low")


def _at_rest(window: Sequence[Status], seen: "Hindsight | None") -> Finding:
    """Of a board that counts no turn. Its edges may show why."""
    first, last = window[0], window[-1]
    edges = _gain(first.raw, last.raw)
    if edges <= _RESTLESS_EDGES or last.total != first.total:
        advice = sentences(
            say("Run the motor. If it is running, the sensor sees no mark."), only_at_rest(AIM_THE_SENSOR)
        )
        return Finding(_SENSOR, say("{level}, no turns", level=_level(last.near_high)), advice)
    if seen and (found := next((each for each in seen.findings if each.pin is Pin.NEAR), None)):
        return Finding(
            _SENSOR, figures("{title}: {reading}", title=found.title, reading=found.reading), found.advice
        )
    return Finding(
        _SENSOR,
        say("{edges} edges and no turn", edges=edges),
        sentences(
            say(
                "At rest, this is lamp flicker or a mark on the sensor's edge. If the shaft is turning, "
                "the number of marks is wrong."
            ),
            only_at_rest(
                say("Shroud the sensor, or count the marks and set {setting}.", setting=MARKS_SETTING)
            ),
        ),
    )


def _far_shaft(far: int, turns: int) -> Finding:
    advice = ""
    if abs(far - turns) > 2:
        advice = say("With a specimen clamped, both must count alike: set this sensor as the one on D5.")
    return Finding(
        say("Far shaft, D6"), say("{far} turns for {turns}", far=far, turns=turns), _at_rig(advice)
    )


def _pulse(window: Sequence[Status], turn_us: float) -> Finding:
    width_us = round(fmean(status.width_us for status in window))  # each is to within 0.4% of a turn
    share, advice = width_us / turn_us, ""
    if share < _LEAST_SHARE:
        advice = say("Widen the mark, or bring the sensor nearer.")
    elif share > _MOST_SHARE:
        advice = say("Narrow the mark to about a twentieth of a turn.")
    level = _level(window[-1].mark_reads_high)
    reading = say("{width} µs, {share:.1%} of a turn, {level}", width=width_us, share=share, level=level)
    return Finding(say("Pulse, D5"), reading, _at_rig(advice))


def _quality(first: Status, last: Status, marks: int, seen: "Hindsight | None") -> Finding:
    edges = _gain(first.raw, last.raw) / marks
    missed, extra = _gain(first.missed, last.missed), _gain(first.extra, last.extra)
    advice = ""
    if missed:
        advice = MEND_THE_MARK
    elif edges > _MOST_EDGES:
        advice = say(
            "The signal is very noisy: set the gap to 2.5 mm, and keep the leads away from the motor cable."
        )
    reading = say(
        "{edges:.1f} edges a turn ({quality}), {missed} missed, {extra} extra",
        edges=edges,
        quality=say("clean") if edges <= CLEAN_EDGES else say("noisy"),
        missed=missed,
        extra=extra,
    )
    if extra and not (advice or seen):  # the edges say what it is, and where
        tip = sentences(
            say("Something else reflects, such as a keyway. The board leaves it out of the count."),
            only_at_rest(say("For a cleaner signal, paint all but the mark matt black.")),
        )
        return Finding(say("Signal, D5"), reading, tip, optional=True)
    return Finding(say("Signal, D5"), reading, _at_rig(advice))


def speed_finding(rpm: float, rig: Rig) -> Finding:
    """A steady speed against the rated one. It has advice if the motor cannot have it."""
    rated_rpm = rig.motor.rated_rpm
    reading = say(
        "{rpm:.1f} rpm, {ratio:.0%} of the rated {rated:g}", rpm=rpm, ratio=rpm / rated_rpm, rated=rated_rpm
    )
    return Finding(say("Speed"), reading, _speed_advice(rpm, rig))


def _speed_advice(rpm: float, rig: Rig) -> str:
    ratio = rpm / rig.motor.rated_rpm
    if rig.motor.variable_speed and ratio <= 1:
        return ""
    marks = max(round(ratio * rig.sensors.marks_per_turn), 1)
    if marks != rig.sensors.marks_per_turn and (too_fast(rpm, rig) or too_slow(rpm, rig)):
        return sentences(
            say(
                "The sensor may see {marks} marks a turn: correct {marks_setting}, or else {speed_setting}.",
                marks=marks,
                marks_setting=MARKS_SETTING,
                speed_setting=RATED_SETTING,
            ),
            say("Both are those of the chuck's shaft, where the sensor must be."),
        )
    if ratio < 0.6:
        return say(
            "The sensor may miss every other turn. Check with an optical tachometer from outside the guard, "
            "or correct {setting}.",
            setting=RATED_SETTING,
        )
    if not 0.9 < ratio < 1.1:
        return CHECK_THE_SPEED
    return ""


def _switch(part: Message, closed: bool, fitted: bool, key: str, if_open: Message) -> Finding:
    if fitted and closed:
        return Finding(part, say_in("switch", "closed"))
    if fitted:
        return Finding(part, say_in("switch", "open"), if_open)
    if closed:
        advice = by_face(
            terminal=say("Set {key} = true in the rig file.", key=key), window=say("Tick its box.")
        )
        return Finding(part, say("closed, but not in use"), advice)
    return Finding(part, _NOT_FITTED)


def _thermometer(part: Message, celsius: float | None, fault: str) -> Finding:
    if fault:
        reading = say_in("circuit", "open") if fault == "open" else say_in("circuit", "short")
        return Finding(
            part, reading, only_at_rest(say("Check its leads, and its kind in the rig's settings."))
        )
    if celsius is None:
        return Finding(part, _NOT_FITTED)
    return Finding(part, figures("{celsius:.1f} °C", celsius=celsius))


def _relay(status: Status, rig: Rig) -> Finding:
    if not rig.has_relay:
        return Finding(say("Relay, D7"), _NOT_FITTED)
    return Finding(say("Relay, D7"), say_in("relay", "on") if status.relay_on else say_in("relay", "off"))


def _link(lost_lines: int) -> Finding:
    advice = say("Use a short USB cable, and keep it away from the motor cable.") if lost_lines else ""
    return Finding(say("Link"), say("{count} lines lost", count=lost_lines), advice)

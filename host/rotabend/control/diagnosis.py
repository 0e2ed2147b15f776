"""What a few seconds of statuses say about a rig's set-up, and what to adjust."""

from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import NamedTuple

from rotabend.campaign.shaft import only_at_rest
from rotabend.device.protocol import MAX_COUNT, Status
from rotabend.language.message import Message, by_face, figures, say, say_in, sentences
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
    optional: bool = False  # the count is right even if the advice is not followed

    @property
    def blocks(self) -> bool:
        """Whether the set-up must wait until this is put right."""
        return bool(self.advice) and not self.optional


_SENSOR = say("Sensor, D5")
_MARKS = by_face(terminal="marks_per_turn", window=say("“Marks per turn”"))
_RATED = by_face(terminal="rated_rpm", window=say("“Rated speed”"))
_NOT_FITTED = say("not fitted")


def diagnose(window: Sequence[Status], rig: Rig, lost_lines: int) -> list[Finding]:
    first, last = window[0], window[-1]
    signal = signal_findings(window, rig) if last.turning else [_at_rest(first, last)]
    return [*signal, *input_findings(last, rig), _link(lost_lines)]


def signal_findings(window: Sequence[Status], rig: Rig) -> list[Finding]:
    return list(_turning(window, rig))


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


def _at_rest(first: Status, last: Status) -> Finding:
    edges = _gain(first.raw, last.raw)
    if edges > _RESTLESS_EDGES and last.total == first.total:
        return Finding(
            _SENSOR,
            say("{edges} edges and no turn", edges=edges),
            sentences(
                say(
                    "At rest, this is lamp flicker or a mark on the sensor's edge. If the shaft is turning, "
                    "the number of marks is wrong."
                ),
                only_at_rest(say("Shroud the sensor, or count the marks and set {setting}.", setting=_MARKS)),
            ),
        )
    return Finding(
        _SENSOR,
        say("{level}, no turns", level=_level("H" in last.flags)),
        sentences(
            say("Run the motor. If it is running, the sensor sees no mark."),
            only_at_rest(
                say(
                    "Set the gap to 2.5 mm, put a bright mark on matt black, and shade the sensor "
                    "from sunlight."
                )
            ),
        ),
    )


def _turning(window: Sequence[Status], rig: Rig) -> Iterator[Finding]:
    first, last = window[0], window[-1]
    turns, span_us = _gain(first.total, last.total), _gain(first.edge_us, last.edge_us)
    if not (first.turning and turns and span_us):
        yield Finding(_SENSOR, say("starting to turn"), say("Wait until the speed is steady."))
        return
    yield _quality(first, last, turns * rig.sensors.marks_per_turn)
    yield _pulse(window, span_us / turns)
    yield speed_finding(60e6 * turns / span_us, rig)
    if rig.sensors.driven_shaft:
        far, advice = _gain(first.far, last.far), ""
        if abs(far - turns) > 2:
            advice = say("With a specimen clamped, both must count alike: set this sensor as the one on D5.")
        yield Finding(
            say("Far shaft, D6"), say("{far} turns for {turns}", far=far, turns=turns), _at_rig(advice)
        )


def _pulse(window: Sequence[Status], turn_us: float) -> Finding:
    width_us = round(fmean(status.width_us for status in window))  # each is to within 0.4% of a turn
    share, advice = width_us / turn_us, ""
    if share < _LEAST_SHARE:
        advice = say("Widen the mark, or bring the sensor nearer.")
    elif share > _MOST_SHARE:
        advice = say("Narrow the mark to about a twentieth of a turn.")
    level = _level("M" in window[-1].flags)
    reading = say("{width} µs, {share:.1%} of a turn, {level}", width=width_us, share=share, level=level)
    return Finding(say("Pulse, D5"), reading, _at_rig(advice))


def _quality(first: Status, last: Status, marks: int) -> Finding:
    edges = _gain(first.raw, last.raw) / marks
    missed, extra = _gain(first.missed, last.missed), _gain(first.extra, last.extra)
    advice = ""
    if missed:
        advice = say(
            "Pulses go missing: set the gap to 2.5 mm, clean the mark, and stiffen the sensor's bracket."
        )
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
    if extra and not advice:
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
                marks_setting=_MARKS,
                speed_setting=_RATED,
            ),
            say("Both are those of the chuck's shaft, where the sensor must be."),
        )
    if ratio < 0.6:
        return say(
            "The sensor may miss every other turn. Check with an optical tachometer from outside the guard, "
            "or correct {setting}.",
            setting=_RATED,
        )
    if not 0.9 < ratio < 1.1:
        return say(
            "Check with an optical tachometer from outside the guard. Either {setting} is wrong, or "
            "something drags.",
            setting=_RATED,
        )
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

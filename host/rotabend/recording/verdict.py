"""From the board's cause to an outcome, in words that travel to the report."""

from collections.abc import Sequence
from typing import NamedTuple

from rotabend.campaign.records import Outcome, Verdict
from rotabend.device.protocol import Status
from rotabend.language.message import say
from rotabend.recording.suspicion import Suspect
from rotabend.recording.tally import plus
from rotabend.rig.settings import Rig

BREAKS = {
    "break_switch": say("the break switch opened"),
    "break_far": say("the far shaft slowed while the motor ran on"),
}
_ENDS: dict[str, tuple[Outcome, str]] = {
    "runout": ("runout", say("it reached the cycle limit")),
    "command": ("stopped", say("stopped by the operator")),
    "stall": ("interrupted", say("power cut or stall: the shaft came to a halt")),
    "signal": (
        "interrupted",
        say("signal lost: the pulses ceased at speed, from a blocked sensor or a stall"),
    ),
    "far_signal": ("interrupted", say("signal lost: the far shaft's sensor gave no pulses")),
    "switch_at_rest": ("interrupted", say("the break switch opened before the shaft had turned")),
    "guard": ("interrupted", say("the guard was opened")),
    "hot": ("interrupted", say("heat: the motor passed its temperature limit")),
    "thermometer": ("interrupted", say("the motor's temperature sensor is open or shorted")),
    "reset": ("interrupted", say("board reset")),
    "outage": ("interrupted", say("board reset: it lost its power")),
    "speed": ("interrupted", say("the speed was one that the motor cannot have")),
    # The host's own causes.
    "forgotten": ("interrupted", say("the board no longer holds this run")),
    "refused": ("interrupted", say("the board refused to start the motor")),
    "none": ("interrupted", say("the recorder went away before the motor was started")),
    "never_turned": (
        "interrupted",
        say("no turn was seen: no power at the motor, a stall, or a blocked sensor"),
    ),
    "simulator": ("interrupted", say("the simulator ended with its recorder")),
}
# After these the board could not see the shaft, so it could not tell a break from an opened switch.
_UNSEEN = ("signal", "reset", "outage", "forgotten")

REMEDIES = {
    "switch": say(
        "The break switch on D4 is open: clamp the specimen and set the switch so that it is closed."
    ),
    "guard": say("The guard switch on D8 is open: shut the guard."),
    "hot": say("The motor is above max_temperature_c: let it cool."),
    "thermometer": say("The motor's temperature sensor on A0 is open or shorted: check its leads."),
}


def describe(cause: str) -> str:
    if cause in _ENDS:
        return _ENDS[cause][1]
    return BREAKS.get(cause, say("the board stopped it ({code})", code=cause))


def hazard(status: Status, rig: Rig) -> str:
    """The key in REMEDIES of what forbids a start, or nothing."""
    if rig.sensors.break_switch and not status.switch_closed:
        return "switch"
    if rig.sensors.guard and not status.guard_closed:
        return "guard"
    if status.motor_fault:
        return "thermometer"
    return "hot" if (status.motor_c or 0) > int(rig.motor.max_temperature_c) else ""


class Count(NamedTuple):
    cycles: int
    missed: int | None


class Evidence(NamedTuple):
    """Of a break that the board did not latch."""

    switch_open: bool
    suspects: Sequence[Suspect]
    last_whole: int | None  # the last count at which it was known whole, if it could have broken unseen since


def judge(
    cause: str, count: Count, all_turns: Count, evidence: Evidence, remarks: list[str]
) -> tuple[Verdict, Verdict]:
    """The verdict, and the one that holds if the specimen proves whole.

    `count` stands still at a break or the run-out, and `all_turns` goes on through the coast-down.
    """

    def verdict(outcome: Outcome, reason: str, count: Count) -> Verdict:
        return Verdict(outcome, "; ".join([reason, *remarks]), *count)

    if cause in BREAKS:
        return verdict("failure", BREAKS[cause], count), verdict(
            "interrupted", say("a false break signal"), all_turns
        )
    if_whole = verdict(_ENDS[cause][0] if cause in _ENDS else "interrupted", describe(cause), count)
    if evidence.suspects:
        first, *later = evidence.suspects
        reason = "; ".join(
            [
                first.reason,
                *(
                    say("at {cycles} cycles {reason}", cycles=each.cycles, reason=each.reason)
                    for each in later
                ),
            ]
        )
        return verdict("suspected_break", reason, Count(first.cycles, first.missed)), if_whole
    if evidence.last_whole is not None and evidence.last_whole < count.cycles:
        count = Count(evidence.last_whole, plus(count.missed, count.cycles - evidence.last_whole))
    if evidence.switch_open and cause in _UNSEEN:
        reason = say("the break switch is open after {reason}", reason=describe(cause))
        return verdict("suspected_break", reason, count), if_whole
    if count.cycles == if_whole.cycles:
        return if_whole, if_whole
    unseen = say("a break after {cycles} cycles could have gone unseen", cycles=count.cycles)
    outcome = "suspected_break" if cause == "runout" else if_whole.outcome
    return verdict(outcome, "; ".join([describe(cause), unseen]), count), if_whole

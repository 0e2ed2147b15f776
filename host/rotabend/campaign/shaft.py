"""The one rule of safety: nothing tells a person to touch the rig until its shaft is known to be at rest.

A face that knows the `Shaft` passes such advice through `once_at_rest`, which holds it back. Advice that is
read later, or given with no such knowledge, carries the condition in its words: see `only_at_rest`.
"""

import time
from collections.abc import Iterable
from dataclasses import replace
from enum import StrEnum

from rotabend.campaign.causes import Cause
from rotabend.campaign.channels import SPEED
from rotabend.campaign.encoding import encode_live
from rotabend.campaign.records import Block, Live
from rotabend.campaign.run import Run
from rotabend.campaign.store import Campaign
from rotabend.errors import InputError
from rotabend.language.message import Message, say, sentences


class Shaft(StrEnum):
    AT_REST = "at_rest"  # the board saw it slow to a halt, its coast-down is over, or a person said so
    COASTING = "coasting"  # out of sight since its relay dropped, less than a coast-down ago
    TURNING = "turning"  # when it was last seen
    UNSEEN = "unseen"  # nothing shows whether it turns


SWITCH_OFF = say("Switch the motor off")
KEEP_CLEAR = say("Keep clear of the shaft until it has stopped.")

_LONGEST_COAST_S = 600.0  # the most that a rig file allows


def shaft_of(run: Run | None, now_s: float | None = None) -> Shaft:
    """What is known of the shaft that this run turned. `now_s` is Unix time.

    Only the rig's own record counts: a review changes the verdict, and stops no motor.
    """
    if run is None or run.live is None:  # no motor was run: there is no run, or it is a table's row
        return Shaft.AT_REST
    live = run.live
    block = run.blocks[-1]
    if run.verdict and live.rest_confirmed:
        return Shaft.AT_REST
    if live.reading(SPEED):
        return Shaft.TURNING
    ending = block.if_unbroken  # the recorder's own, which no suspected break and no review replaces
    if ending is None or live.stale_s is not None or ending.reason.part_with(Cause.FORGOTTEN):
        return Shaft.UNSEEN  # the board has not told of this run's end, so not even its relay is known
    if live.halt_seen:  # a speed of 0 shows only that the board finds no marks
        return Shaft.AT_REST
    if not block.has_relay:
        return Shaft.UNSEEN
    if run.simulated:  # its clock runs ahead of the PC's, so no coast-down can be timed
        return Shaft.AT_REST
    return _after_relay_dropped(block, live, time.time() if now_s is None else now_s)


def needs_switching_off(run: Run) -> bool:
    """Whether the run has ended, and only a person can now tell that its shaft has stopped."""
    return run.verdict is not None and shaft_of(run) in (Shaft.TURNING, Shaft.UNSEEN)


def latest_run(runs: Iterable[Run]) -> Run | None:
    """The one that tells of the shaft now, since it was the last to start a motor."""
    return max((run for run in runs if run.live), key=lambda run: run.blocks[-1].started_s, default=None)


def confirm_rest(campaign: Campaign, specimen_id: str) -> Run:
    """Store a person's word that the shaft has stopped. It holds until the specimen is resumed."""
    with campaign.writing() as db:
        run = campaign.run(specimen_id)
        if run.verdict is None or run.live is None:
            raise InputError(say("The run of {id} has not ended.", id=run.specimen.id))
        db.execute(
            "UPDATE specimens SET live = ? WHERE number = ?",
            (encode_live(replace(run.live, rest_confirmed=True)), campaign.number(specimen_id)),
        )
        return campaign.run(specimen_id)


def once_at_rest(shaft: Shaft, *advice: str) -> Message:
    """Advice that needs a hand at the rig, or a warning in its place. With no advice, only the warning."""
    if shaft is Shaft.AT_REST:
        return sentences(*advice)
    if shaft is Shaft.COASTING:
        return KEEP_CLEAR
    return sentences(say("The motor may still be running: switch it off."), KEEP_CLEAR)


def after_run(run: Run, *advice: str) -> Message:
    """`once_at_rest` for a run that has ended.

    With no relay, a power cut also halts the shaft, and the motor starts again when the power is back.
    """
    if not run.blocks[-1].has_relay:
        advice = (say("Make sure that the motor's switch is off."), *advice)
    return once_at_rest(shaft_of(run), *advice)


def only_at_rest(advice: str) -> Message:
    """Advice that needs a hand at the rig, in words that are safe whatever the shaft does."""
    return say("Only with the motor off and the shaft at rest: {advice}", advice=advice)


def _after_relay_dropped(block: Block, live: Live, now_s: float) -> Shaft:
    """The relay dropped no later than the last stored values."""
    coast_down_s = block.rig["motor"].get("coast_down_s", _LONGEST_COAST_S)
    passed_s = now_s - live.time_s
    if passed_s >= coast_down_s:
        return Shaft.AT_REST
    if passed_s > -coast_down_s:
        return Shaft.COASTING
    return Shaft.UNSEEN  # this PC's clock is far behind the recorder's

"""The one rule of safety: nothing tells a person to touch the rig until its shaft is known to be at rest.

A face that knows the state of the shaft passes such advice through `once_at_rest`, which holds it back until
it is safe. Advice that is read later, or given without that knowledge, goes through `only_at_rest`, which
puts the condition into its words.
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


class ShaftState(StrEnum):
    """What is known of whether the shaft turns. Only `AT_REST` is safe."""

    AT_REST = "at_rest"  # The board saw it halt, its coast-down time is over, or a person said so.
    COASTING = "coasting"  # The relay has cut the motor, and the coast-down time is not yet over.
    TURNING = "turning"  # It was turning when it was last seen.
    UNSEEN = "unseen"  # Nothing shows whether it turns.


SWITCH_OFF = say("Switch the motor off")
KEEP_CLEAR = say("Keep clear of the shaft until it has stopped.")

_LONGEST_COAST_DOWN_S = 600.0  # This is the most that a rig file allows.


def shaft_of(run: Run | None, now_s: float | None = None) -> ShaftState:
    """Return what is known of the shaft that this run turned. `now_s` is Unix time, by default the present.

    Only the rig's own record counts. A review changes the verdict, but it stops no motor.
    """
    if run is None or run.live is None:
        # No motor was run: there is no run, or it is a row of a table.
        return ShaftState.AT_REST
    live = run.live
    block = run.blocks[-1]
    if run.verdict and live.rest_confirmed:
        return ShaftState.AT_REST
    if live.reading(SPEED):
        return ShaftState.TURNING

    # A speed of 0 proves nothing. It shows only that the board finds no marks.
    if not _board_reported_the_end(block, live):
        return ShaftState.UNSEEN  # Not even the state of the relay is known.
    if live.halt_seen:
        return ShaftState.AT_REST
    if not block.has_relay:
        return ShaftState.UNSEEN
    if run.simulated:
        # The simulator's clock runs ahead of the PC's, so its coast-down cannot be timed.
        return ShaftState.AT_REST
    if now_s is None:
        now_s = time.time()
    return _shaft_after_relay_dropped(block, live, now_s)


def needs_switching_off(run: Run) -> bool:
    """Whether the run has ended, and only a person can tell that its shaft has stopped."""
    if run.verdict is None:
        return False
    return shaft_of(run) in (ShaftState.TURNING, ShaftState.UNSEEN)


def latest_run(runs: Iterable[Run]) -> Run | None:
    """Return the run that last started a motor, which is the one for `shaft_of`. None if no run did."""
    recorded_runs = [run for run in runs if run.live]
    return max(recorded_runs, key=lambda run: run.blocks[-1].started_s, default=None)


def confirm_rest(campaign: Campaign, specimen_id: str) -> Run:
    """Store that a person has seen the shaft at rest, and return the changed run.

    This holds until the specimen is resumed. Raises InputError if the run has not ended.
    """
    with campaign.writing() as db:
        run = campaign.run(specimen_id)
        if run.verdict is None or run.live is None:
            raise InputError(say("The run of {id} has not ended.", id=run.specimen.id))
        confirmed = replace(run.live, rest_confirmed=True)
        number = campaign.number(specimen_id)
        db.execute("UPDATE specimens SET live = ? WHERE number = ?", (encode_live(confirmed), number))
        return campaign.run(specimen_id)


def once_at_rest(shaft: ShaftState, *advice: str) -> Message:
    """Return advice that needs a hand at the rig if the shaft is at rest, and otherwise a warning.

    With no advice, the result is the warning, or else empty.
    """
    if shaft is ShaftState.AT_REST:
        return sentences(*advice)
    if shaft is ShaftState.COASTING:
        return KEEP_CLEAR
    return sentences(say("The motor may still be running: switch it off."), KEEP_CLEAR)


def after_run(run: Run, *advice: str) -> Message:
    """Do what `once_at_rest` does, for the shaft of a run that has ended."""
    if not run.blocks[-1].has_relay:
        # A power cut also halts the shaft. With no relay, the motor starts again when the power is back.
        advice = (say("Make sure that the motor's switch is off."), *advice)
    return once_at_rest(shaft_of(run), *advice)


def only_at_rest(advice: str) -> Message:
    """Word advice that needs a hand at the rig so that it is safe to show whatever the shaft does."""
    return say("Only with the motor off and the shaft at rest: {advice}", advice=advice)


def _board_reported_the_end(block: Block, live: Live) -> bool:
    # This verdict is the recorder's own. Neither a suspected break nor a review replaces it.
    ending = block.if_unbroken
    if ending is None:
        return False
    board_was_silent = live.stale_s is not None
    board_forgot_the_run = ending.reason.part_with(Cause.FORGOTTEN) is not None
    return not board_was_silent and not board_forgot_the_run


def _shaft_after_relay_dropped(block: Block, live: Live, now_s: float) -> ShaftState:
    """Time the coast-down from the last stored values. The relay dropped no later than those."""
    coast_down_s = block.rig["motor"].get("coast_down_s", _LONGEST_COAST_DOWN_S)
    passed_s = now_s - live.time_s
    if passed_s >= coast_down_s:
        return ShaftState.AT_REST
    if passed_s > -coast_down_s:
        return ShaftState.COASTING
    return ShaftState.UNSEEN  # This PC's clock is far behind the recorder's.

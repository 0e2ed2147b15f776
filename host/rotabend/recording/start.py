"""Starting a specimen's run. Every check comes before the campaign or the motor is touched."""

import secrets

from rotabend.campaign.events import Event
from rotabend.campaign.phrases import Phrase
from rotabend.campaign.recorded import RecordedCampaign
from rotabend.campaign.records import Block, Specimen
from rotabend.campaign.run import Run
from rotabend.campaign.store import Campaign
from rotabend.device.board import Board
from rotabend.device.protocol import Status
from rotabend.errors import InputError
from rotabend.language.message import by_face, say
from rotabend.recording.board_setup import check_safe, describe_rig, rig_for_run
from rotabend.recording.load import Load
from rotabend.recording.recorder import Recorder
from rotabend.recording.resume_state import ResumeState
from rotabend.recording.verdict import board_cause, reason_for
from rotabend.rig.check import overload
from rotabend.trace.margin import levels_of
from rotabend.version import __version__

_FIND_MS, _FIND_TURNS, _MOST_FIND_MS = 50, 12, 5000
_LEAST_VARIABLE_SHARE = 0.1  # of the rated speed: about the least at which an inverter gives its torque


def holder(campaign: Campaign, status: Status) -> Run | None:
    """The run whose count the board holds."""
    runs = (run for run in campaign.runs() if status.run and token(campaign, run) == status.run)
    return next(runs, None)


def token(campaign: Campaign, run: Run) -> int | None:
    stored: int | None = campaign.resume_state(run.specimen.id).get("count", {}).get("token")
    return stored


def check_free(campaign: Campaign | None, status: Status) -> None:
    """Refuse to erase a count that nobody has fetched."""
    run = holder(campaign, status) if campaign else None
    if run and run.verdict is None:
        raise InputError(
            say("The board still holds the count of {id}, whose run is unfinished.", id=run.specimen.id),
            by_face(
                terminal=say("Fetch it first with `rotabend resume`."),
                window=say("Fetch it first with “Resume”."),
            ),
        )
    if status.running or (status.starting and status.total):
        raise InputError(
            say("The board is in the middle of another run, at {cycles} cycles.", cycles=status.total),
            by_face(
                terminal=say(
                    "Attach to it with `rotabend resume` and its campaign, or switch the motor off."
                ),
                window=say("Open its campaign, or switch the motor off."),
            ),
        )


def set_up(board: Board, held: Status, load: Load, state: ResumeState, *, renew: bool) -> Status:
    """Describe the rig to the board, under a new token if need be, and check that the motor may start."""
    rig, count = load.rig, state.count
    check_safe(held._replace(motor_c=None, motor_fault=""), rig)  # read under the last run's settings
    if held.starting:
        board.ask("STOP", {})
    if renew:
        count.renew(1 + secrets.randbelow(0xFFFFFFFF))
    count.loaded = not load.later
    status = describe_rig(board, rig_for_run(board, rig), count.token, count.limit(load.runout))
    if not rig.has_relay and not status.turning:
        # Under other settings the board may not have made out a shaft that is already turning.
        slowest_rpm = rig.motor.rated_rpm
        if rig.motor.variable_speed:
            slowest_rpm *= _LEAST_VARIABLE_SHARE
        wait_ms = min(_FIND_MS + _FIND_TURNS * 60_000 / slowest_rpm, _MOST_FIND_MS)
        first_ms = status.ms
        status = board.status(lambda s: s.turning or not 0 <= s.ms - first_ms < wait_ms)
    if rig.sensors.level_wire and board.identity and board.identity.traces:
        board.read_levels()  # only a shaft at rest shows whether A2 follows D5
        status = board.status(lambda s: levels_of(s) is not None)
    check_safe(status, rig)
    return status


def begin_block(
    campaign: RecordedCampaign,
    board: Board,
    held: Status,
    status: Status,
    load: Load,
    state: ResumeState,
    specimen: Specimen,
    number: int,
    asked_s: float,
) -> Recorder:
    """Open a block on a board that `set_up` took from `held` to `status`. A person asked at `asked_s`."""
    link, count, timeline = board.link, state.count, state.timeline
    assert board.identity
    block = Block(
        number=number,
        mass_kg=load.mass_kg,
        stress_mpa=load.stress_mpa,
        runout=load.runout,
        rig=load.rig.model_dump(),
        board=board.identity.board,
        firmware=board.identity.firmware,
        software=__version__,
        started_s=link.wall_s(),
    )
    timeline.ms, timeline.restarts = status.ms, status.resets + status.outages
    timeline.sent_s = status.read_s
    count.awake_ms = status.awake_ms
    state.begin_block(status.total)
    recorder = Recorder(campaign, board, specimen.id, block, state)
    log = recorder.log
    log.event(Phrase(Event.BLOCK_BEGINS, block=number, mass=load.mass_kg, stress=load.stress_mpa))
    if load.rig.arm_is_assumed and not link.simulated:
        log.event(Phrase(Event.ARM_ASSUMED, arm=load.rig.loading.arm_mm))
    if load.rig.misses_break:
        log.event(Phrase(Event.BREAK_UNSEEN))
    too_heavy = overload(load.rig, load.mass_kg)
    if too_heavy and too_heavy.lasting_kg:
        log.event(
            Phrase(Event.OVERLOADED, mass=load.mass_kg, lasting=too_heavy.lasting_kg, part=too_heavy.part)
        )
    elif too_heavy:
        log.event(Phrase(Event.BEARS_NO_LOAD, part=too_heavy.part))
    if held.run not in (0, count.token) and held.starts and holder(campaign, held) is None:
        cycles = held.total if held.started or held.idle else held.at
        log.event(Phrase(Event.OTHER_RUN_HELD, cycles=cycles, reason=reason_for(board_cause(held), held)))
    if held.run != count.token and (held.turning or status.turning) and count.loaded:
        count.widen(None)
        log.event(Phrase(Event.ALREADY_TURNING))
    recorder.begin(status, specimen if number == 1 else None, asked_s)
    return recorder

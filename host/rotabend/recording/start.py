"""Starting a specimen's run. Every check comes before the campaign or the motor is touched."""

import secrets
from collections.abc import Iterator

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
from rotabend.recording.board_setup import check_safe, rig_for_run, send_setup
from rotabend.recording.load import Load
from rotabend.recording.recorder import Recorder
from rotabend.recording.resume_state import ResumeState
from rotabend.recording.verdict import board_cause, reason_for
from rotabend.rig.check import overload
from rotabend.rig.settings import Rig
from rotabend.trace.margin import levels_of
from rotabend.version import __version__

_LARGEST_TOKEN = 0xFFFFFFFF  # the board keeps 32 bits of it, and 0 means that it holds no run
# To find a shaft that is already turning, the board is given this time and these turns, up to a limit.
_FIND_MS = 50
_FIND_TURNS = 12
_MOST_FIND_MS = 5000
_LEAST_VARIABLE_SHARE = 0.1  # of the rated speed: about the least at which an inverter gives its torque


def run_held_by_board(campaign: Campaign, status: Status) -> Run | None:
    """The run whose count the board holds, or None if it holds none of this campaign's."""
    for run in campaign.runs():
        if status.run and token(campaign, run) == status.run:
            return run
    return None


def token(campaign: Campaign, run: Run) -> int | None:
    """The number by which a board knows this run, or None if no board has recorded it."""
    stored_count = campaign.resume_state(run.specimen.id).get("count", {})
    stored_token: int | None = stored_count.get("token")
    return stored_token


def check_board_is_free(campaign: Campaign | None, status: Status) -> None:
    """Raise InputError if a new run would erase a count that nobody has fetched from the board.

    `campaign` is None if its file does not exist yet.
    """
    run = None
    if campaign:
        run = run_held_by_board(campaign, status)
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
    """Describe the rig to the board, and return a status that it made under the new settings.

    `held` is a status from before. With `renew` the run gets a new token, so the board counts from zero.
    Raises RigError if the motor may not start.
    """
    rig = load.rig
    count = state.count
    # The temperature in `held` was read under the last run's settings, so it is checked later.
    check_safe(held._replace(motor_c=None, motor_fault=""), rig)
    if held.starting:
        board.ask("STOP", {})
    if renew:
        count.renew(1 + secrets.randbelow(_LARGEST_TOKEN))
    count.loaded = not load.later

    status = send_setup(board, rig_for_run(board, rig), count.token, count.board_limit(load.runout))
    if not rig.has_relay and not status.turning:
        status = _look_for_turning_shaft(board, rig, status.ms)
    if rig.sensors.level_wire and board.identity and board.identity.traces:
        board.read_levels()  # only a shaft at rest shows whether A2 follows D5
        status = board.status(lambda later: levels_of(later) is not None)
    check_safe(status, rig)
    return status


def _look_for_turning_shaft(board: Board, rig: Rig, first_ms: int) -> Status:
    """Wait until the board sees the shaft turn, or has had the time to. Its clock now reads `first_ms`.

    Under its earlier settings, the board may not have recognised a shaft that is already turning.
    """
    slowest_rpm = rig.motor.rated_rpm
    if rig.motor.variable_speed:
        slowest_rpm *= _LEAST_VARIABLE_SHARE
    wait_ms = min(_FIND_MS + _FIND_TURNS * 60_000 / slowest_rpm, _MOST_FIND_MS)

    def ends_wait(status: Status) -> bool:
        waited_ms = status.ms - first_ms
        clock_went_back = waited_ms < 0
        return status.turning or clock_went_back or waited_ms >= wait_ms

    return board.status(ends_wait)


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
    """Store a new block, and return its recorder. The motor starts once that begins to record.

    `held` is the board's status from before `set_up`, and `status` is the one that `set_up` returned. The
    first block has the `number` 1. `asked_s` is when a person asked for the start, by `system.clock_s`.
    """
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
        started_s=board.link.wall_s(),
    )
    state.timeline.board_ms = status.ms
    state.timeline.restarts = status.resets + status.outages
    state.timeline.sent_s = status.read_s
    count = state.count
    count.awake_ms = status.awake_ms
    state.begin_block(status.total)

    recorder = Recorder(campaign, board, specimen.id, block, state)
    log = recorder.log
    log.event(Phrase(Event.BLOCK_BEGINS, block=number, mass=load.mass_kg, stress=load.stress_mpa))
    for warning in _load_warnings(load, simulated=board.link.simulated):
        log.event(warning)

    is_new_to_board = held.run != count.token
    held_other_run = is_new_to_board and held.run != 0 and held.starts > 0
    if held_other_run and run_held_by_board(campaign, held) is None:
        log.event(_erased_run_event(held))
    already_turning = held.turning or status.turning
    if is_new_to_board and already_turning and count.loaded:
        count.widen(None)
        log.event(Phrase(Event.ALREADY_TURNING))

    new_specimen = None
    if number == 1:
        new_specimen = specimen
    recorder.begin(status, new_specimen, asked_s)
    return recorder


def _load_warnings(load: Load, *, simulated: bool) -> Iterator[Phrase]:
    rig = load.rig
    if rig.arm_is_assumed and not simulated:
        yield Phrase(Event.ARM_ASSUMED, arm=rig.loading.arm_mm)
    if rig.misses_break:
        yield Phrase(Event.BREAK_UNSEEN)
    too_heavy = overload(rig, load.mass_kg)
    if too_heavy and too_heavy.lasting_kg:
        yield Phrase(Event.OVERLOADED, mass=load.mass_kg, lasting=too_heavy.lasting_kg, part=too_heavy.part)
    elif too_heavy:
        yield Phrase(Event.BEARS_NO_LOAD, part=too_heavy.part)


def _erased_run_event(held: Status) -> Phrase:
    """The count of a run from another campaign goes on the log, since the board has now forgotten it."""
    cycles = held.at
    if held.started or held.idle:
        cycles = held.total
    return Phrase(Event.OTHER_RUN_HELD, cycles=cycles, reason=reason_for(board_cause(held), held))

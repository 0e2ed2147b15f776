"""Starting a specimen's run. Every check comes before the campaign or the motor is touched."""

import secrets
from dataclasses import dataclass

from rotabend.campaign.records import DEFAULT_RUNOUT, Block, Run, Specimen, check_runout
from rotabend.campaign.store import Campaign
from rotabend.device.board import Board
from rotabend.device.protocol import Status
from rotabend.errors import InputError, RigError
from rotabend.language.message import say
from rotabend.recording.board_setup import describe_rig
from rotabend.recording.memory import Memory
from rotabend.recording.recorder import Recorder
from rotabend.recording.speed_check import SpeedCheck
from rotabend.recording.verdict import REMEDIES, describe, hazard
from rotabend.rig.check import overload_warning
from rotabend.rig.loading import stress_mpa
from rotabend.rig.settings import Rig
from rotabend.version import __version__

_FIND_MS, _FIND_TURNS, _MOST_FIND_MS = 50, 12, 5000


@dataclass(frozen=True)
class Load:
    """What one block is to bear. `runout` is a limit on all of the specimen's cycles; None is no limit."""

    rig: Rig
    diameter_mm: float
    mass_kg: float
    runout: int | None = DEFAULT_RUNOUT
    later: bool = False  # the weights are hung once the motor is up to speed

    def __post_init__(self) -> None:
        stress_mpa(self.rig.loading, self.diameter_mm, self.mass_kg)
        check_runout(self.runout)

    @property
    def stress_mpa(self) -> float:
        return stress_mpa(self.rig.loading, self.diameter_mm, self.mass_kg)


def holder(campaign: Campaign, status: Status) -> Run | None:
    """The run whose count the board holds."""
    runs = (run for run in campaign.runs() if status.run and token(campaign, run) == status.run)
    return next(runs, None)


def token(campaign: Campaign, run: Run) -> int | None:
    stored: int | None = campaign.tally(run.specimen.id).get("tally", {}).get("token")
    return stored


def check_free(campaign: Campaign | None, status: Status) -> None:
    """Refuse to erase a count that nobody has fetched."""
    run = holder(campaign, status) if campaign else None
    if run and run.verdict is None:
        raise InputError(
            f"The board still holds the count of {run.specimen.id}, whose run is unfinished: "
            "fetch it first with `rotabend resume`."
        )
    if status.state == "running" or (status.state == "starting" and status.total):
        raise InputError(
            f"The board is in the middle of another run, at {status.total} cycles: "
            "attach to it with `rotabend resume` and its campaign, or switch the motor off."
        )


def set_up(board: Board, held: Status, load: Load, memory: Memory, *, renew: bool) -> Status:
    """Describe the rig to the board, under a new token if need be, and check that the motor may start."""
    rig, tally = load.rig, memory.tally
    check_safe(held._replace(motor_c=None, motor_fault=""), rig)  # read under the last run's settings
    if held.state == "starting":
        board.ask("STOP", {})
    if renew:
        tally.renew(1 + secrets.randbelow(0xFFFFFFFF))
    tally.loaded = not load.later
    status = describe_rig(board, rig, tally.token, tally.limit(load.runout))
    if not rig.has_relay and not status.turning:
        # Under other settings the board may not have made out a shaft that is already turning.
        wait_ms, first_ms = (
            min(_FIND_MS + _FIND_TURNS * 60_000 / rig.motor.rated_rpm, _MOST_FIND_MS),
            status.ms,
        )
        status = board.status(lambda s: s.turning or not 0 <= s.ms - first_ms < wait_ms)
    check_safe(status, rig)
    return status


def check_safe(status: Status, rig: Rig) -> None:
    if fault := hazard(status, rig):
        raise RigError(REMEDIES[fault])


def begin_block(
    campaign: Campaign,
    board: Board,
    held: Status,
    status: Status,
    load: Load,
    memory: Memory,
    specimen: Specimen,
    number: int,
) -> Recorder:
    """Open a block on a board that `set_up` took from `held` to `status`."""
    link, tally, timeline = board.link, memory.tally, memory.timeline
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
    timeline.ms, timeline.restarts, timeline.sent_s = (
        status.ms,
        status.resets + status.outages,
        link.clock_s(),
    )
    memory.block_cycles, memory.block_total = tally.cycles, status.total
    memory.block_missed, memory.speeds, memory.miscount = tally.missed, SpeedCheck(), None
    tally.awake_ms = status.awake_ms
    memory.block_elapsed_s, memory.duration_s, memory.tail = timeline.elapsed_s, 0.0, 0
    recorder = Recorder(campaign, board, specimen.id, block, memory)
    journal = recorder.journal
    journal.event(
        "start",
        say(
            "Block {block} begins: {mass:g} kg, {stress:.1f} MPa.",
            block=number,
            mass=load.mass_kg,
            stress=load.stress_mpa,
        ),
    )
    if load.rig.arm_is_assumed and not link.simulated:
        arm_mm = load.rig.loading.arm_mm
        journal.event(
            "rig",
            say("The rig file gives no arm_mm, so the stress assumes {arm:g} mm: measure it.", arm=arm_mm),
        )
    if overload := overload_warning(load.rig, load.mass_kg):
        journal.event("overload", overload)
    if held.run not in (0, tally.token) and held.starts and holder(campaign, held) is None:
        count = held.at if held.state == "stopped" else held.total
        journal.event(
            "board",
            say(
                "The board last held another run, of {cycles} cycles: {reason}.",
                cycles=count,
                reason=describe(held.cause),
            ),
        )
    if held.run != tally.token and (held.turning or status.turning) and tally.loaded:
        tally.widen(None)
        journal.event(
            "missed",
            say(
                "The shaft was turning before the count began, so an unknown number of cycles is missing. "
                "Start the run before the motor, or say that the load is hung later."
            ),
        )
    recorder.begin(status, specimen if number == 1 else None)
    return recorder

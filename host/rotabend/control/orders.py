"""What passes between a face and the recorder's process: an order one way, and updates the other."""

from dataclasses import dataclass, field
from pathlib import Path

from rotabend.campaign.records import LogEvent, Specimen
from rotabend.campaign.run import Run
from rotabend.errors import RotabendError
from rotabend.recording.load import Changes, Load


@dataclass(frozen=True)
class Start:
    """Store a new specimen, and run it under this load."""

    specimen: Specimen
    load: Load


@dataclass(frozen=True)
class Resume:
    """Go on with a stored specimen: with its open run, or with a new block if that has ended."""

    specimen_id: str | None  # None means the specimen whose count the board holds
    changes: Changes


@dataclass(frozen=True)
class TakeOver:
    """Go on recording a run that has lost its recorder. This never starts the motor."""

    specimen_id: str


@dataclass(frozen=True)
class Setup:
    """Where a recorder works. Another recorder needs no more than this to take over."""

    port: str
    campaign: Path
    speed: float = 1.0  # the simulator's speed-up
    on_end: str = ""  # the lab's own command for the end of the run
    notify: tuple[str, ...] = field(default=(), repr=False)  # Apprise's addresses, which hold secrets
    language: str = "en"  # of the messages to those addresses


@dataclass(frozen=True)
class Order:
    """The one job of a recorder's process. It is pickled, as an `Update` is."""

    setup: Setup
    task: Start | Resume | TakeOver


@dataclass(frozen=True)
class Update:
    """The recorder's whole state. Only `events` is limited to what has happened since the last update."""

    setup: Setup  # its campaign changes if the run has to leave its file
    run: Run | None = None  # None until the board has answered
    identity: str = field(default="", kw_only=True)  # the campaign's, once there is a run
    events: tuple[LogEvent, ...] = ()
    question: str = ""  # a fault, after which the motor waits for START_AGAIN or STOP
    lost: bool = False  # the recorder has died, and another is being started
    silent: bool = False  # the recorder lives, and does not answer
    done: bool = False  # the port is free, and `run` and `error` are final
    error: RotabendError | None = None
    hook_output: str | None = None  # None in every update but the last, which comes after the lab's command

"""Whether a board holds a result that no campaign has. Flashing it, or trying its rig, would erase that.

The board cannot know. So each recorder notes the run that it has saved, in a small file for each board.
"""

import json
from contextlib import suppress
from pathlib import Path

from platformdirs import user_state_path

from rotabend.campaign import opening
from rotabend.campaign.store import Campaign
from rotabend.device.protocol import Status
from rotabend.errors import InputError, RotabendError
from rotabend.language.message import by_face, say
from rotabend.recording.start import check_board_is_free, run_held_by_board
from rotabend.recording.verdict import board_cause, reason_for

# The run tokens of the doctor and the guided set-up. A count under one of these is not a result.
IDLE_TRIAL_TOKEN = 0x00D0C702
MOTOR_TRIAL_TOKEN = 0x00D0C703


class UnfetchedResultError(InputError):
    """The board holds a result that this PC has not saved. The operator may know that it can be erased."""


def note_saved(board: str, token: int, cause: str) -> None:
    """Note that this board's run is in a campaign. `cause` is the board's reason for its stop.

    If the note cannot be written, the only effect is a needless question later.
    """
    with suppress(OSError):
        path = _note_path(board)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps({"run": token, "cause": cause}), encoding="utf-8")


def check_nothing_held(board: str, status: Status, campaign: Path | None = None, *, discard: bool) -> None:
    """Raise InputError if the board with this id is in a test.

    Unless `discard` is given, also raise UnfetchedResultError if its result may not be saved anywhere.
    """
    if status.run in (IDLE_TRIAL_TOKEN, MOTOR_TRIAL_TOKEN):
        return
    check_board_is_free(campaign=None, status=status)
    if status.starting:
        raise InputError(say("The board is waiting for its motor to start a test: stop that test first."))
    if discard or status.starts == 0:
        return
    if _is_noted_as_saved(board, status) or _has_verdict_in(campaign, status):
        return

    if status.final:
        cycles = status.at
    else:
        cycles = status.total
    raise UnfetchedResultError(
        say(
            "The board holds a result of {cycles:,} cycles ({reason}), which this PC has not saved.",
            cycles=cycles,
            reason=reason_for(board_cause(status), status),
        ),
        by_face(
            terminal=say("Fetch it with `rotabend resume`. If it is in a campaign already, add --discard."),
            window=say("Open its campaign first, which fetches it."),
        ),
    )


def _note_path(board: str) -> Path:
    name = "".join(filter(str.isalnum, board))
    return user_state_path("rotabend", appauthor=False) / "boards" / f"{name}.json"


def _is_noted_as_saved(board: str, status: Status) -> bool:
    try:
        note = json.loads(_note_path(board).read_text(encoding="utf-8"))
        # With no relay, a specimen can break after its run was saved as stopped.
        broke_since = status.final and status.cause != note["cause"]
        return note["run"] == status.run and not broke_since
    except (OSError, ValueError, KeyError, TypeError):
        return False


def _has_verdict_in(path: Path | None, status: Status) -> bool:
    if path is None or not opening.exists(path):
        return False
    with suppress(RotabendError), Campaign(path) as campaign:
        run = run_held_by_board(campaign, status)
        return run is not None and run.verdict is not None
    return False

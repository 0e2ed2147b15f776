"""Whether a board holds a result that no campaign has. Flashing it, or trying its rig, would erase that.

The board cannot know. So each recorder notes the run that it has saved, in a small file for each board.
"""

import json
from contextlib import suppress
from pathlib import Path

from platformdirs import user_state_path

from rotabend.campaign import schema
from rotabend.campaign.store import Campaign
from rotabend.device.protocol import Status
from rotabend.errors import InputError, RotabendError
from rotabend.language.message import by_face, say
from rotabend.recording.start import check_free, holder
from rotabend.recording.verdict import board_cause, reason_for

TRIAL_TOKENS = (0x00D0C702, 0x00D0C703)  # of the doctor and the guided set-up, whose counts are no results


class UnfetchedResultError(InputError):
    """The operator may know that the result is saved elsewhere, or is not needed."""


def note_saved(board: str, token: int, cause: str) -> None:
    with suppress(OSError):
        _note(board).parent.mkdir(parents=True, exist_ok=True)
        _note(board).write_text(json.dumps({"run": token, "cause": cause}), encoding="utf-8")


def check_nothing_held(board: str, status: Status, campaign: Path | None = None, *, discard: bool) -> None:
    """Refuse a board that is in a test. Unless `discard`, also one whose result may be saved nowhere."""
    if status.run in TRIAL_TOKENS:
        return
    check_free(None, status)
    if status.starting:
        raise InputError(say("The board is waiting for its motor to start a test: stop that test first."))
    if discard or not status.starts or _is_noted(board, status) or _is_in(campaign, status):
        return
    raise UnfetchedResultError(
        say(
            "The board holds a result of {cycles:,} cycles ({reason}), which this PC has not saved.",
            cycles=status.at if status.final else status.total,
            reason=reason_for(board_cause(status), status),
        ),
        by_face(
            terminal=say("Fetch it with `rotabend resume`. If it is in a campaign already, add --discard."),
            window=say("Open its campaign first, which fetches it."),
        ),
    )


def _note(board: str) -> Path:
    name = "".join(filter(str.isalnum, board))
    return user_state_path("rotabend", appauthor=False) / "boards" / f"{name}.json"


def _is_noted(board: str, status: Status) -> bool:
    try:
        noted = json.loads(_note(board).read_text(encoding="utf-8"))
        # With no relay, a specimen can break after its run was saved as stopped.
        broke_since = status.final and status.cause != noted["cause"]
        return noted["run"] == status.run and not broke_since
    except (OSError, ValueError, KeyError, TypeError):
        return False


def _is_in(path: Path | None, status: Status) -> bool:
    if path is None or not schema.exists(path):
        return False
    with suppress(RotabendError), Campaign(path) as campaign:
        run = holder(campaign, status)
        return bool(run and run.verdict)
    return False

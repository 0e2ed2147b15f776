"""Taking runs up again after a sign-out or a restart.

Each recorder leaves a note while its run is open. Taking a run over never starts its motor.
"""

import hashlib
import json
import os
import time
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from platformdirs import user_state_path

from rotabend.campaign.store import Campaign
from rotabend.control.client import RecorderClient, RecorderLostError
from rotabend.control.following import take_over
from rotabend.control.orders import Setup
from rotabend.device import ports
from rotabend.errors import RotabendError
from rotabend.recording.requests import Request
from rotabend.support import windows

_SIGN_IN_MODULE = "rotabend.gui.sign_in"  # what Windows runs at the next sign-in
_PORT_WAIT_S = 60.0  # for Windows to find the boards again
_POLL_S = 0.5
_NAME_DIGITS = 16  # of the hash that names a note's file


class _Note(NamedTuple):
    """It has no address for messages, since those are secret. The window gives them to the new recorder."""

    port: str
    campaign: str
    specimen: str
    on_end: str
    language: str


def note_open_run(setup: Setup, specimen_id: str) -> None:
    """Have this run taken up at the next sign-in, until `forget_run`. A failure to write is ignored."""
    note = _Note(setup.port, str(setup.campaign), specimen_id, setup.on_end, setup.language)
    with suppress(OSError):
        _folder().mkdir(parents=True, exist_ok=True, mode=0o700)
        path = _note_path(setup.campaign, specimen_id)
        path.write_text(json.dumps(note._asdict()), encoding="utf-8")
        windows.run_at_sign_in(_SIGN_IN_MODULE)


def forget_run(campaign: Path, specimen_id: str) -> None:
    """Delete this run's note, if it has one. With no note left, nothing starts at the next sign-in."""
    with suppress(OSError):
        _note_path(campaign, specimen_id).unlink(missing_ok=True)
    if not _read_notes():
        windows.run_at_sign_in(module=None)


def take_up_open_runs() -> list[Path]:
    """Give a recorder to each noted run that is still open, and return the campaign of each.

    It may wait a minute for the boards' ports to appear.
    """
    campaigns = []
    deadline_s = time.monotonic() + _PORT_WAIT_S
    for note in _read_notes():
        setup = Setup(note.port, Path(note.campaign), on_end=note.on_end, language=note.language)
        if not _is_open(note):
            forget_run(setup.campaign, note.specimen)
            continue
        campaigns.append(setup.campaign)
        while not ports.is_present(note.port) and time.monotonic() < deadline_s:
            time.sleep(_POLL_S)
        # After an error, the window shows the run as unfinished.
        with suppress(RotabendError), closing(take_over(setup, note.specimen)) as client:
            client.request(Request.BEGIN)
            _wait_for_board(client)
    return campaigns


def _wait_for_board(client: RecorderClient) -> None:
    """Until the recorder has its board, the window cannot find it, and would start a second one."""
    with suppress(RecorderLostError):
        while not (client.latest.run or client.latest.done or client.is_silent):
            client.updates(_POLL_S)


def _is_open(note: _Note) -> bool:
    with suppress(RotabendError), Campaign(Path(note.campaign)) as campaign:
        return campaign.run(note.specimen).verdict is None
    return False


def _folder() -> Path:
    return user_state_path("rotabend", appauthor=False) / "open runs"


def _note_path(campaign: Path, specimen_id: str) -> Path:
    key = os.fsencode(f"{campaign}\n{specimen_id}")
    name = hashlib.sha256(key).hexdigest()[:_NAME_DIGITS]
    return _folder() / f"{name}.json"


def _read_notes() -> list[_Note]:
    notes = []
    for path in sorted(_folder().glob("*.json")):
        with suppress(OSError, ValueError, TypeError):
            fields = json.loads(path.read_text(encoding="utf-8"))
            notes.append(_Note(**fields))
    return notes

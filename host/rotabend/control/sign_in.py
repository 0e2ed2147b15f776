"""Taking runs up again after a sign-out or a restart.

Each recorder leaves a note while its run is open. Taking a run over never starts its motor.
"""

import hashlib
import json
import os
import time
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from platformdirs import user_state_path

from rotabend.campaign.store import Campaign
from rotabend.control.client import RecorderClient, RecorderLostError, launch
from rotabend.control.following import recorder_of
from rotabend.control.orders import Order, Setup, TakeOver
from rotabend.device import ports
from rotabend.errors import RotabendError
from rotabend.recording.requests import Request
from rotabend.support import windows

_STARTED_MODULE = "rotabend.gui.sign_in"
_PORT_WAIT_S = 60.0  # for Windows to find the board again
_LOOK_S = 0.5


class _Note(NamedTuple):
    """It has no address for messages, since those are secret. The window gives them to the new recorder."""

    port: str
    campaign: str
    specimen: str
    on_end: str
    language: str


def note_open_run(setup: Setup, specimen_id: str) -> None:
    note = _Note(setup.port, str(setup.campaign), specimen_id, setup.on_end, setup.language)
    with suppress(OSError):
        _folder().mkdir(parents=True, exist_ok=True, mode=0o700)
        _file(setup.campaign, specimen_id).write_text(json.dumps(note._asdict()), encoding="utf-8")
        windows.run_at_sign_in(_STARTED_MODULE)


def forget_run(campaign: Path, specimen_id: str) -> None:
    with suppress(OSError):
        _file(campaign, specimen_id).unlink(missing_ok=True)
    if not any(_notes()):
        windows.run_at_sign_in(None)


def take_up_open_runs() -> list[Path]:
    """The campaigns that had one."""
    campaigns = []
    deadline_s = time.monotonic() + _PORT_WAIT_S
    for note in list(_notes()):
        setup = Setup(note.port, Path(note.campaign), on_end=note.on_end, language=note.language)
        if not _is_open(note):
            forget_run(setup.campaign, note.specimen)
            continue
        campaigns.append(setup.campaign)
        while not ports.is_present(note.port) and time.monotonic() < deadline_s:
            time.sleep(_LOOK_S)
        with suppress(RotabendError):  # the window then shows the run as unfinished
            client = recorder_of(setup, note.specimen) or launch(Order(setup, TakeOver(note.specimen)))
            with closing(client):
                client.request(Request.BEGIN)
                _wait_for_board(client)
    return campaigns


def _wait_for_board(client: RecorderClient) -> None:
    """Or the window would start a second recorder."""
    with suppress(RecorderLostError):
        while not (client.latest.run or client.latest.done or client.is_silent):
            client.updates(_LOOK_S)


def _is_open(note: _Note) -> bool:
    with suppress(RotabendError), Campaign(Path(note.campaign)) as campaign:
        return campaign.run(note.specimen).verdict is None
    return False


def _folder() -> Path:
    return user_state_path("rotabend", appauthor=False) / "open runs"


def _file(campaign: Path, specimen_id: str) -> Path:
    name = hashlib.sha256(os.fsencode(f"{campaign}\n{specimen_id}")).hexdigest()[:16]
    return _folder() / f"{name}.json"


def _notes() -> Iterator[_Note]:
    for path in sorted(_folder().glob("*.json")):
        with suppress(OSError, ValueError, TypeError):
            yield _Note(**json.loads(path.read_text(encoding="utf-8")))

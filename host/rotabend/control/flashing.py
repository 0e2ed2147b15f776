"""Giving a board this version's firmware, if that loses nothing."""

from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from rotabend.control.held_run import check_nothing_held
from rotabend.device.board import LISTEN_S, Board, Identity
from rotabend.device.flash import Progress, packaged_version, write_firmware
from rotabend.device.serial_link import SerialLink
from rotabend.errors import FirmwareError, InputError, RigError
from rotabend.language.message import Message, say, sentences
from rotabend.simulator.scenario import is_simulator


def check_before_flashing(
    port: str, campaign: Path | None = None, *, discard: bool = False
) -> Identity | None:
    """Check that flashing this board loses nothing, and identify it. None if it does not have our firmware.

    Raises InputError if the board is in a test. Raises UnfetchedResultError if it holds a result that is not
    in `campaign` and that this PC has not saved, unless `discard` is given.
    """
    if is_simulator(port):
        raise InputError(say("The simulated rig has no firmware to write: give a real board's port."))
    with closing(SerialLink(port)) as link:
        board = Board(link)
        try:
            identity = board.identify(LISTEN_S)
        except FirmwareError:
            if board.last_status is not None:
                # It sends statuses, so it may be in a test, though it does not answer us.
                check_nothing_held(board="", status=board.last_status, campaign=campaign, discard=discard)
            return None
        check_nothing_held(identity.board, board.status(), campaign, discard=discard)
        return identity


def flash(port: str, progress: Progress, on_unplugged: Callable[[], None]) -> str:
    """Write the firmware, read it back, and check that it answers. Returns its version, or raises RigError.

    Call `check_before_flashing` first, since this does not check what the board holds.
    """
    port = write_firmware(port, progress, on_unplugged)
    with closing(SerialLink(port)) as link:
        version = Board(link).connect().firmware
    if version != packaged_version():
        raise RigError(say("The board still has firmware {version}: try another board.", version=version))
    return version


def question(port: str, identity: Identity | None) -> Message:
    """What to ask the operator before flashing. `identity` is the result of `check_before_flashing`."""
    if identity is None:
        situation = say(
            "The board on {port} does not have rotabend's firmware. Its program will be erased.", port=port
        )
    else:
        situation = say("The board on {port} has firmware {version}.", port=port, version=identity.firmware)
    return sentences(
        situation,
        say("Switch the motor's supply off first."),
        say("Write firmware {version}?", version=packaged_version()),
    )


def done_text(version: str) -> Message:
    """What to tell the operator after `flash` has returned this version."""
    return say(
        "Firmware {version} was written and read back. If you took the jumper JP1 off, put it back.",
        version=version,
    )

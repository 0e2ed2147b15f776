"""Writing the firmware that comes with this package, and reading it back."""

import re
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path

from intelhex import IntelHex

from rotabend.device import bootloader, ports
from rotabend.device.bootloader import ATMEGA328P, BAUDS, PAGE_BYTES, Bootloader
from rotabend.device.link import LinkLostError
from rotabend.device.serial_link import find_port, same_board
from rotabend.errors import RigError
from rotabend.language.message import say

HEX_FILE = Path(__file__).with_name("firmware.hex")

# A page in which each instruction jumps to itself. It stays in the first page until all the others are right,
# so that half a program never runs and never drives the relay.
_JUMP_TO_ITSELF = bytes.fromhex("ffcf")
_HALTING_PAGE = _JUMP_TO_ITSELF * (PAGE_BYTES // len(_JUMP_TO_ITSELF))
_ERASED_BYTE = b"\xff"

_WRITE_TRIES = 3
_TRIES_PER_BAUD = 2
_REPLUG_WAIT_S = 20.0  # for a person to plug the cable in again
_REPLUG_POLL_S = 1.0
_PORT_CLOSED_S = 0.2  # between two openings of the port

Progress = Callable[[float], None]  # is given the share that is done, from 0 to 1


@cache
def image() -> bytes:
    """The packaged firmware from address 0, padded to a whole number of pages."""
    data: bytes = IntelHex(str(HEX_FILE)).tobinstr(start=0)
    padding_bytes = -len(data) % PAGE_BYTES
    return data + _ERASED_BYTE * padding_bytes


def packaged_version() -> str:
    """The version of the packaged firmware, such as "0.3.0". It is read from the text of its BOOT line."""
    found = re.search(rb" firmware=([\d.]+) ", image())
    assert found
    return found[1].decode()


def is_outdated(version: str) -> bool:
    """Whether it is older than the packaged firmware. The simulator's has no number, so it is not."""
    numbers = _version_numbers(version)
    if not numbers:
        return False
    return numbers < _version_numbers(packaged_version())


def _version_numbers(version: str) -> list[int]:
    return [int(part) for part in re.findall(r"\d+", version)]


def write_firmware(port: str, progress: Progress, on_unplugged: Callable[[], None]) -> str:
    """Write the packaged firmware, and read it back. Raises RigError if that fails.

    If the cable is pulled, it calls `on_unplugged`, waits for the board, and starts again. It returns the
    board's port, which may then have another name.
    """
    ports_before = ports.find_ports()
    usb = find_port(port, ports_before)
    for _ in range(_WRITE_TRIES):
        try:
            _write_at_any_speed(port, progress)
        except LinkLostError:
            on_unplugged()
        else:
            return port
        new_port = _wait_for_replug(port, usb, ports_before)
        if new_port is None:
            break
        port = new_port
    raise RigError(
        say(
            "The board on {port} was lost while its firmware was being written. It is not damaged: "
            "plug it in, and write the firmware again.",
            port=port,
        )
    )


def _wait_for_replug(port: str, usb: ports.Port | None, ports_before: list[ports.Port]) -> str | None:
    """The port on which the board has come back, or None if it has not come back in time."""
    deadline_s = time.monotonic() + _REPLUG_WAIT_S
    while time.monotonic() < deadline_s:
        time.sleep(_REPLUG_POLL_S)
        found = same_board(port, usb, ports_before, ports.find_ports())
        if found and ports.is_present(found):
            return found
    return None


def _write_at_any_speed(port: str, progress: Progress) -> None:
    for baud in BAUDS * _TRIES_PER_BAUD:
        time.sleep(_PORT_CLOSED_S)
        with bootloader.entered(port, baud) as board:
            if board:
                _write(board, progress)
                return
    raise RigError(
        say(
            "The bootloader on {port} does not answer. If the board has the jumper JP1, or a capacitor on "
            "its RESET pin, take that off while the firmware is written.",
            port=port,
        ),
        say("A Mega, a Leonardo or an ESP board never answers."),
        ports.WHAT_TO_BUY,
    )


def _write(board: Bootloader, progress: Progress) -> None:
    _check_chip(board)
    addresses = range(0, len(image()), PAGE_BYTES)
    page_count = len(addresses)
    step_count = 2 * page_count  # each page is written, and then read back

    for steps_done, address in enumerate(addresses[1:]):
        board.write_page(address, _page_at(address))
        progress(steps_done / step_count)
    for steps_done, address in enumerate(addresses[1:], start=page_count):
        _verify_page(board, address)
        progress(steps_done / step_count)

    # The first page goes last, since the program can run as soon as that page is there.
    board.write_page(0, _page_at(0))
    _verify_page(board, 0)
    progress(1)
    board.start_program()


def _page_at(address: int) -> bytes:
    return image()[address : address + PAGE_BYTES]


def _check_chip(board: Bootloader) -> None:
    """Raise RigError unless the chip is a real ATmega328P. The test leaves the halting page at address 0.

    An LGT8F328P gives the ATmega's signature. But it erases its flash in larger blocks, so it cannot have its
    first page written twice, and the firmware does not fit in it.
    """
    signature = board.signature()
    if signature != ATMEGA328P:
        problem = say("This board's chip ({signature}) is not an ATmega328P.", signature=signature.hex())
        raise RigError(problem, ports.WHAT_TO_BUY)
    board.write_page(0, _JUMP_TO_ITSELF.ljust(PAGE_BYTES, b"\0"))
    board.write_page(PAGE_BYTES, _HALTING_PAGE)
    board.write_page(0, _HALTING_PAGE)
    if any(board.read_page(address) != _HALTING_PAGE for address in (0, PAGE_BYTES)):
        raise RigError(
            say("This board's chip is no ATmega328P, but a copy such as the LGT8F328P, or it is faulty."),
            ports.WHAT_TO_BUY,
        )


def _verify_page(board: Bootloader, address: int) -> None:
    if board.read_page(address) != _page_at(address):
        raise RigError(
            say(
                "The firmware that was read back is not what was written. Try a short USB cable, and then "
                "another board."
            )
        )

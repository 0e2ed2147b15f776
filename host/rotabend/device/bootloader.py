"""Talking to an Arduino's bootloader: the part of STK500 version 1 that optiboot and the old Nano's share.

The commands are those of Atmel's application note AVR061.

No setting of the port may change once it is open. On Windows, any change sets the whole port up again. The
USB chip of a genuine Uno then sends a stray byte, at which optiboot quits.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import serial

from rotabend.device.link import LinkLostError
from rotabend.device.serial_link import open_port
from rotabend.support import system

PAGE_BYTES = 128  # of the ATmega328P's flash
ATMEGA328P = bytes.fromhex("1e950f")  # the chip's signature
BAUDS = (115_200, 57_600)  # optiboot's, and then the old Nano's

_GET_SYNC = b"0"
_LEAVE = b"Q"
_LOAD_ADDRESS = b"U"
_WRITE_PAGE = b"d"
_READ_PAGE = b"t"
_READ_SIGNATURE = b"u"
_END_OF_COMMAND = b" "
_ONE_FLASH_PAGE = PAGE_BYTES.to_bytes(2, "big") + b"F"  # the length, and the kind of memory

# Every answer stands between these two bytes.
_IN_SYNC = b"\x14"
_OK = b"\x10"
_EMPTY_ANSWER = _IN_SYNC + _OK

_LINES_LOW_S = 0.25  # before DTR and RTS rise and reset the board
_BLINK_S = 0.4  # optiboot reads nothing while it blinks, and the chip holds only two bytes
_SYNC_TRIES = 3
_LATE_ANSWERS_S = 0.1  # for the answers to earlier tries, which are thrown away
_READ_TIMEOUT_S = 0.4
_READS_PER_ANSWER = 5


class Bootloader:
    """A listening bootloader. Each method raises LinkLostError if its answer is missing or damaged."""

    def __init__(self, port: serial.Serial) -> None:
        self._port = port

    def signature(self) -> bytes:
        """The three bytes that name the chip."""
        return self._ask(_READ_SIGNATURE, answer_bytes=len(ATMEGA328P))

    def write_page(self, address: int, data: bytes) -> None:
        """Write `PAGE_BYTES` of flash. The address is in bytes, and is the start of a page."""
        self._load_address(address)
        self._ask(_WRITE_PAGE + _ONE_FLASH_PAGE + data)

    def read_page(self, address: int) -> bytes:
        """Read `PAGE_BYTES` of flash. The address is in bytes."""
        self._load_address(address)
        return self._ask(_READ_PAGE + _ONE_FLASH_PAGE, answer_bytes=PAGE_BYTES)

    def start_program(self) -> None:
        """Leave the bootloader, which answers nothing after this."""
        self._ask(_LEAVE)

    def _load_address(self, address: int) -> None:
        word_address = address // 2
        self._ask(_LOAD_ADDRESS + word_address.to_bytes(2, "little"))

    def _ask(self, command: bytes, answer_bytes: int = 0) -> bytes:
        self._port.write(command + _END_OF_COMMAND)
        length = answer_bytes + len(_EMPTY_ANSWER)
        answer = b""
        for _ in range(_READS_PER_ANSWER):
            answer += self._port.read(length - len(answer))
        is_framed = answer.startswith(_IN_SYNC) and answer.endswith(_OK)
        if len(answer) != length or not is_framed:
            raise LinkLostError("the bootloader stopped answering")
        return answer[1:-1]


@contextmanager
def entered(name: str, baud: int) -> Iterator[Bootloader | None]:
    """Reset the board on this port into its bootloader. Yields None if that does not answer at this speed.

    Raises LinkLostError if the port goes away.
    """
    port = open_port(name, baud, _READ_TIMEOUT_S)
    try:
        _reset(port)
        if _synchronise(port):
            yield Bootloader(port)
        else:
            yield None
    except system.port_errors() as error:
        raise LinkLostError(str(error)) from error
    finally:
        with suppress(*system.port_errors()):
            port.close()


def _reset(port: serial.Serial) -> None:
    """An Uno resets as DTR rises, and some clones reset as RTS rises."""
    _set_reset_lines(port, high=False)
    time.sleep(_LINES_LOW_S)
    _set_reset_lines(port, high=True)
    time.sleep(_BLINK_S)


def _set_reset_lines(port: serial.Serial, *, high: bool) -> None:
    """A virtual port may refuse either line."""
    with suppress(*system.port_errors()):
        port.dtr = high
    with suppress(*system.port_errors()):
        port.rts = high


def _synchronise(port: serial.Serial) -> bool:
    for _ in range(_SYNC_TRIES):
        port.reset_input_buffer()
        port.write(_GET_SYNC + _END_OF_COMMAND)
        answer = port.read_until(_EMPTY_ANSWER)
        if answer.endswith(_EMPTY_ANSWER):
            time.sleep(_LATE_ANSWERS_S)
            port.reset_input_buffer()
            return True
    return False

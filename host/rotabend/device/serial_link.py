"""A real serial port: opening it without a reset, and finding it again after it was unplugged."""

import os
import time
from contextlib import suppress

import serial

from rotabend.device import ports
from rotabend.device.link import LinkLostError
from rotabend.device.ports import Port
from rotabend.device.protocol import BAUD
from rotabend.errors import InputError, RigError, RotabendError
from rotabend.language.message import any_of, by_face, say
from rotabend.support import system

# Sleeping and then taking all that has come costs far less than waking for every byte.
_READ_EVERY_S = 0.05
_MOST_BYTES_PER_READ = 16_384
_WRITE_TIMEOUT_S = 0.5
_OPEN_ERRORS: tuple[type[Exception], ...] = (*system.port_errors(), ValueError)


class SerialLink:
    """The `Link` to a real board. Making one opens the port, and raises what `open_port` raises."""

    simulated = False

    def __init__(self, name: str) -> None:
        self.name = name
        self._port: serial.Serial | None = open_port(name)
        self._ports_at_opening = ports.find_ports()
        self._usb = find_port(name, self._ports_at_opening)

    def read(self) -> bytes:
        """Sleep for a moment, and return what has arrived. Raises LinkLostError if the port has gone."""
        time.sleep(_READ_EVERY_S)
        try:
            return self._port_if_open().read(_MOST_BYTES_PER_READ)
        except system.port_errors() as error:
            raise self._close_after(error) from error

    def write(self, data: bytes) -> None:
        """Send the bytes, or drop them if the port is too slow. Raises LinkLostError if it has gone."""
        try:
            self._port_if_open().write(data)
        except serial.SerialTimeoutException:
            return  # a command is repeated until it is answered
        except system.port_errors() as error:
            raise self._close_after(error) from error

    def reopen(self) -> bool:
        """Try once to open the same board again, and say whether that worked. `name` may change."""
        self.close()
        name = same_board(self.name, self._usb, self._ports_at_opening, ports.find_ports())
        if name:
            with suppress(*_OPEN_ERRORS):
                self._port = _open(name)
                self.name = name
        return self._port is not None

    def close(self) -> None:
        """Free the port. It is safe to call this twice, or after the port has gone."""
        port = self._port
        self._port = None
        if port:
            with suppress(*system.port_errors()):
                port.close()

    def clock_s(self) -> float:
        """Seconds on the PC's clock that never jumps, for timeouts."""
        return system.clock_s()

    def wall_s(self) -> float:
        """Unix time, for time stamps only."""
        return time.time()

    def _port_if_open(self) -> serial.Serial:
        if self._port is None:
            raise LinkLostError("it is closed")
        return self._port

    def _close_after(self, error: Exception) -> LinkLostError:
        """If the port stayed open, Linux would give the board another name when it comes back."""
        self.close()
        return LinkLostError(str(error))


def same_board(name: str, usb: Port | None, before: list[Port], now: list[Port]) -> str | None:
    """The port to try for a board that was lost. None if no port fits, or if several do.

    The board was open as `name`, and was listed as `usb` among the ports `before`. This never guesses, since
    opening a port can reset the board of another rig.
    """
    if usb is None or usb.vid is None:
        return name
    other_devices = {(port.device, port.location) for port in before if port != usb}
    candidates = []
    for port in now:
        has_its_ids = (port.vid, port.pid, port.serial_number) == (usb.vid, usb.pid, usb.serial_number)
        if has_its_ids and (port.device, port.location) not in other_devices:
            candidates.append(port)

    in_its_socket = [port for port in candidates if port.location and port.location == usb.location]
    under_its_name = [port for port in candidates if port.device == usb.device]
    if in_its_socket:
        candidates = in_its_socket
    elif under_its_name:
        candidates = under_its_name
    if len(candidates) != 1:
        return None
    return candidates[0].device


def find_port(name: str, present: list[Port]) -> Port | None:
    """The listed port that has this name, or that a symbolic link of this name leads to."""
    names = {name.casefold(), os.path.realpath(name).casefold()}
    for port in present:
        if port.device.casefold() in names:
            return port
    return None


def open_port(name: str, baud: int = BAUD, read_s: float = 0) -> serial.Serial:
    """Open a port, if possible without a reset of its board. `read_s` is how long a read may wait.

    Raises InputError if another program has the port, and RigError for any other fault.
    """
    found = find_port(name, ports.find_ports())
    if found and found.unsupported:
        raise RigError(ports.unsupported_text(found))
    try:
        return _open(name, baud, read_s)
    except _OPEN_ERRORS as error:
        raise _cannot_open(name, error) from error


def _open(name: str, baud: int = BAUD, read_s: float = 0) -> serial.Serial:
    port = serial.Serial(baudrate=baud, timeout=read_s, write_timeout=_WRITE_TIMEOUT_S)
    port.port = name
    try:
        system.open_without_reset(port)
    except BaseException:
        port.close()
        raise
    return port


def _cannot_open(name: str, error: Exception) -> RotabendError:
    fault = system.open_fault(error)
    if fault == "busy":
        return InputError(
            say(
                "{port} is in use by another program: close the Arduino IDE's serial monitor or the other "
                "rotabend, or choose another port.",
                port=name,
            )
        )
    if fault == "denied":
        return RigError(
            say(
                "No permission to open {port}: run `sudo usermod -aG dialout $USER` (uucp on Arch), "
                "then log out and in again.",
                port=name,
            )
        )
    if fault == "driver":
        return RigError(
            say(
                "The driver of {port} does not work with this board, as is common with the CH340 chip of a "
                "clone. Plug it in again. If that does not help, install an older CH340 driver, or use "
                "another board.",
                port=name,
            )
        )
    if fault != "missing":
        return RigError(
            say("Cannot open {port} as a serial port ({reason}).", port=name, reason=str(error)),
            by_face(
                terminal=say("`rotabend ports` lists the boards."),
                window=say("Choose another port."),
            ),
        )
    boards = [board.device for board in ports.find_boards()]
    if boards:
        return RigError(say("There is no port {port}: try {others}.", port=name, others=any_of(boards)))
    return RigError(
        say("There is no port {port}, and no board was found.", port=name), ports.no_board_remedy()
    )

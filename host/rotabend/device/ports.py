"""Finding boards by their USB ids. No port is opened, since that resets whatever is on it."""

import re
import sys
from dataclasses import dataclass
from pathlib import Path

from serial.tools import list_ports

from rotabend.language.message import Message, say, sentences

UDEV_FOLDERS = (Path("/usr/lib/udev/rules.d"), Path("/etc/udev/rules.d"))

# The boards that may be Unos, by their USB vendor id and product id. Clones use adapter chips that other
# devices use too, so only a board with Arduino's own id is surely an Uno.
_KINDS: dict[tuple[int | None, int | None], str] = {
    (0x2341, 0x0043): "Arduino Uno",
    (0x2341, 0x0001): "Arduino Uno",
    (0x2341, 0x0243): "Arduino Uno",
    (0x2341, 0x006A): "Arduino Uno",
    (0x2A03, 0x0043): "Arduino Uno",
    (0x2341, 0x0062): "Arduino Uno Mini",
    (0x1A86, 0x55D4): say("{chip} adapter", chip="CH9102"),
    (0x1A86, 0x7523): say("{chip} adapter", chip="CH340"),
    (0x0403, 0x6001): say("{chip} adapter", chip="FTDI"),
    (0x0403, 0x6015): say("{chip} adapter", chip="FTDI"),
    (0x10C4, 0xEA60): say("{chip} adapter", chip="CP210x"),
}
# Arduino's other boards have other chips. The ids are those of its boards.txt files.
_ARDUINO_VIDS = (0x2341, 0x2A03)
_UNSUPPORTED_PIDS = {
    "Arduino Uno R4": (0x0069, 0x0369, 0x1002, 0x006D),
    "Arduino Nano R4": (0x0074, 0x0374),
    "Arduino Mega": (0x0010, 0x0042, 0x0210, 0x0242, 0x003F, 0x0044),
    "Arduino Leonardo": (0x0036, 0x8036),
    "Arduino Micro": (0x0037, 0x8037, 0x0237, 0x8237),
}
WHAT_TO_BUY = say("Buy an Arduino Uno R3, or a classic Nano: the chip must be an ATmega328P.")


@dataclass(frozen=True)
class Port:
    """A serial port, as the system lists it. The USB fields are None where the system gives none."""

    device: str  # the name to open, such as COM3
    description: str
    vid: int | None  # the USB vendor id
    pid: int | None  # the USB product id
    serial_number: str | None
    location: str | None  # the USB socket, which tells apart clones that have no serial number
    kind: str  # empty where the USB id is not that of an Uno or a clone
    unsupported: str = ""  # the name of an Arduino that cannot run the firmware


def find_ports() -> list[Port]:
    """Every serial port, with COM2 before COM10."""
    ports = [
        Port(
            device=listed.device,
            description=listed.description,
            vid=listed.vid,
            pid=listed.pid,
            serial_number=listed.serial_number,
            location=listed.location,
            kind=_KINDS.get((listed.vid, listed.pid), ""),
            unsupported=_unsupported_name(listed.vid, listed.pid, listed.description),
        )
        for listed in list_ports.comports()
    ]
    return sorted(ports, key=_name_with_padded_numbers)


def _name_with_padded_numbers(port: Port) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(9), port.device)


def _unsupported_name(vid: int | None, pid: int | None, description: str) -> str:
    """The name of an Arduino that is not an Uno. It is empty for any other device."""
    if vid not in _ARDUINO_VIDS or (vid, pid) in _KINDS:
        return ""
    for name, pids in _UNSUPPORTED_PIDS.items():
        if pid in pids:
            return name
    return description


def unsupported_text(port: Port) -> Message:
    """Name the board of a port that is `unsupported`, and say what to buy in its place."""
    problem = say(
        "The board on {port} ({name}) cannot run rotabend.", port=port.device, name=port.unsupported
    )
    return sentences(problem, WHAT_TO_BUY)


def find_boards() -> list[Port]:
    """The ports that may have an Uno on them."""
    return [port for port in find_ports() if port.kind]


def is_present(name: str) -> bool:
    """Whether a port of this name exists at this moment."""
    listed_names = [port.device.casefold() for port in find_ports()]
    if name.casefold() in listed_names:
        return True
    # A virtual port may be in no list. Outside Windows, it is a file.
    return sys.platform != "win32" and Path(name).exists()


def no_board_remedy() -> Message:
    """What to try when a board is plugged in and no port appears."""
    for port in find_ports():
        if port.unsupported:
            return unsupported_text(port)
    if sys.platform != "linux":
        driver = say("A clone may need the driver of its CH340 or CP210x chip, from the chip's maker.")
    elif _has_brltty_rules():
        driver = say("brltty takes the port of CH340 clones, so run `sudo apt remove brltty` and replug.")
    else:
        driver = say("For a clone, `sudo modprobe ch341` (or cp210x) loads its driver.")
    return sentences(say("Plug in the Uno with a cable that carries data."), driver)


def _has_brltty_rules() -> bool:
    return any(list(folder.glob("*brltty*.rules")) for folder in UDEV_FOLDERS)

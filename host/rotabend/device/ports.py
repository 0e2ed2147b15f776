"""Finding boards by their USB ids. No port is opened, since that resets whatever is on it."""

import re
import sys
from dataclasses import dataclass
from pathlib import Path

from serial.tools import list_ports

from rotabend.language.message import Message, say, sentences

UDEV_FOLDERS = (Path("/usr/lib/udev/rules.d"), Path("/etc/udev/rules.d"))

# Only the first kind is surely an Uno: clones use adapter chips that other devices use too.
_KINDS: dict[tuple[int | None, int | None], str] = {
    **{(0x2341, pid): "Arduino Uno" for pid in (0x0043, 0x0001, 0x0243, 0x006A)},
    (0x2A03, 0x0043): "Arduino Uno",
    (0x1A86, 0x7523): say("{chip} adapter", chip="CH340"),
    (0x0403, 0x6001): say("{chip} adapter", chip="FTDI"),
    (0x0403, 0x6015): say("{chip} adapter", chip="FTDI"),
    (0x10C4, 0xEA60): say("{chip} adapter", chip="CP210x"),
}


@dataclass(frozen=True)
class Port:
    device: str
    description: str
    vid: int | None
    pid: int | None
    serial_number: str | None
    # The USB socket, which tells apart clones that have no serial number.
    location: str | None
    # Empty where the USB id is not that of an Uno or a clone.
    kind: str


def find_ports() -> list[Port]:
    """Every serial port, with COM2 before COM10."""
    ports = [
        Port(
            p.device, p.description, p.vid, p.pid, p.serial_number, p.location, _KINDS.get((p.vid, p.pid), "")
        )
        for p in list_ports.comports()
    ]
    return sorted(ports, key=lambda port: re.sub(r"\d+", lambda digits: digits[0].zfill(9), port.device))


def find_boards() -> list[Port]:
    """The ports that may have an Uno on them."""
    return [port for port in find_ports() if port.kind]


def is_present(name: str) -> bool:
    """Whether there is such a port now. A virtual one may be in no list."""
    listed = (port.device.casefold() for port in find_ports())
    return name.casefold() in listed or (sys.platform != "win32" and Path(name).exists())


def no_board_remedy() -> Message:
    """What to try when a board is plugged in and no port appears."""
    if sys.platform != "linux":
        driver = say("A clone may need the driver of its CH340 or CP210x chip, from the chip's maker.")
    elif any(any(folder.glob("*brltty*.rules")) for folder in UDEV_FOLDERS):
        driver = say("brltty takes the port of CH340 clones, so run `sudo apt remove brltty` and replug.")
    else:
        driver = say("For a clone, `sudo modprobe ch341` (or cp210x) loads its driver.")
    return sentences(say("Plug in the Uno with a cable that carries data."), driver)

"""A board with a real bootloader, as Debian's arduino-core-avr has them."""

from pathlib import Path
from typing import NamedTuple

from simavr.uno import SimulatedUno

FLASH_BYTES = 32_768
_FOLDER = Path("/usr/share/arduino/hardware/arduino/avr/bootloaders")
# Debian's optiboot is 20 bytes too long for its place. Its jumps are relative, so it runs lower down too.
_BOOTLOADERS = {
    "optiboot": ("optiboot/optiboot_atmega328.hex", 0x7E00, 0x7C00),
    "old Nano": ("atmega/ATmegaBOOT_168_atmega328.hex", 0x7800, 0x7800),
}
_OPTIBOOT_VERSION_AT = 0x7FFE


class Flash(NamedTuple):
    image: bytes
    boot_address: int


def with_bootloader(name="optiboot", program=b""):
    file, built_for, address = _BOOTLOADERS[name]
    image = bytearray(program.ljust(FLASH_BYTES, b"\xff"))
    for line in (_FOLDER / file).read_text().split():
        record = bytes.fromhex(line[1:])
        at = int.from_bytes(record[1:3], "big")
        if record[3] == 0 and at != _OPTIBOOT_VERSION_AT:
            start = at - built_for + address
            image[start : start + record[0]] = record[4:-1]
    return Flash(bytes(image), address)


def new_board(rig, name="optiboot", program=b"", **scenario):
    """A pseudo-terminal has no DTR, so each opening resets it. The bootloader's waits need real time."""
    scenario = {"speed": 1, "reset_on_open": True} | scenario
    return SimulatedUno(rig, flash=with_bootloader(name, program), **scenario)

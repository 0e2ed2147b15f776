import errno
import os
import pty
import sys
import termios

import pytest
import serial

from rotabend import RigError
from rotabend.device import ports
from rotabend.device.link import LinkLostError
from rotabend.device.serial_link import SerialLink, same_board
from rotabend.support import system


def uno(device, serial_number="A", socket="1-1"):
    return ports.Port(device, "", 0x2341, 0x43, serial_number, socket, "Arduino Uno")


def clone(device, socket):
    return ports.Port(device, "", 0x1A86, 0x7523, None, socket, "CH340 adapter")


@pytest.mark.parametrize(
    ("before", "now", "found"),
    [
        ([uno("COM3")], [uno("COM3", "B"), uno("COM9", "A", "1-4")], "COM9"),
        ([uno("COM3")], [uno("COM3", "B")], None),
        ([clone("COM3", "1-1")], [clone("COM3", "1-2"), clone("COM4", "1-1")], "COM4"),
        ([clone("COM3", "1-1")], [clone("COM5", "1-3")], "COM5"),
        ([clone("COM3", "1-1")], [clone("COM5", "1-3"), clone("COM6", "1-4")], None),
        ([clone("COM3", "1-1"), clone("COM4", "1-2")], [clone("COM4", "1-2")], None),
    ],
)
def test_a_board_is_found_again_and_never_guessed(before, now, found):
    assert same_board("COM3", before[0], before, now) == found


def test_closing_will_not_drop_dtr_and_unplugging_is_one_error():
    board, port = pty.openpty()
    settings = termios.tcgetattr(port)
    settings[2] |= termios.HUPCL
    termios.tcsetattr(port, termios.TCSANOW, settings)
    link = SerialLink(os.ttyname(port))
    assert not termios.tcgetattr(port)[2] & termios.HUPCL
    os.write(board, b"half a li")
    assert link.read() == b"half a li"
    os.close(board)
    with pytest.raises(LinkLostError):
        link.read()
    os.close(port)


def test_permission_denied_gets_its_remedy(monkeypatch):
    def denied(_):
        raise serial.SerialException(errno.EACCES, "could not open port")

    monkeypatch.setattr(system, "open_without_reset", denied)
    with pytest.raises(RigError, match="dialout"):
        SerialLink("ttyACM0")


@pytest.mark.parametrize(
    ("platform", "rules", "boards", "remedy"),
    [
        ("linux", "85-brltty.rules", [], "remove brltty"),
        ("linux", "other.rules", [], "modprobe ch341"),
        ("darwin", "other.rules", [], "driver of its CH340"),
        ("linux", "other.rules", [uno("COM4")], "try COM4"),
    ],
)
def test_a_missing_port_gets_its_remedy(monkeypatch, tmp_path, platform, rules, boards, remedy):
    (tmp_path / rules).touch()
    monkeypatch.setattr(ports, "UDEV_FOLDERS", [tmp_path])
    monkeypatch.setattr(ports, "find_ports", lambda: boards)
    monkeypatch.setattr(sys, "platform", platform)
    with pytest.raises(RigError, match=remedy):
        SerialLink(str(tmp_path / "ttyUSB0"))

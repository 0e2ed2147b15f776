"""The firmware's logic built for this machine, under the address and undefined-behaviour sanitizers."""

import random
import re
import subprocess

import pytest

from rotabend.device import protocol
from rotabend.rig.settings import parse_rig
from rotabend.simulator.board import Board
from rotabend.simulator.console import BOARD_ID, Console
from rotabend.simulator.machine import Machine
from rotabend.simulator.scenario import Scenario
from simavr.uno import ROOT, build

ODD_VALUES = ["", "-1", "+1", "1.0", "0", "2", "19", "141", "29", "20001", "65535", "65536", "0000000a"]
ODD_VALUES += ["4294967295", "4294967296", "42949672950", "9" * 25, "000000000", "NON", "NONEX", "=", "\0"]


def run(program, *arguments, stdin=b""):
    build("tests/firmware/native/native.mk", "native")
    done = subprocess.run([ROOT / "build" / "native" / program, *arguments], input=stdin, capture_output=True)
    assert done.returncode == 0, (done.stdout + done.stderr).decode(errors="replace")
    return done.stdout


@pytest.mark.parametrize("program", ["units", "endurance"])
def test_the_checks_pass(program):
    assert run(program).endswith(b" 0 failed checks\n")


def test_the_host_reads_the_widest_status():
    (status,) = protocol.Parser().feed(run("console", "status"))
    assert {status.ms, status.total, status.edge_us, status.raw, status.at, status.missed} == {2**32 - 1}
    assert (status.state, status.cause, status.flags) == ("starting", "switch_at_rest", set(protocol.Flag))
    assert (status.motor_c, status.room_fault) == (-0.5, "short")


def random_line(chance):
    """A command that may have odd arguments, and may then be damaged on the wire."""
    token = f"{chance.randrange(3):08X}"
    rig = {"RELAY": chance.choice(["NONE", "HIGH", "LOW"]), "ROOM": chance.choice(["NONE", "NTC", "LM35"])}
    rig |= {"SWITCH": 1, "FAR": 0, "GUARD": 1, "MOTOR": "NONE", "MAX": 80, "RPM": 3450, "LIMIT": 10**7}
    rig |= chance.choice([{}, {"MARKS": chance.randrange(10), "CHECK": chance.randrange(3)}])
    verb, arguments = chance.choice(
        [
            ("INFO", {}),
            ("STOP", {}),
            ("STOPS", {}),
            (chance.choice(["TRACE", "LEVEL"]), {}),
            ("NAME", {"BOARD": chance.choice([token, f"{BOARD_ID:08X}"])}),
            ("START", {"RUN": token, "N": chance.randrange(9)}),
            ("SETUP", {"RUN": token, **rig}),
        ]
    )
    arguments |= {"TAG": chance.randrange(65536)}
    if chance.random() < 0.3:
        arguments[chance.choice([*arguments, "X", "Y" * chance.randrange(170)])] = chance.choice(ODD_VALUES)
    words = [f"{key}={value}" for key, value in arguments.items() if chance.random() > 0.02]
    chance.shuffle(words)
    line = bytearray(protocol.frame(" ".join([verb, *words])))
    if chance.random() < 0.2:
        line[-5:] = chance.choice([b"!\n", b"!\r\n", b"!\r\r\n", line[-5:-1] + b"\r\n"])
    elif chance.random() < 0.3:
        place = chance.randrange(len(line))
        line[place : place + chance.randrange(3)] = chance.randbytes(chance.randrange(4))
    return bytes(line)


@pytest.mark.parametrize("seed", range(3))
def test_any_bytes_get_the_replies_that_the_stand_in_gives(seed):
    chance = random.Random(seed)
    stream = b"".join(random_line(chance) for _ in range(5000)) + chance.randbytes(100_000)
    console = Console(Board(Machine(Scenario(), 3450, chance)), parse_rig({}, "test").sensors)

    def replies(lines):
        return [(reply.seq, reply.tag, reply.why) for reply in protocol.Parser().feed(lines)]

    answered = replies(run("console", stdin=stream))
    assert answered == replies(console.receive(stream))
    assert len(answered) == len(re.findall(rb"\$[^$\n]*\n", stream))
    assert {why for *_, why in answered} == {"", "crc", "long", "command", "argument", "named", "busy", "run"}

"""The serial protocol of docs/protocol.md: bytes in, events out, no I/O."""

import binascii
import re
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

PROGRAM = "rotabend"
PROTOCOL_VERSION = 1
BAUD = 115_200
MAX_LINE_BYTES = 440
MAX_COUNT = 2**32 - 1
DEFAULT_WAIT_S = 5  # for a relay's motor to show a turn, unless SETUP gives WAIT

# An edge's code has 14 bits of its time, one for its pin and one for its level.
_EDGE_STEP_US = 8
EDGE_WRAP_US = 2**14 * _EDGE_STEP_US
_HOLE_CODE = 0xFFFF

_FRAME = re.compile(rb"\$([\x20-\x23\x25-\x29\x2b-\x7e]+)\*([0-9A-F]{4})\r?$")


class BoardState(StrEnum):
    """Where the board is in its run."""

    IDLE = "idle"
    STARTING = "starting"  # started, and no turn seen yet
    RUNNING = "running"
    STOPPED = "stopped"
    UNKNOWN = "unknown"  # a word of a later firmware


class StopCause(StrEnum):
    """Why the board stopped. docs/protocol.md says when each is given."""

    NONE = "none"
    BREAK_SWITCH = "break_switch"
    BREAK_FAR = "break_far"
    RUNOUT = "runout"
    COMMAND = "command"
    STALL = "stall"
    SIGNAL = "signal"
    FAR_SIGNAL = "far_signal"
    SWITCH_AT_REST = "switch_at_rest"
    SPEED = "speed"
    GUARD = "guard"
    HOT = "hot"
    THERMOMETER = "thermometer"
    RESET = "reset"
    OUTAGE = "outage"
    UNKNOWN = "unknown"  # a word of a later firmware


class Flag(StrEnum):
    """A letter in the `flags` of a status."""

    TURNING = "T"
    BLIND = "B"  # the pulses ceased at speed, and have not come back
    RELAY_ON = "R"
    SWITCH_CLOSED = "S"
    GUARD_CLOSED = "G"
    NEAR_HIGH = "H"
    FAR_HIGH = "F"
    MARK_READS_HIGH = "M"


class LostSensor(StrEnum):
    """The sensor that the board is not following, while the run goes on by the others."""

    NONE = "none"
    NEAR = "near"
    FAR = "far"


_STATES = {state.value: state for state in BoardState}
_STOP_CAUSES = {cause.value: cause for cause in StopCause}
_LOST_SENSORS = {sensor.value: sensor for sensor in LostSensor}


class Status(NamedTuple):
    """One STATUS line. A temperature is None where there is no sensor or it is at fault."""

    seq: int
    ms: int
    total: int
    edge_us: int
    raw: int
    far: int
    motor_c: float | None
    room_c: float | None
    state: BoardState
    cause: StopCause
    at: int
    run: int
    starts: int
    missed: int
    extra: int
    resets: int
    outages: int
    width_us: int
    flags: frozenset[Flag]
    cause_as_sent: str  # for a message, where the cause is unknown
    motor_fault: str = ""
    room_fault: str = ""
    # Firmware 0.1.0 does not send these.
    whole: int | None = None
    awake_ms: int | None = None
    peak_rpm: int | None = None
    odd_rpm: int = 0
    pairs: bool = False
    restless: bool = False
    # Firmware 0.2.0 does not send this either.
    lost: LostSensor | None = None
    # The lowest and the highest voltage on A2, in 256ths of the supply. Reversed if A2 is not read.
    a2_low: int = 255
    a2_high: int = 0
    # When `Board` read the line, on its link's steady clock.
    read_s: float = 0.0

    @property
    def idle(self) -> bool:
        """The run has not been started."""
        return self.state is BoardState.IDLE

    @property
    def starting(self) -> bool:
        """The run is started, and no turn has been seen yet."""
        return self.state is BoardState.STARTING

    @property
    def running(self) -> bool:
        """The run is started, and the shaft has turned."""
        return self.state is BoardState.RUNNING

    @property
    def stopped(self) -> bool:
        """The run has stopped, for the reason in `cause`."""
        return self.state is BoardState.STOPPED

    @property
    def broke(self) -> bool:
        """The board has seen the specimen break."""
        return self.cause in (StopCause.BREAK_SWITCH, StopCause.BREAK_FAR)

    @property
    def final(self) -> bool:
        """A break or the run-out has ended the run, so `at` is its result."""
        return self.broke or self.cause is StopCause.RUNOUT

    @property
    def started(self) -> bool:
        """The run is starting or running."""
        return self.starting or self.running

    @property
    def relay_on(self) -> bool:
        """The board powers the motor's relay."""
        return Flag.RELAY_ON in self.flags

    @property
    def turning(self) -> bool:
        """Marks are coming."""
        return Flag.TURNING in self.flags

    @property
    def blind(self) -> bool:
        """The pulses ceased at speed, so the shaft may still be turning."""
        return Flag.BLIND in self.flags

    @property
    def switch_closed(self) -> bool:
        """The break switch on D4 is closed."""
        return Flag.SWITCH_CLOSED in self.flags

    @property
    def guard_closed(self) -> bool:
        """The guard's switch on D8 is closed."""
        return Flag.GUARD_CLOSED in self.flags

    @property
    def near_high(self) -> bool:
        """The counting sensor on D5 reads high."""
        return Flag.NEAR_HIGH in self.flags

    @property
    def far_high(self) -> bool:
        """The far shaft's sensor on D6 reads high."""
        return Flag.FAR_HIGH in self.flags

    @property
    def mark_reads_high(self) -> bool:
        """The mark is the high level on D5, and the rim is the low one."""
        return Flag.MARK_READS_HIGH in self.flags


class RawEdge(NamedTuple):
    age_us: int  # at the time of its line
    far: bool  # on D6, and not on D5
    high: bool


class Edges(NamedTuple):
    """One EDGES line. None stands in the place of edges for which the board had no room."""

    number: int  # wraps at 256
    us: int
    edges: list[RawEdge | None]
    read_s: float = 0.0


@dataclass(frozen=True)
class Boot:
    """The board has just started."""

    seq: int
    fields: Mapping[str, str]


@dataclass(frozen=True)
class Reply:
    """The answer to the command that carried the same tag. `why` is empty if it was obeyed."""

    seq: int
    tag: int
    why: str
    fields: Mapping[str, str]


@dataclass(frozen=True)
class Unknown:
    """An intact line that this version of the protocol does not have."""

    text: str


@dataclass(frozen=True)
class Garbled:
    """Bytes that are no intact line."""

    data: bytes


Event = Status | Edges | Boot | Reply | Unknown | Garbled


def frame(body: str) -> bytes:
    """A line as it goes on the wire, in either direction."""
    data = body.encode("ascii")
    return b"$%s*%04X\n" % (data, binascii.crc_hqx(data, 0xFFFF))


def command(verb: str, tag: int, arguments: Mapping[str, object]) -> bytes:
    """A command line. It is all upper case, because `d` tells the bootloader to write flash."""
    words = [verb, f"TAG={tag}", *(f"{key}={value}" for key, value in arguments.items())]
    return frame(" ".join(words).upper())


class Parser:
    """Turns the board's bytes into events, however they are split. It holds one line at most."""

    def __init__(self) -> None:
        self._pending = b""

    def feed(self, data: bytes) -> list[Event]:
        *lines, rest = (self._pending + data).split(b"\n")
        self._pending = rest[-MAX_LINE_BYTES:]
        tails = (line[-MAX_LINE_BYTES:] for line in lines)
        return [_parse(tail) for tail in tails if tail.strip()]


def _parse(line: bytes) -> Event:
    # `$` starts a line wherever it stands, so one that follows a cut-off line is still read.
    match = _FRAME.match(line, max(line.rfind(b"$"), 0))
    if not match or binascii.crc_hqx(match[1], 0xFFFF) != int(match[2], 16):
        return Garbled(line)
    text = match[1].decode("ascii")
    kind, *words = text.split(" ")
    try:
        fields = dict([word.split("=") for word in words])
        if kind == "STATUS":
            return _status(fields)
        if kind == "EDGES":
            return _edges(fields)
        if kind == "BOOT":
            return Boot(int(fields["seq"]), fields)
        if kind in ("OK", "ERR"):
            why = "" if kind == "OK" else fields.get("why") or "no reason given"
            return Reply(int(fields["seq"]), int(fields["tag"]), why, fields)
    except (KeyError, ValueError):
        pass
    return Unknown(text)


def _edges(fields: Mapping[str, str]) -> Edges:
    us = int(fields["us"])
    digits = fields["e"]
    codes = (int(digits[place : place + 4], 16) for place in range(0, len(digits), 4))
    return Edges(int(fields["n"]), us, [_raw_edge(code, us) for code in codes])


def edge_code(us: int, *, far: bool, high: bool) -> int:
    """As the board makes it."""
    code = (us % EDGE_WRAP_US // _EDGE_STEP_US) << 2 | far << 1 | high
    return code - 4 if code == _HOLE_CODE else code


def _raw_edge(code: int, line_us: int) -> RawEdge | None:
    if code == _HOLE_CODE:
        return None
    low_bits_us = (code >> 2) * _EDGE_STEP_US
    return RawEdge((line_us - low_bits_us) % EDGE_WRAP_US, bool(code & 2), bool(code & 1))


def _temperature(text: str) -> tuple[float | None, str]:
    if text[-1:].isdigit():
        return float(text), ""
    return None, "" if text == "none" else text


def _number_if_sent(fields: Mapping[str, str], key: str) -> int | None:
    return int(fields[key]) if key in fields else None


def _lost_sensor(fields: Mapping[str, str]) -> LostSensor | None:
    if "lost" not in fields:
        return None
    return _LOST_SENSORS.get(fields["lost"], LostSensor.NONE)


@lru_cache(maxsize=256)
def _flags(letters: str) -> frozenset[Flag]:
    """A letter of a later firmware is left out."""
    return frozenset(flag for flag in Flag if flag.value in letters)


def _status(fields: Mapping[str, str]) -> Status:
    motor_c, motor_fault = _temperature(fields["motor"])
    room_c, room_fault = _temperature(fields["room"])
    return Status(
        seq=int(fields["seq"]),
        ms=int(fields["ms"]),
        total=int(fields["total"]),
        edge_us=int(fields["edge_us"]),
        raw=int(fields["raw"]),
        far=int(fields["far"]),
        motor_c=motor_c,
        room_c=room_c,
        state=_STATES.get(fields["state"], BoardState.UNKNOWN),
        cause=_STOP_CAUSES.get(fields["cause"], StopCause.UNKNOWN),
        at=int(fields["at"]),
        run=int(fields["run"], 16),
        starts=int(fields["starts"]),
        missed=int(fields["missed"]),
        extra=int(fields["extra"]),
        resets=int(fields["resets"]),
        outages=int(fields["outages"]),
        width_us=int(fields["width_us"]),
        flags=_flags(fields["flags"]),
        cause_as_sent=fields["cause"],
        motor_fault=motor_fault,
        room_fault=room_fault,
        whole=_number_if_sent(fields, "whole"),
        awake_ms=_number_if_sent(fields, "awake_ms"),
        peak_rpm=_number_if_sent(fields, "peak"),
        odd_rpm=int(fields.get("odd", 0)),
        pairs=fields.get("pairs") == "1",
        restless=fields.get("restless") == "1",
        lost=_lost_sensor(fields),
        a2_low=int(fields.get("a2_low", 255)),
        a2_high=int(fields.get("a2_high", 0)),
    )

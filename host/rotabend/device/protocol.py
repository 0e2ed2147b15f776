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
MAX_COUNT = 2**32 - 1  # the board's numbers wrap after this
DEFAULT_WAIT_S = 5  # for a relay's motor to show a turn, unless SETUP gives WAIT

# An edge's code has 16 bits. Bit 0 is the new level, bit 1 is the pin, and the other 14 are the time.
_HIGH_BIT = 0b01
_FAR_BIT = 0b10
_TIME_SHIFT = 2
_EDGE_STEP_US = 8
EDGE_WRAP_US = 2**14 * _EDGE_STEP_US
_HOLE_CODE = 0xFFFF  # stands where the board had no room for some edges
_DIGITS_PER_EDGE = 4

# The board sends these two as `a2_low` and `a2_high` while it does not read A2.
_UNREAD_A2_LOW = 255
_UNREAD_A2_HIGH = 0

_CRC_START = 0xFFFF  # of CRC-16/CCITT-FALSE
# A line is `$BODY*CRC`. The body is printable ASCII with no `$` and no `*`.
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
    """One STATUS line. docs/protocol.md defines each field. The counts are running totals of this run."""

    seq: int  # the line's number
    ms: int  # since the board started
    total: int  # turns counted on D5
    edge_us: int  # the board's time of the turn that made `total`
    raw: int  # rising edges on D5, before filtering
    far: int  # turns counted on D6
    motor_c: float | None  # None where there is no sensor, or it is at fault
    room_c: float | None
    state: BoardState
    cause: StopCause
    at: int  # `total` at the moment of the stop
    run: int  # the host's token for this run, or 0 for none
    starts: int
    missed: int  # the most turns that can be missing from `total`
    extra: int  # pulses between two marks, which were not counted
    resets: int
    outages: int
    width_us: int  # how long the mark was last in view
    flags: frozenset[Flag]
    cause_as_sent: str  # for a message, where the cause is unknown
    motor_fault: str = ""  # "open" or "short", if the thermometer is at fault
    room_fault: str = ""

    # Firmware 0.1.0 does not send these.
    whole: int | None = None  # the last `total` at which a sensor showed the specimen whole
    awake_ms: int | None = None  # how long the board has been running in this run, across resets
    peak_rpm: int | None = None
    odd_rpm: int = 0  # a level speed that the motor cannot have, or 0 for none
    pairs: bool = False  # each pulse with a gap in it is counted as two marks
    restless: bool = False  # edges with no rhythm have come for over 3 s

    # Firmware 0.2.0 does not send these either.
    lost: LostSensor | None = None
    # The lowest and the highest voltage on A2, in 256ths of the supply. Low is above high if A2 is not read.
    a2_low: int = _UNREAD_A2_LOW
    a2_high: int = _UNREAD_A2_HIGH

    read_s: float = 0.0  # when `Board` read the line, on its link's clock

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
    """One change of level on a sensor's pin, as the board sent it."""

    age_us: int  # at the time of its line. It wraps at `EDGE_WRAP_US`
    far: bool  # on D6, and not on D5
    high: bool  # the new level


class Edges(NamedTuple):
    """One EDGES line. None stands in the place of edges for which the board had no room."""

    number: int  # wraps at 256
    us: int  # the board's time when the line began
    edges: list[RawEdge | None]  # oldest first
    read_s: float = 0.0  # when `Board` read the line, on its link's clock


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
    """Bytes that do not make an intact line."""

    data: bytes


Event = Status | Edges | Boot | Reply | Unknown | Garbled


def frame(body: str) -> bytes:
    """A line as it goes on the wire, in either direction."""
    data = body.encode("ascii")
    return b"$%s*%04X\n" % (data, binascii.crc_hqx(data, _CRC_START))


def command(verb: str, tag: int, arguments: Mapping[str, object]) -> bytes:
    """A command line. It is all upper case, because `d` tells the bootloader to write flash."""
    words = [verb, f"TAG={tag}"]
    for key, value in arguments.items():
        words.append(f"{key}={value}")
    return frame(" ".join(words).upper())


class Parser:
    """Turns the board's bytes into events, however they are split. It holds one line at most."""

    def __init__(self) -> None:
        self._pending = b""

    def feed(self, data: bytes) -> list[Event]:
        """One event for each line that these bytes complete, unless it is blank. No bytes make it raise."""
        *lines, unfinished = (self._pending + data).split(b"\n")
        self._pending = unfinished[-MAX_LINE_BYTES:]
        events = []
        for line in lines:
            tail = line[-MAX_LINE_BYTES:]
            if tail.strip():
                events.append(_parse(tail))
        return events


def _parse(line: bytes) -> Event:
    # `$` starts a line wherever it stands, so a line that follows a cut-off one is still read.
    start = max(line.rfind(b"$"), 0)
    match = _FRAME.match(line, start)
    if not match:
        return Garbled(line)
    body, crc_digits = match.groups()
    if binascii.crc_hqx(body, _CRC_START) != int(crc_digits, 16):
        return Garbled(line)

    text = body.decode("ascii")
    kind, *words = text.split(" ")
    try:
        fields = dict([word.split("=") for word in words])
        if kind == "STATUS":
            return _status(fields)
        if kind == "EDGES":
            return _edges(fields)
        if kind == "BOOT":
            return Boot(int(fields["seq"]), fields)
        if kind == "OK":
            return _reply(fields, why="")
        if kind == "ERR":
            return _reply(fields, why=fields.get("why") or "no reason given")
    except (KeyError, ValueError):
        pass  # a field is missing, or has a form that this version does not know
    return Unknown(text)


def _reply(fields: Mapping[str, str], why: str) -> Reply:
    return Reply(int(fields["seq"]), int(fields["tag"]), why, fields)


def _edges(fields: Mapping[str, str]) -> Edges:
    line_us = int(fields["us"])
    digits = fields["e"]
    edges = []
    for start in range(0, len(digits), _DIGITS_PER_EDGE):
        code = int(digits[start : start + _DIGITS_PER_EDGE], 16)
        edges.append(_raw_edge(code, line_us))
    return Edges(int(fields["n"]), line_us, edges)


def edge_code(us: int, *, far: bool, high: bool) -> int:
    """The code that the board sends for an edge at this time of its clock."""
    time_steps = us % EDGE_WRAP_US // _EDGE_STEP_US
    code = time_steps << _TIME_SHIFT
    if far:
        code |= _FAR_BIT
    if high:
        code |= _HIGH_BIT
    if code == _HOLE_CODE:
        code -= 1 << _TIME_SHIFT  # one step earlier, so that it is not read as a hole
    return code


def _raw_edge(code: int, line_us: int) -> RawEdge | None:
    if code == _HOLE_CODE:
        return None
    wrapped_time_us = (code >> _TIME_SHIFT) * _EDGE_STEP_US
    age_us = (line_us - wrapped_time_us) % EDGE_WRAP_US
    far = bool(code & _FAR_BIT)
    high = bool(code & _HIGH_BIT)
    return RawEdge(age_us, far, high)


def _temperature(text: str) -> tuple[float | None, str]:
    """The temperature in °C, and the sensor's fault. A sensor that is not fitted has neither."""
    if text[-1:].isdigit():
        return float(text), ""
    if text == "none":
        return None, ""
    return None, text


def _number_if_sent(fields: Mapping[str, str], key: str) -> int | None:
    if key not in fields:
        return None
    return int(fields[key])


def _lost_sensor(fields: Mapping[str, str]) -> LostSensor | None:
    if "lost" not in fields:
        return None
    return _LOST_SENSORS.get(fields["lost"], LostSensor.NONE)


@lru_cache(maxsize=256)
def _flags(letters: str) -> frozenset[Flag]:
    """A letter that only a later firmware knows is left out."""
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
        a2_low=int(fields.get("a2_low", _UNREAD_A2_LOW)),
        a2_high=int(fields.get("a2_high", _UNREAD_A2_HIGH)),
    )

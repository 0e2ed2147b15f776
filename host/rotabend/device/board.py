"""Talking to one board over a link that may drop.

Each command is repeated until the board answers it. A port that is lost is opened again, and the board on it
must then say which one it is.
"""

import secrets
from collections import deque
from collections.abc import Callable, Mapping
from typing import NamedTuple

from rotabend.device.link import Link, LinkLostError
from rotabend.device.protocol import (
    PROGRAM,
    PROTOCOL_VERSION,
    Boot,
    Edges,
    Garbled,
    Parser,
    Reply,
    Status,
    command,
)
from rotabend.errors import FirmwareError, RigError
from rotabend.language.message import by_face, say

# Opening the port may reset the board, which then takes two seconds to speak. Both waits allow for that.
ANSWER_S = 8.0  # the usual wait for an answer
LISTEN_S = 4.0  # a shorter wait, for a board that may well have no firmware
STALE_S = 2.0  # a status that is older than this no longer describes the rig

_LONG_AGO_S = -ANSWER_S  # a time before the link's clock began, for what has not happened yet
_RESEND_AFTER_S = 0.5
_RECENTLY_HEARD_S = 0.3  # a board that has been silent for longer may be in its bootloader
_REOPEN_SILENT_PORT_S = 5.0
_REOPEN_LOST_PORT_S = 1.0
_LEAVE_WRONG_BOARD_S = 10.0  # the port of another board stays closed for this much longer
_LONGEST_POLL_GAP_S = 1.0  # after a longer gap between two polls, lines may have been lost
_STORE_ID_MS = 700  # for the board to write its EEPROM twice
_RENEW_STREAM_S = 0.5  # a reset or an INFO turns TRACE and LEVEL off, so they are asked for again

_SEQ_MODULUS = 0x10000  # `seq` has 16 bits
_LARGEST_TAG = 0xFFFF
_LARGEST_ID = 0xFFFFFFFF
_NO_ID = "00000000"
_SAMPLE_BYTES = 40  # of what unknown firmware sends, to show in an error
_DAMAGED_COMMAND = ("crc", "long", "command")  # the replies to a command that did not arrive as it was sent
_FLASH_ADVICE = by_face(
    terminal=say("`rotabend flash` writes this version's firmware."),
    window=say("“Write the firmware” gives the board this version's."),
)


class Identity(NamedTuple):
    """Which board it is, and what its firmware can do."""

    board: str  # its id, as 8 hex digits
    firmware: str  # the version
    most_marks: int  # that it can count in one turn
    obeys_variable: bool = False  # the arguments VARIABLE and WAIT of SETUP, since firmware 0.3.0
    traces: bool = False  # it obeys TRACE and LEVEL

    @property
    def trusts_switch(self) -> bool:
        """Whether a closed break switch overrules the far sensor. This also came with firmware 0.3.0."""
        return self.obeys_variable


class CommandOutcome(NamedTuple):
    """The board has answered a command. `why` is the reason for a refusal, and is empty if it obeyed."""

    verb: str
    why: str


class PortLost(NamedTuple):
    """The port has gone away. `Board.poll` keeps trying to open it again."""

    error: str  # in the system's words


class BoardBack(NamedTuple):
    """The same board answers again, perhaps on a port with another name."""

    board: str
    port: str


class WrongBoard(NamedTuple):
    """Another board has answered in the place of ours, and is refused."""

    port: str
    program: str
    protocol: str
    board: str
    expected: str


LinkEvent = PortLost | BoardBack | WrongBoard
BoardEvents = list[Status | CommandOutcome | LinkEvent]


class _Command(NamedTuple):
    verb: str
    tag: int
    line: bytes


class Board:
    """One board on one link. It reads and writes only inside `poll`, which every method that waits calls.

    Until the board has said which one it is, only INFO is sent, and no status is passed on. Every method that
    waits raises RigError if the board does not answer in time. All times are on the link's clock.
    """

    def __init__(self, link: Link) -> None:
        now_s = link.clock_s()
        self.link = link
        self.identity: Identity | None = None
        self.last_status: Status | None = None  # even of a board that has not said which one it is
        self.lost_lines = 0
        self.opened_s = now_s
        # The port has been open and read without a pause since this time. So any silence was the board's own.
        self.listening_since_s = now_s
        self.dropped = False  # whether the port has ever gone away

        self._is_open = True
        self._reopen_tried_s = now_s
        self._polled_s = now_s

        self._parser = Parser()
        self._last_seq: int | None = None
        self._heard_s = _LONG_AGO_S  # when the last intact line came
        self._status_s = now_s  # when the last status was passed on
        self._first_bytes = b""

        # The tags start at random, so that a reply to an earlier program is not taken for ours.
        self._last_tag = secrets.randbelow(0x8000)
        self._unanswered_info: _Command | None = self._new_command("INFO", {})
        self._queue: deque[_Command] = deque()
        self._sent_s = _LONG_AGO_S

        self._edge_listener: Callable[[Edges | Status], None] | None = None
        # The streams that are wanted, TRACE or LEVEL, and when each was last seen or asked for.
        self._streams_s: dict[str, float] = {}

    @property
    def stale_s(self) -> float | None:
        """The age of the last status, if that is over `STALE_S`. None while the statuses are fresh."""
        age_s = self.link.clock_s() - self._status_s
        if age_s > STALE_S:
            return age_s
        return None

    def identify(self, wait_s: float = ANSWER_S) -> Identity:
        """Wait for the board, and raise FirmwareError unless it has our firmware. It changes nothing."""
        self._poll_until(lambda _: self.identity is not None, wait_s)
        assert self.identity
        return self.identity

    def connect(self) -> Identity:
        """Identify the board, and give it an id if it has none."""
        self.identity = self.identify()
        if self.identity.board == _NO_ID:
            new_id = f"{1 + secrets.randbelow(_LARGEST_ID - 1):08X}"
            self.ask("NAME", {"board": new_id})
            self.identity = self.identity._replace(board=new_id)
            # A board that lost its power before it had stored the id would come back as a wrong board.
            named_ms = self.status().ms
            self.status(lambda status: not 0 <= status.ms - named_ms < _STORE_ID_MS)
        return self.identity

    def check_marks(self, marks_per_turn: int) -> None:
        """Raise FirmwareError if the firmware would ignore this setting, and count each mark as a turn."""
        assert self.identity
        if marks_per_turn > self.identity.most_marks:
            problem = say(
                "The board on {port} has firmware {version}, which "
                "cannot count {marks} marks a turn. Update it.",
                port=self.link.name,
                version=self.identity.firmware,
                marks=marks_per_turn,
            )
            raise FirmwareError(problem, _FLASH_ADVICE)

    def check_variable(self) -> None:
        """Raise FirmwareError if the firmware would stop the motor for a variable speed or a slow start."""
        assert self.identity
        if not self.identity.obeys_variable:
            problem = say(
                "The board on {port} has firmware {version}, which cannot follow a variable speed "
                "or another time to start. Update it.",
                port=self.link.name,
                version=self.identity.firmware,
            )
            raise FirmwareError(problem, _FLASH_ADVICE)

    def check_traces(self) -> None:
        """Raise FirmwareError if the firmware cannot send the sensors' edges."""
        assert self.identity
        if not self.identity.traces:
            problem = say(
                "The board on {port} has firmware {version}, which cannot send its edges. Update it.",
                port=self.link.name,
                version=self.identity.firmware,
            )
            raise FirmwareError(problem, _FLASH_ADVICE)

    def send_edges_to(self, listener: Callable[[Edges | Status], None]) -> None:
        """Have `poll` call the listener with each status, and with each line of edges if there are any."""
        self._edge_listener = listener
        self._streams_s.setdefault("TRACE", _LONG_AGO_S)

    def read_levels(self) -> None:
        """Ask for the voltages on A2 in every later status. Firmware that cannot read them is not asked."""
        self._streams_s.setdefault("LEVEL", _LONG_AGO_S)

    def status(self, wanted: Callable[[Status], bool] = lambda _: True) -> Status:
        """Wait for a new status that is `wanted`. If several come together, return the latest."""

        def wanted_statuses(events: BoardEvents) -> list[Status]:
            return [event for event in events if isinstance(event, Status) and wanted(event)]

        events = self._poll_until(lambda events: bool(wanted_statuses(events)))
        return wanted_statuses(events)[-1]

    def ask(self, verb: str, arguments: Mapping[str, object]) -> None:
        """Send a command and wait until it is obeyed. Raises RigError if the board refuses it.

        The statuses that come meanwhile are dropped.
        """
        self.send(verb, arguments)
        for event in self._poll_until(lambda _: not self._queue):
            if isinstance(event, CommandOutcome) and event.why:
                raise RigError(
                    say(
                        "The board on {port} refused {verb} ({why}): unplug it, plug it in again and retry.",
                        port=self.link.name,
                        verb=event.verb,
                        why=event.why,
                    )
                )

    def send(self, verb: str, arguments: Mapping[str, object]) -> None:
        """Have `poll` repeat a command until it is answered. STOP replaces every command that is waiting."""
        if verb == "STOP":
            self._queue.clear()
            self._sent_s = _LONG_AGO_S
        self._queue.append(self._new_command(verb, arguments))

    def withdraw(self, verb: str) -> None:
        """Stop repeating a command. It may have been obeyed already."""
        self._queue = deque(queued for queued in self._queue if queued.verb != verb)

    def poll(self) -> BoardEvents:
        """Send what is due, read for a tenth of a second at most, and try to get a lost port back."""
        events: BoardEvents = []
        try:
            if self._is_open:
                self._send_what_is_due()
            self._read(events)
        except LinkLostError as error:
            if self._is_open:
                self.dropped = True
                events.append(PortLost(str(error)))
            self._is_open = False

        now_s = self.link.clock_s()
        was_paused = now_s - self._polled_s > _LONGEST_POLL_GAP_S
        if was_paused or not self._is_open:
            self.listening_since_s = now_s
        self._polled_s = now_s
        if self._should_reopen(now_s):
            self._reopen(now_s)
        return events

    def _should_reopen(self, now_s: float) -> bool:
        if self.identity is None:
            return False
        silent_s = now_s - max(self._heard_s, self._reopen_tried_s)
        if silent_s > _REOPEN_SILENT_PORT_S:
            return True
        return not self._is_open and now_s - self._reopen_tried_s > _REOPEN_LOST_PORT_S

    def _reopen(self, now_s: float) -> None:
        self._is_open = self.link.reopen()
        self._reopen_tried_s = now_s
        self._unanswered_info = self._new_command("INFO", {})  # another board may be on this port
        self._parser = Parser()
        self._last_seq = None

    def _new_command(self, verb: str, arguments: Mapping[str, object]) -> _Command:
        tag = self._last_tag % _LARGEST_TAG + 1  # never 0, which the board gives to a tag that it cannot read
        self._last_tag = tag
        return _Command(verb, tag, command(verb, tag, arguments))

    def _send_what_is_due(self) -> None:
        now_s = self.link.clock_s()
        if now_s - self._heard_s >= _RECENTLY_HEARD_S:
            return  # a bootloader would take our bytes for its own commands
        if self._unanswered_info:
            self._repeat(self._unanswered_info, now_s)
        elif self._queue:
            self._repeat(self._queue[0], now_s)
        else:
            self._renew_streams(now_s)

    def _repeat(self, unanswered: _Command, now_s: float) -> None:
        if now_s - self._sent_s >= _RESEND_AFTER_S:
            self._sent_s = now_s
            self.link.write(unanswered.line)

    def _renew_streams(self, now_s: float) -> None:
        """TRACE and LEVEL stay out of the queue, so that they delay no command. Their data answer them."""
        if self.identity is None or not self.identity.traces:
            return
        for verb, last_s in self._streams_s.items():
            if now_s - last_s > _RENEW_STREAM_S:
                self._streams_s[verb] = now_s
                self.link.write(self._new_command(verb, {}).line)

    def _read(self, events: BoardEvents) -> None:
        data = self.link.read()
        now_s = self.link.clock_s()
        if self.identity is None:
            self._first_bytes = (self._first_bytes + data)[:_SAMPLE_BYTES]
        for line in self._parser.feed(data):
            if isinstance(line, Garbled):
                continue
            self._heard_s = now_s
            if isinstance(line, Status):
                self._take_status(line._replace(read_s=now_s), events)
            elif isinstance(line, Edges):
                self._take_edges(line._replace(read_s=now_s))
            elif isinstance(line, Boot):
                self._take_boot(line)
            elif isinstance(line, Reply):
                self._take_reply(line, events)

    def _count_lost_lines(self, seq: int) -> None:
        if self._last_seq is not None:
            skipped = (seq - self._last_seq - 1) % _SEQ_MODULUS
            if skipped < _SEQ_MODULUS // 2:  # a larger step is one backwards, as after a reset
                self.lost_lines += skipped
        self._last_seq = seq

    def _take_status(self, status: Status, events: BoardEvents) -> None:
        self._count_lost_lines(status.seq)
        self.last_status = status
        if self._unanswered_info:
            return
        self._status_s = status.read_s
        has_levels = status.a2_low <= status.a2_high
        if has_levels and "LEVEL" in self._streams_s:
            self._streams_s["LEVEL"] = status.read_s
        if self._edge_listener:
            self._edge_listener(status)
        events.append(status)

    def _take_edges(self, edges: Edges) -> None:
        if self._unanswered_info:
            return
        if "TRACE" in self._streams_s:
            self._streams_s["TRACE"] = edges.read_s
        if self._edge_listener:
            self._edge_listener(edges)

    def _take_boot(self, boot: Boot) -> None:
        self._last_seq = boot.seq
        if self.identity and not _is_same_board(boot.fields, self.identity):
            self._unanswered_info = self._new_command("INFO", {})

    def _take_reply(self, reply: Reply, events: BoardEvents) -> None:
        self._count_lost_lines(reply.seq)
        if reply.why in _DAMAGED_COMMAND:
            return  # the command will be repeated
        if self._unanswered_info:
            if reply.tag == self._unanswered_info.tag:
                self._sent_s = _LONG_AGO_S
                self._take_info(reply.fields, events)
        elif self._queue and reply.tag == self._queue[0].tag:
            self._sent_s = _LONG_AGO_S
            answered = self._queue.popleft()
            events.append(CommandOutcome(answered.verb, reply.why))

    def _take_info(self, fields: Mapping[str, str], events: BoardEvents) -> None:
        if self.identity is None:
            _check_firmware(fields, self.link.name)
            self.identity = _read_identity(fields)
            self._unanswered_info = None
        elif _is_same_board(fields, self.identity):
            events.append(BoardBack(self.identity.board, self.link.name))
            self._unanswered_info = None
        else:
            wrong_board = WrongBoard(
                port=self.link.name,
                program=fields.get("name", "?"),
                protocol=fields.get("protocol", "?"),
                board=fields.get("board", "?"),
                expected=self.identity.board,
            )
            events.append(wrong_board)
            # The other board's own recorder may be looking for it, so its port is left free for a while.
            self.link.close()
            self._is_open = False
            self._reopen_tried_s = self.link.clock_s() + _LEAVE_WRONG_BOARD_S

    def _poll_until(self, is_done: Callable[[BoardEvents], bool], wait_s: float = ANSWER_S) -> BoardEvents:
        """Return the events of the last poll alone."""
        deadline_s = self.link.clock_s() + wait_s
        while True:
            events = self.poll()
            if is_done(events):
                return events
            lost_for_good = self.identity is None and not self._is_open  # only a known board is looked for
            if self.link.clock_s() > deadline_s or lost_for_good:
                raise self._no_answer_error()

    def _no_answer_error(self) -> RigError:
        port = self.link.name
        if not self._is_open:
            return RigError(
                say("The board on {port} went away: check its USB cable and try again.", port=port)
            )
        never_heard = self._heard_s < 0
        if never_heard and self._first_bytes:
            sample = ascii(self._first_bytes.decode("ascii", "replace"))
            return FirmwareError(
                say("The board on {port} runs other firmware (it says {sample}).", port=port, sample=sample),
                _FLASH_ADVICE,
            )
        return FirmwareError(
            say("No answer on {port}: check that it is the rig's port.", port=port),
            by_face(terminal=say("`rotabend ports` lists the boards.")),
            _FLASH_ADVICE,
        )


def _read_identity(fields: Mapping[str, str]) -> Identity:
    most_marks = 1  # firmware 0.1.0 does not send `marks`
    if fields.get("marks", "").isdigit():
        most_marks = int(fields["marks"])
    return Identity(
        board=fields.get("board", _NO_ID),
        firmware=fields.get("firmware", ""),
        most_marks=most_marks,
        obeys_variable=fields.get("variable") == "1",
        traces=fields.get("trace") == "1",
    )


def _is_same_board(fields: Mapping[str, str], identity: Identity) -> bool:
    expected = {"name": PROGRAM, "protocol": str(PROTOCOL_VERSION), "board": identity.board}
    return all(fields.get(key) == value for key, value in expected.items())


def _check_firmware(fields: Mapping[str, str], port: str) -> None:
    if fields.get("name") != PROGRAM:
        name = fields.get("name", "?")
        problem = say("The board on {port} runs other firmware ({name}).", port=port, name=name)
        raise FirmwareError(problem, _FLASH_ADVICE)
    if fields.get("protocol") != str(PROTOCOL_VERSION):
        problem = say(
            "The board on {port} speaks protocol {other}, and this program speaks {ours}.",
            port=port,
            other=fields.get("protocol", "?"),
            ours=PROTOCOL_VERSION,
        )
        raise FirmwareError(problem, _FLASH_ADVICE)

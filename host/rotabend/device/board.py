"""Talking to one board over a link that may drop: commands are repeated, and the board is known again."""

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

ANSWER_S = 8.0  # opening the port may reset the board, which then takes two seconds to speak
LISTEN_S = 4.0  # enough for that, where silence is likely
STALE_S = 2.0
_RESEND_S = 0.5
_JUST_SPOKE_S = 0.3  # a board that has been silent for longer may be in its bootloader
_SILENT_PORT_S = 5.0
_RETRY_S = 1.0
_PAUSE_S = 1.0
_STORE_MS = 700  # for the board to write its EEPROM twice
_RETRY_STRANGER_S = 10.0
_ASK_AGAIN_S = 0.5  # for the edges or the levels, which a reset or an INFO turns off
_DAMAGED = ("crc", "long", "command")  # replies to a command that did not arrive as it was sent
_NO_ID = "00000000"
_FLASH = by_face(
    terminal=say("`rotabend flash` writes this version's firmware."),
    window=say("“Write the firmware” gives the board this version's."),
)


class Identity(NamedTuple):
    board: str
    firmware: str
    most_marks: int
    obeys_variable: bool = False  # the arguments VARIABLE and WAIT of SETUP, since firmware 0.3.0
    traces: bool = False  # it obeys TRACE and LEVEL

    @property
    def trusts_switch(self) -> bool:
        """Whether a closed break switch outweighs the far sensor. That came in the same firmware."""
        return self.obeys_variable


class CommandOutcome(NamedTuple):
    """`why` is empty if the command was obeyed."""

    verb: str
    why: str


class PortLost(NamedTuple):
    error: str  # in the system's words


class BoardBack(NamedTuple):
    board: str
    port: str


class WrongBoard(NamedTuple):
    """Another board has answered in the place of ours, and is refused."""

    port: str
    program: str
    protocol: str
    board: str
    expected: str


LinkNews = PortLost | BoardBack | WrongBoard
News = list[Status | CommandOutcome | LinkNews]


class _Command(NamedTuple):
    verb: str
    tag: int
    line: bytes


class Board:
    """Nothing is passed on, and nothing but INFO is sent, until the board has said which one it is."""

    def __init__(self, link: Link) -> None:
        self.link = link
        self.identity: Identity | None = None
        self.last_status: Status | None = None  # even of a board that has not said which one it is
        self.lost_lines = 0
        # Since when the port has been open and read without a pause, so that silence is the board's own.
        self.listening_since_s = self.opened_s = self._polled_s = link.clock_s()
        self.dropped = False  # whether the port has ever gone away
        self._parser = Parser()
        self._tag = secrets.randbelow(0x8000)  # so that a reply to an earlier program is not taken for ours
        self._queue: deque[_Command] = deque()
        self._hello: _Command | None = self._command("INFO", {})
        self._seq: int | None = None
        self._tried_s = self._status_s = link.clock_s()
        self._sent_s = self._spoke_s = -ANSWER_S
        self._open = True
        self._overheard = b""
        self._listener: Callable[[Edges | Status], None] | None = None
        self._wanted_s: dict[str, float] = {}  # TRACE and LEVEL: when each was last obeyed or asked for

    @property
    def stale_s(self) -> float | None:
        """How long ago the last status came, once that is too long."""
        age_s = self.link.clock_s() - self._status_s
        return age_s if age_s > STALE_S else None

    def identify(self, wait_s: float = ANSWER_S) -> Identity:
        """Wait for the board, and check its firmware. This changes nothing on it."""
        self._wait(lambda _: self.identity is not None, wait_s)
        assert self.identity
        return self.identity

    def connect(self) -> Identity:
        """Identify the board, and give it an id if it has none."""
        self.identity = self.identify()
        if self.identity.board == _NO_ID:
            name = f"{1 + secrets.randbelow(0xFFFFFFFE):08X}"
            self.ask("NAME", {"board": name})
            self.identity = self.identity._replace(board=name)
            first_ms = self.status().ms  # without its id, a board that lost its power would be a stranger
            self.status(lambda status: not 0 <= status.ms - first_ms < _STORE_MS)
        return self.identity

    def check_marks(self, marks_per_turn: int) -> None:
        """Older firmware would ignore the setting, and count each mark as a turn."""
        assert self.identity
        if marks_per_turn > self.identity.most_marks:
            raise FirmwareError(
                say(
                    "The board on {port} has firmware {version}, which "
                    "cannot count {marks} marks a turn. Update it.",
                    port=self.link.name,
                    version=self.identity.firmware,
                    marks=marks_per_turn,
                ),
                _FLASH,
            )

    def check_variable(self) -> None:
        """Older firmware would ignore a variable speed or a slow start, and stop the motor for them."""
        assert self.identity
        if not self.identity.obeys_variable:
            raise FirmwareError(
                say(
                    "The board on {port} has firmware {version}, which cannot follow a variable speed "
                    "or another time to start. Update it.",
                    port=self.link.name,
                    version=self.identity.firmware,
                ),
                _FLASH,
            )

    def check_traces(self) -> None:
        assert self.identity
        if not self.identity.traces:
            raise FirmwareError(
                say(
                    "The board on {port} has firmware {version}, which cannot send its edges. Update it.",
                    port=self.link.name,
                    version=self.identity.firmware,
                ),
                _FLASH,
            )

    def send_edges_to(self, listener: Callable[[Edges | Status], None]) -> None:
        """From now on it gets each line of edges, if the firmware has them, and each status."""
        self._listener = listener
        self._wanted_s.setdefault("TRACE", -ANSWER_S)

    def read_levels(self) -> None:
        """From now on each status has the voltages on A2, if the firmware reads them."""
        self._wanted_s.setdefault("LEVEL", -ANSWER_S)

    def status(self, wanted: Callable[[Status], bool] = lambda _: True) -> Status:
        """Wait for a status to come."""
        news = self._wait(lambda news: any(isinstance(item, Status) and wanted(item) for item in news))
        return [item for item in news if isinstance(item, Status) and wanted(item)][-1]

    def ask(self, verb: str, arguments: Mapping[str, object]) -> None:
        """Send a command and wait until it is obeyed. The statuses that come meanwhile are dropped."""
        self.send(verb, arguments)
        for item in self._wait(lambda _: not self._queue):
            if isinstance(item, CommandOutcome) and item.why:
                raise RigError(
                    say(
                        "The board on {port} refused {verb} ({why}): unplug it, plug it in again and retry.",
                        port=self.link.name,
                        verb=item.verb,
                        why=item.why,
                    )
                )

    def send(self, verb: str, arguments: Mapping[str, object]) -> None:
        """Have `poll` repeat a command until it is answered. STOP takes the place of all that waits."""
        if verb == "STOP":
            self._queue.clear()
            self._sent_s = -ANSWER_S
        self._queue.append(self._command(verb, arguments))

    def withdraw(self, verb: str) -> None:
        """Stop repeating a command. It may have been obeyed already."""
        self._queue = deque(each for each in self._queue if each.verb != verb)

    def poll(self) -> News:
        """Read for a moment, send what is due, and get a lost port back."""
        news: News = []
        try:
            if self._open:
                self._write()
            self._read(news)
        except LinkLostError as error:
            if self._open:
                self.dropped = True
                news.append(PortLost(str(error)))
            self._open = False
        now_s = self.link.clock_s()
        if not self._open or now_s - self._polled_s > _PAUSE_S:
            self.listening_since_s = now_s
        self._polled_s = now_s
        silent = now_s - max(self._spoke_s, self._tried_s) > _SILENT_PORT_S
        if self.identity and (silent or (not self._open and now_s - self._tried_s > _RETRY_S)):
            self._open, self._tried_s = self.link.reopen(), now_s
            self._hello, self._parser, self._seq = self._command("INFO", {}), Parser(), None
        return news

    def _command(self, verb: str, arguments: Mapping[str, object]) -> _Command:
        self._tag = self._tag % 0xFFFF + 1
        return _Command(verb, self._tag, command(verb, self._tag, arguments))

    def _write(self) -> None:
        now_s = self.link.clock_s()
        if now_s - self._spoke_s >= _JUST_SPOKE_S:
            return
        due = self._hello or (self._queue[0] if self._queue else None)
        if due is None:
            self._ask_for_wanted(now_s)
        elif now_s - self._sent_s >= _RESEND_S:
            self._sent_s = now_s
            self.link.write(due.line)

    def _ask_for_wanted(self, now_s: float) -> None:
        """Outside the queue, so that no command waits for these. What the board sends is their answer."""
        if not (self.identity and self.identity.traces):
            return
        for verb, since_s in self._wanted_s.items():
            if now_s - since_s > _ASK_AGAIN_S:
                self._wanted_s[verb] = now_s
                self.link.write(self._command(verb, {}).line)

    def _pass_on(self, line: Edges | Status) -> None:
        verb = "TRACE" if isinstance(line, Edges) else "LEVEL"
        if verb in self._wanted_s and (isinstance(line, Edges) or line.a2_low <= line.a2_high):
            self._wanted_s[verb] = line.read_s
        if self._listener:
            self._listener(line)

    def _read(self, news: News) -> None:
        data = self.link.read()
        now_s = self.link.clock_s()
        if self.identity is None:
            self._overheard = (self._overheard + data)[:40]
        for event in self._parser.feed(data):
            if isinstance(event, Garbled):
                continue
            self._spoke_s = now_s
            if isinstance(event, Status | Reply | Boot):
                if self._seq is not None and not isinstance(event, Boot):
                    skipped = (event.seq - self._seq - 1) & 0xFFFF
                    self.lost_lines += skipped if skipped < 0x8000 else 0
                self._seq = event.seq
            if isinstance(event, Status):
                self.last_status = event._replace(read_s=now_s)
                if not self._hello:
                    self._status_s = now_s
                    self._pass_on(self.last_status)
                    news.append(self.last_status)
            elif isinstance(event, Edges) and not self._hello:
                self._pass_on(event._replace(read_s=now_s))
            elif isinstance(event, Boot) and self.identity and not self._is_ours(event.fields):
                self._hello = self._command("INFO", {})
            elif isinstance(event, Reply) and event.why not in _DAMAGED:
                self._answered(event, news)

    def _answered(self, reply: Reply, news: News) -> None:
        if self._hello and reply.tag == self._hello.tag:
            self._sent_s = -ANSWER_S
            self._recognise(reply.fields, news)
        elif not self._hello and self._queue and reply.tag == self._queue[0].tag:
            self._sent_s = -ANSWER_S
            news.append(CommandOutcome(self._queue.popleft().verb, reply.why))

    def _recognise(self, fields: Mapping[str, str], news: News) -> None:
        if self.identity is None:
            _check_firmware(fields, self.link.name)
            self.identity = Identity(
                board=fields.get("board", _NO_ID),
                firmware=fields.get("firmware", ""),
                most_marks=_most_marks(fields),
                obeys_variable=fields.get("variable") == "1",
                traces=fields.get("trace") == "1",
            )
        elif self._is_ours(fields):
            news.append(BoardBack(self.identity.board, self.link.name))
        else:
            program, protocol, board = (fields.get(key, "?") for key in ("name", "protocol", "board"))
            news.append(WrongBoard(self.link.name, program, protocol, board, self.identity.board))
            # Its own recorder may be looking for it.
            self.link.close()
            self._open, self._tried_s = False, self.link.clock_s() + _RETRY_STRANGER_S
            return
        self._hello = None

    def _is_ours(self, fields: Mapping[str, str]) -> bool:
        if self.identity is None:
            return False
        ours = {"name": PROGRAM, "protocol": str(PROTOCOL_VERSION), "board": self.identity.board}
        return all(fields.get(key) == value for key, value in ours.items())

    def _wait(self, done: Callable[[News], bool], wait_s: float = ANSWER_S) -> News:
        deadline_s = self.link.clock_s() + wait_s
        while True:
            news = self.poll()
            if done(news):
                return news
            if self.link.clock_s() > deadline_s or not (self._open or self.identity):
                raise self._no_answer()

    def _no_answer(self) -> RigError:
        port = self.link.name
        if not self._open:
            return RigError(
                say("The board on {port} went away: check its USB cable and try again.", port=port)
            )
        if self._spoke_s < 0 and self._overheard:
            sample = ascii(self._overheard.decode("ascii", "replace"))
            return FirmwareError(
                say("The board on {port} runs other firmware (it says {sample}).", port=port, sample=sample),
                _FLASH,
            )
        return FirmwareError(
            say("No answer on {port}: check that it is the rig's port.", port=port),
            by_face(terminal=say("`rotabend ports` lists the boards.")),
            _FLASH,
        )


def _most_marks(fields: Mapping[str, str]) -> int:
    marks = fields.get("marks", "")
    return int(marks) if marks.isdigit() else 1


def _check_firmware(fields: Mapping[str, str], port: str) -> None:
    if fields.get("name") != PROGRAM:
        name = fields.get("name", "?")
        raise FirmwareError(
            say("The board on {port} runs other firmware ({name}).", port=port, name=name), _FLASH
        )
    if fields.get("protocol") != str(PROTOCOL_VERSION):
        raise FirmwareError(
            say(
                "The board on {port} speaks protocol {other}, and this program speaks {ours}.",
                port=port,
                other=fields.get("protocol", "?"),
                ours=PROTOCOL_VERSION,
            ),
            _FLASH,
        )

"""Getting a block's samples and events into the campaign, through a full disk or a lock if need be.

Saves run on a thread of their own, so that the recorder never waits for the disk while the motor turns.
"""

import threading
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import partial
from typing import NamedTuple

from rotabend.campaign.causes import OUTCOME_WORDS
from rotabend.campaign.events import Event
from rotabend.campaign.guarded_writer import GuardedWriter
from rotabend.campaign.phrases import Phrase
from rotabend.campaign.records import Alternatives, Live, LogEvent, Sample, Verdict, log_event
from rotabend.campaign.store import LockedError
from rotabend.campaign.traces import Packing
from rotabend.campaign.writer import Progress, Review
from rotabend.device.link import Link
from rotabend.errors import StorageError
from rotabend.language.message import by_face, explain, say
from rotabend.recording.resume_state import ResumeState

FULL_RATE_S = 60.0
_SAMPLE_S = 0.95
_MOST_WAITING = 200_000  # two days of samples, should the disk be full
_MOST_TRACES = 4  # that wait likewise
# These are in real time.
_SAVE_S = 0.4
_SIMULATOR_WAIT_S = 0.2
_LATE_S = 10.0  # before a save that waits for a lock or a slow disk raises the alarm
_LEAVING_PATIENCE_S = 20.0
_RESULT_PATIENCE_S = 600.0


class _Save(NamedTuple):
    progress: Progress
    outcome: Future[None]


def _in_background(write: Callable[[], None]) -> Future[None]:
    outcome: Future[None] = Future()

    def work() -> None:
        try:
            write()
            outcome.set_result(None)
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=work, name="saving").start()
    return outcome


class LogBuffer:
    """Keeps a sample a second, and the last minute at full rate in case it is wanted."""

    def __init__(self, writer: GuardedWriter, state: ResumeState, link: Link) -> None:
        self.writer = writer
        self.fault: Phrase | None = None  # why it is not being saved
        self.moved: Phrase | None = None  # to which file, until the operator has noted that
        self._unheard: deque[LogEvent] = deque(maxlen=20)
        self._on_event: Callable[[LogEvent], None] = self._unheard.append
        self._state, self._link = state, link
        self._samples: deque[Sample] = deque(maxlen=_MOST_WAITING)
        self._recent: deque[Sample] = deque()
        self._events: list[LogEvent] = []
        self._traces: deque[Packing] = deque(maxlen=_MOST_TRACES)
        self._sample_due_s = self._save_due_s = 0.0
        self._saving: _Save | None = None
        self._unsaved_since_s: float | None = None

    @property
    def due(self) -> bool:
        return time.monotonic() >= self._save_due_s

    def sample(self, sample: Sample) -> None:
        self._recent.append(sample)
        while self._recent[0].elapsed_s < sample.elapsed_s - FULL_RATE_S:
            self._recent.popleft()
        if sample.elapsed_s >= self._sample_due_s:
            self._samples.append(sample)
            self._sample_due_s = sample.elapsed_s + _SAMPLE_S

    def keep_last_minute(self) -> None:
        self._samples.extend(self._recent)
        self._recent.clear()

    def event(self, what: Phrase) -> None:
        state = self._state
        event = log_event(state.timeline.elapsed_s, self._link.wall_s(), state.count.cycles, what)
        self._events.append(event)
        self._save_due_s = 0.0
        self._on_event(event)

    def trace(self, packing: Packing) -> None:
        self._traces.append(packing)

    def follow(self, on_event: Callable[[LogEvent], None]) -> None:
        """Pass on each event from now on, and those of the start."""
        for event in self._unheard:
            on_event(event)
        self._on_event = on_event

    def take_progress(self, live: Live) -> Progress:
        """All that is yet to be stored. It no longer waits here."""
        state = self._state
        samples, events = list(self._samples), self._events
        traces = list(self._traces)
        self._samples.clear()
        self._events = []
        self._traces.clear()
        cycles = state.count.cycles - state.block_cycles
        return Progress(cycles, state.duration_s, live, state.dump(self._link), samples, events, traces)

    def save(self, live: Live) -> None:
        """Never waits. The board keeps the count whatever happens here, so a failed save is only an alarm."""
        if self._saving and self._saving.outcome.done():
            self._settle()
        if self._saving is None:
            self._start(live, self.writer.save)
        if self._saving and self._link.simulated:
            # A sped-up simulator never rests, and would leave the other thread no time.
            wait([self._saving.outcome], _SIMULATOR_WAIT_S)
        self._warn_if_late(Phrase(Event.LOG_WAITS))
        self._save_due_s = time.monotonic() + _SAVE_S

    def leave(self, live: Live) -> None:
        """Store the run as one that is open and has no recorder."""
        self._save_with_retries(
            live, partial(self.writer.save, leaving=True), _LEAVING_PATIENCE_S, lambda: False
        )

    def finish(
        self,
        live: Live,
        verdict: Verdict,
        alternatives: Alternatives,
        review: Review | None,
        gives_up: Callable[[], bool],
    ) -> None:
        """Store the result. It waits for a locked campaign, unless the operator `gives_up`."""
        self.keep_last_minute()
        self.event(
            Phrase(Event.BLOCK_ENDS, outcome=verdict.outcome, cycles=verdict.cycles, reason=verdict.reason)
        )
        write = partial(self.writer.finish, verdict=verdict, alternatives=alternatives, review=review)
        error = self._save_with_retries(live, write, _RESULT_PATIENCE_S, gives_up)
        if error:
            raise StorageError(
                say(
                    "NOT SAVED: {outcome} at {cycles} cycles.",
                    outcome=OUTCOME_WORDS[verdict.outcome],
                    cycles=verdict.cycles,
                ),
                explain(error),
                by_face(
                    terminal=say("Then `rotabend resume` fetches the result from the board."),
                    window=say("Then “Resume” fetches the result from the board."),
                ),
            ) from error

    def close(self) -> None:
        """Wait for the save that is under way, after which another thread may use the campaign."""
        if self._saving:
            wait([self._saving.outcome])

    def _save_with_retries(
        self, live: Live, write: Callable[[Progress], None], patience_s: float, gives_up: Callable[[], bool]
    ) -> StorageError | None:
        deadline_s = time.monotonic() + patience_s
        self._settle()
        while True:
            self._start(live, write)
            error = self._settle()
            if not isinstance(error, LockedError) or gives_up() or time.monotonic() > deadline_s:
                return error
            self._warn_if_late(error.args[0])

    def _start(self, live: Live, write: Callable[[Progress], None]) -> None:
        progress = self.take_progress(live)
        self._saving = _Save(progress, _in_background(partial(write, progress)))
        if self._unsaved_since_s is None:
            self._unsaved_since_s = time.monotonic()

    def _settle(self) -> StorageError | None:
        """Wait for the save that is under way. If it failed, its samples and events wait for the next."""
        if self._saving is None:
            return None
        (progress, outcome), self._saving = self._saving, None
        try:
            outcome.result()
        except StorageError as error:
            self._take_news()
            self._samples = deque([*progress.samples, *self._samples], maxlen=_MOST_WAITING)
            self._events[:0] = progress.events
            self._traces = deque([*progress.traces, *self._traces], maxlen=_MOST_TRACES)
            if not isinstance(error, LockedError):
                self._raise_alarm(error.args[0])
            return error
        self._take_news()
        self._unsaved_since_s = None
        if self.fault:
            self.fault = None
            self.event(Phrase(Event.WRITABLE_AGAIN))
        return None

    def _take_news(self) -> None:
        while self.writer.news:
            news = self.writer.news.popleft()
            self.event(news)
            if news.code is Event.CAMPAIGN_MOVED:
                self.moved = news

    def _warn_if_late(self, fault: Phrase) -> None:
        """A short wait is no fault: the other rigs of a campaign lock it for a moment all the time."""
        since_s = self._unsaved_since_s
        if since_s is not None and time.monotonic() - since_s > _LATE_S:
            self._raise_alarm(fault)

    def _raise_alarm(self, fault: Phrase) -> None:
        if not self.fault:
            self.event(fault)
        self.fault = fault

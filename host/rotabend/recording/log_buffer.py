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
from rotabend.campaign.traces import TraceMaker
from rotabend.campaign.writer import Progress, Review
from rotabend.device.link import Link
from rotabend.errors import StorageError
from rotabend.language.message import by_face, explain, say
from rotabend.recording.resume_state import ResumeState

FULL_RATE_S = 60.0  # before a gap, an alarm or the end, every status of this time is stored
_SAMPLE_S = 0.95  # at other times, one status in ten is stored
_MOST_WAITING_SAMPLES = 200_000  # two days of samples, should the disk be full
_MOST_WAITING_TRACES = 4
_MOST_EARLY_EVENTS = 20  # that are kept until somebody follows the log
# These are in real time, also in a simulation that is sped up.
_SAVE_S = 0.4  # between two saves
_SIMULATOR_WAIT_S = 0.2  # the longest that a simulation pauses for a save
_LATE_S = 10.0  # before a save that waits for a lock or a slow disk raises the alarm
# For how long a locked campaign is tried again: by a recorder that leaves its run open, and for a result.
_LEAVING_PATIENCE_S = 20.0
_RESULT_PATIENCE_S = 600.0


class _RunningSave(NamedTuple):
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
    """Holds what is yet to be stored: the events, the traces and a sample for each second.

    It also holds the last minute at full rate, in case that is wanted.
    """

    def __init__(self, writer: GuardedWriter, state: ResumeState, link: Link) -> None:
        self.writer = writer
        self.fault: Phrase | None = None  # why the log is not being saved
        self.moved: Phrase | None = None  # which file the run has moved to, until the operator has noted that
        self._early_events: deque[LogEvent] = deque(maxlen=_MOST_EARLY_EVENTS)
        self._on_event: Callable[[LogEvent], None] = self._early_events.append
        self._state = state
        self._link = link
        self._samples: deque[Sample] = deque(maxlen=_MOST_WAITING_SAMPLES)
        self._last_minute: deque[Sample] = deque()
        self._events: list[LogEvent] = []
        self._traces: deque[TraceMaker] = deque(maxlen=_MOST_WAITING_TRACES)
        self._sample_due_s = 0.0  # in elapsed time
        self._save_due_s = 0.0  # by `time.monotonic`
        self._saving: _RunningSave | None = None
        self._unsaved_since_s: float | None = None

    @property
    def due(self) -> bool:
        """Whether it is time to call `save`. A new event makes it so at once."""
        return time.monotonic() >= self._save_due_s

    def sample(self, sample: Sample) -> None:
        """Offer the sample of one status. About one in each second is stored."""
        self._last_minute.append(sample)
        while self._last_minute[0].elapsed_s < sample.elapsed_s - FULL_RATE_S:
            self._last_minute.popleft()
        if sample.elapsed_s >= self._sample_due_s:
            self._samples.append(sample)
            self._sample_due_s = sample.elapsed_s + _SAMPLE_S

    def keep_last_minute(self) -> None:
        """Store every sample of the last minute with the next save."""
        self._samples.extend(self._last_minute)
        self._last_minute.clear()

    def event(self, what: Phrase) -> None:
        """Log this at the present time and count, and pass it on to whoever follows the log."""
        state = self._state
        event = log_event(state.timeline.elapsed_s, self._link.wall_s(), state.count.cycles, what)
        self._events.append(event)
        self._save_due_s = 0.0
        self._on_event(event)

    def trace(self, packing: TraceMaker) -> None:
        """Store a trace with the next save. If too many are waiting, the oldest is dropped."""
        self._traces.append(packing)

    def follow(self, on_event: Callable[[LogEvent], None]) -> None:
        """Call `on_event` with the events of the start, and then with each new one."""
        for event in self._early_events:
            on_event(event)
        self._on_event = on_event

    def take_progress(self, live: Live) -> Progress:
        """Take out all that is yet to be stored. The caller must store it, since it no longer waits here."""
        state = self._state
        samples = list(self._samples)
        events = self._events
        traces = list(self._traces)
        self._samples.clear()
        self._events = []
        self._traces.clear()
        return Progress(
            block_cycles=state.count.cycles - state.block_cycles,
            duration_s=state.duration_s,
            live=live,
            resume_state=state.dump(self._link),
            samples=samples,
            events=events,
            traces=traces,
        )

    def save(self, live: Live) -> None:
        """Start a save on another thread, unless one is under way. With a real board it never waits.

        The board keeps the count whatever happens here, so a failed save only sets `fault`.
        """
        if self._saving and self._saving.outcome.done():
            self._finish_save()
        if self._saving is None:
            self._start_save(live, self.writer.save)
        if self._saving and self._link.simulated:
            # A sped-up simulator never rests, and would leave the other thread no time.
            wait([self._saving.outcome], _SIMULATOR_WAIT_S)
        self._warn_if_late(Phrase(Event.LOG_WAITS))
        self._save_due_s = time.monotonic() + _SAVE_S

    def leave(self, live: Live) -> None:
        """Store the run as one that is open and has no recorder. A save that fails raises no error."""
        write = partial(self.writer.save, leaving=True)
        self._save_with_retries(live, write, _LEAVING_PATIENCE_S, gives_up=lambda: False)

    def finish(
        self,
        live: Live,
        verdict: Verdict,
        alternatives: Alternatives,
        review: Review | None,
        gives_up: Callable[[], bool],
    ) -> None:
        """Store the result, or raise StorageError.

        It waits for a locked campaign for up to ten minutes, or until `gives_up` returns True.
        """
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
        """Save and wait. Only a lock is worth another try. Returns the error if it never succeeds."""
        deadline_s = time.monotonic() + patience_s
        self._finish_save()
        while True:
            self._start_save(live, write)
            error = self._finish_save()
            if not isinstance(error, LockedError):
                return error
            if gives_up() or time.monotonic() > deadline_s:
                return error
            self._warn_if_late(error.args[0])

    def _start_save(self, live: Live, write: Callable[[Progress], None]) -> None:
        progress = self.take_progress(live)
        self._saving = _RunningSave(progress, _in_background(partial(write, progress)))
        if self._unsaved_since_s is None:
            self._unsaved_since_s = time.monotonic()

    def _finish_save(self) -> StorageError | None:
        """Wait for the save that is under way. If it failed, its samples and events wait for the next."""
        if self._saving is None:
            return None
        save = self._saving
        self._saving = None
        try:
            save.outcome.result()
        except StorageError as error:
            self._log_writer_news()
            self._put_back(save.progress)
            if not isinstance(error, LockedError):
                self._raise_alarm(error.args[0])
            return error
        self._log_writer_news()
        self._unsaved_since_s = None
        if self.fault:
            self.fault = None
            self.event(Phrase(Event.WRITABLE_AGAIN))
        return None

    def _put_back(self, progress: Progress) -> None:
        """Put what could not be stored in front of what has come since."""
        self._samples = deque([*progress.samples, *self._samples], maxlen=_MOST_WAITING_SAMPLES)
        self._events[:0] = progress.events
        self._traces = deque([*progress.traces, *self._traces], maxlen=_MOST_WAITING_TRACES)

    def _log_writer_news(self) -> None:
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

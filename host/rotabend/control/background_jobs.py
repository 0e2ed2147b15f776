"""What a recorder's process does beside recording: messages, backups and the lab's own command.

Each has a thread, so that none can hold the recorder up.
"""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from queue import SimpleQueue

from rotabend.campaign import backups
from rotabend.campaign.causes import Outcome
from rotabend.campaign.copies import chosen_folder
from rotabend.campaign.events import Alarm, Event
from rotabend.campaign.phrases import Phrase
from rotabend.campaign.run import Run
from rotabend.campaign.store import Campaign
from rotabend.control.orders import Setup
from rotabend.errors import RotabendError
from rotabend.language.language import Face, Language
from rotabend.language.message import Message, explain, say, sentences
from rotabend.notify.hook import parse_hook, run_hook
from rotabend.notify.messenger import PATIENCE_S, Messenger
from rotabend.notify.news import News, NotificationLimiter

BACKUP_EVERY_S = 3600.0
_FIRST_BACKUP_S = 60.0  # from a copy with the open run, its count can be fetched from the board
UNANSWERED_S = 5.0  # for which a suspected break stands before the lab's command is told of it
_END_WAIT_S = 10.0  # for the last backup, and again for the last message, before the face is let go
_BACKUP_PATIENCE_S = 600.0


class BackgroundJobs:
    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        self._events: SimpleQueue[Phrase] = SimpleQueue()
        self._messenger = Messenger(setup.notify, self._events.put)
        self._limiter = NotificationLimiter()
        self._backup: threading.Thread | None = None
        self._backup_due_s = time.monotonic() + min(_FIRST_BACKUP_S, BACKUP_EVERY_S)
        self._backup_fault: Message | None = None
        self._hook_due_s: float | None = None
        self._hook_told = False

    def adjust(self, setup: Setup) -> None:
        self._setup = setup
        self._messenger.send_to(setup.notify)

    def during(self, run: Run, log: Callable[[Phrase], None]) -> None:
        """On the recorder's thread, a few times a second."""
        now_s = time.monotonic()
        if self._messenger.is_on:
            for news in self._limiter.during(run, now_s):
                self._post(news)
        if now_s >= self._backup_due_s and not (self._backup and self._backup.is_alive()):
            self._backup_due_s = now_s + BACKUP_EVERY_S
            self._start_backup(run)
        while not self._events.empty():
            log(self._events.get())
        self._tell_hook(run, now_s)

    def at_the_end(self, run: Run) -> None:
        news = self._limiter.at_the_end(run)
        if news:
            self._post(news)
        self._start_backup(run)

    def remarks(self) -> Message:
        """Wait a little for what is under way, and say what has failed."""
        if self._backup:
            self._backup.join(_END_WAIT_S)
        self._messenger.wait(_END_WAIT_S, through_failures=False)
        unsent = say("A message has not been sent yet, and is being tried again.")
        fault = self._backup_fault and say("The backup failed. {reason}", reason=self._backup_fault)
        return sentences(fault or "", *self._messenger.faults, unsent if self._messenger.waiting else "")

    def linger(self) -> None:
        """Until all is done, with the port and the campaign free."""
        if self._backup:
            self._backup.join(_BACKUP_PATIENCE_S)
        end_s = time.monotonic() + PATIENCE_S
        while self._messenger.waiting and time.monotonic() < end_s and self._setup.campaign.exists():
            self._messenger.wait(1.0, through_failures=True)

    def give_up(self) -> None:
        self._messenger.send_to(())

    def _post(self, news: News) -> None:
        language = Language(self._setup.language, Face.DOCUMENT)
        self._messenger.post(language.text(news.title), language.text(news.body), urgent=news.urgent)

    def _start_backup(self, run: Run) -> None:
        def work() -> None:
            before = self._backup_fault
            try:
                if not run.simulated or chosen_folder():
                    backups.back_up(self._setup.campaign)
                self._backup_fault = None
            except RotabendError as error:
                self._backup_fault = explain(error)
                if before is None:
                    self._events.put(Phrase(Event.BACKUP_FAILED))

        self._backup = threading.Thread(target=work, name="backup", daemon=True)
        self._backup.start()

    def _tell_hook(self, run: Run, now_s: float) -> None:
        alarms = run.live.alarms if run.live else ()
        suspect = next((each for each in alarms if each.code is Alarm.LOOK_AT_SPECIMEN), None)
        if not (suspect and self._setup.on_end):
            self._hook_due_s, self._hook_told = None, False
            return
        self._hook_due_s = self._hook_due_s or now_s + UNANSWERED_S
        if now_s >= self._hook_due_s and not self._hook_told:
            self._hook_told = True
            result = {"outcome": Outcome.SUSPECTED_BREAK, "cycles": suspect.values["cycles"], "ended": False}
            threading.Thread(target=self._run_hook, args=(run, result), name="hook").start()

    def _run_hook(self, run: Run, result: dict[str, object]) -> None:
        with suppress(RotabendError), Campaign(self._setup.campaign) as campaign:
            run = replace(campaign.run(run.specimen.id), live=run.live)  # it may have been amended
        with suppress(RotabendError):
            run_hook(parse_hook(self._setup.on_end), run.summary() | result)

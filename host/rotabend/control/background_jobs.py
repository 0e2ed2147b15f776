"""What a recorder's process does beside recording: messages, backups and the lab's own command.

Each job has a thread, so that none can delay the recorder.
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
from rotabend.notify.notifications import Notification, NotificationLimiter

BACKUP_EVERY_S = 3600.0
_FIRST_BACKUP_S = 60.0  # it comes early, since a copy with the open run lets the board's count be fetched
_HOOK_DELAY_S = 5.0  # a suspected break must last this long before the lab's command is told of it
_END_WAIT_S = 10.0  # a face waits this long for the last backup, and again for the last message
_LONGEST_BACKUP_S = 600.0
_CAMPAIGN_CHECK_S = 1.0  # while messages wait, the campaign is checked this often for having been deleted


class BackgroundJobs:
    """The jobs of one run.

    Call `during` while it is recorded. Afterwards call `at_the_end`, `wait_for_remarks` and `finish`.
    """

    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        self._unlogged_events: SimpleQueue[Phrase] = SimpleQueue()  # from the jobs' threads
        self._messenger = Messenger(setup.notify, self._unlogged_events.put)
        self._limiter = NotificationLimiter()
        self._backup_thread: threading.Thread | None = None
        self._backup_due_s = time.monotonic() + min(_FIRST_BACKUP_S, BACKUP_EVERY_S)
        self._backup_fault: Message | None = None
        self._hook_due_s: float | None = None  # None while no break is suspected
        self._hook_started = False

    def change_setup(self, setup: Setup) -> None:
        """Use another campaign or other addresses for all later jobs."""
        self._setup = setup
        self._messenger.send_to(setup.notify)

    def during(self, run: Run, log: Callable[[Phrase], None]) -> None:
        """Start the jobs that are due, and `log` their faults. It never waits.

        Call it on the recorder's thread, a few times a second.
        """
        now_s = time.monotonic()
        if self._messenger.is_on:
            for notification in self._limiter.during(run, now_s):
                self._post(notification)
        is_backing_up = self._backup_thread is not None and self._backup_thread.is_alive()
        if now_s >= self._backup_due_s and not is_backing_up:
            self._backup_due_s = now_s + BACKUP_EVERY_S
            self._start_backup(run)
        while not self._unlogged_events.empty():
            log(self._unlogged_events.get())
        self._start_hook_if_break_suspected(run, now_s)

    def at_the_end(self, run: Run) -> None:
        """Start the last message and the last backup, and wait for neither."""
        notification = self._limiter.at_the_end(run)
        if notification:
            self._post(notification)
        self._start_backup(run)

    def wait_for_remarks(self) -> Message:
        """Wait a little for the jobs that are under way, and say what has failed. Empty if nothing has."""
        if self._backup_thread:
            self._backup_thread.join(_END_WAIT_S)
        self._messenger.wait(_END_WAIT_S, through_failures=False)

        remarks: list[str] = []
        backup_fault = self._backup_fault
        if backup_fault:
            remarks.append(say("The backup failed. {reason}", reason=backup_fault))
        remarks += self._messenger.faults
        if self._messenger.waiting:
            remarks.append(say("A message has not been sent yet, and is being tried again."))
        return sentences(*remarks)

    def finish(self) -> None:
        """Wait until every job is done. That can take hours, so free the port and the campaign first."""
        if self._backup_thread:
            self._backup_thread.join(_LONGEST_BACKUP_S)
        deadline_s = time.monotonic() + PATIENCE_S
        while self._messenger.waiting and time.monotonic() < deadline_s:
            if not self._setup.campaign.exists():
                return
            self._messenger.wait(_CAMPAIGN_CHECK_S, through_failures=True)

    def drop_messages(self) -> None:
        """Give up the messages that have not been sent, so that `finish` does not wait for them."""
        self._messenger.send_to(())

    def _post(self, notification: Notification) -> None:
        language = Language(self._setup.language, Face.DOCUMENT)
        title = language.text(notification.title)
        body = language.text(notification.body)
        self._messenger.post(title, body, urgent=notification.urgent)

    def _start_backup(self, run: Run) -> None:
        self._backup_thread = threading.Thread(target=self._back_up, args=(run,), name="backup", daemon=True)
        self._backup_thread.start()

    def _back_up(self, run: Run) -> None:
        failed_last_time = self._backup_fault is not None
        try:
            if not run.simulated or chosen_folder():
                backups.back_up(self._setup.campaign)
            self._backup_fault = None
        except RotabendError as error:
            self._backup_fault = explain(error)
            if not failed_last_time:
                self._unlogged_events.put(Phrase(Event.BACKUP_FAILED))

    def _start_hook_if_break_suspected(self, run: Run, now_s: float) -> None:
        """The lab's command hears once of each suspected break that the operator does not answer."""
        alarm = _suspected_break_alarm(run)
        if not (alarm and self._setup.on_end):
            self._hook_due_s = None
            self._hook_started = False
            return
        if self._hook_due_s is None:
            self._hook_due_s = now_s + _HOOK_DELAY_S
        if now_s >= self._hook_due_s and not self._hook_started:
            self._hook_started = True
            result = {"outcome": Outcome.SUSPECTED_BREAK, "cycles": alarm.values["cycles"], "ended": False}
            threading.Thread(target=self._run_hook, args=(run, result), name="hook").start()

    def _run_hook(self, run: Run, result: dict[str, object]) -> None:
        with suppress(RotabendError), Campaign(self._setup.campaign) as campaign:
            stored = campaign.run(run.specimen.id)  # it may have been amended since the start
            run = replace(stored, live=run.live)
        with suppress(RotabendError):
            command = parse_hook(self._setup.on_end)
            run_hook(command, run.summary() | result)


def _suspected_break_alarm(run: Run) -> Phrase | None:
    if run.live is None:
        return None
    for alarm in run.live.alarms:
        if alarm.code is Alarm.LOOK_AT_SPECIMEN:
            return alarm
    return None

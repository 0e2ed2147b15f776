"""What is worth a message, and its words. They hold no note and no path, since a message leaves the lab."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from rotabend.campaign.causes import Cause, Outcome, fault_of
from rotabend.campaign.events import ALARMS, Alarm
from rotabend.campaign.records import Live
from rotabend.campaign.run import Run
from rotabend.campaign.shaft import after_run
from rotabend.language.durations import time_text
from rotabend.language.message import Message, figures, say, sentences

SILENT_S = 30.0  # a cable that is only plugged in again tells nobody
_STANDING_S = 30.0  # nor does an alarm that passes by itself
AGAIN_S = 900.0  # between two messages on one topic
MOST_ALARMS = 20  # messages in one run, beside those of a suspected break and of its end
_SILENT = "silent"
_AT_ONCE = (Alarm.LOOK_AT_SPECIMEN, Alarm.LOW_MARGIN, _SILENT)  # these have waited already


class News(NamedTuple):
    title: Message
    body: Message
    urgent: bool = False  # it tells of a break or of the run's end


class NotificationLimiter:
    """One message for each thing that happens, however long it lasts and however often it comes and goes."""

    def __init__(self) -> None:
        self._since_s: dict[str, float] = {}
        self._told: set[str] = set()  # of the topics that stand
        self._told_s: dict[str, float] = {}
        self._count = 0

    def during(self, run: Run, now_s: float) -> Iterator[News]:
        assert run.live
        standing = dict(_troubles(run, run.live))
        self._since_s = {topic: self._since_s.get(topic, now_s) for topic in standing}
        self._told &= set(standing)
        for topic, news in standing.items():
            wait_s = 0.0 if topic in _AT_ONCE else _STANDING_S
            due_s = max(self._since_s[topic] + wait_s, self._told_s.get(topic, -math.inf) + AGAIN_S)
            allowed = self._count < MOST_ALARMS or topic is Alarm.LOOK_AT_SPECIMEN
            if topic not in self._told and now_s >= due_s and allowed:
                self._told.add(topic)
                self._told_s[topic], self._count = now_s, self._count + 1
                yield news._replace(urgent=topic is Alarm.LOOK_AT_SPECIMEN)

    def at_the_end(self, run: Run) -> News | None:
        """None if the operator ended it, or has been told already."""
        news = self._end_of(run)
        return news._replace(urgent=True) if news else None

    def _end_of(self, run: Run) -> News | None:
        verdict, name = run.verdict, run.specimen.id
        if verdict is None:
            return _news(
                run, say("{id} is not being recorded", id=name), say("The motor may still be turning.")
            )
        told = verdict.outcome is Outcome.SUSPECTED_BREAK and Alarm.LOOK_AT_SPECIMEN in self._told
        ending = run.blocks[-1].if_unbroken or verdict  # a quiet suspicion leaves it out of the verdict
        if told or ending.cause is Cause.COMMAND or verdict.cause in (Cause.COMMAND, Cause.CONFIRMED):
            return None
        what = {"id": name, "cycles": verdict.cycles}
        titles = {
            Outcome.FAILURE: say("{id} broke at {cycles:,} cycles", **what),
            Outcome.RUNOUT: say("{id} ran out at {cycles:,} cycles", **what),
            Outcome.STOPPED: say("{id} stopped at {cycles:,} cycles", **what),
            Outcome.SUSPECTED_BREAK: say("{id} may have broken at {cycles:,} cycles", **what),
        }
        if verdict.outcome in titles:
            doubt = "" if verdict.cycles_missed_max == 0 else say("Some cycles may have gone uncounted.")
            return _news(run, titles[verdict.outcome], doubt, after_run(run))
        headline, remedy = fault_of(part.code for part in verdict.reason.parts())
        interrupted = say("{id} was interrupted at {cycles:,} cycles.", **what)
        return _news(run, _about(run, headline), interrupted, after_run(run, remedy))


def _troubles(run: Run, live: Live) -> Iterator[tuple[str, News]]:
    so_far = say("It has run {cycles:,} cycles.", cycles=live.cycles) if live.alarms or live.stale_s else ""
    if (live.stale_s or 0) > SILENT_S:
        advice = say("Check the USB cable. The board counts by itself, and is being looked for.")
        yield _SILENT, _news(run, _about(run, say("The board is not answering")), advice, so_far)
    for phrase in live.alarms:
        alarm = Alarm(phrase.code)
        text = phrase if alarm in _AT_ONCE else so_far
        yield alarm, _news(run, _about(run, ALARMS[alarm].headline), text)


def _about(run: Run, headline: Message) -> Message:
    return figures("{id}: {headline}", id=run.specimen.id, headline=headline)


def _news(run: Run, title: Message, *texts: str) -> News:
    """With the time, since a gap in the network can make it late."""
    when = time_text(run.live.time_s) if run.live else ""
    if run.simulated:
        title = say("SIMULATED: {title}", title=title)
    return News(title, sentences(*texts, when))

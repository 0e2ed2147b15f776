"""What is worth a message. It leaves the lab, so it has only the public words of the run's view."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from rotabend.campaign.causes import Cause, Outcome
from rotabend.campaign.events import Alarm
from rotabend.campaign.records import Verdict
from rotabend.campaign.run import Run, RunState
from rotabend.language.durations import time_text
from rotabend.language.message import Message, figures, say, sentences
from rotabend.view.count import count_text
from rotabend.view.run import RunView, result_view, troubles, view_of

SILENT_S = 30.0  # a cable that is only plugged in again tells nobody
_STANDING_S = 30.0  # nor does an alarm that passes by itself
AGAIN_S = 900.0  # between two messages on one topic
MOST_ALARMS = 20  # messages in one run, beside those of a suspected break and of its end
_AT_ONCE = (Alarm.LOOK_AT_SPECIMEN, Alarm.LOW_MARGIN, RunState.STALE)  # these have waited already


class Notification(NamedTuple):
    """One message to a phone or an e-mail address."""

    title: Message
    body: Message
    urgent: bool = False  # it tells of a break or of the run's end


class NotificationLimiter:
    """One message for each thing that happens, however long it lasts and however often it comes and goes."""

    def __init__(self) -> None:
        self._standing_since_s: dict[object, float] = {}
        self._told: set[object] = set()  # of the topics that stand
        self._last_told_s: dict[object, float] = {}
        self._count = 0

    def during(self, run: Run, now_s: float) -> Iterator[Notification]:
        """The messages that have fallen due in a run that is being recorded."""
        assert run.live
        standing = {view.topic: view for view in troubles(run.live)}
        if (run.live.stale_s or 0) <= SILENT_S:
            standing.pop(RunState.STALE, None)
        self._standing_since_s = {topic: self._standing_since_s.get(topic, now_s) for topic in standing}
        self._told &= set(standing)
        for topic, view in standing.items():
            urgent = topic is Alarm.LOOK_AT_SPECIMEN
            allowed = urgent or self._count < MOST_ALARMS
            if allowed and topic not in self._told and now_s >= self._due_s(topic):
                self._told.add(topic)
                self._last_told_s[topic] = now_s
                self._count += 1
                yield _notification(run, view, urgent=urgent)

    def at_the_end(self, run: Run) -> Notification | None:
        """None if the operator ended it, or has been told already."""
        verdict = run.verdict
        if verdict is None:
            return _notification(run, view_of(run), urgent=True)
        told = verdict.outcome is Outcome.SUSPECTED_BREAK and Alarm.LOOK_AT_SPECIMEN in self._told
        if told or _ended_by_operator(run, verdict):
            return None
        return _notification(run, result_view(run, verdict), urgent=True)

    def _due_s(self, topic: object) -> float:
        due_s = self._standing_since_s[topic]
        if topic not in _AT_ONCE:
            due_s += _STANDING_S
        return max(due_s, self._last_told_s.get(topic, -math.inf) + AGAIN_S)


def _ended_by_operator(run: Run, verdict: Verdict) -> bool:
    ending = run.blocks[-1].if_unbroken or verdict  # a quiet suspicion leaves Stop out of the verdict
    return ending.cause is Cause.COMMAND or verdict.cause in (Cause.COMMAND, Cause.CONFIRMED)


def _notification(run: Run, view: RunView, *, urgent: bool) -> Notification:
    title = view.headline
    if not view.names_specimen:
        title = figures("{id}: {headline}", id=run.specimen.id, headline=title)
    if run.simulated:
        title = say("SIMULATED: {title}", title=title)
    body = [view.public_text]
    count = count_text(run)
    if run.verdict is None or not count.is_exact:  # a result's own words have its number
        body.append(figures("{count}.", count=count.whole))
    if run.live:  # a gap in the network can make it late
        body.append(time_text(run.live.time_s))
    return Notification(title, sentences(*body), urgent)

"""The queue of specimens to run, as it is stored. `planning/queueing.py` works out their stresses."""

from collections.abc import Callable
from enum import StrEnum
from typing import NamedTuple

from rotabend.campaign.run import Run
from rotabend.campaign.store import Campaign


class Rule(StrEnum):
    FIXED = "fixed"
    LADDER = "ladder"
    STAIRCASE = "staircase"


class Queued(NamedTuple):
    """It stays stored once a specimen of its id has started, since the later ones adapt to that result."""

    id: str
    series: str
    stress_mpa: float  # as planned. A staircase's is that of its first specimen
    rule: Rule = Rule.FIXED
    step_mpa: float | None = None  # a staircase's
    cycles: float | None = None  # the life that a ladder expects


QueueEdit = Callable[[list[Queued], list[Run]], list[Queued]]


def read_queue(campaign: Campaign) -> list[Queued]:
    with campaign.reading() as db, campaign.decoding():
        rows = db.execute("SELECT id, series, stress_mpa, rule, step_mpa, cycles FROM queue ORDER BY place")
        return [Queued(name, series, stress, Rule(rule), *rest) for name, series, stress, rule, *rest in rows]


def edit_queue(campaign: Campaign, edit: QueueEdit) -> None:
    with campaign.writing() as db:
        edited = edit(read_queue(campaign), campaign.runs())
        db.execute("DELETE FROM queue")
        db.executemany("INSERT INTO queue VALUES (NULL, ?, ?, ?, ?, ?, ?)", edited)

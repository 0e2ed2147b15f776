"""What people have done to a campaign and can take back, in the order in which they did it."""

import json
import sqlite3
from enum import StrEnum
from typing import Any, NamedTuple

from rotabend.campaign.store import Campaign


class ActKind(StrEnum):
    """The values are stored in campaigns. Each says what its `detail` is."""

    VERDICT = "verdict"  # the verdict's number
    AMENDMENT = "amendment"  # by the number of each specimen, its values before
    IMPORT = "import"  # the numbers of the specimens


class Act(NamedTuple):
    number: int
    kind: ActKind
    detail: Any


def note_act(db: sqlite3.Connection, kind: ActKind, detail: object) -> None:
    db.execute("INSERT INTO acts VALUES (NULL, ?, ?)", (kind, json.dumps(detail)))


def forget_act(db: sqlite3.Connection, kind: ActKind, detail: object) -> None:
    """The latest such one, which has been taken back."""
    db.execute(
        "DELETE FROM acts WHERE number = (SELECT max(number) FROM acts WHERE kind = ? AND detail = ?)",
        (kind, json.dumps(detail)),
    )


def has_acts(campaign: Campaign) -> bool:
    """That can be taken back, which in a backup none can."""
    with campaign.reading() as db:
        return not campaign.is_read_only and db.execute("SELECT 1 FROM acts").fetchone() is not None


def read_acts(campaign: Campaign) -> list[Act]:
    """The latest first."""
    with campaign.reading() as db, campaign.decoding():
        rows = db.execute("SELECT number, kind, detail FROM acts ORDER BY number DESC")
        return [Act(number, ActKind(kind), json.loads(detail)) for number, kind, detail in rows]

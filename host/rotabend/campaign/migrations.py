"""Each format of the campaign, as the steps from the one before. docs/campaign.md describes the last.

A step never changes once it is released. It may not change the table `samples`: a campaign that cannot be
written is upgraded in memory, without its samples. The writer adds the column of a new channel by itself.
"""

import json
import secrets
import sqlite3
from collections.abc import Callable
from typing import Any

from rotabend.campaign.revisions import Revision, inherited_identity
from rotabend.campaign.timing import time_of_count


def _make_format_1(db: sqlite3.Connection) -> None:
    for statement in (
        """CREATE TABLE specimens (
            number INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE, id TEXT NOT NULL, diameter_mm REAL,
            material TEXT NOT NULL, series TEXT NOT NULL, operator TEXT NOT NULL, notes TEXT NOT NULL,
            simulated INTEGER NOT NULL, live TEXT, tally TEXT, heartbeat_s REAL)""",
        """CREATE TABLE blocks (
            specimen INTEGER NOT NULL REFERENCES specimens, number INTEGER NOT NULL,
            mass_kg REAL, stress_mpa REAL NOT NULL, runout INTEGER, rig TEXT NOT NULL,
            board TEXT NOT NULL, firmware TEXT NOT NULL, software TEXT NOT NULL, started_s REAL NOT NULL,
            cycles INTEGER NOT NULL, duration_s REAL NOT NULL, ended_s REAL, if_whole TEXT,
            PRIMARY KEY (specimen, number))""",
        """CREATE TABLE verdicts (
            number INTEGER PRIMARY KEY, specimen INTEGER NOT NULL REFERENCES specimens,
            outcome TEXT NOT NULL, reason TEXT NOT NULL, cycles INTEGER NOT NULL, cycles_missed_max INTEGER,
            source TEXT NOT NULL, time_s REAL NOT NULL)""",
        """CREATE TABLE events (
            number INTEGER PRIMARY KEY, specimen INTEGER NOT NULL REFERENCES specimens,
            elapsed_s REAL NOT NULL, time_s REAL NOT NULL, cycles INTEGER NOT NULL,
            kind TEXT NOT NULL, text TEXT NOT NULL)""",
        "CREATE INDEX events_by_specimen ON events (specimen)",
        # Whole numbers keep a row near 30 bytes, half of what floats would take.
        """CREATE TABLE samples (
            specimen INTEGER NOT NULL REFERENCES specimens, elapsed_ms INTEGER NOT NULL,
            time_ms INTEGER NOT NULL, cycles INTEGER NOT NULL, rpm_x100 INTEGER,
            motor_c_x10 INTEGER, ambient_c_x10 INTEGER, motor_on INTEGER NOT NULL,
            PRIMARY KEY (specimen, elapsed_ms)) WITHOUT ROWID""",
    ):
        db.execute(statement)


def _store_codes_for_sentences(db: sqlite3.Connection) -> None:
    """Format 2. What is not one of our sentences is kept as text."""
    from rotabend.campaign.parsing import parse_event, parse_reason

    def reason(text: str) -> dict[str, Any]:
        return parse_reason(text).dump()

    def event(kind: str, text: str) -> dict[str, Any]:
        return parse_event(kind, text).dump()

    def alternatives(text: str) -> dict[str, Any]:
        old = json.loads(text)
        return {
            "outcome": old["outcome"],
            "reason": reason(old["reason"]),
            "count": [old["cycles"], old["cycles_missed_max"]],
            "last_steady_cycles": None,
        }

    def live(text: str) -> dict[str, Any]:
        old = json.loads(text)
        del old["alarm"]  # its events say the same, and a new recorder raises it again
        return {**old, "alarms": []}

    def resume_state(text: str) -> dict[str, Any]:
        old = json.loads(text)
        if not old:
            return {}
        suspects = [each | {"reason": reason(each["reason"])} for each in old["suspicions"]["suspects"]]
        count = old["tally"]
        return {
            "count": {
                **{key: count[key] for key in _FORMAT_1_COUNT_KEYS if key in count},
                "turns_before_load": count.get("doubtful", 0),
            },
            "timeline": old["timeline"],
            "suspicions": old["suspicions"] | {"suspects": suspects},
            "checked_cycles": count["cycles"],
            "block_cycles": old["block_cycles"],
            "block_total": old["block_total"],
            "block_elapsed_s": old["block_elapsed_s"],
            "duration_s": old["duration_s"],
            "turns_after_end": old["tail"],
            "left_turning": old["left_turning"],
        }

    for convert in (reason, event, alternatives, live, resume_state):
        db.create_function(f"new_{convert.__name__}", -1, _as_json(convert))
    db.create_function("cause_of", 1, lambda text: parse_reason(text).cause.value)
    for statement in (
        "ALTER TABLE verdicts ADD COLUMN cause TEXT NOT NULL DEFAULT ''",
        "ALTER TABLE verdicts ADD COLUMN cycles_within INTEGER NOT NULL DEFAULT 0",
        "UPDATE verdicts SET cause = cause_of(reason), reason = new_reason(reason)",
        "ALTER TABLE events RENAME COLUMN text TO what",
        "UPDATE events SET what = new_event(kind, what)",
        "ALTER TABLE blocks RENAME COLUMN if_whole TO alternatives",
        "UPDATE blocks SET alternatives = new_alternatives(alternatives) WHERE alternatives NOT NULL",
        "ALTER TABLE specimens RENAME COLUMN tally TO resume_state",
        "ALTER TABLE specimens ADD COLUMN unseen_on_port TEXT",
        "UPDATE specimens SET live = new_live(live) WHERE live NOT NULL",
        "UPDATE specimens SET resume_state = new_resume_state(resume_state) WHERE resume_state NOT NULL",
    ):
        db.execute(statement)


_FORMAT_1_COUNT_KEYS = (
    *("token", "cycles", "missed", "offset", "loaded", "peak_rpm"),
    *("total", "board_missed", "resets", "outages", "unseen_s", "blind"),
)


def _as_json(convert: Callable[..., dict[str, Any]]) -> Callable[..., str]:
    return lambda *texts: json.dumps(convert(*texts))


def _add_queue_and_fractures(db: sqlite3.Connection) -> None:
    """Format 3."""
    for statement in (
        "ALTER TABLE verdicts ADD COLUMN reached_s REAL",
        "ALTER TABLE verdicts ADD COLUMN undone_s REAL",
        "ALTER TABLE specimens ADD COLUMN fracture TEXT",
        "CREATE INDEX amendments ON events (specimen) WHERE kind = 'amendment'",
        """CREATE TABLE photos (
            number INTEGER PRIMARY KEY, specimen INTEGER NOT NULL REFERENCES specimens,
            time_s REAL NOT NULL, jpeg BLOB NOT NULL)""",
        "CREATE INDEX photos_by_specimen ON photos (specimen)",
        """CREATE TABLE queue (
            place INTEGER PRIMARY KEY, id TEXT NOT NULL, series TEXT NOT NULL, stress_mpa REAL NOT NULL,
            rule TEXT NOT NULL, step_mpa REAL, cycles REAL)""",
    ):
        db.execute(statement)
    for number, specimen, cycles in db.execute("SELECT number, specimen, cycles FROM verdicts").fetchall():
        reached_s = time_of_count(db, specimen, cycles)
        db.execute("UPDATE verdicts SET reached_s = ? WHERE number = ?", (reached_s, number))


def _add_material_tests(db: sqlite3.Connection) -> None:
    """Format 4."""
    db.execute(
        """CREATE TABLE material_tests (
            number INTEGER PRIMARY KEY, material TEXT NOT NULL, kind TEXT NOT NULL, results TEXT NOT NULL,
            time_s REAL NOT NULL)"""
    )


def _make_format_5(db: sqlite3.Connection) -> None:
    _add_traces(db)
    _add_identity(db)
    _add_acts(db)
    _add_warnings_of_tests(db)


def _add_traces(db: sqlite3.Connection) -> None:
    db.execute(
        """CREATE TABLE traces (
            number INTEGER PRIMARY KEY, specimen INTEGER NOT NULL REFERENCES specimens,
            occasion TEXT NOT NULL, elapsed_s REAL NOT NULL, cycles INTEGER NOT NULL, vcd BLOB NOT NULL)"""
    )
    db.execute("CREATE INDEX traces_by_specimen ON traces (specimen)")


def _add_identity(db: sqlite3.Connection) -> None:
    db.execute(
        """CREATE TABLE campaign (
            revision TEXT NOT NULL, previous TEXT NOT NULL, lasting_changes INTEGER NOT NULL,
            copied_from TEXT)"""
    )
    before = Revision(inherited_identity(db) or secrets.token_hex(8), 0)
    db.execute("INSERT INTO campaign VALUES (?, ?, 0, NULL)", (str(before.following()), str(before)))


def _add_acts(db: sqlite3.Connection) -> None:
    """An older format cannot undo an amendment, so only the verdicts after the last one are listed."""
    db.execute("CREATE TABLE acts (number INTEGER PRIMARY KEY, kind TEXT NOT NULL, detail TEXT NOT NULL)")
    db.execute(
        "INSERT INTO acts SELECT NULL, 'verdict', number FROM verdicts"
        " WHERE source = 'operator' AND undone_s ISNULL"
        " AND time_s > (SELECT coalesce(max(time_s), 0) FROM events WHERE kind = 'amendment')"
        " ORDER BY number"
    )


def _add_warnings_of_tests(db: sqlite3.Connection) -> None:
    db.execute("ALTER TABLE material_tests ADD COLUMN warnings TEXT NOT NULL DEFAULT '[]'")


# Entry n takes a file from format n to n + 1.
MIGRATIONS: list[Callable[[sqlite3.Connection], None]] = [
    _make_format_1,
    _store_codes_for_sentences,
    _add_queue_and_fractures,
    _add_material_tests,
    _make_format_5,
]

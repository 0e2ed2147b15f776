"""A campaign of 300 specimens of 10⁷ cycles, each with its whole log: how long its commands take."""

import json
import os
import shutil
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from long_runs import FOLDER, campaign

SPECIMENS = 300


def large_campaign() -> Path:
    """One simulated run of 48 h, repeated at other stresses. The lives on record scatter, for the fit."""
    path = FOLDER / f"{SPECIMENS}-specimens.rotabend"
    if path.exists():
        return path
    draft = shutil.copy(campaign(10**7), FOLDER / "draft.rotabend")
    random = np.random.default_rng(1)
    with closing(sqlite3.connect(draft)) as db, db:
        for number in range(2, SPECIMENS + 1):
            _repeat(db, "specimens", "number", number, key=f"'s{number}'", id=f"'S{number}'")
            stress_mpa = 240 + 10 * (number % 8)
            _repeat(db, "blocks", "specimen", number, stress_mpa=str(stress_mpa))
            _repeat(db, "events", "specimen", number, number="NULL")
            _add_troubles(db, number, random)
            _repeat(db, "samples", "specimen", number)
            life = int(10**7 * (stress_mpa / 240) ** -9 * 10 ** random.normal(0, 0.15))
            result = {"outcome": "'failure'", "cycles": str(life)} if life < 10**7 else {}
            _repeat(db, "verdicts", "specimen", number, number="NULL", **result)
    return Path(draft).replace(path)


def _repeat(db: sqlite3.Connection, table: str, owner: str, specimen: int, /, **changes: str) -> None:
    changes[owner] = str(specimen)
    columns = [changes.get(row[1], row[1]) for row in db.execute(f"PRAGMA table_info({table})")]
    db.execute(f"INSERT INTO {table} SELECT {', '.join(columns)} FROM {table} WHERE {owner} = 1")


def _add_troubles(db: sqlite3.Connection, specimen: int, random: np.random.Generator) -> None:
    """A note, and a bad night: the report lists both."""
    db.execute("UPDATE specimens SET notes = ? WHERE number = ?", (f"From bar {specimen}", specimen))
    for gap in range(12):
        what = json.dumps({"code": "log_gap", "span": random.uniform(3, 99), "cycles": 1000 + specimen + gap})
        db.execute(
            "INSERT INTO events VALUES (NULL, ?, ?, ?, 0, 'gap', ?)", (specimen, gap, 1.8e9 + gap, what)
        )


def measure(name: str, *arguments: object) -> None:
    """As a user runs it, with the start of the program."""
    started_s = time.perf_counter()
    line = [sys.executable, "-m", "rotabend", *map(str, arguments)]
    process = subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, line
    print(f"{name}: {time.perf_counter() - started_s:.2f} s, {usage.ru_maxrss / 1024:.0f} MB")


def main() -> None:
    path = large_campaign()
    print(f"{SPECIMENS} specimens, {path.stat().st_size / 1e6:.0f} MB")
    with TemporaryDirectory() as folder:
        measure("amend --all", "review", path, "amend", "--all", "--arm", 151)
        measure("undo of that", "review", path, "undo-last", "--yes")
        measure("show", "show", path)
        measure("report, PDF", "report", path, "--out", Path(folder) / "report.pdf")
        measure("report, HTML", "report", path, "--out", Path(folder) / "report.html")
        measure("backup", "backup", path, "--out", Path(folder) / "copy.rotabend")


if __name__ == "__main__":
    main()

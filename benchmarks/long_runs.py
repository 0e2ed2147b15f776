"""Campaigns of one long simulated run each, made through the real recorder and kept in build/."""

import math
from collections.abc import Callable
from pathlib import Path

from rotabend.campaign.records import Live, Specimen
from rotabend.control.connect import start_run
from rotabend.control.demo import DEMO_RIG
from rotabend.recording.load import Load

FOLDER = Path(__file__).parents[1] / "build" / "bench"


def record(cycles: int, on_live: Callable[[Live], None] = lambda _: None) -> Path:
    scratch = FOLDER / "recording.rotabend"
    for old in FOLDER.glob(f"{scratch.name}*"):
        old.unlink()
    with start_run("sim", scratch, Specimen("LONG", 6), Load(DEMO_RIG, 6, 3, cycles), math.inf) as recorder:
        recorder.record(on_live)
    return scratch.replace(_path(cycles))


def campaign(cycles: int) -> Path:
    return _path(cycles) if _path(cycles).exists() else record(cycles)


def _path(cycles: int) -> Path:
    return FOLDER / f"{cycles}.rotabend"

"""The real main window on long simulated runs: the time to open and redraw, and its memory.

Each measurement has a process of its own. With no display, Qt draws off screen, with the same rasteriser.
"""

import multiprocessing
import os
import shutil
import sqlite3
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from itertools import pairwise
from pathlib import Path

import long_runs
import numpy as np
import psutil

REDRAWS = 200
REPLAY_H, REPLAY_STEPS = 96, 1440


def _wait(until: Callable[[], object]) -> float:
    """Run the window until something holds. Gives the longest time for which it did not respond."""
    from PySide6.QtWidgets import QApplication

    longest_s, deadline_s = 0.0, time.monotonic() + 120
    while not until():
        if time.monotonic() > deadline_s:
            raise TimeoutError("The window never got there.")
        start_s = time.perf_counter()
        QApplication.processEvents()
        longest_s = max(longest_s, time.perf_counter() - start_s)
        time.sleep(0.002)
    return longest_s


def _open(path: Path, folder: str):
    """The window and its plots, and the seconds to an empty window and from there to a drawn log."""
    start_s = time.perf_counter()
    from PySide6.QtWidgets import QApplication

    app = QApplication([])
    from rotabend.gui.plots.log import LogPlots
    from rotabend.gui.settings import Settings
    from rotabend.gui.theme import theme
    from rotabend.gui.window import Window

    theme.apply("light")
    window = Window(Settings(Path(folder)))
    window.resize(1366, 700)
    window.show()
    app.processEvents()
    asked_s = time.perf_counter()
    window.open_campaign(path)
    _wait(lambda: window.workspace)
    plots = window.workspace.run_page.findChild(LogPlots)
    _wait(plots.speed.isVisible)
    window.grab()
    return window, plots, asked_s - start_s, time.perf_counter() - asked_s


def _memory_mb() -> float:
    return psutil.Process().memory_info().rss / 1e6


def _redraws(plots) -> str:
    times_ms = []
    axes = [strip.getAxis(side) for strip in (plots.speed, plots.temperature) for side in ("left", "bottom")]
    for _ in range(REDRAWS):
        start_s = time.perf_counter()
        plots.redraw()
        for axis in axes:
            axis.picture = None  # in a live run the range moves, so an axis cannot be reused
        plots.window().grab()  # Qt may put off a repaint(), but never this
        times_ms.append(1e3 * (time.perf_counter() - start_s))
        _wait(lambda: not plots.feed.busy)
    median, most, worst = np.percentile(times_ms, [50, 95, 100])
    return f"median {median:.1f} ms, 95% within {most:.1f} ms, longest {worst:.1f} ms"


def long_history(path: Path, folder: str) -> None:
    window, plots, start_s, open_s = _open(path, folder)
    drawn_s, last_s = time.perf_counter(), window.workspace.session.current.live.elapsed_s
    assert plots.speed.curve.xData[-1] > 0.99 * last_s
    print(f"10^8 cycles: open and drawn in {open_s:.2f} s, after {start_s:.2f} s to start the window")
    memory_mb = []

    def fitted() -> object:
        memory_mb.append(_memory_mb())
        return plots.feed.fit

    stall_s = _wait(fitted)
    print(
        f"  every sample read and fitted {time.perf_counter() - drawn_s:.1f} s later;"
        f" longest pause of the window meanwhile {1e3 * stall_s:.0f} ms"
    )
    print(f"  redraw of the whole window, whole run: {_redraws(plots)}")
    plots.zoom(last_s / 2, last_s / 2 + 3600)
    _wait(lambda: plots.feed.in_view is not plots.feed.whole)
    print(f"  redraw, zoomed to an hour: {_redraws(plots)}")
    print(f"  most memory resident: {max(*memory_mb, _memory_mb()):.0f} MB")
    window.close()


def replay(source: Path, folder: str) -> None:
    """Store a log again piece by piece, as its recorder did, while the window follows.

    It is twice as long as a test, to tell a leak from the allocator's and the caches' filling up.
    """
    from rotabend.campaign.store import claim_file
    from rotabend.support import lock

    path = shutil.copy(source, Path(folder) / "replay.rotabend")
    claim = lock.take(claim_file(Path(path), 1), 0)
    with closing(sqlite3.connect(path, isolation_level=None)) as db:
        db.execute("ATTACH ? AS source", (str(source),))
        db.execute("DELETE FROM main.samples WHERE elapsed_ms > 0")
        db.execute("UPDATE main.blocks SET ended_s = NULL")
        window, plots, *_ = _open(path, folder)
        edges_ms, memory_mb = np.linspace(0, REPLAY_H * 3.6e6, REPLAY_STEPS + 1).tolist(), []
        for from_ms, to_ms in pairwise(edges_ms):
            db.execute(
                "INSERT INTO main.samples SELECT * FROM source.samples"
                " WHERE specimen = 1 AND elapsed_ms > ? AND elapsed_ms <= ?",
                (from_ms, to_ms),
            )
            db.execute(
                "UPDATE main.specimens SET heartbeat_s = ?, live = json_set(live, '$.elapsed_s', ?)",
                (time.time(), to_ms / 1e3),
            )
            window.workspace.session.refresh()
            _wait(lambda to_s=to_ms / 1e3: plots.speed.curve.xData[-1] > to_s - 2)
            memory_mb.append(_memory_mb())
    claim.release()
    medians = ", ".join(f"{np.median(part):.1f}" for part in np.array_split(memory_mb, REPLAY_H // 12))
    print(f"{REPLAY_H} h replayed in {REPLAY_STEPS} steps: median memory in each 12 h {medians} MB")
    window.close()


def main() -> None:
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    for measure in (long_history, replay):
        with tempfile.TemporaryDirectory() as folder:
            process = multiprocessing.get_context("spawn").Process(
                target=measure, args=(long_runs.campaign(10**8), folder)
            )
            process.start()
            process.join()
            if process.exitcode:
                sys.exit(f"{measure.__name__} failed.")


if __name__ == "__main__":
    main()

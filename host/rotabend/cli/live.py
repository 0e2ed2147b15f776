"""The terminal's view of a run, on standard error. It has a thread of its own, since a terminal can block:
on Windows, selecting text in it is enough."""

import sys
import threading
import time
from collections import deque
from contextlib import suppress
from typing import Self

from rich.console import Console, Group, RenderableType
from rich.live import Live as Screen
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from rotabend.campaign.records import Live
from rotabend.cli.output import one_line
from rotabend.language.durations import duration_text
from rotabend.language.numbers import format_count
from rotabend.recording.recorder import Recorder
from rotabend.results.live import readings_text, state_text

_REDRAW_S = 0.25
_PLAIN_EVERY_S = 60.0
_BEEP_EVERY_S = 10.0


class LiveView:
    def __init__(self, recorder: Recorder) -> None:
        block, link = recorder.block, recorder.board.link
        self._has_relay = recorder.rig.has_relay
        self._console = Console(file=sys.stderr, markup=False, highlight=False, emoji=False)
        self._live = recorder.live
        label = " (SIMULATED)" if link.simulated else ""
        title = (
            f"{recorder.specimen_id}{label}: {block.mass_kg:g} kg, {block.stress_mpa:.1f} MPa, on {link.name}"
        )
        self._lines = deque([title], maxlen=1000)
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._draw, daemon=True)
        self._plain, self._plain_s, self._beep_s = "", 0.0, 0.0
        recorder.journal.follow(lambda event: self._lines.append(event.text))

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._thread.join(5)

    def update(self, live: Live) -> None:
        self._live = live

    def _draw(self) -> None:
        console = self._console
        screen = Screen(console=console, auto_refresh=False, transient=True, redirect_stdout=False)
        with suppress(OSError, SystemExit), screen:  # rich exits on a broken pipe
            while True:
                done, live, now_s = self._done.is_set(), self._live, time.monotonic()
                while self._lines:
                    console.print(one_line(self._lines.popleft()), soft_wrap=True)
                if done or (live.alarm and now_s >= self._beep_s):
                    self._beep_s = now_s + _BEEP_EVERY_S
                    console.file.write("\a")
                    console.file.flush()
                if done:
                    return
                state = f"{state_text(live, self._has_relay)} {live.alarm}".strip()
                if console.is_terminal:
                    screen.update(self._panel(live), refresh=True)
                elif state != self._plain or now_s >= self._plain_s:
                    self._plain, self._plain_s = state, now_s + _PLAIN_EVERY_S
                    console.print(
                        f"{format_count(live.cycles)} cycles, {readings_text(live)}. {state}", soft_wrap=True
                    )
                self._done.wait(_REDRAW_S)

    def _panel(self, live: Live) -> RenderableType:
        style = "bold" if live.stale_s is None else "dim"
        missed = {0: "", None: " (an unknown number missed)"}.get(
            live.cycles_missed_max, f" (up to {live.cycles_missed_max} missed)"
        )
        parts: list[RenderableType] = [
            Text(f"\n{format_count(live.cycles)} cycles{missed}   {readings_text(live)}", style)
        ]
        if live.runout:
            left = "" if live.seconds_left is None else f", {duration_text(live.seconds_left)} left"
            progress = Table.grid(padding=(0, 1))
            progress.add_row(
                ProgressBar(live.runout, live.cycles, width=30),
                Text(f"{live.cycles / live.runout:.1%} of {format_count(live.runout)}{left}"),
            )
            parts.append(progress)
        parts.append(Text(state_text(live, self._has_relay)))
        if live.alarm:
            parts.append(Text(live.alarm, "bold reverse red"))
        keys = ["L: the load is on"] if live.phase == "unloaded" else []
        keys += ["W: the specimen is whole"] if "Suspected break" in live.alarm else []
        keys += ["Ctrl-C again: save now" if live.phase == "stopping" else "Ctrl-C: stop"]
        return Group(*parts, Text("   ".join(keys), "dim"))

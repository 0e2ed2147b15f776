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

from rotabend.campaign.events import Alarm, Event, EventKind
from rotabend.campaign.records import Live
from rotabend.campaign.run import Run, RunState
from rotabend.cli.output import one_line
from rotabend.control.orders import Update
from rotabend.language.current import tr, worded
from rotabend.language.durations import duration_text
from rotabend.language.message import say, sentences
from rotabend.results.live import alarm_text, count_text, event_text, is_shown_live, readings_text, state_text

_REDRAW_S = 0.25
_PLAIN_EVERY_S = 60.0
_BEEP_EVERY_S = 10.0


class LiveView:
    def __init__(self, run: Run, port: str) -> None:
        self._console = Console(file=sys.stderr, markup=False, highlight=False, emoji=False)
        self._run = run
        self._dismissed = False
        self._lost = False
        self._silent = False
        name = say("{id} (SIMULATED)", id=run.specimen.id) if run.simulated else run.specimen.id
        title = say(
            "{name}: {mass:g} kg, {stress:.1f} MPa, on {port}",
            name=name,
            mass=run.blocks[-1].mass_kg,
            stress=run.stress_mpa,
            port=port.partition(":")[0] if run.simulated else port,
        )
        self._lines = deque([title], maxlen=1000)
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._draw, daemon=True)
        self._plain, self._plain_s, self._beep_s = "", 0.0, 0.0

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._thread.join(5)

    def take(self, update: Update) -> None:
        self._lines.extend(event_text(event) for event in update.events if is_shown_live(event))
        for event in update.events:
            if event.kind is EventKind.DISMISSED:
                self._dismissed = event.text.code is Event.BREAK_DISMISSED
        if update.lost and not self._lost:
            self._lines.append(say("The recorder has died. A new one is taking the run over."))
        self._lost = update.lost
        self._silent = update.silent
        if update.run and not update.done:
            self._run = update.run

    def _draw(self) -> None:
        console = self._console
        screen = Screen(console=console, auto_refresh=False, transient=True, redirect_stdout=False)
        with suppress(OSError, SystemExit), screen:  # rich exits on a broken pipe
            while True:
                done, run, now_s = self._done.is_set(), self._run, time.monotonic()
                while self._lines:
                    console.print(one_line(self._lines.popleft()), soft_wrap=True)
                if done or (run.live and run.live.alarms and now_s >= self._beep_s):
                    self._beep_s = now_s + _BEEP_EVERY_S
                    console.file.write("\a")
                    console.file.flush()
                if done:
                    return
                if run.live and console.is_terminal:
                    screen.update(_panel(run, run.live, self._state(run), self._dismissed), refresh=True)
                elif run.live:
                    self._print_if_due(run, run.live, now_s)
                self._done.wait(_REDRAW_S)

    def _state(self, run: Run) -> str:
        return say("STALE: the recorder does not answer.") if self._silent else state_text(run)

    def _print_if_due(self, run: Run, live: Live, now_s: float) -> None:
        state = worded(sentences(self._state(run), alarm_text(live)))
        if state != self._plain or now_s >= self._plain_s:
            self._plain, self._plain_s = state, now_s + _PLAIN_EVERY_S
            self._console.print(f"{_readout(live)}. {state}", soft_wrap=True)


def _readout(live: Live) -> str:
    return f"{worded(count_text(live.cycles, live.cycles_missed_max))}  ·  {worded(readings_text(live))}"


def _panel(run: Run, live: Live, state: str, dismissed: bool) -> RenderableType:
    parts: list[RenderableType] = [Text(f"\n{_readout(live)}", "bold" if run.fresh else "dim")]
    if live.runout:
        share = tr("{share:.1%} of {runout:,}", share=live.cycles / live.runout, runout=live.runout)
        if live.seconds_left is not None:
            share = tr("{share}, {time} left", share=share, time=duration_text(live.seconds_left))
        progress = Table.grid(padding=(0, 1))
        progress.add_row(ProgressBar(live.runout, live.cycles, width=30), Text(share))
        parts.append(progress)
    parts.append(Text(worded(state)))
    if live.alarms:
        parts.append(Text(worded(alarm_text(live)), "bold reverse red"))
    keys = []
    if run.state is RunState.UNLOADED:
        keys.append(tr("L: the load is on"))
    if live.has_alarm(Alarm.LOOK_AT_SPECIMEN):
        keys += [tr("B: it broke"), tr("W: the specimen is not broken")]
    elif dismissed:
        keys.append(tr("U: undo “not broken”"))
    if live.has_alarm(Alarm.FILE_CHANGED):
        keys.append(tr("K: I have noted the file"))
    keys.append(tr("Ctrl-C again: save now") if run.state is RunState.STOPPING else tr("Ctrl-C: stop"))
    return Group(*parts, Text("   ".join(keys), "dim"))

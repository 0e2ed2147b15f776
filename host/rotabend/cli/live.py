"""The terminal's view of a run, on standard error. It has a thread of its own, since a terminal can block:
on Windows, selecting text in it is enough."""

import sys
import threading
import time
from collections import deque
from contextlib import suppress
from dataclasses import replace
from typing import Self

from rich.console import Console, Group, RenderableType
from rich.live import Live as Screen
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from rotabend.campaign.events import Event, EventKind
from rotabend.campaign.records import Live
from rotabend.campaign.run import Run, RunState
from rotabend.cli.output import one_line
from rotabend.control.orders import Update
from rotabend.language.current import tr, worded
from rotabend.language.durations import duration_text
from rotabend.language.message import figures, say, sentences
from rotabend.view.live import event_text, is_shown_live, readings_text
from rotabend.view.run import SILENT, Action, RunView, Severity, Sound, view_of

_REDRAW_S = 0.25
_PLAIN_EVERY_S = 60.0
_BEEP_EVERY_S = 10.0
_KEY_HINTS = {
    Action.LOAD: say("L: the load is on"),
    Action.BROKE: say("B: it broke"),
    Action.DISMISS: say("W: the specimen is not broken"),
    Action.UNDO: say("U: undo “not broken”"),
    Action.NOTED: say("K: I have noted the file"),
}


class LiveView:
    """Draws while it is entered: a panel on a terminal, and a line now and then in a file."""

    def __init__(self, run: Run, port: str) -> None:
        self._console = Console(file=sys.stderr, markup=False, highlight=False, emoji=False)
        self._run = run
        self._dismissed = False
        self._lost = False
        self._silent = False
        name = run.specimen.id
        if run.simulated:
            name = say("{id} (SIMULATED)", id=name)
            port, _, _ = port.partition(":")
        title = say(
            "{name}: {mass:g} kg, {stress:.1f} MPa, on {port}",
            name=name,
            mass=run.blocks[-1].mass_kg,
            stress=run.stress_mpa,
            port=port,
        )
        self._lines = deque([title], maxlen=1000)
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._draw, daemon=True)
        self._last_state = ""
        self._next_line_s = 0.0
        self._next_beep_s = 0.0

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._thread.join(5)

    def take(self, update: Update) -> None:
        """Note what the recorder has sent. It never blocks."""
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
                done = self._done.is_set()
                run = self._run
                view = self._view(run)
                now_s = time.monotonic()
                while self._lines:
                    console.print(one_line(self._lines.popleft()), soft_wrap=True)
                if done or (view.sound is Sound.REPEATED and now_s >= self._next_beep_s):
                    self._next_beep_s = now_s + _BEEP_EVERY_S
                    console.file.write("\a")
                    console.file.flush()
                if done:
                    return
                if run.live and console.is_terminal:
                    screen.update(_panel(run, run.live, view), refresh=True)
                elif run.live:
                    self._print_if_due(run.live, view, now_s)
                self._done.wait(_REDRAW_S)

    def _view(self, run: Run) -> RunView:
        view = view_of(run)
        if self._silent:
            return replace(SILENT, count=view.count)
        if self._dismissed and Action.DISMISS not in view.actions:
            return replace(view, actions=(*view.actions, Action.UNDO))
        return view

    def _print_if_due(self, live: Live, view: RunView, now_s: float) -> None:
        state = _state(view)
        if state != self._last_state or now_s >= self._next_line_s:
            self._last_state = state
            self._next_line_s = now_s + _PLAIN_EVERY_S
            self._console.print(f"{_readout(live, view)}. {state}", soft_wrap=True)


def _state(view: RunView) -> str:
    headline = figures("{headline}.", headline=view.headline)
    if view.topic in (RunState.STALE, SILENT.topic):
        headline = say("STALE: {headline}", headline=headline)
    return one_line(sentences(headline, view.text))


def _readout(live: Live, view: RunView) -> str:
    return f"{worded(view.count.whole)}  ·  {worded(readings_text(live))}"


def _panel(run: Run, live: Live, view: RunView) -> RenderableType:
    readout = Text(f"\n{_readout(live, view)}", "dim")
    if run.fresh:
        readout.style = "bold"
    parts: list[RenderableType] = [readout]
    if live.runout:
        share = tr("{share:.1%} of {runout:,}", share=live.cycles / live.runout, runout=live.runout)
        if live.seconds_left is not None:
            share = tr("{share}, {time} left", share=share, time=duration_text(live.seconds_left))
        progress = Table.grid(padding=(0, 1))
        progress.add_row(ProgressBar(live.runout, live.cycles, width=30), Text(share))
        parts.append(progress)
    state = Text(_state(view))
    if view.severity is Severity.ALARM:
        state.style = "bold reverse red"
    keys = [worded(hint) for action, hint in _KEY_HINTS.items() if action in view.actions]
    if run.state is RunState.STOPPING:
        keys.append(tr("Ctrl-C again: save now"))
    else:
        keys.append(tr("Ctrl-C: stop"))
    return Group(*parts, state, Text("   ".join(keys), "dim"))

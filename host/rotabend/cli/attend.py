"""Following a run in the terminal: signals, keys and the result. The recorder is another process."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from queue import Empty, SimpleQueue

import typer

from rotabend.campaign.causes import RESTART_CAUSES, UNBROKEN, Outcome
from rotabend.campaign.copies import canonical_path
from rotabend.campaign.run import Run
from rotabend.campaign.shaft import after_run, needs_switching_off
from rotabend.campaign.store import Campaign
from rotabend.campaign.unseen import mark_seen, unseen_run
from rotabend.cli.ask_broken import ask_whether_broken
from rotabend.cli.live import LiveView
from rotabend.cli.output import confirm, finish, may_ask, one_line
from rotabend.cli.show import break_moments, specimen_table
from rotabend.control.client import RecorderClient
from rotabend.control.following import RunFollower
from rotabend.control.orders import Setup, Update
from rotabend.errors import RigError
from rotabend.language.current import worded
from rotabend.language.message import figures, say, sentences
from rotabend.notify.hook import parse_hook, run_hook
from rotabend.recording.requests import Request
from rotabend.support import system
from rotabend.support.log import start_log
from rotabend.view.run import SILENT

_KEYS = {
    "l": Request.LOAD,
    "w": Request.DISMISS,
    "b": Request.BROKE,
    "u": Request.UNDISMISS,
    "k": Request.NOTED,
}
_POLL_S = 0.1
_SILENT = sentences(figures("{headline}.", headline=SILENT.headline), SILENT.text)


class _TerminalFollower:
    def __init__(self, setup: Setup, connect: Callable[[], RecorderClient], yes: bool) -> None:
        self.latest = Update(setup)
        self.leaving = False  # the terminal is closing, and the recorder goes on without it
        self._yes = yes
        self._updates: SimpleQueue[Update] = SimpleQueue()
        self.following = RunFollower(setup, connect, self._updates.put)

    def until_done(self) -> None:
        view = None
        keys = None
        asked = ""
        with ExitStack() as stack:
            while not (self.latest.done or self.leaving):
                update = self._next()
                if update:
                    if update.silent:
                        _print_note(_SILENT)
                    elif update.question and update.question != asked:
                        asked = update.question
                        self._ask_to_start_again(update.question)
                    has_progress = bool(update.events) or not update.done
                    if view is None and update.run and has_progress:
                        keys = stack.enter_context(system.key_presses())
                        view = stack.enter_context(LiveView(update.run, update.setup.port))
                    if view:
                        view.take(update)
                if keys:
                    self._send_keys(keys())

    def hook_output(self) -> str:
        while self.latest.hook_output is None and not self.leaving:
            self._next()
        return self.latest.hook_output or ""

    def _send_keys(self, keys: str) -> None:
        for key in keys.lower():
            if key in _KEYS:
                self.following.request(_KEYS[key])

    def _next(self) -> Update | None:
        try:
            self.latest = self._updates.get(timeout=_POLL_S)
        except Empty:
            return None
        return self.latest

    def _ask_to_start_again(self, fault: str) -> None:
        print(one_line(fault), file=sys.stderr)
        again = True
        if may_ask(self._yes):
            with _signal_handlers({signal.SIGINT: signal.default_int_handler}):
                again = confirm(say("Start it again?"), default=True)
        if again:
            self.following.request(Request.START_AGAIN)
        else:
            self.following.request(Request.STOP)

    def leave(self, *_: object) -> None:
        """A signal handler: stop following, and let the recorder go on."""
        self.leaving = True

    def stop_run(self, *_: object) -> None:
        """A signal handler: ask the recorder to stop the run."""
        self.following.request(Request.STOP)


def attend(setup: Setup, connect: Callable[[], RecorderClient], *, as_json: bool, yes: bool) -> None:
    """Follow the run that `connect` reaches to its end, and print its result.

    Raises the recorder's error if it had one, and typer.Exit if the run is interrupted or not finished.
    """
    start_log("terminal")
    if setup.on_end:
        parse_hook(setup.on_end)
    follower = _TerminalFollower(setup, connect, yes)
    handlers = dict.fromkeys(system.ending_signals(), follower.leave)
    handlers[signal.SIGINT] = follower.stop_run
    try:
        with _signal_handlers(handlers):
            follower.until_done()
            update = follower.latest
            moved_to = None
            if _has_moved(setup, update):
                moved_to = update.setup.campaign
            if update.run and not update.error:
                _print_result(update.run, as_json, moved_to)
            if moved_to:
                _print_note(say("The campaign is now in {path}. Use that file from now on.", path=moved_to))
            _print_note(follower.hook_output())
    finally:
        follower.following.close()
    if update.error:
        raise update.error
    if update.run is None:
        raise RigError(say("The run was called off before it began."))
    if not update.done:
        _print_note(say("The recorder goes on by itself. `rotabend resume` follows it again."))
    elif setup.on_end != update.setup.on_end:  # the recorder was at work already, and did not have this one
        _run_own_hook(setup, update.run)
    run = update.run
    is_watched = not follower.leaving and not as_json
    if update.done and is_watched and may_ask(yes):
        run = ask_whether_broken(update.setup.campaign, run)
    _exit_by_outcome(run)


def hand_over_unseen_result(setup: Setup, specimen_id: str | None, *, as_json: bool, yes: bool) -> bool:
    """Print a result that came while nobody was there.

    Returns False, and prints nothing, if there is none or if the run can simply go on from it.
    """
    with Campaign(setup.campaign) as campaign:
        run = unseen_run(campaign, setup.port, specimen_id)
        if run is None or (run.outcome is Outcome.INTERRUPTED and run.cause in RESTART_CAUSES):
            return False
        mark_seen(campaign, setup.port, run.specimen.id)
    _print_result(run, as_json)
    _run_own_hook(setup, run)
    if not as_json and may_ask(yes):
        run = ask_whether_broken(setup.campaign, run)
    _exit_by_outcome(run)
    return True


def _has_moved(setup: Setup, update: Update) -> bool:
    return canonical_path(update.setup.campaign) != canonical_path(setup.campaign)


def _print_result(run: Run, as_json: bool, moved_to: Path | None = None) -> None:
    summary = run.summary()
    if moved_to:
        summary["campaign"] = str(moved_to)
    with suppress(OSError):  # the terminal may be gone
        paragraphs = [specimen_table([run])]
        if run.outcome is Outcome.SUSPECTED_BREAK:
            paragraphs.append(break_moments(run))
        finish("\n\n".join(filter(None, paragraphs)), summary, as_json)
        sys.stdout.flush()
    if run.verdict:
        _print_note(after_run(run))
    if needs_switching_off(run):
        _print_note(
            say(
                "When it has, say so with `rotabend review` and `at-rest`. "
                "Until then the live page shows an alarm."
            )
        )
    if run.break_moments and run.outcome in UNBROKEN:
        _print_note(
            say(
                "The speed does not show every break. If {id} turns out to be broken, use `rotabend review` "
                "with `correct --outcome failure`.",
                id=run.specimen.id,
            )
        )


def _print_note(text: str) -> None:
    if text:
        with suppress(OSError):
            print(worded(text), file=sys.stderr)


def _run_own_hook(setup: Setup, run: Run) -> None:
    if setup.on_end and run.verdict:
        _print_note(run_hook(parse_hook(setup.on_end), run.summary() | {"ended": True}))


def _exit_by_outcome(run: Run) -> None:
    if run.outcome in (None, Outcome.INTERRUPTED):
        raise typer.Exit(RigError.exit_status)


@contextmanager
def _signal_handlers(handlers: Mapping[signal.Signals, Callable[..., object]]) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        handlers = {}
    before = {number: signal.signal(number, handler) for number, handler in handlers.items()}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)

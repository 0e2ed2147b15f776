"""Seeing a run through in the terminal: signals, keys, the result and the lab's own command."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress

import typer

from rotabend.campaign.records import Live, Run
from rotabend.cli.live import LiveView
from rotabend.cli.output import finish
from rotabend.cli.show import specimen_table
from rotabend.errors import RigError, RotabendError
from rotabend.notify.hook import no_result, parse_hook, run_hook
from rotabend.recording.recorder import Recorder, Request
from rotabend.support import system

_KEYS: dict[str, Request] = {"l": "load", "w": "dismiss"}
# A closed terminal or a shutdown is no wish to end a two-day test, so the board is left to carry on.
_SIGNALS: dict[str, Request] = {
    "SIGINT": "stop",
    "SIGBREAK": "detach",
    "SIGTERM": "detach",
    "SIGHUP": "detach",
}


def attend(opening: AbstractContextManager[Recorder], on_end: str | None, as_json: bool) -> None:
    hook = parse_hook(on_end) if on_end else None
    with opening as recorder, _signals(recorder):
        try:
            run = _record(recorder)
        except RotabendError as error:
            if hook:
                run_hook(hook, no_result(recorder.specimen_id, str(error)))
            raise
    with suppress(OSError):  # the terminal may be gone
        finish(specimen_table([run]), run.summary(), as_json)
        sys.stdout.flush()
    if hook and run.verdict and (printed := run_hook(hook, run.summary())):
        print(printed, file=sys.stderr)
    if run.verdict is None or run.verdict.outcome == "interrupted":
        raise typer.Exit(RigError.exit_status)


def _record(recorder: Recorder) -> Run:
    with system.keep_awake() as awake, system.key_presses() as keys, LiveView(recorder) as view:
        if not (awake or recorder.board.link.simulated or recorder.finished):
            recorder.journal.event("sleep", system.MAY_SLEEP)

        def on_live(live: Live) -> None:
            view.update(live)
            for key in keys().lower():
                if key in _KEYS:
                    recorder.request(_KEYS[key])

        return recorder.record(on_live)


@contextmanager
def _signals(recorder: Recorder) -> Iterator[None]:
    on_main_thread = threading.current_thread() is threading.main_thread()
    requests = {
        getattr(signal, name): request
        for name, request in _SIGNALS.items()
        if on_main_thread and hasattr(signal, name)
    }
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) is signal.SIG_IGN:  # under nohup
        requests.pop(signal.SIGHUP, None)
    before = {
        number: signal.signal(number, lambda got, _: recorder.request(requests[got])) for number in requests
    }
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)

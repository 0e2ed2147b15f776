"""`rotabend trace`: record the sensors' edges, or read a file of them, and say what they show."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rotabend.cli.options import DiscardFlag, MotorFlag, Number, RigOption
from rotabend.cli.output import JsonFlag, YesFlag, one_line
from rotabend.cli.present import NoPlotFlag, PlotOption, plot_path, present_with_plot
from rotabend.errors import InputError
from rotabend.language.message import say

if TYPE_CHECKING:
    from rotabend.control.doctor import BeforeErasing
    from rotabend.rig.settings import Rig

_DEFAULT_SECONDS = 10.0


def trace(
    file: Annotated[
        Path | None,
        typer.Argument(metavar="FILE", help=say("A VCD file to read: ours, or a logic analyser's.")),
    ] = None,
    port: Annotated[
        str | None, typer.Option("--port", metavar="PORT", help=say("Record from the board on this port."))
    ] = None,
    seconds: Annotated[
        float | None, Number("--seconds", metavar="S", help=say("For how long to record: 10 s if not given."))
    ] = None,
    out: Annotated[
        Path | None, typer.Option("--out", metavar="FILE", help=say("The VCD file to record into."))
    ] = None,
    motor: MotorFlag = False,
    rig: RigOption = None,
    channel: Annotated[
        str | None,
        typer.Option("--channel", metavar="NAME", help=say("The analyser's channel that was on the sensor.")),
    ] = None,
    plot: PlotOption = None,
    no_plot: NoPlotFlag = False,
    discard: DiscardFlag = False,
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    """Record a trace or read one, and say what it shows."""
    from rotabend.cli.doctor import asking_before_erasing
    from rotabend.results.trace import trace_result
    from rotabend.rig.file import load_rig
    from rotabend.trace.edges import Expected
    from rotabend.trace.hindsight import look_back
    from rotabend.trace.vcd import read_vcd

    wants_recording = bool(port or out or motor or seconds is not None)
    reads_only = file is not None and not wants_recording
    records_only = file is None and bool(port)
    path = file or out
    if path is None or not (reads_only or records_only):
        raise InputError(say("Give either a file to read, or --port and --out to record one."))
    settings = None
    if rig:
        settings = load_rig(rig)
    picture = plot_path([path], "turns", plot, no_plot)
    if port:
        if seconds is None:
            seconds = _DEFAULT_SECONDS
        _record(port, settings, seconds, motor, path, asking_before_erasing(yes or discard))
    edges = read_vcd(path, channel)
    if settings:
        edges = replace(edges, expected=Expected.of(settings))
    present_with_plot(trace_result(path.name, look_back(edges)), picture, as_json)


def _record(
    port: str, rig: "Rig | None", seconds: float, motor: bool, out: Path, before_erasing: "BeforeErasing"
) -> None:
    from rotabend.control.doctor import LONGEST_TRACE_S, record_trace
    from rotabend.support.files import replacing
    from rotabend.trace.vcd import vcd_text

    if not 0 < seconds <= LONGEST_TRACE_S:
        raise InputError(say("A trace lasts more than 0 s, and at most {most} s.", most=LONGEST_TRACE_S))
    if out.suffix.lower() != ".vcd":
        raise InputError(say("Cannot save a trace as {path}: end its name with .vcd.", path=out))
    by_hand = motor and not (rig and rig.has_relay)

    def on_ready() -> None:
        _tell(say("Recording for {seconds:g} s. Ctrl-C ends it sooner.", seconds=seconds))
        if by_hand:
            _tell(say("Switch the motor on. Only a relay that is named in a rig file is switched for you."))

    with replacing(out) as scratch:
        scratch.touch()  # so that a folder that cannot be written is found before the motor starts
        traced = record_trace(port, rig, seconds, motor, before_erasing, on_ready)
        scratch.write_text(vcd_text(traced.trace), encoding="ascii")
    _tell(say("Trace saved to {path}", path=out.absolute()))
    if by_hand:
        _tell(say("Switch the motor off."))
    if traced.fault:
        raise traced.fault


def _tell(text: str) -> None:
    print(one_line(text), file=sys.stderr, flush=True)

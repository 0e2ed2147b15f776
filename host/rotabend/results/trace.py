"""What a trace shows, in words and as JSON, and its turn view for a terminal."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from rotabend.common.chart import Drawing
from rotabend.common.result import Fact, Level, Result
from rotabend.language.language import Language
from rotabend.language.message import Message, figures, joined, say, sentences
from rotabend.trace.edges import Pin
from rotabend.trace.findings import COUNT_IN_DOUBT, SignalFinding
from rotabend.trace.hindsight import LOWEST_DEGREES, Hindsight, Strokes, TurnView
from rotabend.view.count import range_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLUMNS = 64
_ROW_DEGREES = 45
_HALVES = np.array(list(" ▄▀█"))  # every console's font has these


def trace_result(name: str, seen: Hindsight, *, findings_in_figure: bool = True) -> Result:
    """What hindsight makes of a trace. A face that shows the notes beside the figure needs none in it."""
    title = say("Trace {name}", name=name)

    def draw(language: Language) -> "Figure":
        from rotabend.results.figures import add_title_and_warnings  # matplotlib loads slowly
        from rotabend.results.trace_figure import turn_plot

        figure = turn_plot(language, seen).figure
        findings = []
        if findings_in_figure:
            findings = [
                figures("{title}: {reading}", title=each.title, reading=each.reading)
                for each in seen.findings
            ]
        add_title_and_warnings(figure, language, title, findings, simulated=seen.trace.simulated)
        return figure

    return Result(
        title=title,
        facts=list(_facts(seen)),
        notes=list(_notes(seen)),
        simulated=seen.trace.simulated,
        data=_data(seen),
        chart=lambda: Drawing(draw, complete=True),
    )


def _facts(seen: Hindsight) -> Iterator[Fact]:
    trace = seen.trace
    yield Fact(say("Duration"), figures("{seconds:.2f} s", seconds=trace.duration_s))
    if trace.channels:
        named = [figures("{pin} = {name}", pin=pin.value, name=name) for pin, name in trace.channels.items()]
        yield Fact(say("Channels"), joined(", ", named))
    if seen.rpm:
        yield Fact(say("Speed"), figures("{rpm:.1f} rpm", rpm=seen.rpm), Level.ANSWER)
    yield Fact(say("Turns in this trace"), range_text(seen.count), Level.ANSWER)
    if seen.far_count:
        yield Fact(say("Far shaft, D6"), range_text(seen.far_count))
    if seen.board_agrees and seen.rpm:
        yield Fact(say("The board's count"), say("agrees"))
    if not seen.findings:
        yield Fact(say("Signal"), say("clean"), Level.ANSWER)


def _notes(seen: Hindsight) -> Iterator[Message]:
    """The findings, and then what the numbers rest on."""
    yield from map(_finding_text, seen.findings)
    if seen.rpm and any(finding.code in COUNT_IN_DOUBT for finding in seen.findings):
        yield say("Until that is mended, the speed and the turns above may be wrong.")
    if seen.rpm and seen.trace.expected is None:
        yield say("With no rig file, the shaft is taken to have one mark.")
    if seen.may_be_a_lamp:
        yield say("A lamp can flicker at this rate too. Check that the pulses stop with the motor.")


def _data(seen: Hindsight) -> dict[str, object]:
    trace = seen.trace
    return {
        "simulated": trace.simulated,
        "seconds": trace.duration_s,
        "rpm": seen.rpm,
        "turns": seen.count.cycles,
        "turns_missed_max": seen.count.missed,
        "far_turns": seen.far_count and seen.far_count.cycles,
        "board_agrees": seen.board_agrees,
        "findings": list(dict.fromkeys(finding.code.value for finding in seen.findings)),
        "details": [finding._asdict() | {"advice": finding.advice} for finding in seen.findings],
        "holes": [list(hole) for hole in trace.holes],
        "channel": trace.channels.get(Pin.NEAR, Pin.NEAR.value),
    }


def _finding_text(finding: SignalFinding) -> Message:
    return sentences(
        figures("{title}: {reading}.", title=finding.title, reading=finding.reading), finding.advice
    )


def view_text(view: TurnView) -> Message:
    """D5's pulses, with two dots in each letter."""
    dots = np.zeros((2 * 360 // _ROW_DEGREES, _COLUMNS), dtype=int)
    for strokes in (view.near, view.unfollowed):
        _draw(dots, strokes, view.duration_s)
    letters = _HALVES[dots[0::2] + 2 * dots[1::2]]
    lowest = range(LOWEST_DEGREES, LOWEST_DEGREES + 360, _ROW_DEGREES)
    lines = [f"{degrees:4}°|{''.join(row)}|" for degrees, row in zip(lowest, letters, strict=True)]
    heading = say(
        "The last {seconds:.0f} s. A good mark is one straight stripe, at 0°.", seconds=view.duration_s
    )
    return joined("\n", [heading, *reversed(lines)])


def _draw(dots: NDArray[np.int_], strokes: Strokes, duration_s: float) -> None:
    height, width = dots.shape
    for time_s, low, high in zip(*strokes, strict=True):
        column = min(int(time_s / duration_s * width), width - 1)
        first, last = (int((degrees - LOWEST_DEGREES) / 360 * height) for degrees in (low, high))
        dots[first : last + 1, column] = 1

"""Translating a finished matplotlib figure."""

from collections.abc import Callable, Sequence

from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import Formatter, LogFormatter, ScalarFormatter


def translate_figure(figure: Figure, translate: Callable[[str], str]) -> None:
    for text in figure.findobj(Text):
        if not text.get_text().startswith(" "):  # which marks the name of a user's series
            text.set_text(translate(text.get_text()))
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if isinstance(major := axis.get_major_formatter(), ScalarFormatter | LogFormatter):
                axis.set_major_formatter(_DecimalComma(major))
            if isinstance(minor := axis.get_minor_formatter(), ScalarFormatter | LogFormatter):
                axis.set_minor_formatter(_DecimalComma(minor))


class _DecimalComma(Formatter):
    """Tick labels are made anew at each drawing. matplotlib's own commas need the process's locale."""

    def __init__(self, inner: Formatter) -> None:
        self._inner = inner

    def __call__(self, x: float, pos: int | None = None) -> str:
        return _comma(self._inner(x, pos))

    def set_locs(self, locs: Sequence[float]) -> None:
        self._inner.set_locs(list(locs))

    def get_offset(self) -> str:
        return _comma(self._inner.get_offset())


def _comma(label: str) -> str:
    return label.replace(".", "{,}" if "$" in label else ",")

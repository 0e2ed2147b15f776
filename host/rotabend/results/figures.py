"""What the figures share. They are drawn without pyplot, so they need no display and keep no state."""

import textwrap
import warnings
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rotabend.errors import InputError
from rotabend.results.text import printable
from rotabend.support.files import replacing

FORMATS = (".png", ".svg", ".pdf")
# Every element also differs in marker or dash, so that a figure survives printing in grey.
DATA, CURVE, BOUND, MUTED = "#1a1a1a", "#0b5cad", "#b3400c", "#8a8a8a"


def new_figure(title: str, simulated: bool) -> tuple[Figure, Axes]:
    """`title` may hold a user's text: it is shown as typed, never parsed as mathematics."""
    figure = Figure(figsize=(7.5, 5.2), layout="constrained")
    axes = figure.add_subplot()
    if simulated:
        title = f"SIMULATED DATA. {title}"
    axes.set_title(
        textwrap.fill(printable(title), 70, max_lines=2),
        parse_math=False,
        loc="left",
        fontsize=11,
        fontweight="bold" if simulated else "normal",
    )
    axes.grid(color="0.9")
    axes.set_axisbelow(True)
    return figure, axes


def add_legend(figure: Figure) -> None:
    """Below the axes, where it can hide no data."""
    for text in figure.legend(loc="outside lower center", ncols=2, frameon=False, fontsize=9).get_texts():
        text.set_parse_math(False)


def add_warnings(axes: Axes, sentences: tuple[str, ...]) -> None:
    """A figure travels without the text beside it, so it carries the first warnings itself."""
    lines = [textwrap.fill(f"Warning: {printable(sentence)}", 105, max_lines=3) for sentence in sentences[:3]]
    if len(sentences) > 3:
        lines.append(f"See the printed result for {len(sentences) - 3} more.")
    if lines:
        axes.annotate(
            "\n".join(lines),
            (0, 0),
            xycoords=("axes fraction", axes.xaxis.label),
            xytext=(0, -6),
            textcoords="offset points",
            va="top",
            fontsize=8,
            color=BOUND,
            parse_math=False,
        )


def check_format(path: Path) -> None:
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"Cannot save a plot as {path}: end its name with .png, .svg or .pdf.")


def save_figure(figure: Figure, path: Path) -> None:
    check_format(path)
    with replacing(path) as scratch, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a letter that the font lacks shows as a box
        figure.savefig(scratch, dpi=150)

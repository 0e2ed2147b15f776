"""The turn view: time along one axis, and the angle within a turn along the other."""

from matplotlib.ticker import MultipleLocator

from rotabend.language.language import Language
from rotabend.language.message import say
from rotabend.results.figures import BOUND, CURVE, DATA, MUTED, Plot
from rotabend.trace.hindsight import LOWEST_DEGREES, Hindsight, Strokes

_FULL_WIDTH_POINTS = 480  # of the axes
_THINNEST_POINTS = 0.7
_THICKEST_POINTS = 2.5


def turn_plot(language: Language, seen: Hindsight) -> Plot:
    """Each sensor's pulses, by time and angle. Holes in the trace are shaded."""
    plot = Plot(language, say("Time (s)"), say("Angle from the mark (°)"))
    axes = plot.axes
    view = seen.view
    turns = view.duration_s * (seen.rpm or 0) / 60
    width = min(max(_FULL_WIDTH_POINTS / max(turns, 1), _THINNEST_POINTS), _THICKEST_POINTS)

    def draw(strokes: Strokes, colour: str, label: str) -> None:
        if len(strokes.time_s):
            axes.vlines(*strokes, color=colour, lw=width, label=plot.text(label), rasterized=True)

    draw(view.far, CURVE, say("Far shaft, D6"))
    draw(view.unfollowed, BOUND, say("Sensor, D5, where no shaft was followed"))
    draw(view.near, DATA, say("Sensor, D5"))
    holes = [(hole.from_s, hole.seconds) for hole in seen.trace.holes]
    if holes:
        label = plot.text(say("Holes in the trace"))
        axes.broken_barh(holes, (LOWEST_DEGREES, 360), color=MUTED, alpha=0.25, label=label, zorder=0)
    axes.set_xlim(0, view.duration_s or 1)
    axes.set_ylim(LOWEST_DEGREES, LOWEST_DEGREES + 360)
    axes.yaxis.set_major_locator(MultipleLocator(45))
    if axes.get_legend_handles_labels()[0]:
        plot.add_legend()
    return plot

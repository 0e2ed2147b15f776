"""Two plots to judge an S-N fit by: its residuals against stress, and their probability plot.

A residual is the normal score of a life under the fitted model, so one pair of plots serves every model.
"""

import numpy as np
from matplotlib.figure import Figure
from scipy import special

from rotabend.analysis.inputs import Flags, Floats
from rotabend.analysis.sn import SnFit
from rotabend.language.language import Language
from rotabend.language.message import say
from rotabend.results import legend
from rotabend.results.figures import CURVE, DATA, MUTED, Plot

CAPTION = say(
    "Left: how far each life lies from the curve. A bend or a funnel shows that the model does not suit. "
    "Right: failures that follow the line have the scatter that the model assumes."
)


def check_figure(language: Language, fit: SnFit) -> Figure:
    figure = Figure(figsize=(8, 4), layout="constrained")
    scores, data = fit.scatter_scores(), fit.data
    # Translators: how far a life lies from the fitted curve.
    residual = say("Residual (standard deviations)")
    left = Plot(language, legend.STRESS_AXIS, residual, figure, (1, 2, 1))
    left.axes.axhline(0, color=CURVE)
    for side in (-2, 2):
        left.axes.axhline(side, color=MUTED, ls=":")
    failures = left.text(legend.failures(int(data.failed.sum())))
    left.axes.plot(data.stress[data.failed], scores[data.failed], "o", ms=5, color=DATA, label=failures)
    if fit.runouts:
        label = left.text(say("Not broken: the residual is at least this"))
        shown = np.maximum(scores[data.runout], min(scores[data.failed].min(), -2))
        left.axes.plot(data.stress[data.runout], shown, "^", color=DATA, mfc="none", label=label)
    right = Plot(language, say("Expected residual"), residual, figure, (1, 2, 2))
    right.axes.axline((0, 0), slope=1, color=CURVE)
    right.axes.plot(*probability_points(scores, data.runout), "o", ms=5, color=DATA)
    left.add_legend()
    return figure


def probability_points(scores: Floats, runout: Flags) -> tuple[Floats, Floats]:
    """The failures' expected and found scores, by the middle of each step of Kaplan and Meier's estimate."""
    order = np.lexsort((runout, scores))
    failed = ~runout[order]
    after = np.cumprod(1 - failed / np.arange(len(order), 0, -1))
    before = np.r_[1, after[:-1]]
    return special.ndtri(1 - (before + after)[failed] / 2), scores[order][failed]

"""The staircase plot: each specimen's level in test order, and the mean strength."""

import numpy as np
from matplotlib.ticker import MaxNLocator

from rotabend.analysis.staircase import StaircaseFit
from rotabend.language.language import Language
from rotabend.language.message import say
from rotabend.results import legend
from rotabend.results.figures import CURVE, DATA, MUTED, Plot


def staircase_plot(language: Language, fit: StaircaseFit, unit: str) -> Plot:
    # Translators: the stress or the load at which a specimen of a staircase was tested.
    level = say("Level ({unit})", unit=unit)
    plot = Plot(language, say("Specimen, in test order"), level)
    axes, text = plot.axes, plot.text
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    order, failed, runout = np.arange(1, len(fit.stress) + 1), ~fit.runout, fit.runout
    failures, runouts = legend.failures(int(failed.sum())), legend.runouts(int(runout.sum()))
    axes.plot(order, fit.stress, color=MUTED, lw=0.8)
    axes.plot(order[failed], fit.stress[failed], "o", color=DATA, label=text(failures))
    axes.plot(order[runout], fit.stress[runout], "o", color=DATA, mfc="white", label=text(runouts))
    mean, deviation = fit.best.mean, fit.best.standard_deviation
    if mean is not None:
        axes.axhline(mean, color=CURVE, label=text(say("Mean, {mean:.5g}", mean=mean)))
        if deviation:
            label = text(say("One standard deviation either side"))
            axes.axhspan(mean - deviation, mean + deviation, color=CURVE, alpha=0.12, lw=0, label=label)
    plot.add_legend()
    return plot

"""The words of an S-N plot, the same in a saved figure and in the window."""

from rotabend.language.message import Message, say

CYCLES_AXIS = say("Cycles, N")
STRESS_AXIS = say("Stress, S (MPa)")
MEDIAN = say("50% survival")
SCATTER = say("90% and 10% survival")
# Translators: a confidence band, the shaded strip around a curve.
BAND = say("95% band of the median")
MEDIANS_AND_BANDS = say("Medians, with 95% bands")


def failures(count: int) -> Message:
    # Translators: in a plot's legend, the marker of the specimens that broke, and how many they are.
    return say("Failure ({count})", count=count)


def runouts(count: int, stopped: int = 0) -> Message:
    if stopped:
        return say("Not broken ({count})", count=count)
    # Translators: in a plot's legend, the marker of the specimens that did not break, and how many they are.
    return say("Run-out ({count})", count=count)

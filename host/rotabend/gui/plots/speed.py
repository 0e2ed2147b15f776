"""The shaft's speed, on a scale that shows a change of a few rpm."""

from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QCheckBox

from rotabend.campaign.channels import SPEED
from rotabend.campaign.history import TIME_S, History, Trace, column_of
from rotabend.campaign.records import LogEvent
from rotabend.gui.plots.strip import Strip
from rotabend.gui.theme import theme
from rotabend.gui.widgets import label
from rotabend.language.current import tr

_STEADY = 0.02  # of the usual speed
_LEAST_RANGE_RPM = 8.0
_CROWDED_S = 2 * 3600  # beyond this, the extremes alone merge into a block
_MEDIAN_OF = 9


def steady_range(history: History, span_s: tuple[float, float]) -> tuple[float, float] | None:
    """The speeds of steady running, without spin-up, coasting or a rare dip. None if little is steady."""
    time_s = history.even[:, TIME_S]
    rpm = history.even[:, column_of(SPEED)]
    start_s, end_s = span_s
    in_span = (time_s >= start_s) & (time_s <= end_s)
    rpm = rpm[in_span & (rpm > 0)]
    if len(rpm) < 5:
        return None
    usual = np.median(rpm)
    steady = rpm[np.abs(rpm - usual) <= _STEADY * usual]
    if len(steady) < 0.55 * len(rpm):
        return None
    low, high = np.percentile(steady, [2, 98])
    # A brief rise may be a break, so it stays on the scale. So does a dip that costs the scale little.
    extremes = history.trace(SPEED).within(span_s)
    lowest_kept = low - (high - low) / 2
    highest_kept = (1 + _STEADY) * usual
    near = extremes[(extremes >= lowest_kept) & (extremes <= highest_kept)]
    low = near.min(initial=low)
    high = near.max(initial=high)
    spare = max(_LEAST_RANGE_RPM - (high - low), 0) / 2
    return float(low - spare), float(high + spare)


def usual_speed(history: History) -> Trace:
    """A running median, about a pixel wide, with the gaps of the speed itself."""
    even = history.even[~np.isnan(history.even[:, column_of(SPEED)])]
    if not len(even):
        return Trace()
    padded = np.pad(even[:, column_of(SPEED)], _MEDIAN_OF // 2, mode="edge")
    windows = sliding_window_view(padded, _MEDIAN_OF)
    medians = np.sort(windows)[:, _MEDIAN_OF // 2]
    speed = history.trace(SPEED)
    return replace(speed, value=np.interp(speed.time_s, even[:, TIME_S], medians))


class SpeedStrip(Strip):
    """The plot of speed. Its owner lays out `note` and `from_zero`, and redraws when that is toggled."""

    def __init__(self) -> None:
        super().__init__(tr("Speed against time"))
        self.curve = self.add_curve()
        self.usual = self.add_curve()
        self.note = label(role="muted")
        self.from_zero = QCheckBox(tr("From &zero"))

    def show_log(self, history: History, span_s: tuple[float, float], events: list[LogEvent]) -> None:
        """Draw the speed between these times, and mark the events. `note` says what is off the scale."""
        rpm = history.trace(SPEED).within(span_s)
        scale = None
        if not self.from_zero.isChecked():
            scale = steady_range(history, span_s)
        if scale is None:
            scale = (0, rpm.max(initial=100))
        self.frame(span_s, scale, events)
        accent = QColor(theme.colours.accent)
        notes = []
        if span_s[1] - span_s[0] > _CROWDED_S:
            self.draw(self.curve, history.trace(SPEED), _pale(accent), 1)
            self.draw(self.usual, usual_speed(history), accent)
            notes.append(tr("Pale: lowest to highest."))
        else:
            self.draw(self.curve, history.trace(SPEED), accent, 2)
            self.draw(self.usual, Trace(), accent)
        low, high = self.viewRange()[1]
        if (rpm < low).any():
            notes.append(tr("Off the scale: down to {rpm:.0f} rpm.", rpm=rpm.min()))
        if (rpm > high).any():
            notes.append(tr("Off the scale: up to {rpm:.0f} rpm.", rpm=rpm.max()))
        self.note.setText(" ".join(notes))


def _pale(colour: QColor) -> QColor:
    """The colour mixed with the background. A transparent line would darken wherever it crosses itself."""
    background = QColor(theme.colours.card)
    pairs = zip(_rgb(colour), _rgb(background), strict=True)
    red, green, blue = (round(0.35 * front + 0.65 * back) for front, back in pairs)
    return QColor(red, green, blue)


def _rgb(colour: QColor) -> tuple[int, int, int]:
    return colour.red(), colour.green(), colour.blue()

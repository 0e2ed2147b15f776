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
    time_s, rpm = history.even[:, TIME_S], history.even[:, column_of(SPEED)]
    rpm = rpm[(time_s >= span_s[0]) & (time_s <= span_s[1]) & (rpm > 0)]
    if len(rpm) < 5:
        return None
    usual = np.median(rpm)
    steady = rpm[np.abs(rpm - usual) <= _STEADY * usual]
    if len(steady) < 0.55 * len(rpm):
        return None
    low, high = np.percentile(steady, [2, 98])
    # A brief rise may be a break, so it stays on the scale. So does a dip that costs the scale little.
    extremes = history.trace(SPEED).within(span_s)
    near = extremes[(extremes >= low - (high - low) / 2) & (extremes <= (1 + _STEADY) * usual)]
    low, high = near.min(initial=low), near.max(initial=high)
    spare = max(_LEAST_RANGE_RPM - (high - low), 0) / 2
    return float(low - spare), float(high + spare)


def usual_speed(history: History) -> Trace:
    """A running median, about a pixel wide, with the gaps of the speed itself."""
    even = history.even[~np.isnan(history.even[:, column_of(SPEED)])]
    if not len(even):
        return Trace()
    windows = sliding_window_view(np.pad(even[:, column_of(SPEED)], _MEDIAN_OF // 2, mode="edge"), _MEDIAN_OF)
    medians = np.sort(windows)[:, _MEDIAN_OF // 2]
    return replace(
        history.trace(SPEED), value=np.interp(history.trace(SPEED).time_s, even[:, TIME_S], medians)
    )


class SpeedStrip(Strip):
    def __init__(self) -> None:
        super().__init__(tr("Speed against time"))
        self.curve, self.usual = self.add_curve(), self.add_curve()
        self.note = label(role="muted")
        self.from_zero = QCheckBox(tr("From &zero"))

    def show_log(self, history: History, span_s: tuple[float, float], events: list[LogEvent]) -> None:
        rpm = history.trace(SPEED).within(span_s)
        steady = None if self.from_zero.isChecked() else steady_range(history, span_s)
        self.frame(span_s, steady or (0, rpm.max(initial=100)), events)
        crowded = span_s[1] - span_s[0] > _CROWDED_S
        accent, card = QColor(theme.colours.accent), QColor(theme.colours.card)
        # Mixed, since a see-through line darkens wherever it crosses itself.
        pale = QColor(*(round(0.35 * a + 0.65 * b) for a, b in zip(_rgb(accent), _rgb(card), strict=True)))
        self.draw(self.curve, history.trace(SPEED), pale if crowded else accent, 1 if crowded else 2)
        self.draw(self.usual, usual_speed(history) if crowded else Trace(), accent)
        low, high = self.viewRange()[1]
        notes = [tr("Pale: lowest to highest.")] if crowded else []
        if (rpm < low).any():
            notes.append(tr("Off the scale: down to {rpm:.0f} rpm.", rpm=rpm.min()))
        if (rpm > high).any():
            notes.append(tr("Off the scale: up to {rpm:.0f} rpm.", rpm=rpm.max()))
        self.note.setText(" ".join(notes))


def _rgb(colour: QColor) -> tuple[int, int, int]:
    return colour.red(), colour.green(), colour.blue()

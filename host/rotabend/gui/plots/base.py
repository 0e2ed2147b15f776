"""The look that all of the window's plots share."""

from html import escape

from rotabend.language.current import current_language, tr

import PySide6.QtWidgets  # noqa: F401  # isort: skip  # pyqtgraph takes whichever Qt is already imported
import pyqtgraph as pg

from rotabend.gui.theme import theme

_GRID_ALPHA = 0.12


class NumberAxis(pg.AxisItem):  # type: ignore[misc]
    """An axis that writes its numbers as the current language does."""

    def tickStrings(self, values: list[float], *_: float) -> list[str]:
        """pyqtgraph calls this for the ticks' labels. From 10,000 up, the digits are grouped."""
        labels = []
        for value in values:
            if abs(value) >= 10_000:
                labels.append(current_language().number(value, ",.10g"))
            else:
                labels.append(current_language().number(value, ".6g"))
        return labels


class Plot(pg.PlotWidget):  # type: ignore[misc]
    """Background, axes and grid follow the theme. Whoever adds items recolours them on `theme.changed`."""

    def __init__(self, x_label: str, y_label: str, axes: dict[str, pg.AxisItem] | None = None) -> None:
        super().__init__(enableMenu=False, axisItems=axes)
        self.hideButtons()
        self.showGrid(x=True, y=True, alpha=_GRID_ALPHA)
        self.setAccessibleName(tr("Plot: {y_label}", y_label=y_label))
        for side, text in (("bottom", x_label), ("left", y_label)):
            axis = self.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTickLevel=1)
            axis.setLabel(escape(text))
        self._recolour()
        theme.changed.connect(self._recolour)

    def _recolour(self) -> None:
        self.setBackground(theme.colours.card)
        for side in ("bottom", "left"):
            self.getAxis(side).setPen(theme.colours.muted)
            self.getAxis(side).setTextPen(theme.colours.muted)


def new_plot(x_label: str, y_label: str) -> Plot:
    """An empty plot with two axes of numbers. An empty label takes no room."""
    return Plot(x_label, y_label, {side: NumberAxis(side) for side in ("bottom", "left")})

"""The S-N plot with its choices, its result and its warnings."""

from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QFrame, QHBoxLayout, QSplitter, QTextBrowser, QWidget

from rotabend.campaign.points import SnPoints
from rotabend.campaign.selection import select_points
from rotabend.gui.plots.sn import SnPlot
from rotabend.gui.plots.sn_fit import SnFitter
from rotabend.gui.results.fit_check import FitCheck
from rotabend.gui.session import Session
from rotabend.gui.theme import theme
from rotabend.gui.widgets import button, card, label
from rotabend.language.current import tr, worded
from rotabend.language.message import capitalized, say, say_in, say_plural
from rotabend.results.text import series_name

_MOST_WARNINGS = 100
_MOST_IN_LABEL = 40


class Curve(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self.fitter = session, SnFitter(self)
        self.plot, self.text = SnPlot(), QTextBrowser()
        self.text.setAccessibleName(tr("Result and warnings"))
        self.text.setFrameShape(QFrame.Shape.NoFrame)
        self.model, self.series = QComboBox(), QComboBox(minimumContentsLength=12)
        self.model.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.model.addItem(worded(say_in("the choice of an S-N model", "Automatic")), None)
        self.series.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.multi_load = QCheckBox(tr("Include s&pecimens that ran at several loads"))
        self.log_log = QCheckBox(tr("Log-log"))
        self.log_log.toggled.connect(self.plot.set_log_log)
        top, choices = QHBoxLayout(), QHBoxLayout()
        choices.addWidget(self.log_log)
        choices.addWidget(self.multi_load)
        choices.addStretch(1)
        self.check = button(tr("Check the fit…"), self._check)
        choices.addWidget(self.check)
        top.addWidget(label(tr("S-N curve"), "heading"), 1)
        for text, choice in ((tr("Ser&ies"), self.series), (tr("&Model"), self.model)):
            caption = label(text)
            caption.setBuddy(choice)
            top.addWidget(caption)
            top.addWidget(choice)
            choice.currentIndexChanged.connect(self._fit)
        split = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        split.addWidget(self.plot)
        split.addWidget(self.text)
        split.setSizes([680, 320])
        frame, layout = card()
        layout.addLayout(top)
        layout.addLayout(choices)
        layout.addWidget(split, 1)
        outer = QHBoxLayout(self)
        outer.setContentsMargins(0, 0, 0, 0)
        outer.addWidget(frame)
        self.multi_load.hide()
        self.fitter.changed.connect(self._show)
        session.prediction_changed.connect(lambda: self.plot.show_prediction(session.prediction))
        theme.changed.connect(self._write)

    def refresh(self) -> None:
        self.multi_load.setVisible(any(run.several_loads for run in self._session.runs))
        names, chosen = self._points().series_names, self.series.currentData()
        self.series.blockSignals(True)
        self.series.clear()
        self.series.addItem(worded(say_in("every series", "All")), None)
        for name in names:
            self.series.addItem(worded(series_name(name)), name)
        self.series.setCurrentIndex(names.index(chosen) + 1 if chosen in names else 0)
        self.series.setEnabled(len(names) > 1)
        self.series.blockSignals(False)
        self._fit()

    def _points(self) -> SnPoints:
        return select_points(self._session.runs, multi_load=self.multi_load.isChecked())

    def _fit(self) -> None:
        points, source, series = self._points(), self._session.path.name, self.series.currentData()
        if series is not None:
            points = points.only(point for point in points.points if point.series == series)
            source = say("{source}, series {series}", source=source, series=series_name(series))
        self.fitter.fit(points, source, self.model.currentData())

    def _show(self) -> None:
        if self.model.count() == 1 and not self.fitter.view.fitting:
            self._offer_models()
        self.plot.show_view(self.fitter.view)
        self.check.setEnabled(len(self.fitter.view.curves) == 1 and len(self.fitter.view.series_names) == 1)
        self._write()

    def _check(self) -> None:
        if self.fitter.view.report:
            FitCheck(self, self.fitter.view.report).open()

    def _offer_models(self) -> None:
        """Only once the first fit has imported them, which is too slow for the window's thread."""
        from rotabend.analysis.sn import MODELS

        for name, model in MODELS.items():
            self.model.addItem(worded(capitalized(model.title)), name)

    def _write(self) -> None:
        view, colours = self.fitter.view, theme.colours
        lines = []
        if view.fitting:
            lines.append(_line("", colours.text, tr("Fitting the curve…")))
        if view.why_no_curve:
            lines.append(_line(tr("No curve"), colours.text, view.why_no_curve))
        warnings = list(view.warnings[:_MOST_WARNINGS])
        more = len(view.warnings) - _MOST_WARNINGS
        if more > 0:
            warnings.append(
                say_plural("There is {count} more warning.", "There are {count} more warnings.", more)
            )
        # Warnings come first, so that none is out of sight below a result.
        lines += [_line(tr("Warning"), colours.second, text) for text in warnings]
        lines += [_line(name, colours.muted, text) for name, text in view.result]
        self.text.setHtml(f"<table cellspacing=2>{''.join(lines)}</table>")


def _line(name: str, colour: str, text: str) -> str:
    return (
        f'<tr><td style="white-space:pre; padding-right:10px; color:{colour}">'
        f"<b>{escape(worded(name)[:_MOST_IN_LABEL])}</b></td><td>{escape(worded(text))}</td></tr>"
    )

"""The results of every analysis, one at a time, with the choices that they follow."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QSplitter,
    QStackedWidget,
    QTabBar,
    QTextBrowser,
    QWidget,
)

from rotabend.campaign.selection import select_points
from rotabend.common.chart import Chart, Drawing
from rotabend.gui.picture import DrawnPicture
from rotabend.gui.plots.chart import ChartPlot
from rotabend.gui.results.analyser import Analyser, Shown
from rotabend.gui.results.fit_check import FitCheck
from rotabend.gui.results.number_table import NumberTableDialog
from rotabend.gui.results.question_fields import QuestionFields
from rotabend.gui.rich_text import result_html, tag
from rotabend.gui.session import Session
from rotabend.gui.theme import theme
from rotabend.gui.widgets import button, card, label
from rotabend.language.current import tr, worded
from rotabend.language.message import capitalized, joined, say, say_in
from rotabend.results.sn_chart import with_prediction
from rotabend.results.source import source_of_runs
from rotabend.results.text import series_name

_MOST_IN_TAB = 16  # characters of a series' name


class ResultsPane(QWidget):
    """A tab for each result. The S-N curve is the first, and shows its points while it is being fitted."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._wanted_tab = ""  # the one that the user chose, which a new fit must not take away
        self.analyser = Analyser(self)
        self.tabs = QTabBar(expanding=False, drawBase=False)
        self.tabs.setAccessibleName(tr("Results"))
        self.plot = ChartPlot()
        self.picture = DrawnPicture(tr("Figure"))
        self.text = QTextBrowser()
        self.text.setAccessibleName(tr("Result and warnings"))
        self.text.setFrameShape(QFrame.Shape.NoFrame)
        self.model = QComboBox()
        self.model.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.model.addItem(worded(say_in("the choice of an S-N model", "Automatic")), None)
        self.series = QComboBox(minimumContentsLength=12)
        self.series.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.multi_load = QCheckBox(tr("Include s&pecimens that ran at several loads"))
        self.log_log = QCheckBox(tr("Log-log"))
        self.check = button(tr("Check the fit…"), self._check)
        self.table = button(tr("Table…"), self._show_table)
        self.asked = QuestionFields()
        self._figures = QStackedWidget()
        self._lay_out()
        self.multi_load.hide()
        self.log_log.toggled.connect(self.plot.set_log_log)
        self.series.currentIndexChanged.connect(self._analyse)
        self.model.currentIndexChanged.connect(self._analyse)
        self.asked.changed.connect(self._analyse)
        self.asked.changed.connect(self._show)
        self.tabs.currentChanged.connect(self._tab_chosen)
        self.analyser.changed.connect(self._offer_results)
        session.materials_changed.connect(self._analyse)
        session.prediction_changed.connect(self._show)
        theme.changed.connect(self._show)

    @property
    def current(self) -> Shown | None:
        """The result on show. None until the first is in."""
        place = self.tabs.currentIndex()
        if 0 <= place < len(self.analyser.shown):
            return self.analyser.shown[place]
        return None

    def refresh(self) -> None:
        """Follow the session's specimens."""
        runs = self._session.runs
        self.multi_load.setVisible(any(run.several_loads for run in runs))
        names = select_points(runs, multi_load=self.multi_load.isChecked()).series_names
        chosen = self.series.currentData()
        self.series.blockSignals(True)
        self.series.clear()
        self.series.addItem(worded(say_in("every series", "All")), None)
        for name in names:
            self.series.addItem(worded(series_name(name)), name)
        if chosen in names:
            self.series.setCurrentIndex(names.index(chosen) + 1)
        self.series.setEnabled(len(names) > 1)
        self.series.blockSignals(False)
        self._analyse()

    def _lay_out(self) -> None:
        top = QHBoxLayout()
        for text, choice in ((tr("Ser&ies"), self.series), (tr("&Model"), self.model)):
            caption = label(text)
            caption.setBuddy(choice)
            top.addWidget(caption)
            top.addWidget(choice)
        top.addStretch(1)
        top.addWidget(self.log_log)
        choices = QHBoxLayout()
        choices.addWidget(self.asked)
        choices.addStretch(1)
        choices.addWidget(self.table)
        choices.addWidget(self.check)
        self._figures.addWidget(self.plot)
        self._figures.addWidget(self.picture)
        split = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        split.addWidget(self._figures)
        split.addWidget(self.text)
        split.setSizes([680, 320])
        frame, layout = card()
        layout.addWidget(self.tabs)
        layout.addLayout(top)
        layout.addLayout(choices)
        layout.addWidget(self.multi_load)
        layout.addWidget(split, 1)
        outer = QHBoxLayout(self)
        outer.setContentsMargins(0, 0, 0, 0)
        outer.addWidget(frame)

    def _analyse(self) -> None:
        session = self._session
        name = session.path.name
        series = []
        if self.series.currentData() is not None:
            series = [self.series.currentData()]
            name = say("{source}, series {series}", source=name, series=series_name(series[0]))
        source = source_of_runs(
            name,
            session.runs,
            session.path,
            session.materials,
            series=series,
            multi_load=self.multi_load.isChecked(),
        )
        self.analyser.analyse(replace(source, model=self.model.currentData(), question=self.asked.question))

    def _offer_results(self) -> None:
        shown = self.analyser.shown
        if self.model.count() == 1 and shown:
            self._offer_models()
        names = [_tab_name(each, shown) for each in shown] or [tr("S-N curve")]
        self.tabs.blockSignals(True)
        while self.tabs.count():
            self.tabs.removeTab(0)
        for name in names:
            self.tabs.addTab(name)
        if self._wanted_tab in names:
            self.tabs.setCurrentIndex(names.index(self._wanted_tab))
        self.tabs.blockSignals(False)
        self._show()

    def _offer_models(self) -> None:
        """Only once the first fit has imported them, which is too slow for the window's thread."""
        from rotabend.analysis.sn import MODELS

        for name, model in MODELS.items():
            self.model.addItem(worded(capitalized(model.title)), name)

    def _tab_chosen(self, place: int) -> None:
        self._wanted_tab = self.tabs.tabText(place)
        self._show()

    def _show(self) -> None:
        current = self.current
        if current is None:
            self._show_chart(self.analyser.sn_chart)
        else:
            self._show_chart(current.chart)
        self.check.setEnabled(bool(current and current.result.check))
        self.table.setVisible(bool(current and current.result.number_table))
        self.asked.offer_scatter(bool(current and current.analysis.key == "staircase"))
        self.text.setHtml(self._html(current))

    def _show_chart(self, chart: Chart | Drawing | None) -> None:
        self._figures.setVisible(chart is not None)
        self.log_log.setEnabled(isinstance(chart, Chart) and chart.is_sn)
        if isinstance(chart, Drawing):
            self.picture.show_drawing(chart)
            self._figures.setCurrentWidget(self.picture)
        elif chart:
            if chart.is_sn:
                chart = with_prediction(chart, self._session.prediction)
            source = self.analyser.source
            self.plot.show_chart(chart, simulated=bool(source and source.simulated))
            self._figures.setCurrentWidget(self.plot)

    def _html(self, current: Shown | None) -> str:
        html = ""
        for problem in filter(None, (self.asked.problem, self.analyser.problem)):
            html += tag("p", problem, f"style='color:{theme.colours.alarm}'")
        if current:
            return html + result_html(current.result)
        if self.analyser.busy:
            return tag("p", say("Fitting the curve…"))
        return html

    def _show_table(self) -> None:
        if self.current and self.current.result.number_table:
            path = self._session.path.absolute()
            NumberTableDialog(
                self, self.current.result.number_table, path.with_name(f"{path.stem}-sn.csv")
            ).open()

    def _check(self) -> None:
        if self.current and self.current.result.check:
            FitCheck(self, self.current.result.check).open()


def _tab_name(one: Shown, every: list[Shown]) -> str:
    """The analysis, and the subject too where it has several results."""
    parts: list[str] = [one.analysis.title]
    if sum(each.analysis is one.analysis for each in every) > 1:
        parts.append(series_name(one.result.subject, _MOST_IN_TAB))
    return worded(joined(": ", parts)).replace("&", "&&")  # one alone would mark a shortcut

"""In the made-up language, no English is left in the planner, the S-N curve or their dialogs."""

import pytest
from PySide6.QtWidgets import QWidget
from window_words import english_in

from campaigns import add_run
from pseudo_language import bypasses
from rotabend.gui.importing.dialog import ImportDialog
from rotabend.gui.importing.reading_form import ReadingForm
from rotabend.gui.planner.page import PlanPage
from rotabend.gui.results.page import ResultsPage
from rotabend.gui.results.report import ReportDialog
from rotabend.gui.running.forecast import forecast
from rotabend.gui.running.page import RunPage
from rotabend.gui.session import Session
from rotabend.gui.settings import Settings
from rotabend.gui.workshop.page import WorkshopPage
from rotabend.language.current import speak
from rotabend.language.language import Face, Language
from rotabend.recording.load import Load
from rotabend.rig.settings import parse_rig
from rotabend.workshop.tools import TOOLS

LIVES = {1420: 41_000, 1380: 120_000, 1340: 260_000, 1300: 1_200_000}
RIG = parse_rig({"loading": {"plates_kg": [10, 5, 2, 2, 1]}}, "test")


@pytest.fixture
def session(qtbot, pseudo, tmp_path):
    speak(Language(pseudo.code, Face.WINDOW))
    path = tmp_path / "α"
    for stress, cycles in LIVES.items():
        add_run(path, f"α{stress}", cycles=cycles, stress_mpa=stress, simulated=True)
    add_run(path, "β", "suspected_break", simulated=True)
    add_run(path, "γ", "runout", 10**7, stress_mpa=1200, simulated=True)
    session = Session(path, RIG, "sim")
    qtbot.waitUntil(lambda: session.loaded)
    yield session
    session.close()


def test_every_form_of_the_workshop(qtbot, session):
    page = WorkshopPage(session)
    qtbot.addWidget(page)
    for name in TOOLS:
        page.choose(name)
        units = ("mPa", "kgf", "lbf", "kip", "rpm", "HRB", "HRC")
        assert english_in(page, *units, "LinuxCNC") == []


def test_the_curve_and_the_report_dialog(qtbot, session):
    curve = ResultsPage(session)
    qtbot.addWidget(curve)
    curve.refresh()
    qtbot.waitUntil(lambda: curve.analyser.curve is not None, timeout=60_000)
    dialog = ReportDialog(session, curve, Settings(session.path.parent))
    assert dialog.language.currentData() == "de"
    assert english_in(curve, "Word", "CREA") == []
    assert curve.plot.plot.getAxis("left").tickStrings([1250.0, 1250.5], 1, 0.5) == ["1.250", "1.250,5"]


def test_what_to_hang_and_the_planner(qtbot, session):
    page, planner = RunPage(session), PlanPage(session)
    for each in (page, planner):
        qtbot.addWidget(each)
    page.form.set_diameter(6)
    page.form.set_mass(19.5)
    planner.start_from("", 6, 10**7)
    planner.form.choose(1)
    planner.form.fields["tensile_mpa"].setText("1.200")
    qtbot.waitUntil(lambda: planner.plan is not None and bool(page.hanging.forecast.text()))
    assert session.prediction.tensile_mpa == 1200
    assert english_in(page.hanging) == english_in(page.suggestion) == english_in(planner) == []


@pytest.mark.parametrize("mass_kg", [12, 30])
def test_the_forecast(session, pseudo, mass_kg):
    text = pseudo.text(forecast(Load(RIG, 5.2, mass_kg, 10**7), session.runs, "", None, 100))
    assert (len(text) > 50, bypasses(text)) == (True, [])


@pytest.mark.parametrize("header", ["stress,cycles", "α,β"])
def test_the_import_dialog(qtbot, session, tmp_path, header):
    table = tmp_path / "δ"
    table.write_text(f"{header}\n400,5000\n300,90000\n", encoding="utf-8")
    parent = QWidget()
    qtbot.addWidget(parent)
    dialog = ImportDialog(session, table, parent)
    qtbot.waitUntil(lambda: not dialog._job.busy, timeout=60_000)
    assert english_in(dialog, "stress", "cycles") == []


def test_the_reading_form_gives_values_and_not_their_translations(qtbot, session):
    form = ReadingForm()
    qtbot.addWidget(form)
    assert form.options.runouts is None
    form.runouts.setCurrentIndex(form.runouts.findData("longest"))
    assert form.runouts.currentText() != form.options.runouts == "longest"
    form.runouts.setEditText(" R ")
    assert form.options.runouts == "R"

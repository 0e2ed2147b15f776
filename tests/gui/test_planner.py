import dataclasses

import pytest

from campaigns import add_run
from rotabend.errors import InputError
from rotabend.gui.results.page import ResultsPage
from rotabend.gui.running.page import RunPage
from rotabend.gui.session import Session
from rotabend.mechanics.fatigue.basis import Basis
from rotabend.rig.settings import parse_rig


@pytest.fixture
def page(qtbot, tmp_path):
    path = add_run(tmp_path / "lab.rotabend", stress_mpa=400, cycles=40_000, simulated=True)
    session = Session(path, parse_rig({"loading": {"plates_kg": [10, 5, 2, 2, 1]}}, "test"), "sim")
    page = RunPage(session)
    page.session = session
    qtbot.addWidget(page)
    page.show()
    qtbot.waitUntil(lambda: session.loaded)
    yield page
    session.close()


def test_the_next_load_and_its_plates_fill_in_the_form(page):
    form, advice = page.form, page.advice
    form.set_diameter(6)
    assert advice.text.text().startswith("Suggested: 360.0 MPa")
    advice.use_next.click()
    assert "Plates: 5 + 2 x 2" in advice.text.text()
    assert form.load().mass_kg == 9
    assert "gives 342.1 MPa, 5% less than 360.0" in advice.warnings.text()
    form.set_mass(20)
    assert "bears for ever" in advice.warnings.text()


def test_a_prediction_gives_lives_a_ladder_and_a_line_on_the_plot(page, qtbot, tmp_path):
    results, dialog = ResultsPage(page.session), page.advice.dialog
    qtbot.addWidget(results)
    page.form.set_diameter(6)
    page.form.set_mass(10)
    page.advice.open_planner()
    dialog.form.fields["tensile_mpa"].setText("630")
    qtbot.waitUntil(lambda: "for 10 specimens" in dialog.sheet.toPlainText())
    assert "Predicted life: about" in page.advice.text.text()
    assert "PREDICTION" in results.curve.plot.legend.text()
    assert "0.46" in dialog.sheet.toPlainText()
    dialog.save(tmp_path / "plan.pdf")
    assert (tmp_path / "plan.pdf").read_bytes().startswith(b"%PDF")
    dialog.form.fields["hardness_hv"].setText("200")
    qtbot.waitUntil(lambda: "keep only one" in dialog.error.text())
    assert page.session.prediction is None
    qtbot.waitUntil(lambda: not dialog._job.busy)


def test_the_form_has_every_input_of_the_command_line_and_the_same_checks(page, qtbot):
    form = page.advice.dialog.form
    assert all(form.fields[field.name] for field in dataclasses.fields(Basis))
    upper, lower = form.fields["points"].rows
    for cell, text in zip([*upper, lower[0]], ("600,5", "1e3", "320"), strict=True):
        cell.setText(text)
    with pytest.raises(InputError, match="all of row 2"):
        form.basis()
    lower[1].setText("10 000 000")
    form.fields["no_limit"].setChecked(True)
    assert form.basis() == Basis(points=((600.5, 1000), (320, 10**7)), no_limit=True)
    upper[0].setText("6000")
    with pytest.raises(InputError, match="outside 1 to 2500 MPa"):
        form.basis()

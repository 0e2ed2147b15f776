"""The Workshop page, as a user fills it in."""

import pytest

from rotabend.campaign.store import Campaign
from rotabend.gui.session import Session
from rotabend.gui.share import Sharing
from rotabend.gui.workspace import Workspace
from rotabend.rig.settings import Rig
from rotabend.workshop.tools import TOOLS


@pytest.fixture
def workspace(qtbot, tmp_path):
    Campaign(path := tmp_path / "lab.rotabend", create=True).close()
    made = Workspace(Session(path, Rig(), "sim"), Sharing(path))
    qtbot.addWidget(made)
    assert made.workshop is None
    made.tabs.setCurrentIndex(2)
    yield made
    made.shut_down()


def calculate(qtbot, page, tool, **typed):
    page.tools.setCurrentRow(list(TOOLS).index(tool))
    for name, text in typed.items():
        page.form.fields[name].setText(text)
    page.go.click()
    qtbot.waitUntil(page.go.isEnabled, timeout=60_000)
    return page.error.text() or page.text.toPlainText()


def test_every_form_says_what_it_needs(qtbot, workspace):
    for name in TOOLS:
        assert calculate(qtbot, workspace.workshop, name).startswith(("This needs", "Give"))


def test_an_answer_goes_when_its_inputs_change_and_a_form_keeps_them(qtbot, workspace):
    page = workspace.workshop
    assert "1.886" in calculate(qtbot, page, "notch", major="25", minor="11", radius="1,0")
    assert not page.picture.pixmap.isNull()
    page.form.fields["radius"].setText("3")
    assert "1.886" not in page.text.toPlainText()
    assert "outside 1 to 500 mm" in calculate(qtbot, page, "fit", size="900", classes="H7/p6")
    assert "1.371" in calculate(qtbot, page, "notch")


def test_a_stored_hardness_suggests_the_first_load(qtbot, workspace):
    assert "<b>1045" in calculate(qtbot, workspace.workshop, "hardness", hv="220; 226", material="<b>1045")
    workspace.run_page.form.set_diameter(6)
    qtbot.waitUntil(lambda: workspace.session.prediction is not None)
    assert workspace.session.prediction.basis.hardness_hv == 223
    assert "predicted" in workspace.run_page.advice.text.text().lower()

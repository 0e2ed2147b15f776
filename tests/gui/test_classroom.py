import math

import pytest
from PySide6.QtCore import Qt

from campaigns import abandon, add_run, execute
from rotabend.campaign.run import STATE_NAMES, RunState
from rotabend.campaign.store import Campaign
from rotabend.common.chart import Look
from rotabend.gui.classroom import Classroom
from rotabend.gui.running.banner import Banner
from rotabend.gui.session import Session
from rotabend.gui.theme import theme
from rotabend.rig.settings import Rig
from rotabend.view.run import Action


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr("rotabend.campaign.store.FRESH_S", 600)
    path = tmp_path / "c.db"
    for stress, cycles in {420: 41_000, 380: 120_000, 340: 260_000}.items():
        add_run(path, f"A{stress}", "failure", cycles, stress_mpa=stress, simulated=True)
    add_run(path, "B", stress_mpa=500, simulated=True, series="other")
    return add_run(path, "<b>now", None, 12_345, stress_mpa=310, simulated=True)


@pytest.fixture
def opened(qtbot):
    def open_view(path):
        session = Session(path, Rig(), "")
        view = Classroom(session, Banner(dict.fromkeys(Action, lambda: None)))
        session.setParent(view)
        qtbot.addWidget(view, before_close_func=lambda _: session.close())
        view.show()
        qtbot.waitUntil(lambda: session.loaded and not view.analyser.busy, timeout=60_000)
        return view

    return open_view


def set_live(path, key, value):
    execute(path, f"UPDATE specimens SET live = json_set(live, '$.{key}', {value}) WHERE id = '<b>now'")


def test_the_point_travels_among_the_earlier_specimens_of_its_series(qtbot, opened, path):
    view = opened(path)
    assert (view.count.text(), view.state.text()) == ("12 345", "Running")
    assert view.specimen.text() == "310.0 MPa on <b>now"
    assert view.simulated.isVisible()
    assert "3450.2 rpm" in view.readings.text()
    assert [name for layer in view.plot.chart.layers for name in layer.names] == ["A420", "A380", "A340"]
    assert Look.MEDIAN in [layer.look for layer in view.plot.chart.layers]
    set_live(path, "cycles", 2_000_000)
    qtbot.waitUntil(lambda: view.count.text() == "2 000 000")
    assert [list(axis) for axis in view.plot.moving_point.getData()] == [[math.log10(2e6)], [310]]
    set_live(path, "alarms", """json('[{"code": "switch_off", "reason": {"code": "guard"}}]')""")
    qtbot.waitUntil(lambda: view.state.text().startswith("Switch the motor off"))


@pytest.mark.parametrize("fault", [abandon, lambda path: set_live(path, "stale_s", 9)])
def test_old_values_are_marked_and_stay_as_large(qtbot, opened, path, fault):
    view = opened(path)
    sizes = view.count.font().pixelSize(), view.state.font().pixelSize()
    fault(path)
    qtbot.waitUntil(
        lambda: view.state.text() in ("The board is not answering", STATE_NAMES[RunState.UNFINISHED])
    )
    assert view.readings.text() == "cycles when last heard; the true count may be higher"
    assert (view.count.font().pixelSize(), view.state.font().pixelSize()) == sizes
    theme.apply("light")
    assert (view.count.font().pixelSize(), view.state.font().pixelSize()) == sizes


@pytest.mark.parametrize("size", [(1024, 768), (3840, 2160)])
def test_the_longest_count_fits_the_screen(qtbot, opened, path, size):
    set_live(path, "cycles", 4_000_000_000)
    view = opened(path)
    view.resize(*size)
    qtbot.waitUntil(lambda: view.count.font().pixelSize() > size[1] / 8)
    assert (view.width(), view.height()) == size
    assert view.count.fontMetrics().horizontalAdvance(view.count.text()) < view.count.width()


@pytest.mark.parametrize("key", [Qt.Key.Key_Escape, Qt.Key.Key_F11])
def test_it_waits_for_a_specimen_and_closes_by_its_two_keys(qtbot, opened, tmp_path, key):
    Campaign(tmp_path / "c.db", create=True).close()
    view = opened(tmp_path / "c.db")
    view.activateWindow()
    qtbot.waitUntil(view.isActiveWindow)
    qtbot.keyClick(view, Qt.Key.Key_Space)
    assert (view.isVisible(), view.state.text()) == (True, "Waiting for a specimen")
    qtbot.keyClick(view, key)
    assert not view.isVisible()

import socket

import pytest

from campaigns import add_run
from rotabend.gui.share import ShareDialog, Sharing
from viewing import eventually, pretend_lan


@pytest.fixture
def taken():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield listener


@pytest.fixture
def sharing(tmp_path):
    sharing = Sharing(add_run(tmp_path / "tests.rotabend", outcome=None))
    yield sharing
    sharing.close()


@pytest.fixture
def dialog(qtbot, sharing, taken):
    dialog = ShareDialog(sharing)
    qtbot.addWidget(dialog)
    dialog.port.setValue(taken.getsockname()[1])
    dialog.show()
    return dialog


def is_free(port):
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except OSError:
        return False
    return True


def test_serving_outlasts_the_dialog_and_ends_with_the_window(qtbot, sharing, dialog, taken, monkeypatch):
    asked, told, port = pretend_lan(monkeypatch, "192.0.2.7"), [], dialog.port.value()
    dialog.serving_changed.connect(told.append)
    taken.close()
    dialog.switch.click()
    qtbot.waitUntil(lambda: len(told) == 1, timeout=60_000)
    assert not dialog.code.isVisible()
    dialog.lan.click()
    qtbot.waitUntil(dialog.code.isVisible, timeout=60_000)
    assert dialog.address.text() == told[-1]
    dialog.close()
    assert eventually(told[0])["runs"][0]["specimen"] == "A1"
    sharing.close()
    assert told == [f"http://127.0.0.1:{port}/", f"http://192.0.2.7:{port}/"]
    assert asked == ["127.0.0.1", "0.0.0.0"]
    qtbot.waitUntil(lambda: is_free(port), timeout=60_000)


def test_a_busy_port_is_named_and_the_switch_goes_back(qtbot, dialog):
    dialog.switch.click()
    qtbot.waitUntil(lambda: "in use" in dialog.hint.text(), timeout=60_000)
    assert (dialog.switch.isChecked(), dialog.url) == (False, "")

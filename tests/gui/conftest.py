import gc
import os

import pytest

from rotabend.device import ports
from rotabend.language.current import speak
from rotabend.language.language import Face, Language

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


@pytest.fixture(autouse=True)
def _patient_waits(monkeypatch):
    """pytest-qt gives a condition five seconds, which a busy machine can miss. This only ends a hang."""
    from pytestqt.qtbot import QtBot

    monkeypatch.setitem(QtBot.waitUntil.__kwdefaults__, "timeout", 90_000)


@pytest.fixture(autouse=True)
def _light_theme(qapp):
    from rotabend.gui.theme import theme

    if not qapp.styleSheet():
        theme.apply("light")


@pytest.fixture(autouse=True)
def _the_windows_words():
    speak(Language("en", Face.WINDOW))


@pytest.fixture(autouse=True, scope="module")
def _no_garbage_collection_on_other_threads():
    """As in the real window."""
    gc.disable()
    yield
    gc.collect()
    gc.enable()


@pytest.fixture
def user(qtbot, tmp_path, monkeypatch):
    from window_user import User

    from rotabend.gui.language import use_language

    monkeypatch.setattr(ports, "find_ports", list)
    user = User(qtbot, tmp_path)
    yield user
    if user.window.workspace:
        user.window.workspace.leaving = True
    user.window.close()
    user.window.deleteLater()
    use_language("en")

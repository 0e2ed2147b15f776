"""Photograph every screen of the window, on the demo's campaign. `make screenshots` runs this under Xvfb.

screenshots.py [LANGUAGE ...]
"""

import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QMargins
from PySide6.QtWidgets import QApplication, QDialog, QWidget

from rotabend.control.demo import record_demo
from rotabend.gui.language import use_language
from rotabend.gui.settings import Settings
from rotabend.gui.theme import theme
from rotabend.gui.window import Window
from rotabend.language.catalogue import language_codes
from rotabend.language.current import current_language
from rotabend.rig.settings import Rig

DOCS = Path(__file__).parent
OUT = DOCS.parent / "build" / "screenshots"
TITLE_AND_TASK_BARS = QMargins(0, 23, 0, 40)


def wait(condition: Callable[[], object] = lambda: True, then_s: float = 0.5) -> None:
    end_s, met = time.monotonic() + 40, False
    while time.monotonic() < end_s:
        QApplication.processEvents()
        time.sleep(0.01)
        if not met and condition():
            end_s, met = time.monotonic() + then_s, True
    if not met:
        sys.exit("The window never reached the state to photograph.")


def shoot(widget: QWidget, name: str) -> None:
    for colours in ("dark", "light"):
        theme.apply(colours)
        wait()
        widget.grab().save(str(OUT / f"{current_language().code}-{name}-{colours}.png"))


def shoot_dialog(window: Window, name: str, opener: Callable[[], object]) -> None:
    opener()
    wait(then_s=1.5)
    dialog = next(dialog for dialog in window.findChildren(QDialog) if dialog.isVisible())
    shoot(dialog, name)
    dialog.close()


def start(window: Window, campaign: Path, mass_kg: float) -> None:
    before = window.workspace
    window.open_campaign(campaign)
    wait(lambda: window.workspace is not before and window.workspace.session.loaded)
    window.workspace.run_page.form.set_diameter(6)
    window.workspace.run_page.form.set_mass(mass_kg)
    window.workspace.run_page.start()


def tour(folder: Path) -> None:
    campaign, settings = folder / "steel.rotabend", Settings(folder)
    list(record_demo(campaign))
    window = Window(settings)
    window.resize(window.screen().size().shrunkBy(TITLE_AND_TASK_BARS))
    window.show()
    shoot(window, "first-page")
    shoot_dialog(window, "rig", window.welcome.edit_rig)
    settings.set("port", "sim:life=420000")
    settings.set("speed", 300)
    start(window, campaign, 7.25)
    workspace = window.workspace
    wait(lambda: workspace.session.current.recording and workspace.session.current.cycles > 280_000)
    shoot(window, "test")
    workspace.show_classroom()
    workspace.classroom.resize(window.screen().size())
    shoot(workspace.classroom, "classroom")
    workspace.classroom.close()
    wait(lambda: not workspace.run_page.recording)
    shoot(window, "break")
    workspace.run_page.form.set_diameter(6)
    workspace.run_page.form.set_mass(15)
    workspace.run_page.advice.dialog.form.fields["tensile_mpa"].setText("520")
    shoot_dialog(window, "plan", workspace.run_page.advice.open_planner)
    shoot(window, "advice")
    workspace.tabs.setCurrentWidget(workspace.results)
    workspace.results.specimens.table.selectRow(4)
    wait(lambda: workspace.results.curve.fitter.view.report)
    shoot(window, "results")
    shoot_dialog(window, "log", workspace.results.specimens.log.click)
    shoot_dialog(window, "phones", workspace.show_sharing)
    settings.set_rig(Rig())
    settings.set("port", "sim:life=20000")
    start(window, campaign, 11)
    workspace = window.workspace
    wait(lambda: not workspace.run_page.recording, then_s=1)
    shoot(window, "suspected")
    workspace.results.specimens.table.selectRow(13)
    shoot_dialog(window, "review", workspace.results.specimens.review.click)
    window.close()
    window.deleteLater()


if __name__ == "__main__":
    app = QApplication([])
    OUT.mkdir(parents=True, exist_ok=True)
    for code in sys.argv[1:] or language_codes():
        use_language(code)
        with tempfile.TemporaryDirectory() as scratch:
            tour(Path(scratch))
    if not sys.argv[1:]:
        shutil.copy(OUT / "en-test-light.png", DOCS / "window.png")

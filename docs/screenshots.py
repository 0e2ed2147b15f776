"""Photograph every screen of the window, on the demo's campaign. `make screenshots` runs this under Xvfb.

screenshots.py [LANGUAGE ...]
"""

import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QMargins
from PySide6.QtWidgets import QApplication, QDialog, QMessageBox, QWidget

from rotabend.control.demo import DEMO_RIG, record_demo
from rotabend.gui.language import use_language
from rotabend.gui.manual import FOLDER
from rotabend.gui.messages_dialog import MessagesDialog
from rotabend.gui.rows import Rows
from rotabend.gui.settings import Settings
from rotabend.gui.setup.dialog import SetUpDialog
from rotabend.gui.specimens.series import SheetDialog
from rotabend.gui.theme import theme
from rotabend.gui.window import Window
from rotabend.gui.workspace import Page
from rotabend.language.catalogue import language_codes
from rotabend.language.current import current_language
from rotabend.rig.settings import Rig, changed
from rotabend.workshop.tools import TOOLS

PICTURES, MANUAL_WIDTH = FOLDER / "pictures", 740
OUT = Path(__file__).parents[1] / "build" / "screenshots"
TITLE_AND_TASK_BARS = QMargins(0, 23, 0, 40)
PASTED = """Lote 4
Tensão (MPa)\tCP1\tCP2\tCP3\tData
400\t52000\t71000\t\t03/04
350\t153000\t224000\t190000\t04/04
300\t910000\t1430000\t>10000000\t08/04
Média\t371667\t575000
"""
WORKSHOP = {
    "tensile": {"files": str(Path(__file__).parents[1] / "tests/tables/examples/te-kink.csv")},
    "hardness": {"indents": "66.5 63.1, 65.2 65.4", "load": "500", "profile": "0.05 887, 0.15 654, 0.25 521"},
    "notch": {"major": "25", "minor": "11", "radius": "1"},
    "specimen": {"major": "12", "minor": "6", "radius": "30", "nose": "0.4", "clearance": "30"},
    "shaft": {"span": "1500", "load": "400 750 60, 600 2000 180", "diameter": "15"},
}
PLATES = {("loading", "plates_kg"): [0.25, 0.5, 1, 2, 2, 5, 5]}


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


def shoot_dialog(window: Window, name: str, opener: Callable[[], object], then_s: float = 1.5) -> None:
    opener()
    wait(then_s=then_s)
    dialog = next(dialog for dialog in window.findChildren(QDialog) if dialog.isVisible())
    shoot(dialog, name)
    dialog.close()


def keep_for_manual(name: str) -> None:
    """With few colours, since the package carries it."""
    code = current_language().code
    picture = Image.open(OUT / f"{code}-{name}-light.png").convert("RGB")
    picture.thumbnail((MANUAL_WIDTH, MANUAL_WIDTH), Image.Resampling.LANCZOS)
    picture.quantize(128, Image.Quantize.MAXCOVERAGE).save(PICTURES / f"{code}-{name}.png", optimize=True)


def practise_setup(window: Window) -> None:
    def go_on(name: str, condition: Callable[[], object] = lambda: dialog.view.done) -> None:
        wait(condition)
        shoot(dialog, name)
        dialog.next.click()
        wait()

    def type_in(section: str, key: str, text: str) -> None:
        dialog.page.controls[section, key].setText(text)
        dialog.page.edited.emit()

    SetUpDialog.practice_speed = 4
    window.guide_setup()
    dialog = window.findChild(SetUpDialog)
    wait(lambda: dialog.ports)
    shoot(dialog, "setup-port")
    dialog.ports.practise.click()
    go_on("setup-board")
    dialog.stopped.click()
    wait(dialog.hand.isEnabled)
    dialog.hand.click()
    go_on("setup-sensor", lambda: len(dialog.view.trace) > 110)
    dialog.run.click()
    go_on("setup")
    wait(dialog.hand.isEnabled)
    for _ in range(2):
        dialog.hand.click()
        wait()
    dialog.run.click()
    wait(then_s=2)
    dialog.stop.click()
    go_on("setup-inputs")
    type_in("loading", "arm_mm", "16")
    type_in("setup", "measured_by", "A. B.")
    shoot(dialog, "setup-loads")
    type_in("loading", "arm_mm", "160")
    wait()
    dialog.next.click()
    wait()
    dialog.run.click()
    wait(lambda: dialog.view.findings)
    dialog.stop.click()
    wait(dialog.hand.isEnabled)
    shoot(dialog, "setup-bar")
    dialog.hand.click()
    dialog.run.click()
    go_on("setup-rise")
    shoot(dialog, "setup-pc")
    dialog.close()


def visit_workshop(window: Window) -> None:
    window.workspace.show_page(Page.WORKSHOP)
    page = window.workspace.workshop
    for name in TOOLS:
        page.choose(name)
        wait(then_s=0.1)
        window.grab().save(str(OUT / f"{current_language().code}-sketch-{name}.png"))
    for name, typed in WORKSHOP.items():
        page.choose(name)
        for key, text in typed.items():
            field = page.form.fields[key]
            if isinstance(field, Rows):
                field.set_texts([row.split() for row in text.split(",")])
            else:
                field.setText(text)
        page.calculate()
        wait(page.go.isEnabled)
        shoot(window, name)


def visit_records(window: Window) -> None:
    workspace = window.workspace
    specimens = workspace.specimens
    workspace.show_page(Page.SPECIMENS)
    specimens.table.selectRow(4)
    shoot(window, "specimens")
    shoot_dialog(window, "log", specimens.log.click)
    shoot_dialog(window, "amend", specimens.amend.click)
    shoot_dialog(window, "batch", specimens.enter_batch)
    shoot_dialog(window, "sheet", lambda: SheetDialog(workspace.session, "", window).show())
    QApplication.clipboard().setText(PASTED)
    shoot_dialog(window, "paste", specimens.paste_table)
    results = workspace.results
    workspace.show_page(Page.RESULTS)
    wait(lambda: results.analyser.curve)
    shoot(window, "results")
    shoot_dialog(window, "report", results.report.click)
    results.details.click()
    shoot(window, "details")
    shoot_dialog(window, "fit-check", results.check.click, then_s=5)


def start(window: Window, campaign: Path, mass_kg: float) -> None:
    before = window.workspace
    window.open_campaign(campaign)
    wait(lambda: window.workspace is not before and window.workspace.session.loaded)
    window.workspace.run_page.form.set_diameter(6)
    window.workspace.run_page.form.set_mass(mass_kg)
    window.workspace.run_page.start()
    for last_look in window.findChildren(QMessageBox):
        shoot(last_look, "last-look")
        next(each for each in last_look.buttons() if each is not last_look.defaultButton()).click()


def tour(folder: Path) -> None:
    campaign, settings = folder / "steel.rotabend", Settings(folder)
    list(record_demo(campaign))
    window = Window(settings)
    window.resize(window.screen().size().shrunkBy(TITLE_AND_TASK_BARS))
    window.show()
    shoot(window, "first-page")
    shoot_dialog(window, "rig", window.welcome.edit_rig)
    practise_setup(window)
    settings.set_rig(changed(DEMO_RIG, PLATES))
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
    workspace.run_page.form.set_stress(330)
    wait(lambda: workspace.run_page.hanging.forecast.text())
    shoot(window, "hang")
    workspace.show_page(Page.PLAN)
    wait(workspace.planner.to_queue.isEnabled)
    workspace.planner.to_queue.click()
    wait(lambda: workspace.session.upcoming)
    shoot(window, "plan")
    shoot_dialog(window, "plan-details", workspace.planner.details.click, then_s=4)
    visit_records(window)
    shoot_dialog(window, "phones", workspace.show_sharing)
    shoot_dialog(window, "messages", lambda: MessagesDialog(settings, window).show())
    shoot_dialog(window, "backups", window.show_backups)
    visit_workshop(window)
    settings.set_rig(Rig())
    settings.set("port", "sim:life=20000")
    start(window, campaign, 11)
    workspace = window.workspace
    wait(lambda: not workspace.run_page.recording, then_s=1)
    shoot(window, "suspected")
    workspace.specimens.table.selectRow(13)
    shoot_dialog(window, "review", workspace.specimens.review.click)
    for name in ("first-page", "setup", "hang", "test", "plan", "results"):
        keep_for_manual(name)
    shoot_dialog(window, "manual", window.show_manual)
    window.close()
    window.deleteLater()


if __name__ == "__main__":
    app = QApplication([])
    OUT.mkdir(parents=True, exist_ok=True)
    for code in sys.argv[1:] or language_codes():
        use_language(code)
        with tempfile.TemporaryDirectory() as scratch:
            tour(Path(scratch))

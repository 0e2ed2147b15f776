"""The guided set-up, the flasher and the header, as a technician meets them."""

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication
from window_words import english_in

from rigs import RIGS
from rotabend.control.commissioning.guide import Guide
from rotabend.device import flash, ports
from rotabend.gui.flash_dialog import FlashDialog
from rotabend.gui.setup.dialog import SetUpDialog
from rotabend.language.current import speak
from rotabend.language.language import ENGLISH
from rotabend.rig.settings import Rig, changed
from rotabend.rig.setup_record import Step
from simavr.bootloaders import new_board
from simavr.couplings import TWO_SET_SCREWS

MEASURED = changed(Rig(), {("loading", "arm_mm"): 150.0})


def listed(name):
    return ports.Port(name, "", 0x2341, 0x43, None, None, "Arduino Uno")


class Technician:
    def __init__(self, user, language):
        user.window.set_language(language)
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        self.user, user.welcome = user, user.window.welcome

    def begin(self):
        self.user.click(self.user.welcome.setup)
        self.dialog = self.user.sees(SetUpDialog)
        self.reaches(Step.BOARD)
        return self.dialog

    def reaches(self, step):
        self.user.until(lambda: self.dialog.view and self.dialog.view.step is step)

    def goes_on_to(self, step):
        self.user.until(lambda: self.dialog.view.done)
        self.user.click(self.dialog.next)
        if step:
            self.reaches(step)

    def sets(self, section, key, value):
        control = self.dialog.page.controls[section, key]
        if value is True:
            self.user.click(control)
        elif hasattr(control, "findData"):
            self.user.clicks += 2
            control.setCurrentIndex(control.findData(value))
            control.activated.emit(control.currentIndex())
        else:
            self.user.type(control, value)
        self.waits_for_the_guide()

    def waits_for_the_guide(self):
        """Until it has done all that it was asked, has listened once more, and has shown what it heard."""
        done = []
        self.dialog._worker.do(Guide.listen, lambda: done.append(True))
        self.user.until(lambda: done)

    def times_the_coast_down(self):
        self.user.click(self.dialog.run)
        self.user.until(lambda: self.dialog.stop.text().replace("&", "") in self.dialog.cue.text())
        self.user.click(self.dialog.stop)


def test_from_a_blank_board_to_the_first_specimen_in_portuguese(user, tmp_path, monkeypatch):
    with new_board(RIGS["switch"], start_turns=0.94, noise="noisy", **TWO_SET_SCREWS) as uno:
        monkeypatch.setattr(ports, "find_boards", lambda: [listed(uno.port)])
        technician = Technician(user, "pt")
        user.welcome.choose_campaign(tmp_path / "aço.rotabend")
        dialog = technician.begin()
        user.until(lambda: dialog.ports.port == uno.port)
        user.click(dialog.ports.look_up)
        user.until(lambda: dialog.ports.flash.property("role") == "primary")
        user.click(dialog.ports.flash)
        flasher = user.sees(FlashDialog)
        user.until(flasher.write.isEnabled)
        assert not uno.flash().startswith(flash.image())
        user.click(flasher.write)
        user.until(lambda: not flasher.write.isVisible())
        assert flasher.bar.value() == flasher.bar.maximum()
        uno.set(reset_on_open=False, speed=4)
        user.click(flasher.leave)
        technician.goes_on_to(Step.SENSOR)
        assert "mandril" not in dialog.cue.text()
        user.click(dialog.stopped)
        user.until(lambda: "Gire o mandril" in dialog.cue.text())

        uno.set(hand_turns=1, hand_per_s=0.1)
        uno.wait(10)
        technician.waits_for_the_guide()
        technician.goes_on_to(Step.MOTOR)

        uno.set(noise="harsh")  # earlier, spikes in two statuses running would now and then pass for a mark
        technician.sets("motor", "relay", "active-high")
        assert uno.truth().motor_starts == 0
        user.click(dialog.run)
        user.until(dialog.page.turns.isVisible)
        user.until(lambda: dialog.view.done)
        _, degrees = dialog.page.turns.curves[-1].getData()
        assert {round(angle / 90) * 90 for angle in degrees} in ({0, 90}, {0, 270})  # by which is first
        technician.goes_on_to(Step.INPUTS)

        for key, value in (("break_switch", True), ("guard", True), ("motor_temperature", "ntc")):
            technician.sets("sensors", key, value)
        for event in ("switch_open", "switch_close", "guard", "guard_close"):
            uno.do(event)
            uno.wait(0.6)
        technician.times_the_coast_down()
        technician.goes_on_to(Step.LOADS)

        technician.sets("setup", "measured_by", "Ana")
        technician.sets("loading", "arm_mm", "15,05")
        technician.goes_on_to(None)
        assert "digite 150,5" in user.answer("Cancelar")
        technician.sets("loading", "arm_mm", "150,5")
        technician.sets("loading", "tare_kg", "0,8")
        technician.sets("loading", "plates_kg", "1; 2; 2; 5")
        technician.goes_on_to(Step.PC)
        technician.goes_on_to(None)
        assert "Ana" in user.answer("OK")

        user.go_on()
        before = uno.truth().turns
        uno.set(life=before + 400)
        user.start("5")
        assert "5 kg" in user.answer("Iniciar")
        verdict = user.until(lambda: user.session.current and user.session.current.verdict)
    assert (verdict.outcome, verdict.cycles_missed_max) == ("failure", 0)
    assert verdict.cycles == pytest.approx(400, abs=1)
    rig = user.settings.rig()
    assert (rig.sensors.marks_per_turn, rig.loading.arm_mm, rig.loading.tare_kg) == (2, 150.5, 0.8)
    assert [step for step in Step if not rig.setup.day_of(step)] == [Step.RISE]
    assert user.clicks <= 36


def test_the_practice_has_every_step_in_the_made_up_language_and_saves_nothing(user, pseudo, monkeypatch):
    def goes_on_to(step):
        user.until(lambda: dialog.view.done)
        assert english_in(dialog, *own) == []
        technician.goes_on_to(step)

    monkeypatch.setattr(SetUpDialog, "practice_speed", 8.0)
    speak(ENGLISH)
    technician, own = Technician(user, pseudo.code), []
    dialog = technician.begin()
    user.click(dialog.ports.practise)
    own += user.until(lambda: [finding.reading for finding in dialog.view.findings])
    goes_on_to(Step.SENSOR)
    user.click(dialog.stopped)
    user.until(dialog.hand.isEnabled)
    user.click(dialog.hand)
    user.until(lambda: dialog.view.findings and dialog.view.findings[1].reading == "2 so far")
    assert dialog.page.gauge.isVisible()
    assert user.until(lambda: dialog.page.gauge.levels.swings)
    goes_on_to(Step.MOTOR)
    user.click(dialog.run)
    goes_on_to(Step.INPUTS)
    user.until(dialog.hand.isEnabled)
    for closed in (False, True):
        user.click(dialog.hand)
        user.until(lambda closed=closed: dialog.view.closed[1] is closed)
    technician.times_the_coast_down()
    goes_on_to(Step.LOADS)
    technician.sets("loading", "arm_mm", "150")
    technician.sets("setup", "measured_by", "7")
    goes_on_to(Step.RISE)
    user.click(dialog.run)
    user.until(lambda: dialog.view.findings)
    user.click(dialog.stop)
    user.until(dialog.hand.isEnabled)
    user.click(dialog.hand)
    user.click(dialog.run)
    goes_on_to(Step.PC)
    assert dialog.view.rig.setup.rise_rpm == pytest.approx(25, abs=3)
    goes_on_to(None)
    user.answer("")
    assert user.settings.rig() is None


def test_a_value_that_is_refused_is_not_passed_over(user):
    technician = Technician(user, "en")
    dialog = technician.begin()
    dialog.steps.clicked.emit(dialog.steps.model().index(4))
    technician.reaches(Step.LOADS)
    technician.sets("setup", "measured_by", "Ana")
    technician.sets("loading", "arm_mm", "150")
    technician.sets("loading", "tare_kg", "1 kg or so")
    technician.goes_on_to(None)
    user.until(lambda: "Tare" in dialog.error.text())
    assert (dialog.view.step, user.settings.rig()) == (Step.LOADS, None)
    dialog.close()


def test_the_header_says_whether_the_board_is_there_and_changes_the_port(user, tmp_path, monkeypatch):
    plugged = []
    monkeypatch.setattr(ports, "find_ports", lambda: list(plugged))
    user.settings.set_rig(MEASURED)
    user.welcome.choose_campaign(tmp_path / "lab.rotabend")
    user.welcome.port.setEditText("COM3")
    user.go_on()
    header = user.workspace.board
    user.until(lambda: header.text() == "⚠ No board on COM3")
    plugged.append(listed("COM4"))

    def offered():
        header.menu().aboutToShow.emit()
        return next((action for action in header.menu().actions() if "COM4" in action.text()), None)

    user.until(offered).trigger()
    user.until(lambda: user.window.workspace.board.text() == "Board on COM4")
    assert user.settings.get("port") == "COM4"

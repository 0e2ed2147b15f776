"""`rotabend doctor --setup` in a terminal, on the real firmware."""

import os
import pty
import select
import time

import pytest

from rigs import RIGS, rotabend
from rotabend.rig.file import load_rig, save_rig
from rotabend.rig.settings import Rig, changed
from rotabend.rig.setup_record import Step
from simavr.uno import SimulatedUno


class Terminal:
    def __init__(self):
        self.keyboard, self.tty = pty.openpty()
        self._unread = ""

    def sees(self, text):
        deadline_s = time.monotonic() + 60
        while text not in self._unread:
            assert time.monotonic() < deadline_s, self._unread
            if select.select([self.keyboard], [], [], 1)[0]:
                self._unread += os.read(self.keyboard, 4096).decode(errors="replace")
        self._unread = self._unread.split(text, 1)[1]

    def answers(self, *questions_and_answers):
        for question, answer in questions_and_answers:
            self.sees(question)
            os.write(self.keyboard, f"{answer}\n".encode())


def test_it_runs_the_motor_only_when_told_and_saves_each_step_that_was_done(tmp_path, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    terminal, step = Terminal(), "Do this step?"
    with SimulatedUno(RIGS["switch"], rpm=1740) as uno:
        line = ["doctor", "--setup", "--port", uno.port, "--rig", tmp_path / "rig.toml", "--json"]
        with rotabend(line, stdin=terminal.tty, stderr=terminal.tty) as process:
            terminal.answers((step, "n"), (step, "y"), ("has the shaft stopped?", "y"))
            terminal.sees("Clamp a spare bar")
            terminal.answers(("Rated speed", "fast"), ("Rated speed", "1750"), ("Marks per turn", ""))
            terminal.answers(("Relay", "active-high"), ("inverter", ""), ("Start within", ""))
            terminal.sees("May the motor run?")
            assert uno.truth().motor_starts == 0
            terminal.answers(
                ("[y/N]", "y"), (step, "n"), (step, "y"), ("Loading type", ""), ("Arm (mm)", "150,5")
            )
            terminal.answers(("Tare", "0.8"), ("Plates", "1 2 5"), ("Measured by", "João"), (step, "n"))
            terminal.sees("This PC")
            assert process.wait(60) == 0
        assert (uno.truth().motor_starts, uno.truth().motor_on) == (1, False)
    rig = load_rig(tmp_path / "rig.toml")
    assert [step for step in Step if rig.setup.day_of(step)] == [Step.BOARD, Step.MOTOR, Step.LOADS, Step.PC]
    assert (round(rig.setup.rpm, -1), rig.loading.arm_mm, rig.setup.measured_by) == (1740, 150.5, "João")


def test_the_bar_is_changed_only_at_rest_and_each_start_is_asked_for(tmp_path, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    terminal = Terminal()
    rig = changed(Rig(), {("motor", "relay"): "active-high"})
    save_rig(rig, tmp_path / "rig.toml")
    with SimulatedUno(rig, rise_rpm=30, noise="clean") as uno:
        line = ["doctor", "--setup", "--port", uno.port, "--rig", tmp_path / "rig.toml"]
        with rotabend(line, stdin=terminal.tty, stderr=terminal.tty) as process:
            terminal.answers(*[("Do this step?", answer) for answer in "nnnny"], ("shaft stopped?", "y"))
            for starts, task in enumerate(("clamp the spare bar", "Take the bar out")):
                terminal.sees(task)
                before = uno.truth()
                uno.set(lifted=bool(starts), speed=10)
                uno.wait(1)
                assert (uno.truth().turns, uno.truth().motor_starts) == (before.turns, starts)
                terminal.answers(("May the motor run?", "y"))
            terminal.sees("This PC")
            assert process.wait(60) == 0
        assert not uno.truth().motor_on
    assert load_rig(tmp_path / "rig.toml").setup.rise_rpm == pytest.approx(30, abs=1)

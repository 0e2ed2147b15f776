"""The whole window, worked by mouse and keyboard."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QMessageBox

from rotabend.gui.background import Job
from rotabend.gui.settings import Settings
from rotabend.gui.window import Window


class User:
    def __init__(self, qtbot, folder):
        self.qtbot, self.settings = qtbot, Settings(folder)
        self.clicks = 0
        self.open_window()

    def open_window(self):
        self.window = Window(self.settings)
        self.welcome = self.window.welcome
        self.window.show()

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=60_000)
        return condition()

    def until_idle(self, widget):
        """Until it has no work in the background, and no timer that is about to start some."""

        def is_idle():
            timers = [timer for timer in widget.findChildren(QTimer) if timer.isSingleShot()]
            jobs = widget.findChildren(Job)
            return not any(timer.isActive() for timer in timers) and not any(job.busy for job in jobs)

        self.until(is_idle)

    def click(self, button):
        self.until(button.isEnabled)
        self.clicks += 1
        self.qtbot.mouseClick(
            button, Qt.MouseButton.LeftButton, pos=button.rect().topLeft() + button.rect().center() / 4
        )

    def type(self, field, text):
        self.clicks += 1
        field.selectAll()
        self.qtbot.keyClicks(field, text)

    def sees(self, kind):
        return self.until(lambda: next((w for w in self.window.findChildren(kind) if w.isVisible()), None))

    def answer(self, choice):
        """Returns the question."""
        box = self.sees(QMessageBox)
        question = box.text()
        self.click(next(button for button in box.buttons() if button.text().startswith(choice)))
        return question

    def go_on(self):
        self.click(self.welcome.go)
        self.workspace = self.until(lambda: self.window.workspace)
        self.run_page, self.session = self.workspace.run_page, self.workspace.session
        self.until(lambda: self.session.loaded)

    def begin(self, path, port, rig):
        self.settings.set_rig(rig)
        self.settings.set("port", port)
        self.settings.set("speed", 60)
        self.window.open_campaign(path)
        self.workspace = self.until(lambda: self.window.workspace)
        self.run_page, self.session = self.workspace.run_page, self.workspace.session
        self.until(lambda: self.session.loaded)

    def start(self, mass):
        fields = self.run_page.form.fields
        self.type(fields.diameter, "6")
        self.type(fields.mass, mass)
        self.click(self.run_page.start_button)

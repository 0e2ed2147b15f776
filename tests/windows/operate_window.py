"""operate_window.py PROGRAM CAMPAIGN start|stop: start or stop a run in the installed window."""

import os
import runpy
import sys
import traceback

from PySide6 import QtCore, QtWidgets

program, campaign, task = sys.argv[1:]


class Operated(QtWidgets.QApplication):
    def exec(self):
        (self.window,) = (w for w in self.topLevelWidgets() if isinstance(w, QtWidgets.QMainWindow))
        self.pressed = False
        self.timer = QtCore.QTimer(interval=200)
        self.timer.timeout.connect(self.look)
        self.timer.start()
        return super().exec()

    def look(self):
        page = self.window.workspace and self.window.workspace.run_page
        if page and not self.pressed:
            button = page.start_button if task == "start" else page.stop_button
            if button.isEnabled():
                page.form.set_diameter(6)
                page.form.set_mass(5)
                self.window.grab().save(f"window-{task}.png")
                button.click()
                self.pressed = True
        elif page and not page.recording:
            print(page.banner.headline.text(), page.banner.text.text(), flush=True)
            self.window.close()


def fail(_kind, error, _traceback):
    traceback.print_exception(error)
    os._exit(1)


QtWidgets.QApplication = Operated
sys.excepthook, sys.argv = fail, [program, campaign]
runpy.run_path(program, run_name="__main__")

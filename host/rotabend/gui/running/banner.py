"""A notice that can be read across the room, with its sound and its buttons."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QFrame, QHBoxLayout, QVBoxLayout

from rotabend.gui.running.notices import Action, Notice, Sound
from rotabend.gui.theme import GAP, MARGIN
from rotabend.gui.widgets import button, label, set_role
from rotabend.language.current import tr, worded
from rotabend.language.message import say

_REPEAT_MS = 10_000
_BUTTONS = {
    Action.LOAD: say("Lo&ad is on"),
    Action.LOOK: say("Show the spee&d"),
    Action.DISMISS: say("Not br&oken"),
    Action.REVIEW: say("&Confirm or reject…"),
    Action.RESUME: say("Res&ume…"),
    Action.START_AGAIN: say("&Yes, start it again"),
    Action.FLASH: say("Write the firmware"),
    Action.CLOSE: say("O&K"),
}


class Banner(QFrame):
    def __init__(self, actions: Mapping[Action, Callable[[], object]]) -> None:
        super().__init__()
        self.notice: Notice | None = None
        self.headline, self.text = label(role="title", wrap=True), label(wrap=True)
        self.buttons = {action: button(text, actions[action]) for action, text in _BUTTONS.items()}
        self._repeat = QTimer(self, interval=_REPEAT_MS)
        self._repeat.timeout.connect(self._sound)
        self.silence = button(tr("Sile&nce"), self._hush)
        words, row = QVBoxLayout(), QHBoxLayout(self)
        words.setSpacing(0)
        words.addWidget(self.headline)
        words.addWidget(self.text)
        row.setContentsMargins(MARGIN, GAP, MARGIN, GAP)
        row.setSpacing(GAP)
        row.addLayout(words, 1)
        for each in (*self.buttons.values(), self.silence):
            row.addWidget(each)
        self.silence.hide()
        self.hide()

    def tell(self, notice: Notice | None, *, is_news: bool) -> None:
        """What was over before the page looked is no news, and makes no sound."""
        before, self.notice = self.notice, notice
        if notice == before:
            return
        if notice is None:
            self.hide()
            self._hush()
            return
        set_role(self, notice.role)
        self.headline.setText(worded(notice.headline))
        self.text.setText(worded(notice.text))
        for action, each in self.buttons.items():
            each.setVisible(action in notice.actions)
        self.show()  # only now, or the window would widen to hold every button
        if before and before.topic == notice.topic:
            return
        self._hush()
        if notice.sound is not Sound.NONE and is_news:
            self._sound()
            if notice.sound is Sound.REPEATED:
                self._repeat.start()
                self.silence.show()

    def _sound(self) -> None:
        QApplication.beep()
        QApplication.alert(self)

    def _hush(self) -> None:
        self._repeat.stop()
        self.silence.hide()

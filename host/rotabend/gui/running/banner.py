"""A notice that can be read across the room, with its sound and its buttons."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QApplication, QBoxLayout, QFrame, QHBoxLayout, QVBoxLayout

from rotabend.gui.theme import GAP, MARGIN
from rotabend.gui.widgets import button, label, set_role
from rotabend.language.current import tr, worded
from rotabend.language.message import say
from rotabend.view.count import CountText
from rotabend.view.run import Action, RunView, Severity, Sound

_REPEAT_MS = 10_000
_BUTTONS = {
    Action.SHAFT_STOPPED: say("The shaft has stopped"),
    Action.BROKE: say("It broke"),
    Action.DISMISS: say("Not broken"),
    Action.LOOK: say("Show the spee&d"),
    Action.REVIEW: say("&Check the count…"),
    Action.LOAD: say("Lo&ad is on"),
    Action.FRACTURE: say("Fracture and photo…"),
    Action.UNDO: say("Undo"),
    Action.RESUME: say("Res&ume…"),
    Action.START_AGAIN: say("&Yes, start it again"),
    Action.FLASH: say("Write the firmware"),
    Action.NOTED: say("I have noted it"),
    Action.CLOSE: say("O&K"),
}


def role_of(view: RunView) -> str:
    """The theme's role for a frame that shows it."""
    if view.severity is Severity.NORMAL:
        return "card"
    return view.severity.value


class Banner(QFrame):
    """`actions` has what each button does."""

    told = Signal()

    def __init__(self, actions: Mapping[Action, Callable[[], object]]) -> None:
        super().__init__()
        self.notice: RunView | None = None
        self._actions = actions
        self.headline = label(role="title", wrap=True)
        self.text = label(wrap=True)
        self.buttons = {action: button(text, actions[action]) for action, text in _BUTTONS.items()}
        self._repeat = QTimer(self, interval=_REPEAT_MS)
        self._repeat.timeout.connect(self._sound)
        self.silence = button(tr("Sile&nce"), self._hush)
        words = QVBoxLayout()
        row = QHBoxLayout()
        self._layout = QBoxLayout(QBoxLayout.Direction.LeftToRight, self)
        words.setSpacing(0)
        words.addWidget(self.headline)
        words.addWidget(self.text)
        self._layout.setContentsMargins(MARGIN, GAP, MARGIN, GAP)
        self._layout.setSpacing(GAP)
        self._layout.addLayout(words, 1)
        self._layout.addLayout(row)
        for each in self.buttons.values():
            row.addWidget(each)
        row.addStretch()  # so that a hand that is after Silence gives no verdict
        row.addWidget(self.silence)
        self.silence.hide()
        self.hide()

    def tell(self, notice: RunView | None, *, is_news: bool) -> None:
        """What was over before the page looked is no news, and makes no sound."""
        if notice:  # the count changes all the time, and is not shown here
            notice = replace(notice, count=CountText())
        before = self.notice
        self.notice = notice
        if notice == before:
            return
        self.told.emit()
        if notice is None:
            self.hide()
            self._hush()
            return
        set_role(self, role_of(notice))
        self.headline.setText(worded(notice.headline))
        self.text.setText(worded(notice.text))
        for action, each in self.buttons.items():
            each.setVisible(action in notice.actions)
        button_count = len(notice.actions) + (notice.sound is Sound.REPEATED)
        if button_count > 1:
            self._layout.setDirection(QBoxLayout.Direction.TopToBottom)
        else:
            self._layout.setDirection(QBoxLayout.Direction.LeftToRight)
        self.show()  # only now, or the window would widen to hold every button
        if before and before.topic == notice.topic:
            return
        self._hush()
        self.silence.setVisible(notice.sound is Sound.REPEATED)
        if notice.sound is not Sound.NONE and is_news:
            self._sound()
            if notice.sound is Sound.REPEATED:
                self._repeat.start()

    def echo(self) -> "Banner":
        """A silent one for another page, with the same buttons. Its owner tells it what to show."""
        echo = Banner(self._actions)
        echo.silence.clicked.connect(self._hush)
        return echo

    @property
    def urgent(self) -> RunView | None:
        """The notice, if it needs a person."""
        if self.notice and self.notice.needs_a_person:
            return self.notice
        return None

    def _sound(self) -> None:
        QApplication.beep()
        QApplication.alert(self)

    def _hush(self) -> None:
        self._repeat.stop()
        self.silence.hide()

"""The small parts that every page is made of."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QSize, QStandardPaths, Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QFileDialog,
    QFrame,
    QLabel,
    QMessageBox,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from rotabend.gui.background import Job
from rotabend.gui.theme import GAP, MARGIN
from rotabend.language.current import tr, worded

_FRAME = QSize(16, 40)  # a window's borders and title bar, which are unknown until it is shown


def resize_on_screen(window: QWidget, width: int, height: int) -> None:
    """Give the window this size, or less if the screen is smaller. At 150%, full HD is only 1280 by 720."""
    window.resize(QSize(width, height).boundedTo(window.screen().availableSize() - _FRAME))


def set_role(widget: QWidget, role: str) -> None:
    """Give the widget the look of a role in the theme's style sheet. "" is the ordinary look."""
    if widget.property("role") != role:
        widget.setProperty("role", role)
        for each in (widget, *widget.findChildren(QLabel)):
            each.style().unpolish(each)
            each.style().polish(each)


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """A label with a role's look. It is plain text, since Qt would take a specimen named <b> for markup."""
    made = QLabel(worded(text), textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    set_role(made, role)
    return made


def show_text(widget: QLabel, text: str) -> None:
    """Translate a message and show it in the label. An empty message hides the label."""
    shown = worded(text)
    widget.setText(shown)
    widget.setVisible(bool(shown))


def button(text: str, on_click: Callable[[], object], role: str = "") -> QPushButton:
    """A button with a role's look. A click calls `on_click` with no arguments."""
    made = QPushButton(worded(text))
    made.clicked.connect(lambda: on_click())
    set_role(made, role)
    return made


def tick_box(text: str, *, ticked: bool) -> QCheckBox:
    """A check box that starts ticked or not. `text` may be a message that is not yet translated."""
    made = QCheckBox(worded(text))
    made.setChecked(ticked)
    return made


def card(heading: str = "") -> tuple[QFrame, QVBoxLayout]:
    """A framed panel, and the layout to put its contents in."""
    frame = QFrame()
    set_role(frame, "card")
    layout = QVBoxLayout(frame)
    layout.setContentsMargins(MARGIN, MARGIN - 4, MARGIN, MARGIN - 4)
    layout.setSpacing(GAP)
    if heading:
        layout.addWidget(label(heading, "heading"))
    return frame, layout


def ask(parent: QWidget, text: str, choices: dict[str, Callable[[], object]] | None = None) -> QMessageBox:
    """Open a message box, and return at once.

    `choices` gives the text and the action of each button. The default button is Cancel, or OK if there are
    no choices.
    """
    box = QMessageBox(parent)
    box.setWindowTitle("rotabend")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(worded(text))
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    for name, action in (choices or {}).items():
        choice = box.addButton(worded(name), QMessageBox.ButtonRole.AcceptRole)
        choice.clicked.connect(lambda _=False, action=action: action())
    if choices:
        default_text = tr("Cancel")
    else:
        default_text = tr("OK")
    default = box.addButton(default_text, QMessageBox.ButtonRole.RejectRole)
    box.setDefaultButton(default)
    box.open()
    return box


def choose_file(
    parent: QWidget,
    kinds: str,
    chosen: Callable[[Path], object],
    new_name: str = "",
    *,
    replaces: bool = True,
) -> QFileDialog:
    """Ask for a file to open, or with `new_name` for one to write. It returns at once.

    `kinds` is Qt's filter of file names. `chosen` is called unless the user cancels. If `replaces` is false,
    the dialog does not warn that the file exists.
    """
    dialog = QFileDialog(parent, filter=worded(kinds))
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    if new_name:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setOption(QFileDialog.Option.DontConfirmOverwrite, not replaces)
        dialog.setDefaultSuffix(Path(new_name).suffix)
        # Not the working folder, which after a double click is the installation's own.
        dialog.setDirectory(
            QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
        )
        dialog.selectFile(new_name)
    else:
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.fileSelected.connect(lambda name: chosen(Path(name)))
    dialog.open()
    return dialog


def work_and_tell(parent: QWidget, work: Callable[[], str]) -> None:
    """Do `work` in the background. Then show the message that it returns, or its error, in a box."""
    job = Job(parent)  # its own, so that no later request takes its place

    def tell(message: str) -> None:
        job.deleteLater()
        ask(parent, message)

    job.start(work, tell, tell)

"""Where the recorder's messages go."""

import secrets
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QDialog,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from rotabend.errors import InputError
from rotabend.gui.background import Job
from rotabend.gui.settings import Settings
from rotabend.gui.theme import GAP, MARGIN
from rotabend.gui.widgets import button, label, set_role, show_text
from rotabend.language.current import tr
from rotabend.language.message import Message, explain, say
from rotabend.notify.addresses import addresses_in, check_addresses, mail_address
from rotabend.notify.sending import send_trial


class MessagesDialog(QDialog):
    """Edits and tests the addresses for messages. It emits `saved` once they are in the settings."""

    saved = Signal()

    def __init__(self, settings: Settings, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(tr("Messages"))
        self.setMinimumWidth(600)
        self._settings = settings
        self._job = Job(self)
        self.addresses = QPlainTextEdit(tabChangesFocus=True)
        self.status = label(wrap=True)
        self.addresses.setPlainText("\n".join(settings.addresses()))
        self.addresses.setPlaceholderText(tr("Off. Any Apprise address will do, one to a line."))
        self.addresses.setMaximumHeight(90)
        self.mail = QLineEdit()
        self.password = QLineEdit(echoMode=QLineEdit.EchoMode.Password)
        self.server = QLineEdit(placeholderText=tr("Not needed for Gmail or Outlook"))
        self.phone = button(tr("Add a phone"), self._add_phone)
        self.add_mail = button(tr("Add this e-mail"), self._add_mail)
        self.test = button(tr("Send a test"), partial(self._check_then, send_trial, self._tested))
        self.save = button(
            tr("&Save"), partial(self._check_then, settings.set_addresses, self._saved), "primary"
        )
        self._lay_out()

    def _lay_out(self) -> None:
        form = QFormLayout()
        row = QHBoxLayout()
        layout = QVBoxLayout(self)
        form.addRow(tr("Phone"), self.phone)
        form.addRow(tr("E-mail"), self.mail)
        form.addRow(tr("Its app password"), self.password)
        form.addRow(tr("Its server (SMTP)"), self.server)
        form.addRow("", self.add_mail)
        row.addWidget(self.test)
        row.addStretch()
        row.addWidget(button(tr("Cancel"), self.reject))
        row.addWidget(self.save)
        layout.setContentsMargins(MARGIN, MARGIN, MARGIN, MARGIN)
        layout.setSpacing(GAP)
        about = tr(
            "A message is sent at a break, a run-out or a fault, even with this window closed. The PC needs "
            "the internet."
        )
        layout.addWidget(label(about, wrap=True))
        layout.addLayout(form)
        layout.addWidget(self.addresses)
        layout.addWidget(self.status)
        layout.addLayout(row)
        self.save.setDefault(True)

    def _add_phone(self) -> None:
        topic = f"rotabend-{secrets.token_hex(6)}"  # whoever knows it can read the messages
        self.addresses.appendPlainText(f"ntfys://{topic}")
        self._show_status(
            say("Install the app ntfy on the phone, and subscribe to the topic {topic}.", topic=topic)
        )

    def _add_mail(self) -> None:
        try:
            address = mail_address(self.mail.text(), self.password.text(), self.server.text())
        except InputError as error:
            self._show_error(explain(error))
            return
        self.addresses.appendPlainText(address)
        self.password.clear()
        self._show_status(say("The account will write to itself. Send a test."))

    def _check_then(self, work: Callable[[tuple[str, ...]], object], done: Callable[[], None]) -> None:
        """Check the addresses and pass them to `work`, in the background. Call `done` if both succeed."""
        addresses = addresses_in(self.addresses.toPlainText())

        def check_and_work() -> None:
            check_addresses(addresses)
            work(addresses)

        self._show_status(say("One moment…"))
        self._job.start(check_and_work, lambda _: done(), self._show_error)

    def _tested(self) -> None:
        self._show_status(say("The test was sent. Check that it has arrived."))

    def _saved(self) -> None:
        self.saved.emit()
        self.accept()

    def _show_status(self, text: Message) -> None:
        set_role(self.status, "")
        show_text(self.status, text)

    def _show_error(self, text: str) -> None:
        set_role(self.status, "error")
        show_text(self.status, text)

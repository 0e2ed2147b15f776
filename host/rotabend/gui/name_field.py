"""A field for a material, a series or an operator, which completes from those in use."""

from PySide6.QtCore import QStringListModel
from PySide6.QtWidgets import QCompleter, QLineEdit

from rotabend.campaign.names import as_in_use, folded, names_in_use
from rotabend.campaign.records import MAX_TEXT_CHARACTERS
from rotabend.gui.session import Session


class NameField(QLineEdit):
    def __init__(self, session: Session, field: str) -> None:
        super().__init__(maxLength=MAX_TEXT_CHARACTERS + 1)
        self._session, self._field = session, field
        self._offered = QStringListModel(self)
        completer = QCompleter(self._offered, self)
        completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self.setCompleter(completer)
        self.textEdited.connect(self._offer)

    def spell_as_in_use(self) -> None:
        """ "aco" becomes the "Aço" of earlier specimens."""
        typed = self.text().strip()
        if as_in_use(typed, self._in_use()) != typed:
            self.setText(as_in_use(typed, self._in_use()))

    def _in_use(self) -> list[str]:
        return names_in_use(self._session.runs, self._field)

    def _offer(self, typed: str) -> None:
        self._offered.setStringList([name for name in self._in_use() if folded(typed) in folded(name)])

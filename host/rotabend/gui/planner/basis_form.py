"""What is known of the material, from which its S-N curve is predicted."""

from PySide6.QtWidgets import QFormLayout, QWidget

from rotabend.common.inputs import parameters_of
from rotabend.gui.declared import Fields
from rotabend.gui.widgets import button
from rotabend.language.current import tr
from rotabend.mechanics.fatigue.basis import Basis

_ROWS_AT_FIRST = 3
_FIELD_WIDTH = 170


class BasisForm(QWidget):
    """The fields of `Basis`. All but the first few wait behind a button."""

    def __init__(self) -> None:
        super().__init__()
        self._layout = QFormLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setVerticalSpacing(4)
        self.fields = Fields(self._layout, width=_FIELD_WIDTH)
        self.fields.add_all(parameters_of(Basis))
        self.widest = self.sizeHint().width()
        self._folded_rows = range(_ROWS_AT_FIRST, self._layout.rowCount())
        for row in self._folded_rows:
            self._layout.setRowVisible(row, False)
        self.more = button(tr("More, all optional"), self._unfold)
        self._layout.addRow(self.more)

    def basis(self) -> Basis | None:
        """None while the form is empty. Raises InputError."""
        values = self.fields.values()
        if not values:
            return None
        return Basis(**values)

    def _unfold(self) -> None:
        self.more.hide()
        for row in self._folded_rows:
            self._layout.setRowVisible(row, True)

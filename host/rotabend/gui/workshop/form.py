"""A tool's form, made from its declaration."""

from PySide6.QtWidgets import QFormLayout, QWidget

from rotabend.common import inputs
from rotabend.common.inputs import Parameter
from rotabend.gui.declared import Fields
from rotabend.gui.session import Session
from rotabend.gui.widgets import label
from rotabend.language.current import worded
from rotabend.language.message import Message
from rotabend.tables import advice
from rotabend.tables.options import TableOptions
from rotabend.tables.units import UNITS
from rotabend.workshop.tool import Tool

_FIELD_WIDTH = 170


class ToolForm(QWidget):
    """The rig and the campaign are the window's own, so they have no fields."""

    def __init__(self, tool: Tool, session: Session) -> None:
        super().__init__()
        self.tool = tool
        self._session = session
        self._layout = QFormLayout(self)
        self._layout.setContentsMargins(0, 0, 6, 0)
        self.fields = Fields(self._layout, folder=session.path.parent, width=_FIELD_WIDTH)
        for each in tool.parameters:
            if isinstance(each.input, inputs.Reading):
                self._add_reading(each.input)
            elif not isinstance(each.input, inputs.TheRig | inputs.TheCampaign):
                self.fields.add(each)

    def values(self) -> dict[str, object]:
        """What to run the tool with. Raises InputError."""
        typed = self.fields.values()
        values: dict[str, object] = {}
        for each in self.tool.parameters:
            if isinstance(each.input, inputs.TheRig):
                values[each.name] = self._session.rig
            elif isinstance(each.input, inputs.TheCampaign) and "material" in typed:
                values[each.name] = self._session.path
            elif isinstance(each.input, inputs.Reading):
                values[each.name] = self._reading()
            elif each.name in typed:
                values[each.name] = typed[each.name]
        return values

    def _add_reading(self, kind: inputs.Reading) -> None:
        def add(name: str, declared: inputs.Input) -> None:
            self.fields.add(Parameter(name, declared, default=None, positional=False))

        automatic: dict[str, Message] = {"": advice.AS_THE_FILE_SAYS}
        self._layout.addRow(label(kind.title, "heading"))
        for role, caption in advice.TENSILE_COLUMN_LABELS.items():
            add(f"{role} column", inputs.Word(caption))
            self.fields[f"{role} column"].setPlaceholderText(worded(advice.AS_THE_FILE_SAYS))
            units = {unit.name: unit.name for unit in UNITS[role].values()}
            add(f"{role} unit", inputs.Choice(advice.TENSILE_UNIT_LABELS[role], automatic | units))
        add("decimal", inputs.Choice(advice.DECIMAL_LABEL, automatic | advice.DECIMAL_CHOICES))
        add("sheet", inputs.Word(advice.SHEET_LABEL))

    def _reading(self) -> TableOptions:
        def by_role(what: str) -> dict[str, str]:
            given = {role: self.fields.value(f"{role} {what}") for role in advice.TENSILE_COLUMN_LABELS}
            return {role: text for role, text in given.items() if text}

        return TableOptions(
            by_role("column"),
            by_role("unit"),
            decimal=self.fields.value("decimal"),
            sheet=self.fields.value("sheet"),
        )

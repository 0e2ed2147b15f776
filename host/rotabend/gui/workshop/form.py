"""A tool's form, made from its declaration."""

from typing import Any

from PySide6.QtWidgets import QFormLayout, QWidget

from rotabend.common import inputs
from rotabend.common.inputs import Parameter
from rotabend.common.result import Fact
from rotabend.gui.declared import Fields
from rotabend.gui.session import Session
from rotabend.gui.widgets import label
from rotabend.gui.workshop.sketch import Sketch
from rotabend.gui.workshop.sketches import sketch_of
from rotabend.language.current import worded
from rotabend.language.message import joined, numbers_listed
from rotabend.tables import advice
from rotabend.tables.options import TableOptions
from rotabend.tables.units import units_of
from rotabend.workshop.tool import Tool

_FIELD_WIDTH = 125
_SHAPE = "shape"


class ToolForm(QWidget):
    """The rig and the campaign are the window's own, so they have no fields."""

    def __init__(self, tool: Tool, session: Session) -> None:
        super().__init__()
        self.tool = tool
        self._session = session
        self._layout = QFormLayout(self)
        self._layout.setContentsMargins(0, 0, 6, 0)
        self.fields = Fields(self._layout, folder=session.path.parent, width=_FIELD_WIDTH)
        shapes = [
            next(iter(each.input.names))
            for each in tool.parameters
            if each.name == _SHAPE and isinstance(each.input, inputs.Choice)
        ]
        symbols = sketch_of(tool.name, *shapes).symbols
        for each in tool.parameters:
            if isinstance(each.input, inputs.Reading):
                self._add_reading(each.input)
            elif not isinstance(each.input, inputs.TheRig | inputs.TheCampaign):
                self.fields.add(each, symbol=symbols.get(each.name, ""))

    @property
    def sketch(self) -> Sketch:
        """That of the shape which is chosen."""
        shapes = [self.fields.value(each.name) for each in self.tool.parameters if each.name == _SHAPE]
        return sketch_of(self.tool.name, *shapes)

    def typed_facts(self) -> list[Fact]:
        """What is filled in, for the printed page. Raises InputError."""
        typed = self.fields.values()
        return [
            Fact(each.input.label or each.input.caption, _written(each.input, typed[each.name]))
            for each in self.tool.parameters
            if each.name in typed
        ]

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
                values[each.name] = self._reading(each.input)
            elif each.name in typed:
                values[each.name] = typed[each.name]
        return values

    def _add_reading(self, kind: inputs.Reading) -> None:
        def add(name: str, declared: inputs.Input) -> None:
            self.fields.add(Parameter(name, declared, default=None, positional=False))

        automatic: dict[str, str] = {"": advice.AS_THE_FILE_SAYS}
        self._layout.addRow(label(kind.title, "heading"))
        for role in kind.roles:
            add(f"{role} column", inputs.Word(advice.ALL_COLUMN_LABELS[role]))
            self.fields[f"{role} column"].setPlaceholderText(worded(advice.AS_THE_FILE_SAYS))
            units = {unit.name: advice.unit_name(unit.name) for unit in units_of(role).values()}
            add(f"{role} unit", inputs.Choice(advice.ALL_UNIT_LABELS[role], automatic | units))
        add("decimal", inputs.Choice(advice.DECIMAL_LABEL, automatic | advice.DECIMAL_CHOICES))
        add("sheet", inputs.Word(advice.SHEET_LABEL))

    def _reading(self, kind: inputs.Reading) -> TableOptions:
        def by_role(what: str) -> dict[str, str]:
            given = {role: self.fields.value(f"{role} {what}") for role in kind.roles}
            return {role: text for role, text in given.items() if text}

        return TableOptions(
            by_role("column"),
            by_role("unit"),
            decimal=self.fields.value("decimal"),
            sheet=self.fields.value("sheet"),
        )


def _written(kind: inputs.Input, value: Any) -> str:
    if isinstance(kind, inputs.Number):
        return numbers_listed([value], ".10g")
    if isinstance(kind, inputs.Items):
        names = joined("; ", [part.caption for part in kind.parts])
        return joined("  |  ", [names, *(numbers_listed(item, ".10g") for item in value)])
    if isinstance(kind, inputs.Choice):
        return kind.names[value]
    if isinstance(kind, inputs.Files):
        return ", ".join(path.name for path in value)
    return str(value)

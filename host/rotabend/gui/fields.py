"""Typed fields: laying them out, and reading them."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from rotabend.errors import InputError
from rotabend.gui.widgets import label
from rotabend.language.message import explain
from rotabend.language.numbers import parse_number

T = TypeVar("T")
_MOST_MPA = 5000


class FieldError(InputError):
    """A fault, and the field in which to mend it."""

    def __init__(self, field: QLineEdit, message: str) -> None:
        super().__init__(message)
        self.field = field


def parse_stress(text: str) -> float:
    return parse_number(text, most=_MOST_MPA)


def read(field: QLineEdit, parse: Callable[[str], T], if_empty: str) -> T:
    if not field.text().strip():
        raise FieldError(field, if_empty)
    try:
        return parse(field.text())
    except InputError as error:
        raise FieldError(field, explain(error)) from error


def add_field(grid: QGridLayout, row: int, column: int, caption: str, field: QWidget, span: int = 1) -> None:
    """Two fields fit in a row, each under its caption."""
    above = label(caption, "muted")
    above.setBuddy(field)
    grid.addWidget(above, 2 * row, column)
    grid.addWidget(field, 2 * row + 1, column, 1, span)

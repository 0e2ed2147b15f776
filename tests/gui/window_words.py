"""The English that is left in a window which speaks the made-up language."""

import re
from html import unescape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QComboBox,
    QLabel,
    QLineEdit,
    QMenu,
    QTabBar,
    QTableView,
    QTextBrowser,
    QWidget,
)

from pseudo_language import bypasses

NEUTRAL = (
    "lbf",
    "kip",
    "PDF",
    "pdf",
    "html",
    "English",
    "Deutsch",
    "1,234.5",
    "kgf",
    "daN",
    "kPa",
    "inch",
    "8.8",
    "(7.5)",
    "NTC",
)


def english_in(parent, *own):
    texts = []
    for widget in (parent, *parent.findChildren(QWidget)):
        texts += [widget.windowTitle(), widget.toolTip()]
        if isinstance(widget, QLabel | QAbstractButton):
            texts.append(unescape(re.sub("<[^>]*>", " ", widget.text())))
        elif isinstance(widget, QLineEdit):
            texts.append(widget.placeholderText())
        elif isinstance(widget, QTextBrowser):
            texts.append(widget.toPlainText())
        elif isinstance(widget, QComboBox):
            texts += map(widget.itemText, range(widget.count()))
        elif isinstance(widget, QTabBar):
            texts += map(widget.tabText, range(widget.count()))
        elif isinstance(widget, QTableView):
            texts += _cells(widget.model())
    texts += [
        action.text()
        for menu in parent.findChildren(QMenu)
        for action in (menu.menuAction(), *menu.actions())
    ]
    return bypasses("\n".join(texts), *NEUTRAL, *own)


def _cells(model):
    columns = range(model.columnCount())
    headers = [model.headerData(column, Qt.Orientation.Horizontal) for column in columns]
    cells = [model.index(row, column).data() for row in range(model.rowCount()) for column in columns]
    return [str(text) for text in headers + cells if text]

"""Rows, tables and warnings as the HTML that Qt shows. Every text is worded and escaped."""

from collections.abc import Iterable, Sequence
from html import escape

from rotabend.language.current import worded
from rotabend.language.message import say
from rotabend.planning.table import Column, Row


def facts(rows: Iterable[Row]) -> str:
    cells = "".join(f"<tr><td>{tag('b', name)}</td>{tag('td', text)}</tr>" for name, text in rows)
    return f"<table cellpadding=2>{cells}</table>"


def grid(columns: Sequence[Column]) -> str:
    head = "".join(tag("th", column.heading) for column in columns)
    body = "".join(
        "<tr>" + "".join(tag("td", cell, "align=right") for cell in row) + "</tr>"
        for row in zip(*(column.cells for column in columns), strict=True)
    )
    style = "border-collapse:collapse; margin-top:8px"
    return f"<table border=1 cellpadding=4 style='{style}'><tr>{head}</tr>{body}</table>"


def cautions(warnings: Iterable[str]) -> str:
    label = tag("b", say("Warning"))
    return "".join(f"<p>{label}: {escape(worded(warning))}</p>" for warning in warnings)


def tag(name: str, text: str, attributes: str = "") -> str:
    return f"<{name} {attributes}>{escape(worded(text))}</{name}>"

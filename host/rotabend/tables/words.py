"""Each word of a header in use, and each title that speaks of its quantity, is understood or is named."""

from rotabend.language.message import say, sentences
from rotabend.tables import advice
from rotabend.tables.columns import Columns
from rotabend.tables.headers import parse_header
from rotabend.tables.layout import listed
from rotabend.tables.titles import legend_in
from rotabend.tables.units import UNITS
from rotabend.tables.vocabulary import (
    BESIDE,
    DERIVED,
    LAB,
    NAMES,
    ORDINARY,
    OTHER_QUANTITY,
    RANGE,
    TRUE,
    says_unbroken,
)

_QUANTITIES = ("stress", "cycles", "time", "temperature", "force", "strain", "depth", "hardness")


def account_for_words(columns: Columns) -> None:
    doubtful_titles: dict[str, str] = {}
    for role in (*_QUANTITIES, "ratio") if not columns.exported else ():
        if role not in columns or role in columns.reading.units:
            continue
        if unknown := _unknown_words(columns, role):
            problem = say(
                "{name} is taken for the column of {role}, without understanding {words}.",
                name=columns.name(role),
                role=advice.role_name(role),
                words=listed(unknown),
            )
            columns.warn(sentences(problem, _remedy(role)))
        if role in _QUANTITIES:
            doubtful_titles |= {text: role for text in columns.texts if _may_change(columns, role, text)}
    for text, role in list(doubtful_titles.items())[:3]:
        problem = say(
            "The line {text!r} may be about {name}, and is not understood.",
            text=text.strip()[:80],
            name=columns.name(role),
        )
        columns.warn(sentences(problem, _remedy(role)))


def _remedy(role: str) -> str:
    if role not in UNITS:
        return advice.remedy(say("Check that it is."))
    return advice.remedy(
        say("If that changes its unit or its meaning, use {option}.", option=advice.any_unit(role))
    )


def _unknown_words(columns: Columns, role: str) -> list[str]:
    """Those in brackets are a unit, which is asked about when the column is read."""
    if role == "time" and role not in columns.description.units:  # a clock
        return []
    header, known = columns.header(role), {*ORDINARY, *columns.understood, *UNITS.get(role, ())}
    unknown = [word for word in header.label(role) if word in header.words and word not in known]
    if columns.is_log:  # where a letter or a figure tells the channels apart
        unknown = [word for word in unknown if word.isalpha() and len(word) > 1]
    named = any(names.intersection(header.words) for names in NAMES[role])
    is_its_name = role in columns.reading.columns and not named and len(unknown) == 1
    return [] if is_its_name else unknown


def _may_change(columns: Columns, role: str, text: str) -> bool:
    """A title speaks of a column by its quantity's name, or by a word of its header."""
    title, header = parse_header(text), columns.header(role)
    words = {*title.words, *title.bracketed}
    names = NAMES[role][0] | (NAMES[role][1] if role == "stress" else frozenset())
    own = {word for word in header.words if len(word) > 3} - BESIDE[role] - ORDINARY
    if not words & (names | own):
        return False
    if (
        text in columns.understood
        or words & (LAB | OTHER_QUANTITY[role])
        or says_unbroken(text)
        or legend_in([text])
    ):
        return False
    if columns.is_log and (role in columns.description.units or any(map(str.isdecimal, words))):
        return bool(words & TRUE) and role in ("stress", "strain")  # a machine lists many settings
    unit = columns.description.units.get(role)
    other_units = {
        word for word in words if len(word) > 2 and word in UNITS[role] and UNITS[role][word].name != unit
    }
    if other_units or words & (DERIVED - {"per", "por"} | RANGE - {*header.words}):
        return True
    if words & NAMES["stress"][1] and words & (NAMES["cycles"][0] | NAMES["cycles"][1] | NAMES["strain"][0]):
        return False  # the name of the curve
    return bool(set(title.label(role)) - ORDINARY)

"""Each word of a header in use, and each title that speaks of its quantity, is understood or is named."""

from rotabend.language.message import any_of, say, sentences
from rotabend.tables import advice
from rotabend.tables.columns import Columns
from rotabend.tables.headers import parse_header
from rotabend.tables.layout import listed
from rotabend.tables.titles import legend_in
from rotabend.tables.units import UNITS
from rotabend.tables.vocabulary import (
    AMPLITUDE,
    BESIDE,
    DERIVED,
    KINDS,
    LAB,
    NAMES,
    ORDINARY,
    OTHER_QUANTITY,
    RANGE,
    TRUE,
    says_unbroken,
    words_of,
)

_QUANTITIES = ("stress", "cycles", "time", "temperature", "force", "strain", "depth", "hardness")
_MAY_BE_TRUE = ("stress", "strain")


def account_for_words(columns: Columns) -> None:
    doubtful_titles: dict[str, str] = {}
    for role in (*_QUANTITIES, "ratio") if not columns.exported else ():
        if role not in columns or _is_settled(columns, role):
            continue
        if unknown := _unknown_words(columns, role):
            problem = say(
                "{name} is taken for the column of {role}, without understanding {words}.",
                name=columns.name(role),
                role=advice.role_name(role),
                words=listed(unknown),
            )
            columns.warn(problem, _remedy(columns, role))
        if role in _QUANTITIES:
            doubtful_titles |= {text: role for text in columns.texts if _may_change(columns, role, text)}
    for text, role in list(doubtful_titles.items())[:3]:
        problem = say(
            "The line {text!r} may be about {name}, and is not understood.",
            text=text.strip()[:80],
            name=columns.name(role),
        )
        columns.warn(problem, _remedy(columns, role))


def _has_kind(columns: Columns, role: str) -> bool:
    """Whether it may be a range, an amplitude or a maximum, which a unit alone does not settle."""
    return role == "stress" and not columns.is_log


def _is_settled(columns: Columns, role: str) -> bool:
    given = columns.reading.units.get(role)
    if given and _has_kind(columns, role):
        return bool(KINDS.intersection(words_of(f"{given} {columns.header(role).text}")))
    return bool(given)


def _remedy(columns: Columns, role: str) -> str:
    if role not in UNITS:
        return advice.remedy(say("Check that it is."))
    if _has_kind(columns, role):
        unit = columns.description.units.get(role, "MPa")
        kinds = any_of(advice.stress_kind(unit, kind) for kind in advice.STRESS_KINDS)
        return advice.remedy(say("Say what it holds, and in which unit, as with {options}.", options=kinds))
    other = say("If that changes its unit or its meaning, use {option}.", option=advice.any_unit(role))
    units = {each: columns.description.units.get(each) for each in _MAY_BE_TRUE if each in columns}
    if role in units and not columns.gives_extension and not columns.understood & TRUE:
        return sentences(advice.true_values(units), advice.remedy(other))
    return advice.remedy(other)


def _unknown_words(columns: Columns, role: str) -> list[str]:
    """Those in brackets are a unit, which is asked about when the column is read."""
    if role == "time" and role not in columns.description.units:  # a clock
        return []
    header, known = columns.header(role), {*ORDINARY, *columns.understood, *UNITS.get(role, ())}
    unasked = header.words + header.bracketed * (role in columns.reading.units)
    unknown = [word for word in header.label(role) if word in unasked and word not in known]
    if columns.is_log:  # where a letter or a figure tells the channels apart
        may_say_true = ("t", "v") if role == "stress" else ()
        unknown = [word for word in unknown if word in may_say_true or (word.isalpha() and len(word) > 1)]
    named = any(names.intersection(header.words) for names in NAMES[role])
    is_its_name = role in columns.reading.columns and not named and len(unknown) == 1
    # Even a name alone may hide a range or a multiplier.
    return [] if is_its_name and role not in ("stress", "cycles") else list(dict.fromkeys(unknown))


def _may_change(columns: Columns, role: str, text: str) -> bool:
    """A title speaks of a column by its quantity's name, by a word of its header, or by giving its unit."""
    title, header = parse_header(text), columns.header(role)
    words = {*title.words, *title.bracketed}
    names = NAMES[role][0] | (NAMES[role][1] if role == "stress" else frozenset())
    own = {word for word in header.words if len(word) > 3} - BESIDE[role] - ORDINARY
    if _has_kind(columns, role) and role not in columns.description.units and not any(map(str.isdigit, text)):
        own.add("mpa")
    if columns.is_log and role in _MAY_BE_TRUE and words & TRUE and words - TRUE:
        own |= words if words - TRUE <= ORDINARY | {"curve", "curva", "kurve"} else set()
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
        return bool(words & TRUE) and role in _MAY_BE_TRUE  # a machine lists many settings
    unit = columns.description.units.get(role)
    other_units = {
        word for word in words if len(word) > 2 and word in UNITS[role] and UNITS[role][word].name != unit
    }
    if (other_units and role not in columns.reading.units) or words & (
        DERIVED - {"per", "por"} | RANGE - {*header.words}
    ):
        return True
    if unit and words & AMPLITUDE & {*header.words}:
        return False  # it says what the header says
    if words & NAMES["stress"][1] and words & (NAMES["cycles"][0] | NAMES["cycles"][1] | NAMES["strain"][0]):
        return False  # the name of the curve
    return bool(set(title.label(role)) - ORDINARY)

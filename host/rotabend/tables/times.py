"""A column of times in minutes: numbers, clock times, or dates with times."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime

import numpy as np
from numpy.typing import NDArray

from rotabend.errors import InputError
from rotabend.language.message import advised, say
from rotabend.tables import advice
from rotabend.tables.columns import Columns
from rotabend.tables.notation import numbers
from rotabend.tables.quantities import guessed_unit, unit_of
from rotabend.tables.vocabulary import words_of

_DAY_MIN = 1440
_MOST_JOINS = 3
_CLOCK = re.compile(r"(\d{1,6}):([0-5]?\d)(?::([0-5]?\d))?([.,]\d+)?\s*(?:([ap])\.?\s?m\.?)?", re.IGNORECASE)
_HOURS_MINUTES = re.compile(r"^(\d{1,4})\s?h\s?([0-5]\d)?\s?(?:min|m)?$", re.IGNORECASE)
_TYPED_AS_HOURS = re.compile(r"\d+:\d\d:00([.,]0+)?").fullmatch
_DATE = re.compile(r"(\d{1,4})([./-])(\d\d?)\2(\d{1,4})(?:[\sT,]+|$)")
_NAMED_MONTH = re.compile(
    r"^(?:[^\W\d]{3,9}\.?,? (?=\S+ \S+ \d{4}))?"  # a weekday
    r"(?:(?P<day>\d\d?)(?:[-/. ]+|\sde\s)(?P<month>[^\W\d]{3,9})"
    r"|(?P<month2>[^\W\d]{3,9})[-/. ]+(?P<day2>\d\d?))"
    r"(?:\.?\sde\s|[-/., ]+)(?P<year>\d{4}|\d\d)(?![\d:])[\s,]*"
)
_YEAR_LAST = re.compile(r"\w{3} (\w{3} +\d\d?) ([\d:.]{8,15}) (\d{4})")  # as C's ctime writes it
_MONTHS = {
    name: number
    for number, names in enumerate(
        (
            "jan ene",
            "feb fev",
            "mar mrz",
            "apr abr",
            "may mai",
            "jun",
            "jul",
            "aug ago",
            "sep set",
            "oct out okt",
            "nov",
            "dec dez dic",
        ),
        1,
    )
    for name in names.split()
}
_EPOCH_FROM_S = 10**9
_LONGEST_AS_HOURS_MIN, _SHORTEST_AS_MINUTES_MIN = 180, 600
_TIME_OF_DAY = frozenset({"hora", "horario", "uhrzeit", "clock"})

# Translators: ends a sentence such as "line 4: 'Cycles' is 'abc', ...".
_HOURS_OR_MINUTES = say("which may be hours or minutes")
# Translators: ends a sentence such as "line 4: 'Cycles' is 'abc', ...".
NOT_A_DATE = say("not a date: write it as 2024-03-01 14:05:00")


def minutes(columns: Columns) -> NDArray[np.float64]:
    _rewrite_hours(columns["time"])
    _rewrite_months(columns["time"])
    _rewrite_months(columns["date"])
    first, name = columns["time"][0].strip(), columns.name("time")
    if _DATE.match(first) or _CLOCK.fullmatch(first):
        cells = [cell.strip() for cell in columns["time"]]
        if (
            "date" in columns
            and all(_DATE.match(day.strip()) for day in set(columns["date"]))
            and not _DATE.match(first)
        ):
            days = (day.strip().removesuffix(" 00:00:00") for day in columns["date"])
            cells = [f"{day} {cell}" for day, cell in zip(days, cells, strict=True)]
        values = _joined(columns, (_dated if _DATE.match(cells[0]) else _clocked)(columns, cells))
        columns.note(say("Time is {name}, which spans {span:.1f} min.", name=name, span=np.ptp(values)))
        return np.asarray(values - values.min())
    unit, cells = unit_of(columns, "time")
    if unit is None and (word := _unit_by_size(cells)):
        unit = guessed_unit(columns, "time", word)
    if unit is None or ":" in unit.name:
        raise InputError(
            say("In {path}, {column} does not say its unit.", path=columns.path, column=name),
            advice.remedy(say("Use {option}, or ms, min or h.", option=advice.unit("time", "s"))),
        )
    columns.note(say("Time is {name}, in {unit}.", name=name, unit=unit.name))
    values = _joined(columns, numbers(columns, "time", cells, unit.factor) * unit.factor)
    return values - values.min() if values.min() > _EPOCH_FROM_S / 60 else values


def _joined(columns: Columns, time_min: NDArray[np.float64]) -> NDArray[np.float64]:
    """Once or twice, and for good. One wrong time, or rows out of order, are for the fit to refuse."""
    steps = np.diff(time_min)
    backs, usual = np.flatnonzero(steps < 0), np.median(steps) if len(steps) else 0
    if not (0 < len(backs) <= _MOST_JOINS and usual > 0) or steps.max() > -steps[backs].max() / 2 > 2 * usual:
        return time_min
    if steps[backs].max() > -2 * usual:
        return time_min
    problem = say(
        "The clock goes back at line {lines}, as when summer time ends or the logger restarts. The log is "
        "read as going on with no pause.",
        lines=columns.lines_of((backs + 1).tolist()),
    )
    columns.warn(
        advised(
            problem, say("If there was a pause, or these are two tests, give each part a file of its own.")
        )
    )
    steps[backs] = usual
    return np.append(0, np.cumsum(steps))


def _unit_by_size(cells: list[str]) -> str | None:
    """Unix time is plain to see. So are an Arduino's milliseconds, which as seconds would fill days."""
    ends = [cell.strip() for cell in (cells[0], cells[-1])]
    if not all(map(str.isdecimal, ends)):
        return None
    low, high = sorted(map(int, ends))
    if _EPOCH_FROM_S < low < 4 * _EPOCH_FROM_S:
        return "s"
    return "ms" if high - low > 3 * _DAY_MIN * 60 and high - low > 50 * len(cells) else None


def _rewrite_months(cells: list[str]) -> None:
    """04-Mar-2024 and Mar 4, 2024 are 2024-03-04."""

    def numeric(found: re.Match[str]) -> str:
        name, day = (found["month"], found["day"]) if found["month"] else (found["month2"], found["day2"])
        month = _MONTHS.get(words_of(name)[0][:3])
        return f"{int(found['year']) % 100 + 2000}-{month:02}-{int(day):02} " if month else found[0]

    if _YEAR_LAST.fullmatch(cells[0].strip()):
        cells[:] = [_YEAR_LAST.sub(r"\1 \3 \2", cell.strip()) for cell in cells]
    if _NAMED_MONTH.match(cells[0].strip()):
        cells[:] = [_NAMED_MONTH.sub(numeric, cell.strip()).strip() for cell in cells]


def _rewrite_hours(cells: list[str]) -> None:
    """14h05 is 14:05:00, and beside it 14h is 14:00:00."""
    if any((found := _HOURS_MINUTES.match(cell.strip())) and found[2] for cell in cells[:10]):
        cells[:] = [
            _HOURS_MINUTES.sub(lambda at: f"{at[1]}:{at[2] or 0:0>2}:00", cell.strip()) for cell in cells
        ]


def _clock(columns: Columns, row: int, text: str, two_parts: str | None) -> float:
    if not (found := _CLOCK.fullmatch(text)):
        # Translators: ends a sentence such as "line 4: 'Cycles' is 'abc', ...".
        raise columns.refuse("time", row, say("not a time: write it as 14:05:00 or 2024-03-01 14:05:00"))
    first, second, third, fraction, half = found.groups("")
    part = float(f"0.{fraction[1:]}")
    if not (third or half):
        two_parts = two_parts or ("mm:ss" if fraction else None)
        if two_parts is None:
            remedy = advice.use(advice.unit("time", "hh:mm"), advice.unit("time", "mm:ss"))
            raise columns.refuse("time", row, _HOURS_OR_MINUTES, remedy)
        if two_parts == "mm:ss":
            return int(first) + (int(second) + part) / 60
    hours = int(first) % 12 + 12 * (half.lower() == "p") if half else int(first)
    return hours * 60 + int(second) + (int(third or 0) + part) / 60


def _clocked(columns: Columns, cells: list[str]) -> NDArray[np.float64]:
    unit, _ = unit_of(columns, "time")
    two_parts = unit.name if unit and unit.name in ("hh:mm", "mm:ss") else None
    if not two_parts and _TIME_OF_DAY.intersection(columns.header("time").words):
        two_parts = "hh:mm"
    values = np.array([_clock(columns, row, cell, two_parts) for row, cell in enumerate(cells)])
    if two_parts == "mm:ss" and all(_TYPED_AS_HOURS(cell) for cell in cells):
        return _typed_as_hours(columns, values)
    if values.max() >= _DAY_MIN or two_parts == "mm:ss":
        return values
    # A clock that falls back by over half a day has passed midnight; the other way, if the newest is first.
    steps = np.diff(values, prepend=values[0])
    onward = 1 if (steps % _DAY_MIN).sum() <= (-steps % _DAY_MIN).sum() else -1
    return np.asarray(values + onward * _DAY_MIN * np.cumsum(onward * steps < -_DAY_MIN / 2))


def _typed_as_hours(columns: Columns, values: NDArray[np.float64]) -> NDArray[np.float64]:
    """A spreadsheet takes a typed 06:30 for six and a half hours, and writes 06:30:00."""
    if "time" not in columns.reading.units and np.ptp(values) <= _SHORTEST_AS_MINUTES_MIN:
        if np.ptp(values) <= _LONGEST_AS_HOURS_MIN:
            return values
        remedy = advice.use(advice.unit("time", "hh:mm:ss"), advice.unit("time", "mm:ss"))
        raise columns.refuse("time", len(values) - 1, _HOURS_OR_MINUTES, remedy)
    columns.note(say("Its hours and minutes are read as minutes and seconds."))
    return values / 60


def _dated(columns: Columns, cells: list[str]) -> NDArray[np.float64]:
    with suppress(ValueError):
        stamps = map(datetime.fromisoformat, cells)
        seconds = np.array([(at if at.tzinfo else at.replace(tzinfo=UTC)).timestamp() for at in stamps])
        return np.asarray(np.round(seconds - seconds[0], 6) / 60)
    days, clock = [], []
    for row, cell in enumerate(cells):
        if not (found := _DATE.match(cell)):
            raise columns.refuse("time", row, NOT_A_DATE)
        days.append((found[1], found[3], found[4]))
        clock.append(_clock(columns, row, cell[found.end() :] or "0:00", "hh:mm"))
    readings = []
    for day_first in (True, False):
        with suppress(ValueError):
            known = {day: _day_number(day, day_first) for day in set(days)}
            readings.append(np.array([known[day] for day in days]) * _DAY_MIN + np.array(clock))
    if not readings:
        raise InputError(
            say(
                "In {path}, {column} holds a date that does not exist: correct it.",
                path=columns.path,
                column=columns.name("time"),
            )
        )
    # From 01/02 to 02/02 is a day or a month, and a motor's log is not a month long.
    return np.asarray(min(readings, key=lambda values: float(np.ptp(values))))


def _day_number(parts: tuple[str, str, str], day_first: bool) -> int:
    a, b, c = map(int, parts)
    if len(parts[0]) == 4:
        return date(a, b, c).toordinal()
    year = c if c > 99 else 2000 + c
    return (date(year, b, a) if day_first else date(year, a, b)).toordinal()

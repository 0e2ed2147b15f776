"""An export in another language, read as the English export that it stands for."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from datetime import datetime
from functools import partial

from rotabend.campaign.causes import OUTCOME_WORDS
from rotabend.campaign.columns import (
    DATE_COLUMNS,
    NO,
    UNFINISHED,
    UNKNOWN,
    YES,
    ExportedHeader,
    exported_header,
)
from rotabend.campaign.parsing import parse_reason
from rotabend.campaign.records import FRACTURE_WORDS
from rotabend.language.language import ENGLISH, Language
from rotabend.tables.rows import Row, Sheet


def in_english(sheet: Sheet) -> Sheet:
    """Any other sheet stays as it is."""
    header = exported_header(next(sheet.rows(), (0, []))[1])
    if header is None or header.language == ENGLISH:
        return sheet
    return replace(sheet, rows=partial(_rows, sheet, header), language=header.language)


def _rows(sheet: Sheet, header: ExportedHeader) -> Iterator[Row]:
    converters = _converters(header.language)
    by_place = [(place, converters[name]) for place, name in enumerate(header.columns) if name in converters]
    rows = sheet.rows()
    yield next(rows)[0], list(header.columns)
    for line, cells in rows:
        cells = list(cells)
        for place, convert in by_place:
            if place < len(cells):
                cells[place] = convert(cells[place])
        yield line, cells


def _converters(language: Language) -> dict[str, Callable[[str], str]]:
    def words(*messages: str) -> Callable[[str], str]:
        return partial(_word, {language.text(message).casefold(): str(message) for message in messages})

    return {
        "outcome": words(*OUTCOME_WORDS.values(), UNFINISHED),
        "cycles_missed_max": words(UNKNOWN),
        "several_loads": words(YES, NO),
        "simulated": words(YES, NO),
        "fracture": words(*FRACTURE_WORDS.values()),
        "reason": lambda cell: str(parse_reason(cell, language)),
        **dict.fromkeys(DATE_COLUMNS, partial(_date, language)),
    }


def _word(english: Mapping[str, str], cell: str) -> str:
    return english.get(cell.strip().casefold(), cell)


def _date(language: Language, cell: str) -> str:
    """A spreadsheet that saves the file again may drop the seconds."""
    found = re.fullmatch(r"(.+) (\d\d:\d\d(:\d\d([.,]\d+)?)?)", cell.strip())
    if found is None:
        return cell
    try:
        day = datetime.strptime(found[1], language.conventions.day)
    except ValueError:
        return cell
    return f"{day:%Y-%m-%d} {found[2].replace(',', '.')}"

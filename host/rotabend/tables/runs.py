"""A table's results as a campaign's runs. What `rotabend export` wrote comes back whole."""

import math
import time
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta, timezone
from pathlib import Path
from typing import NamedTuple

from rotabend.campaign.causes import Cause, Outcome
from rotabend.campaign.channels import MOTOR_C, readings_of
from rotabend.campaign.columns import (
    RETEST_COLUMNS,
    SHEET_NAMES,
    SIMULATED_PYLIFE,
    UNFINISHED,
    UNKNOWN,
    UTC_OFFSET,
    unescape_formulas,
)
from rotabend.campaign.parsing import parse_reason
from rotabend.campaign.phrases import Phrase, plain_text
from rotabend.campaign.records import Author, Block, Fields, Fracture, Live, Phase, Ruling, Specimen, Verdict
from rotabend.campaign.run import Run
from rotabend.errors import InputError
from rotabend.language.message import explain, figures
from rotabend.support.files import safe_name
from rotabend.tables.cells import read_columns
from rotabend.tables.columns import Columns
from rotabend.tables.extras import days_of_tests, kept_fields
from rotabend.tables.layout import Shape
from rotabend.tables.notation import numbers
from rotabend.tables.options import TableOptions
from rotabend.tables.quantities import flags, measured
from rotabend.tables.results import MAX_SPECIMENS, Results
from rotabend.tables.retests import rows_by_specimen
from rotabend.tables.sheets import open_sheets
from rotabend.tables.times import NOT_A_DATE
from rotabend.tables.units import UNITS
from rotabend.version import __version__

_BLOCKS = Shape(("stress", "cycles"), ("specimen", "mass", "started", "ended", "duration_s"), MAX_SPECIMENS)
_TEXTS = ("material", "series", "operator", "notes")


class _Retest(NamedTuple):
    first_mpa: float
    first_cycles: int
    last_cycles: int


def runs_of(results: Results) -> list[Run]:
    """A run for each specimen of the table. One with no dates gets the present time.

    Raises InputError for a cell that a campaign cannot hold.
    """
    columns = results.columns
    now_s = time.time()
    specimens = specimens_of(columns)
    verdicts = verdicts_of(results)
    simulated = simulated_rows(columns)
    several = flags(columns, "several_loads")
    missed = _missed(columns)
    temperatures = _exported_numbers(columns, "last_temperature")
    history = {}
    if several.any():
        history = _earlier_blocks(columns, now_s)
    broke = _instants(columns, "broke_at")
    fractures = fractures_of(columns)
    retests = _retests(columns)
    fields = kept_fields(columns)
    if columns.exported:
        fields = [(*own, *more) for own, more in zip(_exported_fields(columns), fields, strict=True)]
    runs = []
    for row, block in enumerate(_blocks(columns, results.stress.tolist(), results.cycles.tolist(), now_s)):
        specimen = specimens[row]
        verdict = verdicts[row]
        rulings: tuple[Ruling, ...] = ()
        if verdict:
            rulings = (Ruling(verdict, Author.IMPORT, now_s, broke[row]),)
        else:
            block = replace(block, ended_s=None)
        live = None
        # Only `live` can hold the last temperature, and the missed turns of an unfinished run.
        if not rulings or temperatures[row] is not None:
            last_s = block.ended_s or block.started_s
            readings = readings_of({MOTOR_C.key: temperatures[row]})
            live = Live(last_s, block.duration_s, block.cycles, missed[row], None, readings, Phase.STOPPING)
        blocks: tuple[Block, ...] = (block,)
        if several[row]:
            blocks = _several_loads(block, history.get(specimen.id, []), retests[row])
        runs.append(
            Run(
                specimen,
                simulated[row],
                blocks,
                rulings,
                live,
                recording=False,
                fracture=fractures[row],
                fields=fields[row],
            )
        )
    return [_one_run([runs[row] for row in rows]) for rows in rows_by_specimen(results, specimens)]


def _one_run(tests: list[Run]) -> Run:
    """A specimen's tests as the blocks of one run. Each but the last ran out."""
    *earlier, last = tests
    if not earlier:
        return last
    blocks: list[Block] = []
    cycles = 0
    for test in earlier:
        cycles += test.cycles
        blocks.append(replace(test.blocks[-1], number=len(blocks) + 1, runout=cycles))
    blocks.append(replace(last.blocks[-1], number=len(blocks) + 1))
    rulings = [
        replace(ruling, verdict=replace(ruling.verdict, cycles=cycles + ruling.verdict.cycles))
        for ruling in last.rulings
    ]
    notes = " ".join(dict.fromkeys(test.specimen.notes for test in tests if test.specimen.notes))
    specimen = replace(earlier[0].specimen, notes=notes)
    return replace(last, specimen=specimen, blocks=tuple(blocks), rulings=tuple(rulings))


def specimens_of(columns: Columns) -> list[Specimen]:
    """A row with no id is named after the file and its line. Specimens that share a line are numbered."""
    ids = _texts(columns, "specimen")
    texts = {role: _texts(columns, role) for role in _TEXTS}
    diameters = _none_for_nan(measured(columns, "diameter", UNITS["diameter"]["mm"])[0].tolist())
    specimens = []
    totals = Counter(zip(columns.lines, ids, strict=True))
    seen = Counter[int]()
    for row, line in enumerate(columns.lines):
        seen[line] += 1
        name = ids[row] or f"{safe_name(columns.path.stem)}-{line}"
        if totals[line, ids[row]] > 1:
            name += f"-{seen[line]}"
        try:
            specimens.append(Specimen(name, diameters[row], **{role: texts[role][row] for role in _TEXTS}))
        except InputError as error:
            where = columns.where(line)
            raise InputError(figures("{where}: {problem}", where=where, problem=explain(error))) from error
    return specimens


def verdicts_of(results: Results) -> list[Verdict | None]:
    """A verdict for each row, or None for a run that is not finished."""
    columns = results.columns
    if columns.exported:
        default_reason = plain_text("")
    else:
        default_reason = Phrase(Cause.IMPORTED, file=columns.path.name)
    rows = zip(results.outcomes, _texts(columns, "reason"), results.cycles, _missed(columns), strict=True)
    verdicts: list[Verdict | None] = []
    for outcome, reason, life, missed in rows:
        if outcome == UNFINISHED:
            verdicts.append(None)
        else:
            why = default_reason
            if reason:
                why = parse_reason(reason)
            verdicts.append(Verdict(Outcome(outcome), why, _whole_count(life), missed))
    return verdicts


def simulated_rows(columns: Columns) -> list[bool]:
    """For each row, whether its own cell or the file's name says that it is simulated."""
    by_name = columns.path.name.startswith(SIMULATED_PYLIFE)
    return [by_name or bool(flag) for flag in flags(columns, "simulated")]


def blocks_at_several_loads(results: Results, specimens: list[Specimen]) -> dict[int, tuple[Block, ...]]:
    """By row, for the specimens that the table says ran at several loads."""
    columns = results.columns
    now_s = time.time()
    rows = [row for row, several in enumerate(flags(columns, "several_loads")) if several]
    if not rows:
        return {}
    history = _earlier_blocks(columns, now_s)
    blocks = _blocks(columns, results.stress.tolist(), results.cycles.tolist(), now_s)
    retests = _retests(columns)
    return {
        row: _several_loads(blocks[row], history.get(specimens[row].id, []), retests[row]) for row in rows
    }


def _cells(columns: Columns, name: str) -> list[str]:
    """Of a role, or of one more of an export's columns."""
    header = columns.layout.header
    if columns.exported and name in header:
        return columns.cells[header.index(name)]
    return columns[name]


def fractures_of(columns: Columns) -> list[Fracture | None]:
    """For each row, where the specimen broke. None for an empty cell or an unknown word."""
    known = {position.value: position for position in Fracture}
    return [known.get(cell.strip()) for cell in _cells(columns, "fracture")]


def _missed(columns: Columns) -> list[int | None]:
    """Without the column, the count is taken as it stands."""
    if "cycles_missed_max" not in columns:
        return [0] * len(columns.lines)
    counts: list[int | None] = []
    for count in _exported_numbers(columns, "cycles_missed_max"):
        if count is None:
            counts.append(None)
        else:
            counts.append(round(count))
    return counts


def _whole_count(life: float) -> int:
    if math.isnan(life):  # only a staircase's table may have no lives
        return 1
    return math.ceil(life)


def _blocks(columns: Columns, stress: list[float], cycles: list[float], now_s: float) -> list[Block]:
    masses = _none_for_nan(measured(columns, "mass", UNITS["mass"]["kg"])[0].tolist())
    started = _instants(columns, "started")
    if not any(started):
        started = days_of_tests(columns)
    ended = _instants(columns, "ended")
    return [
        Block(
            number=1,
            mass_kg=masses[row],
            stress_mpa=stress[row],
            runout=None,
            rig={},
            board="",
            firmware="",
            software=__version__,
            started_s=started[row] or ended[row] or now_s,
            cycles=_whole_count(cycles[row]),
            duration_s=duration_s or 0.0,
            ended_s=ended[row] or started[row] or now_s,
        )
        for row, duration_s in enumerate(_exported_numbers(columns, "duration_s"))
    ]


def _several_loads(whole: Block, listed: list[Block], retest: _Retest | None) -> tuple[Block, ...]:
    """The blocks as listed, if they are this run's. Otherwise, cycles at an unknown load are put at 0 MPa."""
    is_this_run = (
        len(listed) >= 2
        and listed[0].started_s == whole.started_s
        and listed[-1].stress_mpa == whole.stress_mpa
    )
    if not is_this_run:
        listed = _unlisted_blocks(whole, retest)
    if retest:
        listed = [replace(listed[0], runout=retest.first_cycles), *listed[1:]]
    rest_s = whole.duration_s - sum(block.duration_s for block in listed[:-1])  # each was rounded
    last = replace(listed[-1], ended_s=whole.ended_s, duration_s=max(rest_s, 0.0))
    return tuple(replace(block, number=number) for number, block in enumerate([*listed[:-1], last], 1))


def _unlisted_blocks(whole: Block, retest: _Retest | None) -> list[Block]:
    unknown = replace(whole, stress_mpa=0.0, mass_kg=None)
    last = replace(whole, cycles=0, duration_s=0.0)
    if retest is None:
        return [unknown, last]
    blocks = [replace(unknown, stress_mpa=retest.first_mpa, cycles=retest.first_cycles)]
    between = whole.cycles - retest.first_cycles - retest.last_cycles
    if between > 0:
        blocks.append(replace(unknown, cycles=between, duration_s=0.0))
    return [*blocks, replace(last, cycles=retest.last_cycles)]


def _beside(specimens: Columns, table: str) -> tuple[Path, str | None]:
    """The file and the sheet of another table of the same export."""
    name = specimens.layout.sheet.language.text(SHEET_NAMES[table])
    if specimens.layout.sheet.name:
        return specimens.path, name
    translated = specimens.path.with_name(f"{name}.csv")
    if translated.exists():
        return translated, None
    return specimens.path.with_name(f"{table}.csv"), None


def _exported_fields(specimens: Columns) -> list[Fields]:
    """For each row of an export, what the export's table of fields holds for it."""
    found: dict[str, Fields] = {}
    with suppress(InputError, ValueError):
        (sheet,) = open_sheets(*_beside(specimens, "fields"))
        for _, row in list(sheet.rows())[1:]:
            _, specimen, name, text, *_ = [
                str(cell) if sheet.name else unescape_formulas(cell) for cell in row
            ]
            found[specimen] = (*found.get(specimen, ()), (name, text))
    return [found.get(name, ()) for name in _texts(specimens, "specimen")]


def _earlier_blocks(specimens: Columns, now_s: float) -> dict[str, list[Block]]:
    """From the blocks.csv beside an exported table, or the sheet of that name."""
    path, sheet = _beside(specimens, "blocks")
    history: dict[str, list[Block]] = {}
    with suppress(InputError):
        columns = read_columns(path, _BLOCKS, TableOptions(sheet=sheet))
        stress = [value or 0.0 for value in _exported_numbers(columns, "stress")]
        cycles = [value or 0.0 for value in _exported_numbers(columns, "cycles")]
        names = _texts(columns, "specimen")
        blocks = _blocks(columns, stress, cycles, now_s)
        for name, block in zip(names, blocks, strict=True):
            history.setdefault(name, []).append(block)
    return history


def _retests(columns: Columns) -> list[_Retest | None]:
    """For each row, what an export says of a run-out that was tested again."""
    retests: list[_Retest | None] = [None] * len(columns.lines)
    header = columns.layout.header
    if columns.exported and set(RETEST_COLUMNS) <= set(header):
        for row, cells in enumerate(zip(*(_cells(columns, name) for name in RETEST_COLUMNS), strict=True)):
            with suppress(ValueError):
                stress_mpa, first, last = cells
                retests[row] = _Retest(float(stress_mpa.replace(",", ".")), int(first), int(last))
    return retests


def _texts(columns: Columns, role: str) -> list[str]:
    if "started" not in columns or "duration_s" not in columns:
        return [" ".join(cell.split()) for cell in columns[role]]
    if columns.layout.sheet.name:
        return [str(cell) for cell in columns[role]]
    return [unescape_formulas(cell) for cell in columns[role]]


def _exported_numbers(columns: Columns, role: str) -> list[float | None]:
    """One of an export's own columns of numbers, which never have their thousands apart."""
    cells = list(columns[role])
    for row, cell in enumerate(cells):
        if cell.strip() == UNKNOWN:
            cells[row] = ""
    return _none_for_nan(numbers(columns, role, cells, 1, below=0, gaps=True).tolist())


def _none_for_nan(values: list[float]) -> list[float | None]:
    known: list[float | None] = []
    for value in values:
        if math.isnan(value):
            known.append(None)
        else:
            known.append(value)
    return known


def _instants(columns: Columns, role: str) -> list[float | None]:
    instants: list[float | None] = []
    header = columns.layout.header
    offsets = [""] * len(columns.lines)
    if UTC_OFFSET in header:
        offsets = columns.cells[header.index(UTC_OFFSET)]
    for row, cell in enumerate(_cells(columns, role)):
        if not cell.strip():
            instants.append(None)
            continue
        try:
            instants.append(_instant(cell.strip(), offsets[row].strip()))
        except (ValueError, OverflowError, OSError) as error:
            if columns.exported and role in columns:
                raise columns.refuse(role, row, NOT_A_DATE) from error
            instants.append(None)
    return instants


def _instant(cell: str, offset_h: str) -> float:
    at = datetime.fromisoformat(cell)
    if offset_h and not at.tzinfo:
        hours = float(offset_h.replace(",", "."))
        at = at.replace(tzinfo=timezone(timedelta(hours=hours)))
    return at.timestamp()

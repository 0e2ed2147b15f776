"""Which specimens broke: from words, from 0 and 1 under a telling header, or from >10000000."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from rotabend.errors import InputError
from rotabend.language.message import advised, all_of, joined, say, sentences
from rotabend.language.numbers import format_count
from rotabend.tables import advice
from rotabend.tables.columns import Columns
from rotabend.tables.content import filled
from rotabend.tables.description import numbered
from rotabend.tables.layout import listed
from rotabend.tables.lives import STAR
from rotabend.tables.tallies import unnamed_tally
from rotabend.tables.titles import legend_in, mark_of
from rotabend.tables.vocabulary import (
    BROKEN,
    DOUBTS,
    EXCLUDING,
    NOT,
    OPPOSITE,
    PASSED,
    UNBROKEN,
    meaning,
    says_unbroken,
    validity,
    words_of,
    yes_or_no,
)


def find_outcome_column(columns: Columns) -> None:
    """Under any header, such as Comment, a column that speaks of run-outs gives the outcomes."""
    if "outcome" in columns or "outcome" in columns.reading.columns:
        return
    taken = {at for role, at in columns.places.items() if role != "notes"}
    free = {at: set(cells) for at, cells in columns.cells.items() if at not in taken and filled(cells)}
    telling = [at for at, cells in free.items() if any(map(_tells, cells))]
    binary = [at for at, cells in free.items() if {yes_or_no(cell) for cell in cells} == {True, False}]
    telling += [at for at in binary if says_unbroken(columns.layout.header[at])]
    telling += [at for at, cells in free.items() if set(map(mark_of, cells)) == {"x", "o"}]
    if len(telling) == 1:
        columns.places["outcome"] = telling[0]
    elif telling or (binary and columns.reading.runouts not in ("longest", "none")):
        names = listed([columns.layout.header[at] or str(at + 1) for at in telling or binary])
        raise InputError(
            say("In {path}, the outcome may be in {headers}.", path=columns.path, headers=names),
            advice.remedy(
                say(
                    "Say so with {option}, or use {other}.",
                    option=advice.column("outcome"),
                    other=advice.no_column("outcome"),
                )
            ),
        )


def _tells(cell: str) -> bool:
    words = set(words_of(cell))
    return bool(meaning(cell) or words & UNBROKEN or (words & NOT and words & BROKEN))


def read_outcomes(columns: Columns, cycles: NDArray[np.float64], exceeded: Sequence[bool]) -> list[str]:
    """For each row an outcome of a campaign, or `unfinished`."""
    if any(exceeded):
        columns.note(say("A life marked > is a run-out."))
    if "outcome" not in columns:
        return _from_lives(columns, cycles, exceeded)
    known = _legend(columns)
    # Where > marks the run-outs, a column of notes is free to speak of other things.
    marked = any(exceeded) and columns.places["outcome"] == columns.places.get("notes")
    outcomes = []
    for row, (cell, over) in enumerate(zip(columns["outcome"], exceeded, strict=True)):
        outcome = known.get(cell)
        if over and (not cell.strip() or (marked and outcome is None)):
            outcome = "runout"
        elif marked and outcome is None and not _tells(cell):
            outcome = "failure"
        if outcome is None:
            _refuse_unnamed_tally(columns)
            raise columns.refuse(
                "outcome",
                row,
                # Translators: ends a sentence such as "line 4: 'Cycles' is 'abc', ...".
                # The table's reader must know the two words: see vocabulary.py.
                say("which does not say whether the specimen broke: write failure or run-out"),
                say("Or give the value that marks a run-out with {option}.", option=advice.any_runouts()),
            )
        if over and outcome == "failure":
            # Translators: ends a sentence such as "line 4: 'Cycles' is 'abc', ...".
            problem = say("a failure, but its life is marked >: correct one of them")
            raise columns.refuse("outcome", row, problem)
        outcomes.append(outcome)
    whole = sorted({cell.strip() for cell, outcome in known.items() if outcome == "runout"})
    name = columns.name("outcome")
    columns.note(
        say("A run-out is {values} under {name}.", values=listed(whole) or "''", name=name)
        if whole
        else say("Outcomes are {name}.", name=name)
    )
    return outcomes


def _refuse_unnamed_tally(columns: Columns) -> None:
    cells = {cell.strip() for cell in columns["outcome"]}
    if "cycles" not in columns and all(map(str.isdecimal, cells)) and len(cells) > 2:
        raise unnamed_tally(columns, columns.places["outcome"])


def apply_validity(columns: Columns, outcomes: list[str]) -> None:
    """Beside marks of one kind only, a blank is of the other."""
    if "valid" not in columns:
        return
    excluding = bool(EXCLUDING.intersection(columns.header("valid").words))
    marks = [validity(cell, excluding=excluding) for cell in columns["valid"]]
    for row, (cell, mark) in enumerate(zip(columns["valid"], marks, strict=True)):
        if mark is None and (filled([cell]) or (True in marks and not excluding)):
            raise columns.refuse(
                "valid",
                row,
                # Translators: ends a sentence such as "line 4: 'Cycles' is 'abc', ...".
                say("neither yes nor no"),
                say("Correct it, or leave the column out with {option}.", option=advice.no_column("valid")),
            )
    invalid = [row for row, mark in enumerate(marks) if mark is False]
    for row in invalid:
        outcomes[row] = "invalid"
    if invalid:
        name, lines = columns.name("valid"), columns.lines_of(invalid)
        columns.warn(say("{name} marks a specimen as invalid (line {lines}).", name=name, lines=lines))


def doubt_notes(columns: Columns, outcomes: Sequence[str]) -> None:
    """A break in the chuck, or a run-out, is often told only in a note, under any header."""
    places = {*columns.unused(), columns.places.get("notes")} - {None, columns.places.get("outcome")}
    notes = [columns.cells[at] for at in places if at is not None]
    if columns.places.get("outcome", -1) == columns.places.get("notes"):
        notes.append(columns["notes"])
    doubtful = {
        note for cells in notes for note in set(cells) if DOUBTS & set(words_of(note)) or says_unbroken(note)
    }
    lines = [
        line
        for row, line in enumerate(columns.lines)
        if outcomes[row] == "failure" and any(cells[row] in doubtful for cells in notes)
    ]
    if lines and not columns.exported:
        columns.warn(
            # Translators: the table's reader must know the words for invalid and stopped: see vocabulary.py.
            advised(
                say(
                    "A specimen counts as a failure although its note may rule it out (line {lines}).",
                    lines=numbered(lines),
                ),
                say("If it should not, give its outcome as invalid or stopped, or remove the row."),
            )
        )


def _legend(columns: Columns) -> dict[str, str | None]:
    cells = set(columns["outcome"])
    known = {cell: meaning(cell) for cell in cells} | _marks(columns, cells)
    chosen = {mark_of(word): outcome for word, outcome in columns.reading.outcomes.items()}
    by_hand = {cell: chosen[mark_of(cell)] for cell in cells if mark_of(cell) in chosen}
    if columns.reading.runouts not in (None, STAR):
        told = {cell: meaning(cell) for cell in cells} | by_hand
        return _as_told(columns, told, columns.reading.runouts) | by_hand
    known |= by_hand
    yes_means = _yes_means(columns.header("outcome").text)
    blank = [cell for cell in cells if cell.strip() in ("", "-") and cell not in by_hand]
    said = {known[cell] for cell in cells.difference(blank)} - {None}
    if blank and said == {"runout"} and yes_means != "failure":
        known |= dict.fromkeys(blank, "failure")
        columns.note(say("A blank outcome is a failure."))
    return known


def _marks(columns: Columns, cells: set[str]) -> dict[str, str | None]:
    """What the marks that are no words of outcome mean: by a legend, by the header, or by custom."""
    header = columns.header("outcome").text
    yes_means, marks = _yes_means(header), {cell: mark_of(cell) for cell in cells}
    used = set(marks.values()) - {""}
    legend = {mark: said for mark, said in legend_in([header, *columns.texts]).items() if mark in used}
    if yes_means in OPPOSITE and used <= {"0", "1"} and "=" in header:
        legend = {}
    elif "=" in header and used <= {"0", "1"}:
        return {}  # it contradicts itself
    if len(legend) == 1 and len(used) == 2 and (said := next(iter(legend.values()))) in OPPOSITE:
        legend = dict.fromkeys(used, OPPOSITE[said]) | legend
    if not legend and used in ({"x", "o"}, {"x", "0"}):  # as a staircase is drawn
        customary = yes_means != "runout" and "=" not in header
        legend = {"x": "failure", "o": "runout", "0": "runout"} if customary else {}
        if not customary and "o" in used:
            return {}
    if legend:
        return {cell: legend[mark] for cell, mark in marks.items() if mark in legend}
    if yes_means in OPPOSITE and len(used) == 1 and len(marks) > 1 and not any(map(_says_enough, used)):
        return {cell: yes_means if mark else OPPOSITE[yes_means] for cell, mark in marks.items()}  # a tick
    if yes_means in OPPOSITE:
        answers = {cell: yes for cell in cells if (yes := yes_or_no(cell)) is not None}
        return {cell: yes_means if yes else OPPOSITE[yes_means] for cell, yes in answers.items()}
    failed = any(meaning(cell) == "failure" for cell in cells)
    return {cell: "runout" for cell, mark in marks.items() if failed and mark in PASSED}


def _says_enough(mark: str) -> bool:
    return yes_or_no(mark) is not None or bool(meaning(mark)) or len(mark) > 2 or mark in "-–—?"


def _yes_means(header: str) -> str | None:
    """`Failed?`, `Status (1 = run-out)` and `Run-out (0 = yes)` each say what 1 is."""
    plain, said = meaning(re.sub(r"[(\[].*", "", header)), set()
    if plain is None and "runout" in (words := set(words_of(header))) and not words & (BROKEN | NOT):
        plain = "runout"
    for digit, text in re.findall(r"([01])\s*[=:–-]\s*([^\d,;/)\]]+)", header):
        outcome, yes = meaning(text), yes_or_no(text)
        if plain in OPPOSITE and yes is not None:
            outcome = plain if yes else OPPOSITE[plain]
        if outcome in OPPOSITE:
            said.add(outcome if digit == "1" else OPPOSITE[outcome])
    if "=" in header or said:
        return said.pop() if len(said) == 1 else None
    return plain


def _as_told(columns: Columns, known: dict[str, str | None], mark: str) -> dict[str, str | None]:
    def key(text: str) -> object:
        return " ".join(words_of(text)) or text.strip() if (yes := yes_or_no(text)) is None else yes

    marked = [cell for cell in known if key(cell) == key(mark)]
    rest = [cell for cell in known if cell not in marked and known[cell] is None]
    free_text = columns.places["outcome"] == columns.places.get("notes")
    kinds = {key(cell) for cell in rest}
    # A column of zeros alone has no run-out; otherwise a mark that is not there is mistyped.
    present = marked or (isinstance(key(mark), bool) and kinds == {not key(mark)})
    if not present or (len(kinds) > 1 and not free_text):
        _refuse_unnamed_tally(columns)
        values = listed(sorted(cell.strip() for cell in known))
        if not all(map(str.strip, known)):
            values = joined(", ", [say("(blank)"), values])
        raise InputError(
            say(
                "In {path}, the run-out mark {mark!r} does not divide the values of {column} ({values}) "
                "into run-outs and failures.",
                path=columns.path,
                mark=mark,
                column=columns.name("outcome"),
                values=values,
            ),
            advice.remedy(
                say(
                    "Name one of two values with {option}, or correct the column.",
                    option=advice.any_runouts(),
                )
            ),
        )
    return known | dict.fromkeys(rest, "failure") | dict.fromkeys(marked, "runout")


def _from_lives(columns: Columns, cycles: NDArray[np.float64], exceeded: Sequence[bool]) -> list[str]:
    told, whole = columns.reading.runouts, np.array(exceeded)
    if np.isnan(cycles).all() or told not in (None, "longest", "none", STAR):
        raise InputError(
            say(
                "{path} has no column of outcomes among {headers}.",
                path=columns.path,
                headers=listed(columns.layout.header),
            ),
            advice.remedy(
                say(
                    "Name it with {option}, or if the table has lives use {longest} or {none}.",
                    option=advice.column("outcome"),
                    longest=advice.runouts("longest"),
                    none=advice.runouts("none"),
                )
            ),
        )
    longest = cycles == np.nanmax(cycles)
    life = format_count(np.nanmax(cycles))
    other_words = _outcomes_in_other_words(columns, longest)
    if told == "longest":
        whole |= longest
        columns.note(say("The lives of {life} cycles are run-outs.", life=life))
    elif told is None and longest.sum() > 1 and not whole[longest].all():
        lines = numbered([columns.lines[row] for row in np.flatnonzero(longest)])
        raise InputError(
            say(
                "{path} has no outcome column, and several lives under {column} equal the longest, "
                "{life} (line {lines}).",
                path=columns.path,
                column=columns.name("cycles"),
                life=life,
                lines=lines,
            ),
            advice.remedy(
                say(
                    "Use {longest} if those are run-outs, or {none} if every specimen broke.",
                    longest=advice.runouts("longest"),
                    none=advice.runouts("none"),
                )
            ),
            other_words,
        )
    elif not whole.any():
        columns.note(say("With no outcome column, every specimen is a failure."))
        if told is None:
            problem = say(
                "The table has no outcome column, so even the longest life, {life} cycles, counts as a "
                "failure.",
                life=life,
            )
            remedy = say(
                "Confirm that with {none}, or use {longest}.",
                none=advice.runouts("none"),
                longest=advice.runouts("longest"),
            )
            columns.warn(problem, sentences(advice.remedy(remedy), other_words))
    return ["runout" if over else "failure" for over in whole]


def _outcomes_in_other_words(columns: Columns, longest: NDArray[np.bool_]) -> str:
    """Advice, if a column of two texts has its rarer one beside the longest life."""
    for at in columns.unused():
        cells = np.array([cell.strip() for cell in columns.cells[at]])
        mark = str(cells[longest][0])
        if len(set(cells)) == 2 and (cells[longest] == mark).all() and (cells == mark).mean() < 0.5 and mark:
            options = all_of([advice.columns_together("outcome", [at]), advice.runout_mark(mark)])
            name = columns.layout.header[at]
            return advice.remedy(
                say("If {name!r} holds the outcomes, use {options}.", name=name, options=options)
            )
    return ""

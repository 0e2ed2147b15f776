"""The options that settle how a table is read, for every command that reads one."""

from collections.abc import Callable
from typing import Annotated, Literal

import typer

from rotabend.cli.option_groups import with_option_group
from rotabend.errors import InputError
from rotabend.language.message import any_of, say
from rotabend.tables.options import OUTCOME_CHOICES, TableOptions


def reads_tables(command: Callable[..., None]) -> Callable[..., None]:
    """Put the options of `_reading` in the place of the command's parameter `reading: TableOptions`."""
    return with_option_group(command, "reading", _reading)


def _reading(
    table_columns: Annotated[
        list[str] | None,
        typer.Option(
            "--column",
            metavar="ROLE=HEADER",
            help=say("Which column of a table is which, as in {example}.", example="temperature=T1"),
        ),
    ] = None,
    table_units: Annotated[
        list[str] | None,
        typer.Option(
            "--unit",
            metavar="ROLE=UNIT",
            help=say("A column's unit, as in {examples}.", examples=any_of(["stress=ksi", "time=ms"])),
        ),
    ] = None,
    table_runouts: Annotated[
        str | None,
        typer.Option(
            "--runouts",
            metavar="VALUE",
            help=say(
                "What marks a run-out in a table, such as 0 or 1. With no outcome column: {choices}.",
                choices=any_of(["longest", "none"]),
            ),
        ),
    ] = None,
    table_decimal: Annotated[
        Literal["point", "comma"] | None, typer.Option("--decimal", help=say("A table's decimal mark."))
    ] = None,
    table_sheet: Annotated[
        str | None, typer.Option("--sheet", metavar="NAME", help=say("Which sheet of a workbook to read."))
    ] = None,
    table_only: Annotated[
        list[str] | None,
        typer.Option(
            "--only",
            metavar="ROLE=VALUE",
            help=say(
                "Which rows of a table to read, as in {examples}.",
                examples=any_of(["ratio=0.1", "sensor=T1"]),
            ),
        ),
    ] = None,
    table_outcomes: Annotated[
        list[str] | None,
        typer.Option(
            "--outcome",
            metavar="WORD=OUTCOME",
            help=say("What a word in a table means, as in {example}.", example="NOK=failure"),
        ),
    ] = None,
) -> TableOptions:
    outcomes = _by_role("--outcome", table_outcomes)
    for word, outcome in outcomes.items():
        if outcome not in OUTCOME_CHOICES:
            raise InputError(
                say(
                    "{word!r} can mean {choices}, and not {outcome!r}.",
                    word=word,
                    choices=any_of(OUTCOME_CHOICES),
                    outcome=outcome,
                )
            )
    return TableOptions(
        only=_by_role("--only", table_only),
        outcomes=outcomes,
        columns=_by_role("--column", table_columns),
        units=_by_role("--unit", table_units),
        runouts=table_runouts,
        decimal=table_decimal,
        sheet=table_sheet,
    )


def _by_role(flag: str, given: list[str] | None) -> dict[str, str]:
    values: dict[str, str] = {}
    for text in given or []:
        role, _, value = (part.strip() for part in text.partition("="))
        if not (role and value) or role.lower() in values:
            raise InputError(
                say(
                    "{flag} {text} is not understood: give each role once, as {flag} ROLE=VALUE.",
                    flag=flag,
                    text=text,
                )
            )
        values[role.lower()] = value
    return values

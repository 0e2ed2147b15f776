"""What a user can say about a table to settle what the table itself leaves open."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True)
class TableOptions:
    """With every default, what is ambiguous is refused and never guessed."""

    # By role, a column's header or number, or "none": {"temperature": "T1"}.
    columns: Mapping[str, str] = field(default_factory=dict, hash=False)
    # By role: {"time": "ms"}.
    units: Mapping[str, str] = field(default_factory=dict, hash=False)
    # The value that marks a run-out in the outcome column; with no such column, "longest" or "none".
    runouts: str | None = None
    decimal: Literal["point", "comma"] | None = None
    sheet: str | None = None
    # The rows to read, where they are of several ratios or sensors: {"ratio": "0.1"}, or "all".
    only: Mapping[str, str] = field(default_factory=dict, hash=False)
    # What a word of the outcome column means: {"NOK": "failure"}.
    outcomes: Mapping[str, str] = field(default_factory=dict, hash=False)


OUTCOME_CHOICES = ("failure", "runout", "stopped", "invalid")
AS_WRITTEN = TableOptions()

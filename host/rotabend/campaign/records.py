"""What a campaign holds, as plain values."""

import math
import unicodedata
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from rotabend.errors import InputError
from rotabend.language.numbers import format_count

Outcome = Literal["failure", "runout", "stopped", "interrupted", "suspected_break", "invalid"]
WHOLE = ("runout", "stopped", "interrupted")  # the outcomes of a specimen that has not broken
MAX_CYCLES = 4_000_000_000  # the board counts in 32 bits
DEFAULT_RUNOUT = 10_000_000
MAX_ID_CHARACTERS = 64
MAX_TEXT_CHARACTERS = 10_000


@dataclass(frozen=True)
class Specimen:
    id: str
    diameter_mm: float | None
    material: str = ""
    series: str = ""
    operator: str = ""
    notes: str = ""

    def __post_init__(self) -> None:
        if not (self.id.strip() and len(self.id) <= MAX_ID_CHARACTERS and self.id.isprintable()):
            raise InputError(
                f"{self.id[:80]!r} cannot be a specimen's id: "
                f"use 1 to {MAX_ID_CHARACTERS} printable characters."
            )
        for name in ("material", "series", "operator", "notes"):
            check_text(name, getattr(self, name))

    @property
    def group(self) -> str:
        """The name of the curve that it belongs on."""
        return self.series or self.material


def check_text(name: str, text: str) -> None:
    if len(text) > MAX_TEXT_CHARACTERS:
        raise InputError(f"The {name} text is over {MAX_TEXT_CHARACTERS} characters: shorten it.")
    if any(unicodedata.category(c) in ("Cc", "Cs") and c not in "\t\r\n" for c in text):
        raise InputError(f"The {name} text holds a control character: type it again.")


def check_runout(runout: int | None) -> None:
    if runout is not None and not 0 < runout <= MAX_CYCLES:
        raise InputError(
            f"{runout} cannot be a run-out: give 1 to {format_count(MAX_CYCLES)}, or 0 for none."
        )


def id_key(specimen_id: str) -> str:
    """Ids that differ only in case or outer spaces name the same specimen."""
    return unicodedata.normalize("NFC", specimen_id.strip()).casefold()


@dataclass(frozen=True)
class Verdict:
    """How a run ended. The true count is from `cycles` to `cycles + cycles_missed_max` (None: unbounded)."""

    outcome: Outcome
    reason: str
    cycles: int
    cycles_missed_max: int | None


@dataclass(frozen=True)
class Ruling:
    """A verdict as it stands on record, with who gave it. The last one is in force."""

    verdict: Verdict
    source: Literal["rig", "operator", "import"]
    time_s: float


@dataclass(frozen=True)
class Miscount:
    """A block whose speed showed that the sensor may not have seen the marks that the rig file named."""

    marks_named: int
    marks_likely: int
    cycles_before: int
    # The board's count and its bound: at the verdict, and with all of the turns of a whole specimen.
    at_verdict: tuple[int, int | None]
    if_whole: tuple[int, int | None]

    @classmethod
    def load(cls, stored: dict[str, Any] | None) -> "Miscount | None":
        if stored is None:
            return None
        counts: dict[str, Any] = {key: tuple(stored[key]) for key in ("at_verdict", "if_whole")}
        return cls(**stored | counts)

    def recount(self, marks: int, *, whole: bool) -> tuple[int, int | None]:
        """The count and its bound, if the sensor saw this many marks in a turn."""
        cycles, missed = self.if_whole if whole else self.at_verdict
        share = self.marks_named / marks
        cycles = min(cycles, self.cycles_before) + int(max(cycles - self.cycles_before, 0) * share + 0.5)
        return cycles, None if missed is None else math.ceil(missed * max(share, 1))


@dataclass(frozen=True)
class Block:
    """One stretch of a run at one load, from a start to a stop."""

    number: int
    mass_kg: float | None
    stress_mpa: float
    runout: int | None
    rig: dict[str, Any]
    board: str
    firmware: str
    software: str
    started_s: float
    cycles: int = 0
    duration_s: float = 0.0
    ended_s: float | None = None
    # The verdict that holds if the specimen turns out to be whole; None while the block is open.
    if_whole: Verdict | None = None


class Sample(NamedTuple):
    elapsed_s: float
    time_s: float
    cycles: int
    rpm: float | None
    motor_c: float | None
    ambient_c: float | None
    motor_on: bool


class LogEvent(NamedTuple):
    elapsed_s: float
    time_s: float
    cycles: int
    kind: str
    text: str


@dataclass(frozen=True)
class Live:
    """A run's latest values, as its recorder last stored them."""

    time_s: float
    elapsed_s: float
    cycles: int
    cycles_missed_max: int | None
    runout: int | None
    rpm: float | None
    motor_c: float | None
    ambient_c: float | None
    # "waiting" for the motor, "unloaded", "running" or "stopping"
    phase: str
    # Seconds since the board was last heard, once that is too long for these values to be trusted.
    stale_s: float | None = None
    # Raw edges for each mark of a counted turn: 1 is a clean signal.
    edges_per_turn: float | None = None
    alarm: str = ""

    @property
    def seconds_left(self) -> float | None:
        """To the run-out, at the present speed."""
        if self.runout is None or not self.rpm or self.phase != "running" or self.stale_s is not None:
            return None
        return max(self.runout - self.cycles, 0) * 60 / self.rpm


@dataclass(frozen=True)
class Run:
    """A specimen and all that is known of its test, bar the log."""

    specimen: Specimen
    simulated: bool
    blocks: tuple[Block, ...]
    rulings: tuple[Ruling, ...]
    live: Live | None
    # Whether a recorder has stored something within the last few seconds.
    recording: bool
    miscount: Miscount | None = None  # of the last block
    # If the count in force is that of a rise in speed: by how much the break may lie outside its range.
    cycles_within: int = 0
    # On a rig with one sensor: the last count at which the speed showed no break.
    last_whole: int | None = None

    @property
    def verdict(self) -> Verdict | None:
        """None while the run is open: under way, or left by a recorder that died."""
        return None if self.blocks[-1].ended_s is None else self.rulings[-1].verdict

    @property
    def cycles(self) -> int:
        if self.verdict:
            return self.verdict.cycles
        return self.live.cycles if self.live else 0

    @property
    def stress_mpa(self) -> float:
        return self.blocks[-1].stress_mpa

    @property
    def several_loads(self) -> bool:
        return (
            len({round(b.stress_mpa, 6) for b in self.blocks if b.cycles} | {round(self.stress_mpa, 6)}) > 1
        )

    @property
    def reason(self) -> str:
        if self.verdict:
            return self.verdict.reason
        return "recording" if self.recording else "unfinished: the recorder went away; use `rotabend resume`"

    def summary(self) -> dict[str, object]:
        """The keys of `run --json`."""
        verdict, specimen = self.verdict, self.specimen
        return {
            "specimen": specimen.id,
            "outcome": verdict.outcome if verdict else None,
            "reason": self.reason,
            "cycles": self.cycles,
            "cycles_missed_max": verdict.cycles_missed_max if verdict else None,
            "cycles_within": self.cycles_within,
            "stress_mpa": self.stress_mpa,
            "motor_temperature_c": self.live.motor_c if self.live else None,
            "simulated": self.simulated,
            "diameter_mm": specimen.diameter_mm,
            "mass_kg": self.blocks[-1].mass_kg,
            "material": specimen.material,
            "series": specimen.series,
            "operator": specimen.operator,
            "notes": specimen.notes,
            "blocks": [
                {"mass_kg": b.mass_kg, "stress_mpa": b.stress_mpa, "cycles": b.cycles} for b in self.blocks
            ],
            "history": [{"by": r.source, **vars(r.verdict)} for r in self.rulings],
        }

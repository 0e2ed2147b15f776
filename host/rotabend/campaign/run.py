"""A specimen's run as a whole, and the one state that every face shows."""

from dataclasses import dataclass
from enum import StrEnum

from rotabend.campaign.causes import OUTCOME_NAMES, Cause, Outcome
from rotabend.campaign.channels import MOTOR_C
from rotabend.campaign.moments import Moment, Sign, shares
from rotabend.campaign.records import (
    Author,
    Block,
    Fracture,
    Live,
    LogEvent,
    Ruling,
    Specimen,
    Verdict,
    id_key,
)
from rotabend.language.message import Message, by_face, joined, say


class RunState(StrEnum):
    WAITING = "waiting"
    UNLOADED = "unloaded"
    RUNNING = "running"
    STOPPING = "stopping"
    STALE = "stale"  # it is being recorded, and the board is silent
    UNFINISHED = "unfinished"  # it is open, and has no recorder
    ENDED = "ended"


STATE_NAMES = {
    RunState.WAITING: say("Waiting for the motor"),
    RunState.UNLOADED: say("Waiting for the load"),
    RunState.RUNNING: say("Running"),
    RunState.STOPPING: say("Stopping"),
    RunState.STALE: say("Not live: the rig is silent"),
    RunState.UNFINISHED: say("Unfinished: not being recorded"),
    RunState.ENDED: say("Ended"),
}
_UNFINISHED = joined(
    "; ", [say("unfinished: the recorder went away"), by_face(terminal=say("use `rotabend resume`"))]
)


@dataclass(frozen=True)
class Run:
    """A specimen and all that is known of its test, except the log."""

    specimen: Specimen
    simulated: bool
    blocks: tuple[Block, ...]
    rulings: tuple[Ruling, ...]
    live: Live | None
    # Whether a recorder has stored something within the last few seconds.
    recording: bool
    undone: tuple[Ruling, ...] = ()  # the operator's, which no longer count
    amendments: tuple[LogEvent, ...] = ()
    fracture: Fracture | None = None
    photos: int = 0

    @property
    def state(self) -> RunState:
        if self.verdict:
            return RunState.ENDED
        if not (self.recording and self.live):
            return RunState.UNFINISHED
        if self.live.stale_s is not None:
            return RunState.STALE
        return RunState(self.live.phase)

    @property
    def fresh(self) -> Live | None:
        """The latest values, if they are those of this moment."""
        if self.state in (RunState.ENDED, RunState.UNFINISHED, RunState.STALE):
            return None
        return self.live

    @property
    def verdict(self) -> Verdict | None:
        """None while the run is open."""
        return None if self.blocks[-1].ended_s is None else self.rulings[-1].verdict

    @property
    def outcome(self) -> Outcome | None:
        return self.verdict.outcome if self.verdict else None

    @property
    def cycles(self) -> int:
        if self.verdict:
            return self.verdict.cycles
        return self.live.cycles if self.live else 0

    @property
    def started_s(self) -> float | None:
        """None for a table's row with no date, which bears the moment at which it was read."""
        started_s = self.blocks[0].started_s
        undated = any(each.source is Author.IMPORT and each.time_s == started_s for each in self.rulings)
        return None if undated else started_s

    @property
    def broke_s(self) -> float | None:
        """Unix time."""
        broken = self.outcome in (Outcome.FAILURE, Outcome.SUSPECTED_BREAK)
        return self.rulings[-1].reached_s if broken else None

    @property
    def break_moments(self) -> tuple[Moment, ...]:
        """Where it may have broken, the likeliest first. Only an ended run with one sensor has any."""
        alternatives = self.blocks[-1].alternatives
        return alternatives.moments if alternatives and self.verdict else ()

    @property
    def duration_s(self) -> float:
        """For which its shaft has turned under load."""
        return sum(block.duration_s for block in self.blocks)

    @property
    def stress_mpa(self) -> float:
        return self.blocks[-1].stress_mpa

    @property
    def several_loads(self) -> bool:
        stresses = {round(block.stress_mpa, 6) for block in self.blocks if block.cycles}
        return len(stresses | {round(self.stress_mpa, 6)}) > 1

    @property
    def cause(self) -> Cause:
        if self.verdict:
            return self.verdict.cause
        return Cause.RECORDING if self.recording else Cause.UNFINISHED

    @property
    def reason(self) -> Message:
        if self.verdict:
            return self.verdict.reason
        return say("recording") if self.recording else _UNFINISHED

    @property
    def outcome_name(self) -> Message:
        if self.verdict:
            return OUTCOME_NAMES[self.verdict.outcome]
        return say("Running") if self.recording else say("Unfinished")

    @property
    def record(self) -> object:
        """Equal for as long as nothing but its live values has changed."""
        noted = self.amendments, self.fracture, self.photos
        return self.specimen, self.rulings, len(self.blocks), self.recording, noted

    def is_of(self, specimen_id: str) -> bool:
        return id_key(self.specimen.id) == id_key(specimen_id)

    def summary(self) -> dict[str, object]:
        """The keys of `run --json`."""
        verdict, specimen = self.verdict, self.specimen
        return {
            "specimen": specimen.id,
            "outcome": self.outcome,
            "reason": self.reason,
            "cause": self.cause,
            "cycles": self.cycles,
            "cycles_missed_max": verdict.cycles_missed_max if verdict else None,
            "cycles_within": verdict.cycles_within if verdict else 0,
            "stress_mpa": self.stress_mpa,
            "motor_temperature_c": self.live.reading(MOTOR_C) if self.live else None,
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
            "history": [_history_entry(ruling) for ruling in self.rulings],
            "undone": [_history_entry(ruling) for ruling in self.undone],
            "amendments": [_amendment_entry(event) for event in self.amendments],
            "broke_at_s": self.broke_s,
            "break_moments": list(map(_moment_entry, self.break_moments, shares(self.break_moments))),
            "fracture": self.fracture,
            "photos": self.photos,
        }


def _moment_entry(moment: Moment, share: float) -> dict[str, object]:
    return {
        "cycles": moment.cycles,
        "cycles_missed_max": moment.missed,
        "cycles_within": moment.within,
        "cause": moment.reason.cause,
        "reason": moment.reason,
        "chance": round(share, 4),
        "alarm": moment.sign is Sign.ALARM,
        "dismissed": moment.dismissed,
    }


def _amendment_entry(event: LogEvent) -> dict[str, object]:
    return {
        "time_s": event.time_s,
        **next(event.text.parts()).values,
        "note": event.text.values.get("note", ""),
    }


def _history_entry(ruling: Ruling) -> dict[str, object]:
    verdict = ruling.verdict
    return {
        "by": ruling.source,
        "outcome": verdict.outcome,
        "reason": verdict.reason,
        "cause": verdict.cause,
        "cycles": verdict.cycles,
        "cycles_missed_max": verdict.cycles_missed_max,
    }

"""A specimen's run as a whole, and the one state that every face shows."""

from dataclasses import dataclass
from enum import StrEnum

from rotabend.campaign.causes import OUTCOME_NAMES, Cause, Outcome
from rotabend.campaign.channels import MOTOR_C
from rotabend.campaign.records import Block, Live, Ruling, Specimen, Verdict, id_key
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

"""All that a recorder must know to take over from another. It is stored with every save.

So the names of these fields, and of their own fields, are part of the campaign's format. A new field needs a
default. A field that is renamed keeps its stored key through `_STORED_KEYS`.
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Self

from rotabend.device.link import Link
from rotabend.recording.cycle_count import CycleCount
from rotabend.recording.ending import HaltWatch
from rotabend.recording.far_lag import FarLag
from rotabend.recording.hidden_turns import PartSpeed, SparePulses
from rotabend.recording.speed_check import SpeedCheck
from rotabend.recording.suspicions import Suspicions
from rotabend.recording.timeline import Timeline
from rotabend.rig.settings import Rig

# For each part of the state: the fields whose key in a campaign is not their name, and that key.
_STORED_KEYS = {
    "count": {"board_total": "total", "unbounded_coast_turns": "coast_owed"},
    "timeline": {"board_ms": "ms"},
    "speeds": {"impossible_rpm": "odd_rpm", "had_possible_speed": "sound", "ended": "closed"},
    "part_speed": {"last_sure_s": "clear_s", "last_sure_most_cycles": "clear_most_cycles"},
    "halt": {"raw_edges": "raw"},
}
_UNUSED_TIMELINE_KEYS = ("pace", "lap_s", "lap_by_pc_s")  # which version 0.2.0 stored


@dataclass
class ResumeState:
    """The count of one specimen, and what each check and detector remembers of it."""

    count: CycleCount = field(default_factory=CycleCount)
    timeline: Timeline = field(default_factory=Timeline)
    suspicions: Suspicions = field(default_factory=Suspicions)
    speeds: SpeedCheck = field(default_factory=SpeedCheck)
    part_speed: PartSpeed = field(default_factory=PartSpeed)
    spare_pulses: SparePulses = field(default_factory=SparePulses)
    halt: HaltWatch = field(default_factory=HaltWatch)
    far: FarLag = field(default_factory=FarLag)
    # Whether the speed has confirmed the number of marks, and the count up to which that is settled.
    marks_checked: bool = False
    checked_cycles: int = 0
    full_speed_cycles: int = 0  # the count when the shaft was last at its full speed
    full_rpm: float = 0.0  # that speed: the last steady one, or any higher one since
    # Where the count, the board's total and the elapsed time stood when this block began.
    block_cycles: int = 0
    block_missed: int | None = 0
    block_total: int = 0
    block_elapsed_s: float = 0.0
    duration_s: float = 0.0  # for which the shaft has turned under load in this block
    # The most turns that the shaft made beyond the count when the block ended. None if there is no bound.
    turns_after_end: int | None = 0
    left_turning: bool = False  # the shaft may still have been turning when the block ended

    @property
    def certain_cycles(self) -> int:
        """The count up to which no wrong speed can put it in doubt."""
        return max(self.checked_cycles, self.speeds.settled_cycles)

    def running_rpm(self, rig: Rig) -> float:
        """The best guess at the speed of the shaft while the motor drives it. It is never 0."""
        if self.full_rpm:
            return self.full_rpm
        if self.count.peak_rpm:
            return self.count.peak_rpm
        return rig.motor.rated_rpm

    def begin_block(self, board_total: int) -> None:
        """Note where a new block begins, and forget all that holds for one block only."""
        self.block_cycles = self.count.cycles
        self.block_missed = self.count.missed
        self.block_total = board_total
        self.block_elapsed_s = self.timeline.elapsed_s
        self.duration_s = 0.0
        self.turns_after_end = 0
        self.full_rpm = 0.0
        self.suspicions.last_dismissed = []
        self.speeds = SpeedCheck()
        self.part_speed = PartSpeed()
        self.spare_pulses = SparePulses()
        self.halt = HaltWatch()
        self.far = FarLag()

    def dump(self, link: Link) -> dict[str, Any]:
        """The state as a campaign stores it, ready for JSON."""
        stored = asdict(replace(self, suspicions=Suspicions()))
        stored["suspicions"] = self.suspicions.dump()
        for part, keys in _STORED_KEYS.items():
            stored[part] = _renamed(stored[part], keys)
        # The steady clock means nothing to another process, so Unix time is stored in its place.
        stored["timeline"]["sent_s"] += link.wall_s() - link.clock_s()
        return stored

    @classmethod
    def load(cls, stored: dict[str, Any], link: Link) -> Self:
        """The state that `dump` gave, in this version or any earlier one."""
        timeline_fields = _fields_of("timeline", stored["timeline"])
        for key in _UNUSED_TIMELINE_KEYS:
            timeline_fields.pop(key, None)
        timeline = Timeline(**timeline_fields)
        timeline.sent_s -= link.wall_s() - link.clock_s()

        fields = dict(stored)
        fields["count"] = CycleCount(**_fields_of("count", stored["count"]))
        fields["timeline"] = timeline
        fields["suspicions"] = Suspicions.load(stored["suspicions"])
        # Earlier versions did not store these parts.
        fields["speeds"] = SpeedCheck(**_fields_of("speeds", stored.get("speeds", {})))
        fields["part_speed"] = PartSpeed(**_fields_of("part_speed", stored.get("part_speed", {})))
        fields["spare_pulses"] = SparePulses(**_fields_of("spare_pulses", stored.get("spare_pulses", {})))
        fields["halt"] = HaltWatch(**_fields_of("halt", stored.get("halt", {})))
        fields["far"] = FarLag(**_fields_of("far", stored.get("far", {})))
        return cls(**fields)


def _fields_of(part: str, stored_part: Mapping[str, Any]) -> dict[str, Any]:
    """The stored values of one part of the state, under the names of its fields."""
    keys = _STORED_KEYS.get(part, {})
    names = {key: name for name, key in keys.items()}
    return _renamed(stored_part, names)


def _renamed(values: Mapping[str, Any], new_keys: Mapping[str, str]) -> dict[str, Any]:
    return {new_keys.get(key, key): value for key, value in values.items()}

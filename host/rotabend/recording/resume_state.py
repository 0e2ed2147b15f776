"""All that a recorder must know to take over from another. It is stored with every save.

So the names of these fields, and of theirs, are part of the campaign's format. A new field needs a default,
and a new name needs a migration.
"""

from dataclasses import asdict, dataclass, field, replace
from typing import Any, Self

from rotabend.device.link import Link
from rotabend.recording.cycle_count import CycleCount
from rotabend.recording.far_lag import FarLag
from rotabend.recording.halt_watch import HaltWatch
from rotabend.recording.part_speed import PartSpeed
from rotabend.recording.spare_pulses import SparePulses
from rotabend.recording.speed_check import SpeedCheck
from rotabend.recording.suspicions import Suspicions
from rotabend.recording.timeline import Timeline
from rotabend.rig.settings import Rig

_OLD_TIMELINE_KEYS = ("pace", "lap_s", "lap_by_pc_s")  # which version 0.2.0 stored


@dataclass
class ResumeState:
    count: CycleCount = field(default_factory=CycleCount)
    timeline: Timeline = field(default_factory=Timeline)
    suspicions: Suspicions = field(default_factory=Suspicions)
    speeds: SpeedCheck = field(default_factory=SpeedCheck)
    part_speed: PartSpeed = field(default_factory=PartSpeed)
    spare_pulses: SparePulses = field(default_factory=SparePulses)
    halt: HaltWatch = field(default_factory=HaltWatch)
    far: FarLag = field(default_factory=FarLag)
    # Whether the speed has borne the number of marks out, and the count up to which that is settled.
    marks_checked: bool = False
    checked_cycles: int = 0
    full_speed_cycles: int = 0  # the count when the shaft was last at its full speed
    full_rpm: float = 0.0  # that speed: the last steady one, or any higher one since
    # Where the count, the board's total and the elapsed time stood when this block began.
    block_cycles: int = 0
    block_missed: int | None = 0
    block_total: int = 0
    block_elapsed_s: float = 0.0
    duration_s: float = 0.0  # for which its shaft has turned under load
    # The most turns that the shaft made beyond the count when the block ended; None if unbounded.
    turns_after_end: int | None = 0
    left_turning: bool = False

    @property
    def certain_cycles(self) -> int:
        """The count up to which no wrong speed can put it in doubt."""
        return max(self.checked_cycles, self.speeds.settled_cycles)

    def running_rpm(self, rig: Rig) -> float:
        """The best guess at the speed of the shaft while the motor drives it."""
        return self.full_rpm or self.count.peak_rpm or rig.motor.rated_rpm

    def begin_block(self, board_total: int) -> None:
        self.block_cycles, self.block_missed = self.count.range
        self.block_total, self.block_elapsed_s = board_total, self.timeline.elapsed_s
        self.suspicions.last_dismissed = []
        self.speeds, self.duration_s, self.turns_after_end = SpeedCheck(), 0.0, 0
        self.part_speed = PartSpeed()
        self.spare_pulses = SparePulses()
        self.halt = HaltWatch()
        self.full_rpm = 0.0
        self.far = FarLag()

    def dump(self, link: Link) -> dict[str, Any]:
        stored = asdict(replace(self, suspicions=Suspicions()))
        stored["suspicions"] = self.suspicions.dump()
        # The steady clock means nothing to another process, so Unix time stands in for it.
        stored["timeline"]["sent_s"] += link.wall_s() - link.clock_s()
        return stored

    @classmethod
    def load(cls, stored: dict[str, Any], link: Link) -> Self:
        times = {key: value for key, value in stored["timeline"].items() if key not in _OLD_TIMELINE_KEYS}
        timeline = Timeline(**times)
        timeline.sent_s -= link.wall_s() - link.clock_s()
        parts: dict[str, Any] = {
            "count": CycleCount(**stored["count"]),
            "timeline": timeline,
            "suspicions": Suspicions.load(stored["suspicions"]),
            "speeds": SpeedCheck(**stored.get("speeds", {})),
            "part_speed": PartSpeed(**stored.get("part_speed", {})),
            "spare_pulses": SparePulses(**stored.get("spare_pulses", {})),
            "halt": HaltWatch(**stored.get("halt", {})),
            "far": FarLag(**stored.get("far", {})),
        }
        return cls(**stored | parts)

"""All that a recorder must know to take over from another. It is stored with every save."""

from dataclasses import asdict, dataclass, field
from typing import Any, Self

from rotabend.campaign.records import Miscount
from rotabend.device.link import Link
from rotabend.recording.speed_check import SpeedCheck
from rotabend.recording.suspicion import Suspect, Suspicions
from rotabend.recording.tally import Tally
from rotabend.recording.timeline import Timeline


@dataclass
class Memory:
    tally: Tally = field(default_factory=Tally)
    timeline: Timeline = field(default_factory=Timeline)
    suspicions: Suspicions = field(default_factory=Suspicions)
    speeds: SpeedCheck = field(default_factory=SpeedCheck)
    # Whether the speed has borne the number of marks out, and the count up to which that is settled.
    marks_checked: bool = False
    checked_cycles: int = 0
    miscount: Miscount | None = None  # of the last block
    last_whole: int | None = None  # with one sensor: the last count at which the speed showed no break
    # Where the count, the board's total and the elapsed time stood when this block began.
    block_cycles: int = 0
    block_missed: int | None = 0
    block_total: int = 0
    block_elapsed_s: float = 0.0
    duration_s: float = 0.0  # for which its shaft has turned under load
    # The most turns that the shaft made beyond the count when the block ended; None if unbounded.
    tail: int | None = 0
    left_turning: bool = False

    def dump(self, link: Link) -> dict[str, Any]:
        stored = asdict(self)
        # The steady clock means nothing to another process, so Unix time stands in for it.
        stored["timeline"]["sent_s"] += link.wall_s() - link.clock_s()
        return stored

    @classmethod
    def load(cls, stored: dict[str, Any], link: Link) -> Self:
        timeline = Timeline(**stored["timeline"])
        timeline.sent_s -= link.wall_s() - link.clock_s()
        suspects = [Suspect(**each) for each in stored["suspicions"]["suspects"]]
        suspicions = Suspicions(**stored["suspicions"] | {"suspects": suspects})
        parts: dict[str, Any] = {
            "tally": Tally(**stored["tally"]),
            "timeline": timeline,
            "suspicions": suspicions,
            "checked_cycles": stored.get("checked_cycles", stored["tally"]["cycles"]),
            "speeds": SpeedCheck(**stored.get("speeds", {})),
            "miscount": Miscount.load(stored.get("miscount")),
        }
        return cls(**stored | parts)

"""Noticing a sensor that was blind as the relay started the motor. The board sees only a late start."""

from dataclasses import dataclass

from rotabend.device.protocol import Status
from rotabend.recording.timeline import Step

_CONTACTOR_S = 0.3


@dataclass
class SpinUp:
    off_s: float  # when the relay was last seen off
    total: int
    judged: bool = False

    def take(self, status: Status, step: Step, now_s: float, rpm: float | None, top_speed: float) -> float:
        """The most turns made before the first that was seen, if the first speed is too high for so few."""
        if not status.turning and not status.relay_on:
            self.off_s = now_s
        self.judged |= step.is_gap
        if self.judged or not rpm:
            return 0
        self.judged = True
        waited_s, counted = now_s - self.off_s, status.total - self.total
        # A shaft that speeds up evenly has made half of the turns that its present speed would give.
        return waited_s * top_speed - counted if (waited_s - _CONTACTOR_S) * rpm / 60 > 3 * counted else 0

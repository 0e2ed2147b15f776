"""With a variable speed and several marks, pulses that the board leaves out may be marks.

A fixed speed shows whether the board has the right pattern of marks. A variable one does not. There, only a
signal with no more than a keyway beside its marks shows it.
"""

from dataclasses import dataclass

from rotabend.device.protocol import Status

_KEYWAY_PULSES = 1.25  # in a turn, with some noise
_BURST_PULSES = 30  # of interference, or of a keyway while the board holds its turns back


@dataclass
class SparePulses:
    """It is part of `ResumeState`."""

    surplus: float = -_BURST_PULSES  # over what a keyway gives
    total: int | None = None  # the board's counters when it was last heard
    extra: int = 0

    def take(self, status: Status, marks_per_turn: int) -> int:
        """How many more turns may have gone uncounted."""
        if self.total is not None and status.total >= self.total and status.extra >= self.extra:
            self.surplus += status.extra - self.extra
            self.surplus -= _KEYWAY_PULSES * (status.total - self.total)
            self.surplus = max(self.surplus, -_BURST_PULSES)
        self.total = status.total
        self.extra = status.extra
        turns = max(int(self.surplus / marks_per_turn), 0)
        self.surplus -= turns * marks_per_turn
        return turns

"""Whether the board has followed the shaft to a halt. It is part of `ResumeState`.

"Not turning" alone shows nothing: a board that has just started says so until it has found the marks, and so
does one whose motor has just been switched on. Only the change from "turning" shows a halt.
"""

from dataclasses import dataclass

from rotabend.device.protocol import Status
from rotabend.recording.timeline import Step

# The board reports a halt a second or more after the last mark. That mark's end may take half of this time.
_QUIET_S = 0.5


@dataclass
class HaltWatch:
    halt_seen: bool = False  # and nothing has stirred since
    turning: bool = False  # at the last status
    raw: int = 0
    quiet_s: float = 0.0  # since a status last brought a new edge

    @property
    def stirring(self) -> bool:
        """Whether edges are still coming, so that the shaft may be turning though the board has lost it."""
        return self.quiet_s < _QUIET_S

    def take(self, status: Status, step: Step) -> None:
        stirred = status.raw != self.raw
        self.quiet_s += step.seconds
        if stirred and not step.is_gap:  # the edges of a gap may be of any age
            self.quiet_s = 0.0
        if status.turning or status.blind or _may_have_restarted(status, step):
            self.halt_seen = False
        elif self.turning:
            self.halt_seen = not self.stirring
        elif stirred:
            self.halt_seen = False
        self.turning = status.turning
        self.raw = status.raw


def _may_have_restarted(status: Status, step: Step) -> bool:
    """After a break or the run-out the board counts no restarts, so in a gap only its age can show one."""
    if step.rebooted:
        return True
    return step.is_gap and (step.by_pc_s is None or status.ms / 1e3 < step.by_pc_s)

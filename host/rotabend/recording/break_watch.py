"""With one sensor: from the board's statuses to the moments at which the specimen may have broken.

This file decides which statuses give a speed that can be trusted. `speed_samples.py` turns those into
samples, `speed_steps.py` searches them, and `suspicions.py` keeps what is found.
"""

from collections.abc import Iterable

from rotabend.campaign.moments import Moment, Suspicion
from rotabend.device.protocol import Status
from rotabend.recording.cycle_count import CycleCount
from rotabend.recording.speed_samples import SpeedSampler
from rotabend.recording.speed_steps import BreakCandidate, CandidateKind, StepFinder
from rotabend.recording.suspicions import Suspicions, moment_of
from rotabend.recording.timeline import StatusInterval
from rotabend.rig.settings import Rig

# Weights that are let down slow the shaft unevenly, and they swing for some seconds.
_SETTLE_AFTER_LOAD_S = 5.0
# Of the rated speed. A motor on the mains never stays under it, so a slower shaft is being turned by hand.
_BY_HAND_SHARE = 0.25


class BreakWatch:
    """Watches the speed for a break, and adds what it finds to `suspicions`."""

    def __init__(self, suspicions: Suspicions, count: CycleCount, rig: Rig, runout: int | None) -> None:
        self._suspicions = suspicions
        self._count = count
        self._runout = runout
        self._sampler = SpeedSampler()
        self._finder = StepFinder(
            suspicions.watched,
            rig.motor.rated_rpm,
            rig.sensors.break_rise_rpm,
            variable=rig.motor.variable_speed,
        )
        self._slowest_rpm = 0.0
        if not rig.motor.variable_speed:
            self._slowest_rpm = _BY_HAND_SHARE * rig.motor.rated_rpm
        self._ignore_until_s = 0.0
        # The values that correct the count. While they stay the same, every turn has been counted once.
        self._corrections: object = None
        self._turns = count.cycles  # the count, with the turns after a run-out

    @property
    def has_sign(self) -> bool:
        """Whether the speed gives any reason to think of a break, however slight or recent."""
        if self._suspicions.watched.disturbed:
            return True
        return any(moment.suspicious for moment in self._suspicions.moments)

    def load_hung(self, elapsed_s: float) -> None:
        """Ignore the speed until weights that were hung at this time have settled."""
        self._ignore_until_s = elapsed_s + _SETTLE_AFTER_LOAD_S

    def take(
        self, status: Status, interval: StatusInterval, elapsed_s: float, edge_s: float, uncounted_turns: int
    ) -> Moment | None:
        """Watch one more status, and return any new alarm.

        `edge_s` is the board's unwrapped time of the last counted turn. The shaft may have made
        `uncounted_turns` more since the last status than this one shows.
        """
        count = self._count
        if not count.loaded:
            return None
        self._turns = status.total + count.offset
        self._suspicions.watched.uncounted_turns += uncounted_turns
        if elapsed_s < self._ignore_until_s and not interval.is_gap:
            self._finder.skip_to(self._turns)
            return None
        self._ignore_until_s = 0.0

        corrections = (status.missed, count.missed, count.offset, status.pairs)
        marks_seen = status.turning and not status.blind
        if corrections != self._corrections or interval.is_gap or not marks_seen:
            self._sampler.restart()
        self._corrections = corrections
        if status.blind:
            return None
        if not status.turning:
            return self.finish()

        sample = self._sampler.take(self._turns, edge_s)
        if sample is None:
            return None
        if sample.rpm < self._slowest_rpm:
            alarm = self.finish()
            self._finder.skip_to(self._turns)
            return alarm
        return self._keep(self._finder.take(sample))

    def finish(self) -> Moment | None:
        """Judge what is still open, since no more samples come at this speed. Returns any new alarm."""
        return self._keep(self._finder.halt())

    def last_stretch(self) -> BreakCandidate | None:
        """The cycles from the last level to the end, or None if they all lie after the run-out.

        It is not stored, since a recorder that goes on will judge those cycles anew.
        """
        candidate = self._finder.last_stretch(max(self._turns, self._count.cycles))
        if self._is_after_runout(candidate):
            return None
        return candidate

    def _is_after_runout(self, candidate: BreakCandidate) -> bool:
        return self._runout is not None and candidate.earliest >= self._runout

    def _keep(self, candidates: Iterable[BreakCandidate]) -> Moment | None:
        """Store these as moments, and return the last that is an alarm."""
        alarm = None
        for candidate in candidates:
            if self._is_after_runout(candidate):
                continue
            moment = moment_of(candidate, self._count.missed)
            self._suspicions.add(moment)
            if candidate.kind is CandidateKind.GAP:
                self._suspicions.unwatched_cycles += candidate.latest - candidate.earliest
            if moment.sign is Suspicion.ALARM:
                alarm = moment
        return alarm

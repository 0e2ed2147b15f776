"""With one sensor: from the board's statuses to the moments at which the specimen may have broken."""

from collections.abc import Iterable

from rotabend.campaign.moments import Moment, Sign
from rotabend.device.protocol import Status
from rotabend.recording.cycle_count import CycleCount
from rotabend.recording.speed_samples import SpeedSampler
from rotabend.recording.speed_steps import Finding, Kind, StepFinder
from rotabend.recording.suspicions import Suspicions, moment_of
from rotabend.recording.timeline import Step
from rotabend.rig.settings import Rig

# Weights that are let down slow the shaft unevenly, and they swing for some seconds.
_SETTLE_AFTER_LOAD_S = 5.0
_BY_HAND_SHARE = 0.25  # of the rated speed. A motor on the mains never stays under it


class BreakWatch:
    """It adds what it finds to `state`. Each method that returns a moment returns a new alarm."""

    def __init__(self, state: Suspicions, count: CycleCount, rig: Rig, runout: int | None) -> None:
        self._state = state
        self._count = count
        self._rig = rig
        self._runout = runout
        self._sampler = SpeedSampler()
        self._finder = StepFinder(
            state.watched, rig.motor.rated_rpm, rig.sensors.break_rise_rpm, variable=rig.motor.variable_speed
        )
        self._slowest_rpm = 0.0 if rig.motor.variable_speed else _BY_HAND_SHARE * rig.motor.rated_rpm
        self._from_s = 0.0
        self._numbering: object = None  # while it stays the same, every turn has been counted once
        self._turns = count.cycles  # the count, with the turns after a run-out

    @property
    def has_sign(self) -> bool:
        """Whether the speed gives any reason to think of a break, however slight or recent."""
        return self._state.watched.disturbed or any(moment.suspicious for moment in self._state.moments)

    def load_hung(self, elapsed_s: float) -> None:
        self._from_s = elapsed_s + _SETTLE_AFTER_LOAD_S

    def take(
        self, status: Status, step: Step, elapsed_s: float, edge_s: float, uncounted: int
    ) -> Moment | None:
        """Watch one more status. The shaft may have made `uncounted` more turns than it shows."""
        count = self._count
        if not count.loaded:
            return None
        self._turns = status.total + count.offset
        self._state.watched.uncounted_turns += uncounted
        if elapsed_s < self._from_s and not step.is_gap:
            self._finder.pass_over(self._turns)
            return None
        self._from_s = 0.0
        numbering = (status.missed, count.missed, count.offset, status.pairs)
        if numbering != self._numbering or step.is_gap or status.blind or not status.turning:
            self._sampler.restart()
        self._numbering = numbering
        if status.blind:
            return None
        if not status.turning:
            return self.finish()
        sample = self._sampler.take(self._turns, edge_s)
        if sample is None:
            return None
        if sample.rpm < self._slowest_rpm:
            alarm = self.finish()
            self._finder.pass_over(self._turns)
            return alarm
        return self._keep(self._finder.take(sample))

    def finish(self) -> Moment | None:
        """No more samples come at this speed."""
        return self._keep(self._finder.halt())

    def last_stretch(self) -> Finding | None:
        """From the last level to the end. It is not stored: a recorder that goes on will judge it anew."""
        found = self._finder.last_stretch(max(self._turns, self._count.cycles))
        return None if self._is_after_runout(found) else found

    def _is_after_runout(self, found: Finding) -> bool:
        return self._runout is not None and found.earliest >= self._runout

    def _keep(self, findings: Iterable[Finding]) -> Moment | None:
        alarm = None
        for found in findings:
            if self._is_after_runout(found):
                continue
            moment = moment_of(found, self._count.missed)
            self._state.add(moment)
            if found.kind is Kind.GAP:
                self._state.unwatched_cycles += found.latest - found.earliest
            if moment.sign is Sign.ALARM:
                alarm = moment
        return alarm

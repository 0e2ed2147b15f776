"""What the board's statuses say of one block: its count, its log and its signs of a break.

It gives the board no order. The recorder acts on what it finds.
"""

from enum import Enum, auto

from rotabend.campaign.channels import CHANNELS, NO_READINGS, SIGNAL_MARGIN, SPEED, Readings
from rotabend.campaign.events import Event
from rotabend.campaign.moments import Moment
from rotabend.campaign.phrases import Phrase
from rotabend.campaign.records import Sample
from rotabend.campaign.traces import Occasion
from rotabend.device.board import Board
from rotabend.device.protocol import LostSensor, Status
from rotabend.recording.cycle_count import LinkHistory
from rotabend.recording.detectors import Reading, fitted_detectors
from rotabend.recording.flight_recorder import FlightRecorder
from rotabend.recording.log_buffer import LogBuffer
from rotabend.recording.margin_alarm import MarginAlarm
from rotabend.recording.resume_state import ResumeState
from rotabend.recording.signal_warnings import SignalWarnings
from rotabend.recording.spin_up import SpinUp
from rotabend.recording.timeline import STEADY_S, Speedometer, Step
from rotabend.rig.settings import Rig

# Shares of the full speed.
_POWERED_SHARE = 0.8
_FULL_SHARE = 0.97
_COAST_SHARE = 0.05  # of the coast-down's time, in which it loses more speed than a steady shaft does


class Finding(Enum):
    LIMIT_MOVED = auto()  # the board's total no longer stands where it did against the count
    WRONG_SPEED = auto()  # and the board's firmware will not stop for it


class Observer:
    def __init__(
        self, rig: Rig, board: Board, state: ResumeState, log: LogBuffer, runout: int | None
    ) -> None:
        self.status: Status | None = None
        self.speed = Speedometer(max(STEADY_S, _COAST_SHARE * rig.motor.coast_down_s))
        self.warnings = SignalWarnings(rig)
        self._rig, self._board, self._state, self._log = rig, board, state, log
        self.detectors = fitted_detectors(rig, state, runout)
        # Whether the operator was being told to stop the motor, when it was last at its speed.
        self.told_to_switch_off = self._tells_to_switch_off
        self._spin_up: SpinUp | None = None
        self.flight = FlightRecorder(board, rig, log.trace)
        self.margin = MarginAlarm()
        if rig.sensors.level_wire:
            board.read_levels()

    @property
    def readings(self) -> Readings:
        if self.status is None:
            return NO_READINGS
        worked_out = {SPEED: self.speed.rpm, SIGNAL_MARGIN: self.margin.margin_v}
        return tuple(
            getattr(self.status, channel.status_field) if channel.status_field else worked_out[channel]
            for channel in CHANNELS
        )

    @property
    def slowing(self) -> bool:
        full_rpm = min(self._state.running_rpm(self._rig), self._rig.motor.rated_rpm)
        return (self.speed.rpm or 0.0) <= _POWERED_SHARE * full_rpm

    @property
    def at_speed(self) -> bool:
        """Whether the shaft turns at a speed at which a test can run."""
        rpm = self.speed.rpm
        motor = self._rig.motor
        if not rpm:
            return False
        return motor.variable_speed or self._state.part_speed.active or rpm > motor.rated_rpm / 2

    @property
    def lost_sensor(self) -> LostSensor:
        """The sensor that the test is going on without."""
        if self._state.far.out_of_step:
            return LostSensor.FAR
        if self.status is None or self.status.lost is None:
            return LostSensor.NONE
        return self.status.lost

    @property
    def doubt(self) -> Phrase | None:
        """Why the count may be wrong at this moment."""
        state = self._state
        if state.speeds.odd_rpm:
            return state.speeds.reason(self._rig)
        if state.part_speed.active:
            return state.part_speed.reason(self._rig)
        return self.warnings.doubt

    def link_history(self, status: Status) -> LinkHistory:
        """Call it before the timeline takes this status."""
        board, timeline = self._board, self._state.timeline
        booted_s = status.read_s - status.ms / 1e3
        return LinkHistory(
            unbroken=board.listening_since_s <= timeline.sent_s,
            opening_reset=timeline.sent_s < board.opened_s < booted_s and not board.dropped,
        )

    def keep_edges(self, occasion: Occasion) -> None:
        self.flight.note(occasion, self._now_s, self._state.count.cycles)

    def begin(self, status: Status) -> None:
        self._sample(status, Step(0.0, 0.0, False))
        if self._rig.has_relay and not status.turning and status.whole is None:
            self._spin_up = SpinUp(self._now_s, status.total)

    def take(self, status: Status, step: Step, link_history: LinkHistory) -> set[Finding]:
        state, count = self._state, self._state.count
        before, offset, restarts = count.range, count.offset, count.resets + count.outages
        count.take(status, self._rig, step, link_history)
        counted = max(count.cycles - before.cycles, 0)
        self._add_duration(status, step, counted)
        if count.resets + count.outages > restarts:
            self._log.event(Phrase(Event.BOARD_RESTARTED))
        if status.running and self.status and self.status.total == state.block_total != status.total:
            self.flight.note(Occasion.START, self._now_s, state.block_cycles)
        self._sample(status, step)
        self._check_spin_up(status, step)
        findings = set()
        if count.loaded and count.offset != offset:
            findings.add(Finding.LIMIT_MOVED)
        if state.speeds.take(status, step, self.speed, self._now_s, self._rig) and status.started:
            findings.add(Finding.WRONG_SPEED)
        state.speeds.settle(count.cycles, self.speed, self._rig)
        self._check_part_speed(status)
        self._check_spare_pulses(status)
        if count.missed != before.missed:
            self.keep_edges(Occasion.RANGE_GREW)
        uncounted = max((count.missed or 0) - (before.missed or 0), 0)
        if count.missed is None and (step.rebooted or status.blind):  # the count no longer keeps a bound
            uncounted = round(step.seconds * count.top_speed(self._rig))
        reading = Reading(status, step, self.speed.edge_s, counted + uncounted, uncounted)
        for detector in self.detectors:
            self._log_alarm(detector.take(reading))
        if status.running and (event := self.warnings.sensor_event(self.lost_sensor, self._now_s)):
            self._log.event(event)
        if not self.slowing:
            self.told_to_switch_off = self._tells_to_switch_off
        self.flight.cut_due()
        return findings

    def load_hung(self) -> None:
        unheard_s = self._board.link.clock_s() - self._state.timeline.sent_s
        self._state.count.hang_load(self._rig, unheard_s)
        for detector in self.detectors:
            detector.load_hung()
        self._log.event(Phrase(Event.LOAD_ON))

    def finish(self) -> None:
        """Log what was still waiting to be sure, or for its minute to pass."""
        for detector in self.detectors:
            self._log_alarm(detector.finish())
        self.flight.cut_due(leaving=True)
        if self.status:
            for event in self.warnings.take(
                self.status, self._now_s, None, self._board.lost_lines, last=True
            ):
                self._log.event(event)

    @property
    def _now_s(self) -> float:
        return self._state.timeline.elapsed_s

    @property
    def _tells_to_switch_off(self) -> bool:
        return bool(self._state.suspicions.alarms) and not self._rig.has_relay

    def _add_duration(self, status: Status, step: Step, counted: int) -> None:
        state = self._state
        if step.is_gap:
            turned_s = step.seconds
            if step.rebooted or not (status.running and counted):
                # The shaft may have stopped long ago, so the gap counts for as long as its turns took.
                turned_s = min(turned_s, counted * 60 / state.running_rpm(self._rig))
            state.duration_s += turned_s
            self._log.keep_last_minute()
            self._log.event(Phrase(Event.LOG_GAP, span=step.seconds, cycles=counted))
        elif counted or (status.running and state.count.loaded):
            state.duration_s += step.seconds

    def _sample(self, status: Status, step: Step) -> None:
        state = self._state
        count = state.count
        speed = self.speed
        self.status = status
        speed.take(status, step)
        count.peak_rpm = max(count.peak_rpm, speed.rpm or 0.0)
        state.full_rpm = speed.steady_rpm or max(state.full_rpm, speed.rpm or 0.0)
        if speed.rpm and speed.rpm >= _FULL_SHARE * state.full_rpm:
            state.full_speed_cycles = count.cycles
        if self._rig.has_relay:
            motor_on = status.turning and status.running
        else:
            motor_on = speed.rpm is None or not self.slowing
        if self._rig.sensors.level_wire and (event := self.margin.take(status, self._now_s)):
            self._log.event(event)
        self._log.sample(
            Sample(self._now_s, self._board.link.wall_s(), count.cycles, motor_on, self.readings)
        )
        for event in self.warnings.take(status, self._now_s, speed.rpm, self._board.lost_lines):
            self._log.event(event)

    def _check_part_speed(self, status: Status) -> None:
        part_speed = self._state.part_speed
        logged = bool(part_speed.rpm)
        part_speed.take(status, self.speed, self._now_s, self._state.count, self._rig)
        if part_speed.rpm and not logged:
            self._log.event(Phrase(Event.TURNS_MAY_HIDE, reason=part_speed.reason(self._rig)))

    def _check_spare_pulses(self, status: Status) -> None:
        marks = self._rig.sensors.marks_per_turn
        if not self._rig.motor.variable_speed or marks == 1:
            return
        turns = self._state.spare_pulses.take(status, marks)
        if self._state.count.loaded and not status.final:
            self._state.count.widen(turns)

    def _check_spin_up(self, status: Status, step: Step) -> None:
        if self._spin_up is None:
            return
        count = self._state.count
        unseen = self._spin_up.take(status, step, self._now_s, self.speed.rpm, count.top_speed(self._rig))
        if unseen and count.loaded:
            count.widen(unseen)
            self._log.event(Phrase(Event.SEEN_AT_SPEED))

    def _log_alarm(self, moment: Moment | None) -> None:
        if moment:
            state = self._state
            ago_s = (state.count.cycles - moment.cycles) * 60 / state.running_rpm(self._rig)
            self.flight.note(Occasion.SUSPECTED_BREAK, self._now_s, moment.cycles, ago_s)
            self._log.keep_last_minute()
            self._log.event(
                Phrase(
                    Event.BREAK_SUSPECTED,
                    cycles=moment.cycles,
                    missed=moment.missed,
                    reason=moment.reason,
                    within=moment.within,
                )
            )

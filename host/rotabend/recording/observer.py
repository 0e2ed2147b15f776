"""What the board's statuses say of one block: its count, its log and its signs of a break.

It gives the board no order. The recorder acts on what it finds.
"""

from enum import Enum, auto

from rotabend.campaign.channels import CHANNELS, NO_READINGS, SIGNAL_MARGIN, SPEED, Readings
from rotabend.campaign.count import Count
from rotabend.campaign.events import Event
from rotabend.campaign.moments import Moment
from rotabend.campaign.phrases import Phrase
from rotabend.campaign.records import Sample
from rotabend.campaign.traces import Occasion
from rotabend.device.board import Board
from rotabend.device.protocol import LostSensor, Status
from rotabend.recording.cycle_count import LinkHistory
from rotabend.recording.detectors import CountedStatus, fitted_detectors
from rotabend.recording.flight_recorder import FlightRecorder
from rotabend.recording.hidden_turns import SpinUp
from rotabend.recording.log_buffer import LogBuffer
from rotabend.recording.resume_state import ResumeState
from rotabend.recording.signal_warnings import MarginAlarm, SignalWarnings
from rotabend.recording.timeline import STEADY_S, Speedometer, StatusInterval
from rotabend.rig.settings import Rig

# These two are shares of the full speed.
_POWERED_SHARE = 0.8  # a slower shaft is taken to be coasting
_FULL_SPEED_SHARE = 0.97  # a faster one is taken to be at its full speed
# A share of the coast-down's time. In that time a coasting shaft loses more speed than a steady one does.
_COAST_SHARE = 0.05


class NeededCommand(Enum):
    """A command that the recorder must send because of a status."""

    NEW_LIMIT = auto()  # the offset between the board's total and the count has changed
    STOP_FOR_SPEED = auto()  # the speed is wrong, and the board's firmware will not stop for it


class Observer:
    """Passes each status of a block to the count, the checks, the detectors and the log."""

    def __init__(
        self, rig: Rig, board: Board, state: ResumeState, log: LogBuffer, runout: int | None
    ) -> None:
        self._rig = rig
        self._board = board
        self._state = state
        self._log = log
        self._spin_up: SpinUp | None = None
        self.status: Status | None = None  # the last one. None before the first, or if the board lost the run
        self.speed = Speedometer(steady_for_s=max(STEADY_S, _COAST_SHARE * rig.motor.coast_down_s))
        self.warnings = SignalWarnings(rig)
        self.detectors = fitted_detectors(rig, state, runout)
        # Whether the operator was being told to stop the motor, when it was last at its speed.
        self.told_to_switch_off = self._tells_to_switch_off
        self.flight_recorder = FlightRecorder(board, rig, log.trace)
        self.margin = MarginAlarm()
        if rig.sensors.level_wire:
            board.read_levels()

    @property
    def readings(self) -> Readings:
        """The present value of each channel, in the order of `CHANNELS`. One that is not known is None."""
        if self.status is None:
            return NO_READINGS
        computed = {SPEED: self.speed.rpm, SIGNAL_MARGIN: self.margin.margin_v}
        values = []
        for channel in CHANNELS:
            if channel.status_field:
                values.append(getattr(self.status, channel.status_field))
            else:
                values.append(computed[channel])
        return tuple(values)

    @property
    def slowing(self) -> bool:
        """Whether the shaft is too slow to be driven by the motor. An unknown speed counts as slow."""
        if self.speed.rpm is None:
            return True
        full_rpm = min(self._state.running_rpm(self._rig), self._rig.motor.rated_rpm)
        return self.speed.rpm <= _POWERED_SHARE * full_rpm

    @property
    def at_speed(self) -> bool:
        """Whether the shaft turns at a speed at which a test can run."""
        rpm = self.speed.rpm
        motor = self._rig.motor
        if not rpm:
            return False
        if motor.variable_speed or self._state.part_speed.active:
            return True
        return rpm > motor.rated_rpm / 2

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
        """Why the count may be wrong at this moment, or None if there is no reason."""
        state = self._state
        if state.speeds.impossible_rpm:
            return state.speeds.reason(self._rig)
        if state.part_speed.active:
            return state.part_speed.reason(self._rig)
        return self.warnings.doubt

    def link_history(self, status: Status) -> LinkHistory:
        """What the link did between the last status and this one. Call it before the timeline takes this."""
        board = self._board
        last_sent_s = self._state.timeline.sent_s
        booted_s = status.read_s - status.ms / 1e3
        opened_before_boot = last_sent_s < board.opened_s < booted_s
        return LinkHistory(
            always_listening=board.listening_since_s <= last_sent_s,
            reset_by_opening=opened_before_boot and not board.dropped,
        )

    def keep_edges(self, occasion: Occasion) -> None:
        """Ask for a trace of the sensor's edges round the present moment."""
        self.flight_recorder.note(occasion, self._now_s, self._state.count.cycles)

    def begin(self, status: Status) -> None:
        """Take the status with which a new block begins, before the motor is started."""
        self._take_sample(status, StatusInterval(seconds=0.0, by_pc_s=0.0, rebooted=False))
        is_first_firmware = status.whole is None
        if is_first_firmware and self._rig.has_relay and not status.turning:
            self._spin_up = SpinUp(relay_off_s=self._now_s, total_at_start=status.total)

    def take(self, status: Status, interval: StatusInterval, link_history: LinkHistory) -> set[NeededCommand]:
        """Take in one status of this run, after the timeline has. Returns what the recorder must send."""
        state = self._state
        count = state.count
        count_before = count.range
        offset_before = count.offset
        restarts_before = count.resets + count.outages

        count.take(status, self._rig, interval, link_history)
        counted_turns = max(count.cycles - count_before.cycles, 0)
        self._add_duration(status, interval, counted_turns)
        if count.resets + count.outages > restarts_before:
            self._log.event(Phrase(Event.BOARD_RESTARTED))
        if self._has_first_turn(status):
            self.flight_recorder.note(Occasion.START, self._now_s, state.block_cycles)
        self._take_sample(status, interval)
        self._check_spin_up(status, interval)

        needed = set()
        if count.loaded and count.offset != offset_before:
            needed.add(NeededCommand.NEW_LIMIT)
        speed_is_wrong = state.speeds.take(status, interval, self.speed, self._now_s, self._rig)
        if speed_is_wrong and status.started:
            needed.add(NeededCommand.STOP_FOR_SPEED)
        state.speeds.settle(count.cycles, self.speed, self._rig)
        self._check_part_speed(status)
        self._check_spare_pulses(status)
        if count.missed != count_before.missed:
            self.keep_edges(Occasion.RANGE_GREW)

        self._watch_for_break(status, interval, count_before, counted_turns)
        if status.running:
            self._log_if_any(self.warnings.sensor_event(self.lost_sensor, self._now_s))
        if not self.slowing:
            self.told_to_switch_off = self._tells_to_switch_off
        self.flight_recorder.cut_due()
        return needed

    def load_hung(self) -> None:
        """Begin to count cycles, because the operator has just marked the load as on."""
        since_status_s = self._board.link.clock_s() - self._state.timeline.sent_s
        self._state.count.mark_loaded(self._rig, since_status_s)
        for detector in self.detectors:
            detector.load_hung()
        self._log.event(Phrase(Event.LOAD_ON))

    def finish(self) -> None:
        """Log the alarms, traces and warnings that were still held back, as the block ends."""
        for detector in self.detectors:
            self._log_alarm(detector.finish())
        self.flight_recorder.cut_due(leaving=True)
        if self.status is None:
            return
        lost_lines = self._board.lost_lines
        for event in self.warnings.take(self.status, self._now_s, rpm=None, lost_lines=lost_lines, last=True):
            self._log.event(event)

    @property
    def _now_s(self) -> float:
        return self._state.timeline.elapsed_s

    @property
    def _tells_to_switch_off(self) -> bool:
        return bool(self._state.suspicions.alarms) and not self._rig.has_relay

    def _has_first_turn(self, status: Status) -> bool:
        """Whether this new status brings the first turn of the block."""
        if self.status is None or self.status.total != self._state.block_total:
            return False
        return status.running and status.total != self._state.block_total

    def _add_duration(self, status: Status, interval: StatusInterval, counted_turns: int) -> None:
        """Add the time for which the shaft turned under load, and log any gap."""
        state = self._state
        if not interval.is_gap:
            if counted_turns or (status.running and state.count.loaded):
                state.duration_s += interval.seconds
            return

        turned_s = interval.seconds
        ran_throughout = status.running and counted_turns > 0 and not interval.rebooted
        if not ran_throughout:
            # The shaft may have stopped long ago, so the gap counts for as long as its turns took.
            turned_s = min(turned_s, counted_turns * 60 / state.running_rpm(self._rig))
        state.duration_s += turned_s
        self._log.keep_last_minute()
        self._log.event(Phrase(Event.LOG_GAP, span=interval.seconds, cycles=counted_turns))

    def _take_sample(self, status: Status, interval: StatusInterval) -> None:
        """Update the speed and the margin, and log the sample and the warnings of this status."""
        self.status = status
        self.speed.take(status, interval)
        self._follow_full_speed()
        if self._rig.has_relay:
            motor_on = status.turning and status.running
        else:
            motor_on = self.speed.rpm is None or not self.slowing
        if self._rig.sensors.level_wire:
            self._log_if_any(self.margin.take(status, self._now_s))

        wall_s = self._board.link.wall_s()
        self._log.sample(Sample(self._now_s, wall_s, self._state.count.cycles, motor_on, self.readings))
        for event in self.warnings.take(status, self._now_s, self.speed.rpm, self._board.lost_lines):
            self._log.event(event)

    def _follow_full_speed(self) -> None:
        state = self._state
        rpm = self.speed.rpm
        if not rpm:
            return
        state.count.peak_rpm = max(state.count.peak_rpm, rpm)
        if self.speed.steady_rpm or rpm > state.full_rpm:
            state.full_rpm = rpm
        if rpm >= _FULL_SPEED_SHARE * state.full_rpm:
            state.full_speed_cycles = state.count.cycles

    def _check_spin_up(self, status: Status, interval: StatusInterval) -> None:
        if self._spin_up is None:
            return
        count = self._state.count
        most_turns_per_s = count.most_turns_per_s(self._rig)
        unseen_turns = self._spin_up.take(status, interval, self._now_s, self.speed.rpm, most_turns_per_s)
        if unseen_turns and count.loaded:
            count.widen(unseen_turns)
            self._log.event(Phrase(Event.SEEN_AT_SPEED))

    def _check_part_speed(self, status: Status) -> None:
        part_speed = self._state.part_speed
        already_logged = bool(part_speed.rpm)
        part_speed.take(status, self.speed, self._now_s, self._state.count, self._rig)
        if part_speed.rpm and not already_logged:
            self._log.event(Phrase(Event.TURNS_MAY_HIDE, reason=part_speed.reason(self._rig)))

    def _check_spare_pulses(self, status: Status) -> None:
        marks = self._rig.sensors.marks_per_turn
        if not self._rig.motor.variable_speed or marks == 1:
            return
        turns = self._state.spare_pulses.take(status, marks)
        if self._state.count.loaded and not status.final:
            self._state.count.widen(turns)

    def _watch_for_break(
        self, status: Status, interval: StatusInterval, count_before: Count, counted_turns: int
    ) -> None:
        count = self._state.count
        if count.missed is not None:
            uncounted_turns = max(count.missed - (count_before.missed or 0), 0)
        elif interval.rebooted or status.blind:  # the count no longer keeps a bound, so the time gives one
            uncounted_turns = round(interval.seconds * count.most_turns_per_s(self._rig))
        else:
            uncounted_turns = 0
        most_turns = counted_turns + uncounted_turns
        counted = CountedStatus(status, interval, self.speed.edge_s, most_turns, uncounted_turns)
        for detector in self.detectors:
            self._log_alarm(detector.take(counted))

    def _log_if_any(self, event: Phrase | None) -> None:
        if event:
            self._log.event(event)

    def _log_alarm(self, moment: Moment | None) -> None:
        if moment is None:
            return
        state = self._state
        ago_s = (state.count.cycles - moment.cycles) * 60 / state.running_rpm(self._rig)
        self.flight_recorder.note(Occasion.SUSPECTED_BREAK, self._now_s, moment.cycles, ago_s)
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

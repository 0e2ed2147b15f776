"""The stand-in board's counting and supervising, as docs/protocol.md describes them.

It works from the machine's motion, not from edges: filtering a dirty signal is the firmware's job alone.
"""

import math
from dataclasses import dataclass, replace

from rotabend.device.protocol import DEFAULT_WAIT_S, LostSensor
from rotabend.simulator.machine import ROOM_C, Machine

FINAL_CAUSES = frozenset({"break_switch", "break_far", "runout"})
BOOT_S = 1.4
CHECKPOINT_S = 30.0
# The firmware's own figures: see docs/firmware.md.
FAR_SILENT_S = 0.6
_RESET_ALLOWS_S = 2.8
_OUTAGE_ALLOWS_S = 33.3
_RESTART_ALLOWS_TURNS = 14
_SPEED_MARGIN = 1.1
_NEAR_FRACTION = 0.1  # how near to a half or a third of the rated speed a level one may hide turns


@dataclass(frozen=True)
class Settings:
    relay: str = "NONE"
    switch: bool = False
    far: bool = False
    guard: bool = False
    motor: str = "NONE"
    room: str = "NONE"
    max_c: int = 80
    rpm: int = 3450
    limit: int = 0
    marks: int = 1
    check: bool = False
    variable: bool = False
    wait_s: int = DEFAULT_WAIT_S


@dataclass
class Record:
    """What the board knows of a run, and keeps through a reset."""

    run: int = 0
    state: str = "idle"
    cause: str = "none"
    at: int = 0
    starts: int = 0
    total: int = 0
    raw: int = 0
    far: int = 0
    missed: int = 0
    resets: int = 0
    outages: int = 0
    whole: int = 0
    awake_s: float = 0.0
    peak_rpm: int = 0
    odd_rpm: int = 0

    @property
    def started(self) -> bool:
        return self.state in ("starting", "running")

    @property
    def final(self) -> bool:
        return self.cause in FINAL_CAUSES


class Board:
    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.settings = Settings()
        self.record = Record()
        self.relay_on = self.turning = self.blind = False
        self.boot_s = self.edge_s = self.period_s = 0.0
        self.motor_c: float | None = None
        self.room_c: float | None = None
        self._started_s = self._stopped_s = self._counted_s = self._rest_s = self._level_s = 0.0
        self.lost = LostSensor.NONE
        self._far_seen_s = 0.0
        self._hidden_start = False
        self._mark = self._far_mark = 0
        self._far_in_step_at = self._far_seen_at = 0
        self._gap = False
        self._presumed_until_s = 0.0  # a shaft that turned before a restart, and is yet to be seen
        self.checkpoint()

    def set_up(self, run: int, settings: Settings) -> None:
        if run != self.record.run:
            self.record = Record(run)
            self._far_in_step_at = self._far_seen_at = 0
            self._gap = self.blind = False
            self.lost = LostSensor.NONE
        self.settings = settings
        self._mark = self._turns_seen()
        self.relay_on = self.record.started and settings.relay != "NONE"
        self.read_thermometers()
        self.checkpoint()

    def start(self, number: int) -> None:
        record = self.record
        record.state, record.cause, record.at, record.starts = "starting", "none", 0, number
        self.relay_on = self.settings.relay != "NONE"
        self._started_s = self._rest_s = self.machine.time_s
        record.odd_rpm = 0
        self._far_in_step_at = self._far_seen_at = record.total
        self.checkpoint()

    def stop(self, cause: str, at: int | None = None) -> None:
        record = self.record
        if record.started:
            self._stopped_s = self.machine.time_s
        record.state, record.cause, record.at = "stopped", cause, record.total if at is None else at
        self.relay_on = False
        self.checkpoint()

    def checkpoint(self) -> None:
        self._saved, self._saved_s = replace(self.record), self.machine.time_s
        self._saved_turning = self._may_be_turning

    @property
    def _may_be_turning(self) -> bool:
        return self.turning or self.blind or self.machine.time_s < self._presumed_until_s

    def lose_control(self) -> None:
        """The pins float from the moment of a reset or a loss of power."""
        self.relay_on = False
        if not self.record.final:
            self.record.missed += self._unseen_turns()
        self.turning, self._gap = self._may_be_turning, False

    def reboot(self, outage: bool) -> None:
        """Come back from a reset, or from the last checkpoint. No board can tell how long it had no power."""
        machine = self.machine
        unseen_s, was_turning = _RESET_ALLOWS_S, self.turning
        if outage:
            self.record, unseen_s, was_turning = self._saved, _OUTAGE_ALLOWS_S, self._saved_turning
        record = self.record
        if (record.started or was_turning) and not record.final:
            fastest = max(self.settings.rpm / 60, machine.nominal) * _SPEED_MARGIN
            record.missed += math.ceil(unseen_s * fastest) + _RESTART_ALLOWS_TURNS
            record.outages += outage
            record.resets += not outage
            if record.started:
                self.stop("outage" if outage else "reset")
        self.boot_s = self.edge_s = self._counted_s = self._rest_s = machine.time_s
        self._presumed_until_s = machine.time_s + 1 if was_turning and machine.speed else 0.0
        self._mark, self._far_mark = self._turns_seen(), int(machine.far_turns)
        self._far_in_step_at = self._far_seen_at = record.total
        self.turning = self.blind = self._gap = False
        self.checkpoint()

    def read_thermometers(self) -> None:
        machine, settings = self.machine, self.settings
        self.motor_c = self.room_c = None
        if settings.motor != "NONE" and not machine.thermometer_open:
            self.motor_c = machine.read_thermometer(settings.motor, machine.motor_c)
        if settings.room != "NONE":
            self.room_c = machine.read_thermometer(settings.room, ROOM_C)

    def hazard(self) -> str:
        """Why the motor may not run, other than the break switch. Empty if it may."""
        if self.settings.guard and self.machine.guard_open:
            return "guard"
        if self.motor_c is None:
            return "" if self.settings.motor == "NONE" else "thermometer"
        return "hot" if self.motor_c > self.settings.max_c else ""

    @property
    def switch_open(self) -> bool:
        return self.settings.switch and self.machine.break_turn is not None

    def count(self) -> None:
        """Take in the turns since the last call."""
        machine, record = self.machine, self.record
        record.awake_s += machine.time_s - self._counted_s
        self._counted_s = machine.time_s
        mark, far_mark = self._turns_seen(), int(machine.far_turns)
        turns, far_turns = mark - self._mark, far_mark - self._far_mark
        self._mark, self._far_mark = mark, far_mark
        near_blind = machine.time_s <= machine.blind_until_s
        far_seen = self.settings.far and machine.time_s > machine.far_blind_until_s
        far_in_step = far_seen and machine.break_turn is None
        by_far = near_blind and far_in_step and self.turning and not self._gap
        if far_in_step or record.state != "running":
            self._far_seen_s = machine.time_s
        if by_far:
            if self.lost is not LostSensor.NEAR and not record.final:
                record.missed += 1  # the two marks are at different angles, so the handover may hide a turn
            self.lost = LostSensor.NEAR
        elif turns and (far_in_step or self.lost is LostSensor.NEAR):
            self.lost = LostSensor.NONE
        if turns and near_blind and not by_far:
            self._hidden_start = not (self._gap or self.turning)
            self._gap, turns = self._gap or self.turning, 0
        if turns:
            if self._hidden_start and not record.final:
                record.missed += math.ceil((machine.time_s - self._rest_s) * machine.nominal * _SPEED_MARGIN)
            self._hidden_start = False
            self._check_speed(turns)
            if self._gap:
                self._close_gap(turns)
            else:
                self.period_s = (machine.edge_s - self.edge_s) / turns if self.turning else 0.0
            record.total += turns
            record.raw += 0 if by_far else turns
            self.edge_s, self.turning = machine.edge_s, True
            if record.state == "starting":
                record.state = "running"
        if far_seen:
            record.far += far_turns
            self._far_seen_at = record.total
            if machine.break_turn is None and not by_far:  # by itself, it has nothing to be in step with
                self._far_in_step_at = record.total
        if not self.settings.far or self.settings.switch:
            record.whole = record.whole if self.switch_open else record.total
        elif self._far_in_step_at == record.total and machine.break_turn is None:
            record.whole = record.total
        if self.turning and machine.time_s - self._saved_s >= CHECKPOINT_S:
            self.checkpoint()

    def _turns_seen(self) -> int:
        return int(self.machine.turns) * self.machine.marks // self.settings.marks

    def _too_fast(self, rpm: float) -> bool:
        settings = self.settings
        return settings.check and rpm > settings.rpm * (1 + min(0.7 / settings.marks, 0.25))

    def _check_speed(self, turns: int) -> None:
        machine, record, settings = self.machine, self.record, self.settings
        if record.final:
            return
        rpm = round(60 * machine.speed * machine.marks / settings.marks)
        record.peak_rpm = max(record.peak_rpm, rpm)
        if not machine.steady:
            self._level_s = machine.time_s
        if machine.time_s - self._level_s <= 1 or record.state == "idle":
            return
        fixed_speed = settings.check and not settings.variable
        slow = fixed_speed and settings.marks > 1 and rpm < settings.rpm * (1 - 0.7 / settings.marks)
        for times in (2, 3):
            if fixed_speed and not slow and abs(times * rpm / settings.rpm - 1) < _NEAR_FRACTION:
                record.missed += (times - 1) * turns
        if self._too_fast(rpm) or slow:
            record.odd_rpm = record.odd_rpm or rpm
            if record.started:
                self.stop("speed")

    def _unseen_turns(self) -> int:
        """The most that a blind sensor has missed so far."""
        machine = self.machine
        return math.ceil((machine.time_s - self.edge_s) * machine.nominal * _SPEED_MARGIN) if self._gap else 0

    def _close_gap(self, turns: int) -> None:
        if not self.record.final:
            gap_s = self.machine.edge_s - self.edge_s
            if self.blind and self.settings.relay != "NONE":  # the motor was off for the rest of it
                gap_s = min(gap_s, max(0.0, self._stopped_s - self.edge_s) + self.machine.coast_s)
            fastest = max(self.machine.speed, self.machine.nominal) * 1.01
            self.record.missed += max(0, math.ceil(gap_s * fastest) - turns)
        self._gap = self.blind = False

    def supervise(self) -> None:
        machine, record = self.machine, self.record
        if self.turning and record.state != "idle" and not record.final:
            self._watch_specimen()
        if self.turning and machine.time_s - self.edge_s > max(1.0, 3 * self.period_s):
            self.turning, self.blind = False, self._gap
            if record.state == "running":
                self.stop("signal" if self.blind else "stall")
            self.checkpoint()
        if not record.started:
            return
        if cause := self.hazard():
            self.stop(cause)
        elif record.state == "running":
            far_blind = machine.time_s <= machine.far_blind_until_s
            if self.settings.far and far_blind and machine.time_s - self._far_seen_s > FAR_SILENT_S:
                self._lose_far_shaft()
        elif self.switch_open:
            self.stop("switch_at_rest")
        elif self.relay_on and machine.time_s - self._started_s > self.settings.wait_s:
            self.stop("stall")

    def _lose_far_shaft(self) -> None:
        """A closed break switch lets the run go on."""
        if self.settings.switch:
            self.lost = LostSensor.FAR
        else:
            self.stop("far_signal", self._far_seen_at)

    def _watch_specimen(self) -> None:
        """A specimen is loaded for as long as the shaft turns, so these replace any other cause."""
        machine, record, settings = self.machine, self.record, self.settings
        far_slowed = settings.far and not self._gap and machine.far_speed < 0.95 * machine.speed
        if far_slowed and machine.time_s > machine.far_blind_until_s and not settings.switch:
            self.stop("break_far", self._far_in_step_at)
        elif 0 < settings.limit <= record.total and not self._too_fast(record.peak_rpm):
            self.stop("runout", settings.limit)
        elif self.switch_open:
            record.missed += self._unseen_turns()
            self.stop("break_switch")

"""Whether the two shafts make the same number of turns.

The *lag* is the near shaft's count less the far shaft's. While the specimen is whole, the lag stands still.
A sensor that loses some turns moves it once. A chuck that slips, or a break, goes on moving it.
"""

from dataclasses import dataclass

from rotabend.device.protocol import LostSensor, Status

_LAG_TOLERANCE_TURNS = 1  # the two counts grow at different angles of the shaft
_PROOF_TURNS = 200  # for which a new lag must hold. A slip of 2% moves it by 4 in these
_LONGEST_SENSOR_FAULT_S = 2.0  # the board holds turns back for 0.6 s, and may then need a new chain of marks


@dataclass
class FarLag:
    """Follows the lag through one block. It is part of `ResumeState`."""

    # The lag that was last proved, and the last count at which it held.
    lag: int | None = None
    in_step_cycles: int = 0
    # The present lag, and the count since which it has held.
    new_lag: int = 0
    new_lag_cycles: int = 0
    out_of_step: bool = False  # the lag has kept moving, or the board has lost the far sensor

    def take(self, status: Status, cycles: int, turns_per_s: float) -> None:
        """Update `out_of_step`. Call it with each status of a running test."""
        lag = status.total - status.far
        if self.lag is None:
            self.lag = lag
            self.in_step_cycles = cycles
            self.new_lag = lag
            self.new_lag_cycles = cycles
        if abs(lag - self.new_lag) > _LAG_TOLERANCE_TURNS:
            self.new_lag = lag
            self.new_lag_cycles = cycles
        if cycles - self.new_lag_cycles >= _PROOF_TURNS:
            self.lag = self.new_lag

        moved_for_turns = self.new_lag_cycles - self.in_step_cycles
        if status.lost is LostSensor.FAR:
            self.out_of_step = True
        elif abs(lag - self.lag) <= _LAG_TOLERANCE_TURNS:
            self.in_step_cycles = cycles
            self.out_of_step = False
        elif moved_for_turns > _LONGEST_SENSOR_FAULT_S * turns_per_s:
            self.out_of_step = True

"""Whether the two shafts make the same number of turns. It is part of `ResumeState`.

While the specimen is whole, the difference between their counts stands still. A sensor that loses some turns
moves it once. A chuck that slips, or a break, goes on moving it.
"""

from dataclasses import dataclass

from rotabend.device.protocol import LostSensor, Status

_SAME_TURNS = 1  # the two counts grow at different angles
_PROOF_TURNS = 200  # a slip of 2% moves the difference by 4 in these
_LONGEST_MISHAP_S = 2.0  # the board holds turns back for 0.6 s, and may then need a new chain of marks


@dataclass
class FarLag:
    # The difference that was last proved, and the last count at which it held.
    lag: int | None = None
    in_step_cycles: int = 0
    # The present difference, and the count since which it has held.
    new_lag: int = 0
    new_lag_cycles: int = 0
    out_of_step: bool = False

    def take(self, status: Status, cycles: int, turns_per_s: float) -> None:
        """Call it with each status of a running test."""
        lag = status.total - status.far
        if self.lag is None:
            self.lag = self.new_lag = lag
            self.in_step_cycles = self.new_lag_cycles = cycles
        if abs(lag - self.new_lag) > _SAME_TURNS:
            self.new_lag = lag
            self.new_lag_cycles = cycles
        if cycles - self.new_lag_cycles >= _PROOF_TURNS:
            self.lag = self.new_lag
        if abs(lag - self.lag) <= _SAME_TURNS and status.lost is not LostSensor.FAR:
            self.in_step_cycles = cycles
            self.out_of_step = False
            return
        moved_for_turns = self.new_lag_cycles - self.in_step_cycles
        if status.lost is LostSensor.FAR or moved_for_turns > _LONGEST_MISHAP_S * turns_per_s:
            self.out_of_step = True

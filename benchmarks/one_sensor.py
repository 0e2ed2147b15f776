"""One-sensor break detection on the simulated mains: false alarms, breaks found, and errors in the life."""

import random
import statistics
from collections.abc import Iterator

from rotabend.recording.speed_rise import Rise, RiseDetector
from rotabend.simulator.machine import Machine
from rotabend.simulator.scenario import Scenario

RPM = 3450
RUNS, RUN_HOURS = 20, 50
BREAKS = 2000
THRESHOLDS_RPM = (1.0, 1.5, 2.1, 3.0, 4.5)
STEP_RUNS, STEPS_PER_DAY = 4, 10


def rises(machine: Machine, detector: RiseDetector, seconds: float, step_s: float) -> Iterator[Rise]:
    for _ in range(round(seconds / step_s)):
        machine.advance(machine.time_s + step_s)
        if rise := detector.feed(machine.time_s, int(machine.turns), machine.edge_s):
            yield rise


def running(seed: str, rise_rpm: float = 0, steps_per_day: float = 0) -> Machine:
    machine = Machine(Scenario(rise_rpm=rise_rpm, steps_per_day=steps_per_day), RPM, random.Random(seed))
    machine.powered = True
    return machine


def false_alarms(threshold_rpm: float, steps_per_day: float, runs: int) -> int:
    machines = (running(f"steady {run}", steps_per_day=steps_per_day) for run in range(runs))
    return sum(
        len(list(rises(each, RiseDetector(threshold_rpm), RUN_HOURS * 3600, 1.0))) for each in machines
    )


def main() -> None:
    print(f"False alarms in {RUNS * RUN_HOURS} simulated hours: {false_alarms(0, 0, RUNS)}")
    for threshold_rpm in THRESHOLDS_RPM:
        counts = [false_alarms(threshold_rpm, steps, STEP_RUNS) for steps in (0, STEPS_PER_DAY)]
        print(
            f"  threshold {threshold_rpm} rpm, in {STEP_RUNS * RUN_HOURS} hours:",
            f"{counts[0]} with no lasting steps, {counts[1]} with {STEPS_PER_DAY} a day",
        )
    chance, errors, margins, held = random.Random(1), [], [], 0
    for trial in range(BREAKS):
        machine, detector = running(f"break {trial}", chance.uniform(3, 6)), RiseDetector()
        list(rises(machine, detector, chance.uniform(300, 900), 1.0))
        list(rises(machine, detector, chance.uniform(5, 6), 0.1))
        machine.break_turn = int(machine.turns)
        if rise := next(rises(machine, detector, 150, 0.1), None):
            errors.append(abs(rise.total - machine.break_turn))
            low, high = rise.span if rise.blurred else (rise.total - rise.within, rise.total + rise.within)
            margins.append((high - low) / 2)
            held += low <= machine.break_turn <= high
    print(f"Rises of 3 to 6 rpm found: {len(errors)} of {BREAKS}")
    print(
        f"Error in the life: median {statistics.median(errors):.0f} cycles, "
        f"95th percentile {statistics.quantiles(errors, n=20)[-1]:.0f}, "
        f"over 60 in {sum(error > 60 for error in errors)}, worst {max(errors)}"
    )
    print(f"The stated range held the life in {held}; its median is ±{statistics.median(margins):.0f} cycles")


if __name__ == "__main__":
    main()

"""One-sensor break detection on real mains: false alarms, breaks found, and how well the life is placed.

    one_sensor.py [TRIALS]

The supply is real. The motor, the break and the sensor are modelled in tests/mains_trials.py.
The odd recordings (the first, the third...) were used to choose the constants, and the even ones were not.
"""

import statistics
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from mains_trials import TICK_S, Break, mains_speeds, wander, watch

DATA = Path(__file__).parents[2] / "shared" / "data"
WEAK_MARK_TURNS = 0.02


def draw_break(chance, at_s, sizes_rpm=(10, 60), unsteady_rpm=4):
    step_rpm = chance.choice([-1, 1]) * chance.uniform(*sizes_rpm)
    memory_s = np.exp(chance.uniform(np.log(0.1), np.log(5)))
    return Break(at_s, step_rpm, chance.uniform(0, unsteady_rpm), memory_s)


def anywhere(chance, supply, **sizes):
    return supply, draw_break(chance, chance.uniform(15, len(supply) * TICK_S - 15), **sizes)


def tearing_slowly(chance, supply):
    supply, broken = anywhere(chance, supply)
    return supply, replace(broken, tearing_s=chance.uniform(0, 0.3))


def small(chance, supply):
    return anywhere(chance, supply, sizes_rpm=(3, 10))


def small_and_steady(chance, supply):
    return anywhere(chance, supply, sizes_rpm=(3, 4), unsteady_rpm=0)


def stretch(chance, supply, seconds):
    ticks = round(seconds / TICK_S)
    start = chance.integers(len(supply) - ticks)
    return supply[start : start + ticks]


def soon_after_start(chance, supply):
    return stretch(chance, supply, 120), draw_break(chance, chance.uniform(5, 15))


def just_before_switch_off(chance, supply):
    return stretch(chance, supply, 120), draw_break(chance, 120 - chance.uniform(3, 10))


def in_the_blind_seconds(chance, supply):
    at_s = chance.choice([chance.uniform(0.5, 5), 120 - chance.uniform(0.1, 3)])
    return stretch(chance, supply, 120), draw_break(chance, at_s)


def wandering_motor(chance, supply):
    supply = stretch(chance, supply, 120)
    supply = supply + wander(chance, len(supply), 0.002 * 3500, chance.uniform(0.3, 5))
    return supply, Break(chance.uniform(15, 100), 0.2 * 3500)


def report(name, trials):
    waits_s = [seen.alarms_s[0] - broken.at_s for seen, broken in trials if seen.alarms_s]
    half_ranges = [seen.half_range for seen, _ in trials]
    print(
        f"  {name}: of {len(trials)}, {sum(seen.suspected for seen, _ in trials)} suspected, "
        f"{sum(seen.holds_life for seen, _ in trials)} hold the life, "
        f"range ±{statistics.median(half_ranges):.0f} at the median "
        f"and ±{np.percentile(half_ranges, 95):.0f} at 95%, "
        f"{sum(each <= 10 for each in half_ranges)} within ±10, "
        f"{sum(each <= 120 for each in half_ranges)} within ±120; "
        f"{len(waits_s)} alarms, after {statistics.median(waits_s or [0]):.0f} s at the median"
    )


def breaks(name, draw, supplies, count, **sensor):
    chance = np.random.default_rng(1)
    trials = []
    for seed in range(count):
        supply, broken = draw(chance, supplies[chance.integers(len(supplies))])
        seen = watch(supply, broken, seed=seed, coast_s=chance.uniform(2, 20), **sensor)
        trials.append((seen, broken))
    report(name, trials)
    return trials


def false_alarms(name, supplies, **sensor):
    runs = [watch(supply, **sensor) for supply in supplies]
    hours = sum(map(len, supplies)) * TICK_S / 3600
    quiet = sum(moment.suspicious for seen in runs for moment in seen.moments)
    print(
        f"  {name}: {sum(len(seen.alarms_s) for seen in runs)} alarms and {quiet} candidates "
        f"in {hours:.1f} h; {sum(seen.suspected for seen in runs)} of {len(runs)} recordings end as suspected"
    )
    return runs


def main() -> None:
    if not (DATA / "mains").is_dir():
        print("Skipped: the recordings in ../shared/data/mains are absent.")
        return
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 300
    supplies = mains_speeds(DATA)
    print("No break")
    whole = false_alarms("slip of 75 rpm", supplies)
    false_alarms("slip of 150 rpm", mains_speeds(DATA, 150))
    false_alarms("weak mark", supplies, jitter_turns=WEAK_MARK_TURNS)
    false_alarms("break_rise_rpm = 1.5", supplies, rise_rpm=1.5)
    print("Steps of 10 to 60 rpm, either way, with up to 4 rpm of unsteadiness")
    trials = breaks("odd recordings", anywhere, supplies[::2], count)
    trials += breaks("even recordings", anywhere, supplies[1::2], count)
    # No two recordings are joined: what each gives by itself is added as rivals, six times over.
    rivals = [moment for seen in whole for moment in seen.moments if moment.suspicious] * 6
    report("among the candidates of 52 h", [(among(seen, rivals), broken) for seen, broken in trials])
    breaks("weak mark", anywhere, supplies, count, jitter_turns=WEAK_MARK_TURNS)
    breaks("a quick motor, with a lag of 0.01 s", anywhere, supplies, count, lag_s=0.01)
    breaks("a slow motor, with a lag of 0.3 s", anywhere, supplies, count, lag_s=0.3)
    breaks("the step comes over up to 0.3 s", tearing_slowly, supplies, count)
    breaks("5 to 15 s after the start", soon_after_start, supplies, count)
    breaks("3 to 10 s before switching off", just_before_switch_off, supplies, count)
    breaks("in the first 5 s or the last 3", in_the_blind_seconds, supplies, count)
    print("Other steps")
    breaks("3 to 10 rpm, with unsteadiness", small, supplies, count)
    breaks("3 to 4 rpm, steady", small_and_steady, supplies, count)
    breaks("3 to 4 rpm, steady, weak mark", small_and_steady, supplies, count, jitter_turns=WEAK_MARK_TURNS)
    breaks("+20% on a motor that wanders by 0.2%", wandering_motor, supplies, count)


def among(seen, rivals):
    """The rivals lie ten million cycles away, so a proposal that is one of them does not hold the life."""
    far_away = [replace(rival, cycles=rival.cycles + 10_000_000) for rival in rivals]
    return seen._replace(moments=[*seen.moments, *far_away])


if __name__ == "__main__":
    main()

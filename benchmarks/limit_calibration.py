"""How often the intervals of the two fatigue-limit models hold, in simulated series; and their time.

`limit_calibration.py 0.1` runs a tenth of the series.
"""

import statistics
import sys
import time
from collections import Counter

import numpy as np

from limit_series import KNEE, RANDOM_LIMIT, Material
from rotabend.analysis.inputs import TooLittleDataError

SIZES = (6, 10, 15, 30)
SERIES = {KNEE: 400, RANDOM_LIMIT: 200}
STRESS, CYCLES = 400, 2e6  # of the design life and the design strength
CHECKS = ("slope", "limit", "band", "design life", "design strength")


def held(material: Material, fit) -> dict[str, bool]:
    failed_at = fit.data.log_stress[fit.data.failed].mean()
    (low, high), (floor, ceiling) = fit.slope_interval, fit.fatigue_limit_interval
    (shortest,), (longest,) = fit.band([STRESS])
    return {
        "slope": low <= material.slope_at(10**failed_at) <= high,
        "limit": (floor or 0) <= material.limit <= ceiling,
        "band": shortest <= material.life(STRESS, 0.5) <= longest,
        "design life": fit.design_cycles(STRESS) <= material.life(STRESS, 0.9),
        "design strength": fit.design_cycles(material.strength(CYCLES, 0.9)) <= CYCLES,
    }


def main() -> None:
    share = float(sys.argv[1]) if len(sys.argv) > 1 else 1
    for material, count in SERIES.items():
        for size in SIZES:
            generator, tally, seconds = np.random.default_rng(size), Counter(), []
            for _ in range(series := round(count * share)):
                try:
                    start = time.process_time()
                    fit = material.fit(*material.series(size, generator))
                    if not fit.has_negative_slope:
                        continue
                    tally["fitted"] += 1
                    tally.update(check for check, holds in held(material, fit).items() if holds)
                    tally["bounded"] += 1
                    if len(seconds) < 10:
                        fit.design_curve(np.geomspace(280, 500, 50))
                        seconds.append(time.process_time() - start)
                except TooLittleDataError:
                    pass
            coverage = ", ".join(f"{check} {tally[check] / tally['bounded']:.1%}" for check in CHECKS)
            print(
                f"{material.model}, {size} specimens: {series} series, {tally['fitted']} fitted, "
                f"{tally['bounded']} with intervals; {coverage}; "
                f"fit and 50-point design curve {statistics.median(seconds):.2f} s",
                flush=True,
            )


if __name__ == "__main__":
    main()

"""How often the default design life and strength hold, under each truth of tests/truths.py and on real data.

python benchmarks/default_bound.py [TRUTH ...] [--sizes N ...] [--series N] [--model NAME]
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from itertools import product

import numpy as np

from design_coverage import aluminium_coupons, coverage, held_on_real_data
from rotabend import TooLittleDataError, fit_sn
from truths import OTHERS, PANEL, UNSEEN

TRUTHS = PANEL | OTHERS | UNSEEN


def percents(shares):
    return " ".join(f"{100 * share:.1f}" for share in shares)


def row(case):
    name, size, series, model = case
    held = coverage(TRUTHS[name], size, series, model)
    return (
        f"| {name} | {size} | {percents([held.worst])} | {percents(held.lives)} | {percents(held.strengths)} "
        f"| {held.tightness:.2f} | {percents([held.at_limit])} | {held.limit_tightness:.2f} "
        f"| {percents([held.with_limit])} | {held.refused} |"
    )


def steadiness(name):
    """The most that a design life moves, in per cent, when one of ten lives changes by 0.1%."""
    truth, generator, moves = TRUTHS[name], np.random.default_rng(5), []
    for _ in range(50):
        stress, cycles, runout = truth.series(10, generator)
        with suppress(TooLittleDataError):
            before = fit_sn(stress, cycles, runout).design_curve(stress)
            cycles[generator.choice(np.flatnonzero(~runout))] *= 1.001
            moves.append(fit_sn(stress, cycles, runout).design_curve(stress) / before - 1)
    return 100 * np.abs(moves).max()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("truths", nargs="*", default=list(TRUTHS))
    parser.add_argument("--sizes", nargs="*", type=int, default=[10, 30])
    parser.add_argument("--series", type=int, default=400)
    parser.add_argument("--model", default="auto")
    options = parser.parse_args()
    print(
        "| Truth | Specimens | Worst | Lives | Strengths | Bound / true life | At the limit "
        "| Bound / true strength | Limit found | Refused |"
    )
    with ProcessPoolExecutor() as pool:
        for line in pool.map(row, product(options.truths, options.sizes, [options.series], [options.model])):
            print(line, flush=True)
        print(f"A change of 0.1% moved a design life by at most {max(pool.map(steadiness, PANEL)):.2f}%.")
    coupons = aluminium_coupons()
    for model, size in product(("auto", "least-squares"), (10, 15)):
        if coupons is not None:
            held = held_on_real_data(coupons, size, 1000, model)
            print(f"Real 6061-T6, {model}, {size}: {percents([held.worst])}%, {held.tightness.round(2)}")


if __name__ == "__main__":
    main()

"""How often the 95% intervals of the median strength and of the gain hold, and how wide they are.

python benchmarks/strength_and_gain.py [TRUTH ...] [--sizes N ...] [--pairs N]
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from itertools import product

from strength_coverage import coverage
from truths import OTHERS, PANEL, UNSEEN

TRUTHS = PANEL | OTHERS | UNSEEN


def row(case):
    name, size, pairs = case
    strength, no_gain = coverage(TRUTHS[name], size, pairs)
    _, gain = coverage(TRUTHS[name], size, pairs, factor=1.15)
    cells = [f"{100 * each.share:.1f} | {100 * each.width:.0f}" for each in (strength, no_gain, gain)]
    others = " ".join(f"{100 * each.open:.0f}/{each.refused}" for each in (strength, no_gain, gain))
    return f"| {name} | {size} | {' | '.join(cells)} | {others} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("truths", nargs="*", default=list(PANEL))
    parser.add_argument("--sizes", nargs="*", type=int, default=[10, 20])
    parser.add_argument("--pairs", type=int, default=200)
    options = parser.parse_args()
    print(
        "| Truth | Specimens | Strength | Width | No gain | Width | Gain of 15% | Width | Open, %/refused |"
    )
    with ProcessPoolExecutor() as pool:
        for line in pool.map(row, product(options.truths, options.sizes, [options.pairs])):
            print(line, flush=True)


if __name__ == "__main__":
    main()

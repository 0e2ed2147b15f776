"""How often the default design life and strength hold, under each truth of tests/truths.py.

python benchmarks/default_bound.py [TRUTH ...] [--sizes N ...] [--series N] [--model NAME]
"""

import argparse

from design_coverage import coverage
from truths import OTHERS, PANEL

TRUTHS = PANEL | OTHERS


def percents(shares):
    return " ".join(f"{100 * share:.1f}" for share in shares)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("truths", nargs="*", default=list(TRUTHS))
    parser.add_argument("--sizes", nargs="*", type=int, default=[6, 10, 15, 30])
    parser.add_argument("--series", type=int, default=400)
    parser.add_argument("--model", default="auto")
    options = parser.parse_args()
    print(
        "| Truth | Specimens | Worst | Lives | Strengths | Bound / true life | MPa | Limit found | Refused |"
    )
    for name in options.truths:
        for size in options.sizes:
            held = coverage(TRUTHS[name], size, options.series, options.model)
            strengths = " ".join(f"{each:.0f}" for each in held.median_strengths)
            print(
                f"| {name} | {size} | {percents([held.worst])} | {percents(held.lives)} "
                f"| {percents(held.strengths)} | {held.tightness:.3f} | {strengths} "
                f"| {percents([held.with_limit])} | {held.refused} |",
                flush=True,
            )


if __name__ == "__main__":
    main()

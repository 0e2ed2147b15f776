"""The next-load advice against a fixed plan, and the forecast of more specimens against what then happens.

python benchmarks/planning.py [--campaigns N]
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from itertools import islice, product

import numpy as np

from plans_of_tests import advised, cycles, fixed_plan, precision
from rotabend.campaign.fits import fit_series
from rotabend.campaign.points import SnPoints
from rotabend.planning.precision import more_needed
from truths import PANEL, UNSEEN

TRUTHS = {name: (PANEL | UNSEEN)[name] for name in ("steel, knee", "steel, random limit", "aluminium")}
BUDGETS = (0.5, 0.7, 1.0, 1.4)  # of the fixed plan's mean rig time


def against_fixed_plan(name, count):
    truth = TRUTHS[name]
    generator = np.random.default_rng(23)
    fixed = [fixed_plan(truth, generator) for _ in range(count)]
    fixed_cycles = np.mean([cycles(each) for each in fixed])
    cells = [f"±{100 * np.median([precision(each, truth.runout) for each in fixed]):.1f}% (14)"]
    campaigns = [within(advised(truth, generator), max(BUDGETS) * fixed_cycles) for _ in range(count)]
    for budget in BUDGETS:
        cut = [within(each, budget * fixed_cycles) for each in campaigns]
        reached = np.median([precision(each, truth.runout) for each in cut])
        cells.append(f"±{100 * reached:.1f}% ({np.median([len(each) for each in cut]):.0f})")
    return f"| {name} | {' | '.join(cells)} |"


def within(results, budget):
    """The first results, whose time comes nearest to the budget."""
    kept = []
    for result in results:
        if cycles(kept) + result.cycles / 2 > budget:
            break
        kept.append(result)
    return kept


def forecast(name, narrowing, count):
    """After twelve specimens, ask for `narrowing` times the precision, and test as many as are forecast."""
    truth = TRUTHS[name]
    generator = np.random.default_rng(24)
    found = []
    for _ in range(count):
        campaign = advised(truth, generator)
        first = list(islice(campaign, 12))
        wanted = narrowing * precision(first, truth.runout)
        if np.isfinite(wanted):
            more = more_needed(fit_series(SnPoints(tuple(first))).whole, truth.runout, truth.runout, wanted)
            if more:
                then = list(islice(campaign, more.specimens))
                reached = precision(first + then, truth.runout)
                found.append((more.specimens, reached / wanted, cycles(then) / more.cycles))
    specimens, reached, time = np.array(found).T
    cells = [
        f"{np.median(specimens):.0f}",
        *(spread(each) for each in (reached, time)),
        str(count - len(found)),
    ]
    return f"| {name} | {narrowing} | {' | '.join(cells)} |"


def spread(ratios):
    low, median, high = np.quantile(ratios, [0.1, 0.5, 0.9])
    return f"{median:.2f} ({low:.2f} to {high:.2f})"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--campaigns", type=int, default=150)
    count = parser.parse_args().campaigns
    with ProcessPoolExecutor() as pool:
        plans = [pool.submit(against_fixed_plan, name, count) for name in TRUTHS]
        forecasts = [pool.submit(forecast, *case, count) for case in product(TRUTHS, (0.7, 0.5))]
        print(f"| Truth | Fixed plan | Advice, in {' | '.join(map(str, BUDGETS))} of its time |")
        print(*(each.result() for each in plans), sep="\n", flush=True)
        print("| Truth | Wanted / now | Specimens | Precision / wanted | Hours / forecast | No forecast |")
        print(*(each.result() for each in forecasts), sep="\n")


if __name__ == "__main__":
    main()

"""Is every result true? Random rigs with one to three random faults, on the real firmware and recorder.

    true_count.py [TRIALS [FIRST_SEED]]

tests/simavr/trials.py draws and judges each trial. It takes about an hour of processor time for 1,000.
"""

import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from simavr.trials import Trial

RESET_COSTS_S = 200 / 57.5  # of turns at the rated speed


def play(seed, fault_count=None):
    with tempfile.TemporaryDirectory() as folder:
        return seed, Trial(seed, Path(folder), fault_count).play()


def summarise(title, results):
    judgements = [judgement for _, judgement in results]
    widths = [judgement.width for judgement in judgements]
    placed = sum(judgement.width == 0 and judgement.within > 0 for judgement in judgements)
    exact, unbounded = widths.count(0) - placed, widths.count(None)
    print(f"{title}: {sum(judgement.true for judgement in judgements)} of {len(judgements)} true")
    print(f"  exact {exact}, bounded {len(widths) - exact - unbounded}, unbounded {unbounded}")
    print(f"  of the bounded, only by the precision of a rise in speed: {placed}")
    for seed, judgement in results:
        if not judgement.true:
            print(f"False, seed {seed}:\n{judgement.story}")


def is_close(judgement):
    allowed = 2 * judgement.unseen + RESET_COSTS_S * judgement.rated_rpm / 60
    return judgement.width is not None and judgement.width <= allowed


def main(trials=1000, first_seed=10_000):
    seeds = range(first_seed, first_seed + trials)
    with ProcessPoolExecutor() as pool:
        results = list(pool.map(play, seeds))
        summarise("One to three faults", results)
        single = [(seed, judgement) for seed, judgement in results if len(judgement.faults) == 1]
        wide = [f"{judgement.faults[0]} ({seed})" for seed, judgement in single if not is_close(judgement)]
        print(
            f"  after one fault, within twice the unseen turns and a reset: {len(single) - len(wide)}",
            end=" ",
        )
        print(f"of {len(single)}. Wider: {', '.join(sorted(wide))}", flush=True)
        summarise("No fault", list(pool.map(partial(play, fault_count=0), seeds[: trials // 5])))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

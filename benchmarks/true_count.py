"""Is every result true, and how wide is it? Random rigs and faults, on the real firmware and recorder.

tests/simavr/trials.py draws and judges each trial. Run it with PYTHONPATH=tests. A trial takes about a second
of processor time, and a long run about three minutes.
"""

import argparse
import statistics
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from simavr.trials import PhysicalTrial, Trial

FULL_RUN = ("1000", "--long", "3")  # with no arguments
LONG_LIFE = 10**6
LONG_OPTIONS = {"life": LONG_LIFE, "fault_count": 0, "longest_s": 200_000, "read_s": 1}


def play(kind, options, seed):
    with tempfile.TemporaryDirectory() as folder:
        return kind(seed, Path(folder), **options).play()


def group_of(judgement):
    """Only the first is held to the target. In the others, turns pass that no sensor could have counted."""
    if judgement.faults:
        return "With one to three faults"
    if not judgement.marks_seen:
        return "No fault, marks unseen for over half a second"
    if judgement.detector == "speed":
        return "No fault, marks seen, one sensor"
    return "No fault, marks seen, a switch or a far sensor"


def summarise(title, judgements):
    """`judgements` are by seed."""
    false = [seed for seed, judgement in judgements.items() if not judgement.true]
    print(f"{title}: {len(judgements) - len(false)} of {len(judgements)} true. False seeds: {false}")
    for name in sorted(set(map(group_of, judgements.values()))):
        group = {seed: judgement for seed, judgement in judgements.items() if group_of(judgement) == name}
        widths = [judgement.width for judgement in group.values() if judgement.width is not None]
        ran = sum(judgement.uninterrupted for judgement in group.values())
        loose = [seed for seed, judgement in group.items() if not judgement.tight]
        print(f"  {name}: {len(group)}. Ran to the end {ran}, and tight too {len(group) - len(loose)}")
        if widths:
            print(f"    exact {widths.count(0)}, unbounded {len(group) - len(widths)}", end=", ")
            print(f"median range {statistics.median(widths):g}, widest {max(widths)}")
        if name.endswith("far sensor"):
            print(f"    not tight: {loose}")
    print(flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trials", type=int, nargs="?", default=1000, help="with 1, its story is printed")
    parser.add_argument("first_seed", type=int, nargs="?", default=10_000)
    parser.add_argument("--long", type=int, default=0, help=f"add so many runs of {LONG_LIFE:,} turns")
    parser.add_argument("--faults", type=int, help="so many in every trial, in place of a random number")
    parser.add_argument("--square", action="store_true", help="square pulses in place of the physical model")
    parser.add_argument("--simavr", action="store_true", help="the firmware's binary in place of its sources")
    parser.add_argument("--jobs", type=int, help="processes; one for each core unless given")
    given = parser.parse_args(sys.argv[1:] or FULL_RUN)
    kind = Trial if given.square else PhysicalTrial
    options = {"native": not given.simavr, "fault_count": given.faults}
    batches = [
        ("Short runs", given.trials, partial(play, kind, options)),
        ("Long runs", given.long, partial(play, PhysicalTrial, LONG_OPTIONS | {"native": True})),
    ]
    with ProcessPoolExecutor(given.jobs) as pool:
        for title, count, play_seed in batches:
            seeds = range(given.first_seed, given.first_seed + count)
            judgements = dict(zip(seeds, pool.map(play_seed, seeds), strict=True))
            if count == 1:
                print(judgements[given.first_seed].story)
            if count:
                summarise(title, judgements)


if __name__ == "__main__":
    main()

"""How often hindsight has the true count, what the line carries, and whether the margin warns in time.

Every rig is simulated, with the real firmware on simavr.
"""

import random
from collections import Counter
from pathlib import Path

from rotabend.recording.signal_warnings import MarginAlarm
from rotabend.rig.settings import parse_rig
from rotabend.trace.hindsight import look_back
from simavr.stepped import SteppedRig
from simavr.tracing import listen, start_run_and_halt, traced
from simavr.trials import PhysicalTrial

SEEDS = range(1000, 1200)
MARGIN_TRIALS = 30
FADE_S = 60
WIRED = parse_rig({"motor": {"relay": "active-high"}, "sensors": {"level_wire": True}}, "benchmark")


def hindsight() -> None:
    """The rigs of `true_count`, with no fault: from rest to full speed and back."""
    tallies = {"one mark": Counter(), "several marks": Counter()}
    for seed in SEEDS:
        trial = PhysicalTrial(seed, Path(), fault_count=0)
        with SteppedRig(trial.rig, **trial.scenario) as world:
            seen = look_back(start_run_and_halt(world, trial.rig, min(trial.scenario["spin_up_s"], 25) + 6))
        turns, missed = seen.count
        is_true = turns - 1 <= world.truth.turns and (
            missed is None or world.truth.turns <= turns + missed + 1
        )
        tally = tallies["one mark" if trial.marks == 1 else "several marks"]
        tally.update(traces=1, true=is_true, exact=is_true and missed in (0, 1), holes=bool(seen.trace.holes))
        tally.update(unbounded=missed is None, disagreed=seen.board_agrees is False)
        if not is_true:
            findings = " ".join(dict.fromkeys(finding.code for finding in seen.findings))
            print(
                f"  {seed}: {seen.count} for {world.truth.turns}, {trial.marks} marks: {findings}", flush=True
            )
    for name, tally in tallies.items():
        print(f"{name}: {dict(tally)}")


def line() -> None:
    for marks in (4, 6, 7, 8):
        rig = parse_rig(
            {"motor": {"relay": "active-high"}, "sensors": {"marks_per_turn": marks}}, "benchmark"
        )
        with SteppedRig(rig, angles=[mark / marks for mark in range(marks)], duty=0.04) as world:
            trial, stream = traced(world, rig)
            trial.run_motor()
            listen(trial, 12)
        print(
            f"{2 * marks * 3450 / 60:.0f} edges a second: {len(stream.cut(2, 12, None).holes)} holes in 10 s"
        )


def warning_lead_s(seed: int) -> float:
    """From the alarm until the first mark is lost, while dust or the sun grows for a minute."""
    chance = random.Random(seed)
    light = {
        "seed": seed,
        "duty": 0.08,
        "mark_ma": chance.uniform(0.9, 1.5),
        "vibration": chance.uniform(0.1, 0.2),
        "vibration_hz": chance.choice([chance.uniform(13, 32), 100, 120]),
        "random_vibration": chance.uniform(0.02, 0.1),
    }
    by_sun = bool(seed % 2)
    if not by_sun:
        light |= {"dust": 200, "dust_share": 0.25 / light["mark_ma"], "dust_s": FADE_S}
    alarm = MarginAlarm()
    times_s = {}
    with SteppedRig(WIRED, **light) as world:
        trial, _ = traced(world, WIRED)
        trial.board.read_levels()
        trial.run_motor()
        listen(trial, 2)
        while len(times_s) < 2 and world.clock_s() < 2 * FADE_S:
            if by_sun:
                world.uno.set(sun_ma=0.3 * world.clock_s() / FADE_S)
            alarm.take(trial.board.status(), world.clock_s())
            if alarm.is_low:
                times_s.setdefault("alarm", world.clock_s())
            if world.truth.longest_unseen_s > 1.5 * 60 / 3450:
                times_s.setdefault("lost", world.clock_s())
    return times_s["lost"] - times_s.get("alarm", 2 * FADE_S)


def margin() -> None:
    leads_s = [warning_lead_s(seed) for seed in range(2 * MARGIN_TRIALS)]
    for name, its in (("dust", sorted(leads_s[0::2])), ("sun", sorted(leads_s[1::2]))):
        in_time = sum(lead_s > 0 for lead_s in its)
        print(
            f"{name}: warned first in {in_time} of {len(its)}; lead {its[0]:.1f}, {its[len(its) // 2]:.1f} s"
        )


if __name__ == "__main__":
    line()
    margin()
    hindsight()

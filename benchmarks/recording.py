"""What a run costs: the recorder's CPU and memory, the disk, and the commands that read a long log."""

import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

import long_runs
import psutil

from rigs import Lab, recorder_pid, rotabend
from simavr.uno import SimulatedUno

LIVE_S = 30
STOPS = 10


def seconds(*arguments: object, repeats: int = 1) -> float:
    """The median time of a command, the interpreter's start included."""
    times = []
    for _ in range(repeats):
        start_s = time.perf_counter()
        subprocess.run(
            [sys.executable, "-m", "rotabend", *map(str, arguments)], check=True, capture_output=True
        )
        times.append(time.perf_counter() - start_s)
    return sorted(times)[repeats // 2]


def live_cost(folder: Path, history: Path) -> str:
    """The recorder on the firmware under simavr at real time, in a campaign that holds a long run."""
    lab = Lab(folder, "switch")
    shutil.copy(history, lab.campaign)
    with SimulatedUno(lab.rig, speed=1) as uno, rotabend(lab.run_line(uno.port)) as running:
        lab.wait_for(lambda run: run.cycles > 200)
        process = psutil.Process(recorder_pid())
        process.cpu_percent()
        time.sleep(LIVE_S)
        cost = f"{process.cpu_percent():.1f}% of a core, {process.memory_info().rss / 1e6:.0f} MB"
        running.ctrl_c()
        running.result()
    return cost


def stop_delay_s(locked_s: float) -> float:
    """From Ctrl-C until the relay drops, at real time, while another program has locked the campaign."""
    with tempfile.TemporaryDirectory() as folder:
        lab = Lab(Path(folder), "switch")
        with SimulatedUno(lab.rig, speed=1) as uno, rotabend(lab.run_line(uno.port)) as running:
            lab.wait_for(lambda run: run.cycles > 50)
            with closing(sqlite3.connect(lab.campaign, isolation_level=None)) as other:
                other.execute("BEGIN IMMEDIATE")
                asked_s = uno.wait(locked_s).time_s
                running.ctrl_c()
                dropped_s = uno.wait_until(lambda truth: not truth.rpm).relay_drop_time_s
            running.result()
    return dropped_s - asked_s


def main() -> None:
    worst_s = max(stop_delay_s(0.5 + 0.33 * number) for number in range(STOPS))
    print(f"Stop with the campaign locked: {worst_s:.2f} s at worst of {STOPS}")
    memory_mb = {}
    long_runs.record(
        10**8, lambda live: memory_mb.update({live.cycles // 10**7: psutil.Process().memory_info().rss / 1e6})
    )
    print(f"One recorder's memory: {memory_mb[0]:.0f} MB at 1e7 cycles, {memory_mb[9]:.0f} MB at 1e8")
    for cycles, path in ((10**7, long_runs.record(10**7)), (10**8, long_runs.campaign(10**8))):
        with tempfile.TemporaryDirectory() as folder:
            print(f"{cycles:.0e} cycles: {path.stat().st_size / 1e6:.1f} MB on disk")
            print(f"  live recorder beside it: {live_cost(Path(folder), path)}")
            print(f"  export {seconds('export', path, '--out', folder):.2f} s")
            print(f"  thermal {seconds('thermal', path, '--plot', Path(folder) / 'heat.png'):.2f} s")
            print(f"  show {seconds('show', path, repeats=5):.2f} s")
    print(f"--help {seconds('--help', repeats=5):.2f} s")


if __name__ == "__main__":
    main()

"""The point estimates of the two fatigue-limit models, beside pyLife's and lcf-strain-life's.

The peers are installed from PyPI into an environment of their own, in which this same file times them.
"""

import json
import math
import os
import statistics
import subprocess
import sys
import time
import venv
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
DATA = ROOT.parent / "shared" / "data" / "sn" / "laminate_panel.csv"
ENVIRONMENT = ROOT / "build" / "peers"
PEERS = {"knee": "pylife==2.3.1", "random-limit": "lcf-strain-life==0.2.0"}
TARGET = 20
PYLIFE_SCRIPT = """
import sys
import pandas as pd
from pylife.materialdata import woehler
from pylife.materiallaws import WoehlerCurve
table = pd.read_csv(sys.argv[1])
table = pd.DataFrame({"load": table.stress, "cycles": table.cycles, "fracture": table.runout == 0})
curve = woehler.MaxLikeFull(table.fatigue_data).analyze()
print(curve, WoehlerCurve(curve).basquin_cycles(300))
"""


def timed(fatigue_limit: Callable[[], float], repeats: int) -> tuple[float, float]:
    """The median seconds of a fit, after one to warm up; and the limit that it finds."""
    limit, seconds = float(fatigue_limit()), []
    for _ in range(repeats):
        start = time.perf_counter()
        fatigue_limit()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), limit


def series() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    stress, cycles, runout = np.loadtxt(DATA, delimiter=",", skiprows=1).T
    return stress, cycles, runout == 1


def time_peer(model: str) -> tuple[float, float]:
    import pandas as pd
    from lcf.rfl import fit_rfl
    from pylife.materialdata import woehler

    stress, cycles, runout = series()
    table = pd.DataFrame({"load": stress, "cycles": cycles, "fracture": ~runout})
    if model == "knee":
        return timed(lambda: woehler.MaxLikeFull(table.fatigue_data).analyze()["SD"], 5)
    return timed(lambda: math.exp(fit_rfl(stress, cycles / 1000, runout).mu_gamma), 3)


def time_own(model: str) -> tuple[float, float]:
    from limit_series import fit

    specimens = series()
    return timed(lambda: fit(model, *specimens).fatigue_limit_mpa, 25)


def whole_commands(python: Path) -> None:
    """`rotabend sn` and a script that does the same with pyLife, by turns, from start to exit."""
    table = DATA.with_name("pylife_demo.csv")
    commands = (
        [sys.executable, "-m", "rotabend", "sn", table, "--at", "300", "--no-plot"],
        [python, "-c", PYLIFE_SCRIPT, table],
    )
    seconds = [[timed(partial(_run, command), 1)[0] for command in commands] for _ in range(5)]
    own, theirs = np.median(seconds, axis=0)
    print(f"rotabend sn: {own:.2f} s; the pyLife script: {theirs:.2f} s; {own / theirs:.2f} of its time")


def _run(command: list) -> int:
    return subprocess.run(command, check=True, capture_output=True).returncode


def main() -> None:
    if not DATA.exists():
        print("Skipped: the public data in ../shared/data is absent.")
        return
    python = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    subprocess.run(
        [python, "-m", "pip", "install", "-q", "--disable-pip-version-check", *PEERS.values()], check=True
    )
    for model, peer in PEERS.items():
        answer = subprocess.run([python, __file__, model], check=True, stdout=subprocess.PIPE, text=True)
        their_seconds, their_limit = json.loads(answer.stdout.splitlines()[-1])
        seconds, limit = time_own(model)
        print(
            f"{model}: {seconds * 1000:.1f} ms (limit {limit:.1f} MPa); {peer}: {their_seconds:.2f} s "
            f"({their_limit:.1f} MPa); {their_seconds / seconds:.0f} times as fast, target {TARGET}"
        )
    whole_commands(python)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(json.dumps(time_peer(sys.argv[1])))
    else:
        main()

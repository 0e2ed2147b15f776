"""How long `rotabend sn` takes from start to exit on long series, and a design curve on a short one."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from rotabend import fit_sn
from truths import PANEL

for name in ("lognormal", "steel, random limit"):
    generator, seconds = np.random.default_rng(1), []
    for _ in range(11):
        series, start = PANEL[name].series(15, generator), time.perf_counter()
        fit_sn(*series).design_curve(np.geomspace(300, 450, 60))
        seconds.append(time.perf_counter() - start)
    print(f"{name}: 15 specimens, {np.median(seconds[1:]):.2f} s, at worst {max(seconds[1:]):.2f} s")
    for size in (3000, 10_000):
        with tempfile.TemporaryDirectory() as folder:
            rows = np.column_stack(PANEL[name].series(size, generator))
            np.savetxt(
                table := Path(folder, "long.csv"), rows, "%d", ",", header="stress,cycles,runout", comments=""
            )
            command, start = (
                [sys.executable, "-m", "rotabend", "sn", table, "--at", "365"],
                time.perf_counter(),
            )
            subprocess.run(command, check=True, capture_output=True, cwd=folder)
            print(f"  {size} specimens, with the plot: {time.perf_counter() - start:.1f} s", flush=True)

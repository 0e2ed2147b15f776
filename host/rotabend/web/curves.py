"""The page's S-N curves: points on standard input, curves on standard output.

This runs as a process of its own, since a fit on a thread would hold Python's lock against the counts.
"""

import json
import sys
from typing import Any

from rotabend.analysis.sn import fit_sn
from rotabend.errors import InputError
from rotabend.results.sn import MAX_SERIES
from rotabend.results.sn_curves import drawable, stress_span


def curves(points: list[dict[str, Any]]) -> list[dict[str, object]]:
    """The median and its 95% band, for each series that has enough data."""
    found: list[dict[str, object]] = []
    for name in list(dict.fromkeys(point["series"] for point in points))[:MAX_SERIES]:
        own = [point for point in points if point["series"] == name]
        stress, cycles, runout = ([point[key] for point in own] for key in ("stress_mpa", "cycles", "runout"))
        try:
            fit = fit_sn(stress, cycles, runout, "auto")
        except InputError:
            continue
        if fit.falls:
            span = stress_span(fit)
            lives = zip(("median", "low", "high"), (fit.curve(span, 0.5), *fit.band(span)), strict=True)
            found.append(
                {"series": name, "doubtful": bool(fit.warnings), "stress_mpa": span.tolist()}
                | {key: [float(f"{life:.4g}") for life in drawable(values)] for key, values in lives}
            )
    return found


if __name__ == "__main__":
    json.dump(curves(json.load(sys.stdin)), sys.stdout, allow_nan=False)

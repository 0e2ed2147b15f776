"""The page's S-N curves: points on standard input, curves on standard output."""

import json
import sys
from typing import Any

from rotabend.campaign.fits import fit_series
from rotabend.campaign.points import SnPoint, SnPoints
from rotabend.results.sn_curves import drawable, stress_span


def curves(points: list[dict[str, Any]]) -> list[dict[str, object]]:
    """The median and its 95% band, for each series that has enough data. The page's points have no ids."""
    found: list[dict[str, object]] = []
    for series in fit_series(SnPoints(tuple(SnPoint("", **point) for point in points))).series:
        fit = series.fit
        if not (fit and fit.has_negative_slope):
            continue
        span = stress_span(fit)
        lives = zip(("median", "low", "high"), (fit.curve(span, 0.5), *fit.band(span)), strict=True)
        found.append(
            {"series": series.name, "doubtful": bool(fit.warnings), "stress_mpa": span.tolist()}
            | {key: [float(f"{life:.4g}") for life in drawable(values)] for key, values in lives}
        )
    return found


if __name__ == "__main__":
    json.dump(curves(json.load(sys.stdin)), sys.stdout, allow_nan=False)

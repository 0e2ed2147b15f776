"""The curves of a set of points."""

import subprocess
import sys

import pytest

from rotabend import InputError, TooLittleDataError, fit_sn
from rotabend.analysis.sn.least_squares import LeastSquaresFit
from rotabend.campaign.fits import fit_series
from rotabend.campaign.points import SnPoint, SnPoints

LIVES = {420: 41_000, 380: 120_000, 340: 260_000, 300: 1_200_000}


def points(**counts):
    """The first so many of LIVES for each series, each series lasting longer than the one before."""
    return SnPoints(
        tuple(
            SnPoint(f"{name}{stress}", name, stress, cycles * factor, False)
            for factor, (name, count) in enumerate(counts.items(), 1)
            for stress, cycles in list(LIVES.items())[:count]
        )
    )


def test_one_series_is_fitted_once():
    fits = fit_series(points(A=4))
    assert fits.series[0] is fits.whole
    assert (fits.whole.name, fits.comparison) == ("A", None)
    assert fits.whole.fit.slope == fit_sn(list(LIVES), list(LIVES.values())).slope


def test_each_series_has_a_curve_or_a_reason():
    fits = fit_series(points(A=4, B=2, C=4))
    assert fits.whole.fit.specimens == 10
    assert [(each.name, bool(each.fit), bool(each.why_no_curve)) for each in fits.series] == [
        ("A", True, False),
        ("B", False, True),
        ("C", True, False),
    ]
    assert fits.comparison.differ


def test_no_points_give_a_reason():
    fits = fit_series(SnPoints())
    assert (fits.whole.fit, bool(fits.whole.why_no_curve), fits.series) == (None, True, ())


def test_a_ninth_series_is_fitted_and_compared():
    fits = fit_series(points(**dict.fromkeys("ABCDEFGHI", 3)))
    assert [each.name for each in fits.series if each.fit] == list("ABCDEFGHI")
    assert fits.comparison.differ


def test_series_that_are_too_many_to_compare_keep_their_curves():
    fits = fit_series(points(**{f"S{number}": 3 for number in range(21)}))
    assert sum(each.fit is not None for each in fits.series) == 21
    assert fits.comparison is None
    assert "21 series cannot be compared" in fits.why_not_compared


def test_a_fit_whose_interval_is_refused_is_no_curve(monkeypatch):
    def refuse(_):
        raise TooLittleDataError("Too few.")

    monkeypatch.setattr(LeastSquaresFit, "fatigue_limit_interval", property(refuse))
    whole = fit_series(points(A=4)).whole
    assert (whole.fit, whole.why_no_curve) == (None, "Too few.")


def test_an_unknown_model_or_series_is_an_error():
    with pytest.raises(InputError, match="cubic"):
        _ = fit_series(points(A=4), "cubic").whole
    with pytest.raises(InputError, match="'A', 'B'"):
        points(A=1, B=1).of_series("C")


def test_points_need_no_numpy():
    code = "import sys, rotabend.campaign.selection; sys.exit('numpy' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)

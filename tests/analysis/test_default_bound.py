"""The design values of `auto`, and the curved model. benchmarks/default_bound.py has the whole panel."""

from itertools import product

import numpy as np
import pytest
from scipy import special

from design_by_the_manual import chance_by_the_manual
from design_coverage import aluminium_coupons, coverage, held_on_real_data
from rotabend import InputError, TooLittleDataError, fit_sn
from truths import LEVELS, OTHERS, PANEL, line


def series(name, size, seed=1):
    return (PANEL | OTHERS)[name].series(size, np.random.default_rng(seed))


@pytest.mark.parametrize(("name", "size"), [("Weibull", 10), ("growing scatter", 15), ("laminate", 10)])
@pytest.mark.slow
def test_the_default_holds_where_a_straight_lognormal_line_does_not(name, size):
    assert coverage(PANEL[name], size, 40).worst >= 0.9


def test_a_named_line_fails_that_test():
    assert coverage(PANEL["growing scatter"], 15, 50, "least-squares").worst < 0.75


@pytest.mark.slow
def test_the_default_is_not_merely_low():
    held = coverage(PANEL["lognormal"], 30, 15)
    assert 0.5 < held.tightness < 0.8


@pytest.mark.slow
def test_growing_scatter_is_seldom_taken_for_a_fatigue_limit():
    fits = [fit_sn(*series("growing scatter", 30, seed)) for seed in range(40)]
    assert sum(fit.fatigue_limit_mpa is not None for fit in fits) <= 2


def test_the_design_life_does_not_depend_on_the_order_or_the_units():
    stress, cycles, runout = series("steel, knee", 15)
    expected = fit_sn(stress, cycles, runout).design_cycles(365)
    assert fit_sn(stress[::-1], cycles[::-1], runout[::-1]).design_cycles(365) == pytest.approx(expected)
    assert fit_sn(stress / 7, cycles * 3, runout).design_cycles(365 / 7) == pytest.approx(3 * expected, 1e-3)


def test_asking_for_more_survival_or_confidence_lowers_the_design_life():
    fit = fit_sn(*series("lognormal", 12))
    usual = fit.design_curve(LEVELS)
    assert (fit.design_curve(LEVELS, survival=0.99) < usual).all()
    assert (fit.design_curve(LEVELS, confidence=0.99) < usual).all()
    assert (usual < fit.curve(LEVELS, 0.9)).all()


def test_three_failures_give_no_default_design_value():
    fit = fit_sn([400, 350, 300], [5e4, 2e5, 7e5])
    assert fit.median_cycles(350) > 1e5
    with pytest.raises(TooLittleDataError, match="Three failures"):
        fit.design_cycles(350)


def test_a_survival_beyond_the_data_draws_a_warning():
    fit = fit_sn(*series("lognormal", 30))
    assert not fit.warnings_at_survival(0.95)
    assert "one specimen in 1000, and only 30" in fit.warnings_at_survival(0.999)[0]


def test_the_curved_model_finds_a_growing_scatter_and_a_bend():
    spreading = fit_sn(*series("growing scatter", 500), model="curved")
    assert spreading.parameters["sigma_low"] == pytest.approx(0.36, rel=0.15)
    assert spreading.parameters["sigma_high"] == pytest.approx(0.12, rel=0.15)
    bent = fit_sn(*series("laminate", 500), model="curved")
    for stress in (280, 340):
        assert bent.median_cycles(stress) == pytest.approx(PANEL["laminate"].life(stress, 0.5), rel=0.1)


def test_a_long_series_is_pooled_without_moving_its_bound():
    fit = fit_sn(*series("lognormal", 3000))
    true_lives = 10 ** (line(np.array(LEVELS)) - 1.2816 * 0.25)
    assert fit.design_curve(LEVELS) / true_lives == pytest.approx(np.full(5, 0.95), abs=0.07)


def test_too_many_specimens_are_refused_at_once():
    with pytest.raises(InputError, match=r"10.?000"):
        fit_sn(*series("lognormal", 10_001))


def test_the_scatter_scores_of_a_true_model_are_standard_normal():
    stress, cycles, runout = series("Weibull", 400)
    kept = stress > 340  # where nothing runs out
    scores = fit_sn(stress[kept], cycles[kept], runout[kept], model="weibull").scatter_scores()
    assert (scores.mean(), scores.std()) == pytest.approx((0, 1), abs=0.08)


def test_the_design_curve_is_smooth_and_never_turns_back():
    stress = np.geomspace(150, 700, 400)
    for name, seed in product(("wide scatter", "steel, knee", "growing scatter on two levels"), range(4)):
        lives = np.log10(fit_sn(*series(name, 10, seed)).design_curve(stress))
        assert (np.diff(lives) <= 1e-9).all()
        tested = (stress > 320) & (stress < 450)
        assert np.abs(np.diff(lives[tested], 2)).max() < 0.002


def test_a_small_change_in_one_life_hardly_moves_the_design_curve():
    for name in ("lognormal", "laminate", "steel, random limit"):
        stress, cycles, runout = series(name, 10)
        before = fit_sn(stress, cycles, runout).design_curve(stress)
        for row in np.flatnonzero(~runout)[::2]:
            changed = cycles.copy()
            changed[row] *= 1.001
            assert fit_sn(stress, changed, runout).design_curve(stress) == pytest.approx(before, rel=0.005)


@pytest.mark.parametrize("name", ["lognormal", "steel, knee"])
def test_the_design_strength_undoes_the_design_life(name):
    fit = fit_sn(*series(name, 15))
    for stress in (310, 365, 440):
        assert fit.design_strength_mpa(fit.design_cycles(stress)) == pytest.approx(stress, rel=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["Weibull, growing scatter", "two slopes"])
def test_the_default_holds_for_a_sharp_bend_and_for_skewed_lives_that_spread(name):
    assert coverage(OTHERS[name], 30, 80).worst >= 0.9


@pytest.mark.slow
def test_the_default_holds_on_real_aluminium_where_the_textbook_s_limit_does_not():
    coupons = aluminium_coupons()
    if coupons is None:
        pytest.skip("../shared/data/sn/al6061.csv is absent")
    assert held_on_real_data(coupons, 10, 150, "auto").worst >= 0.92
    assert held_on_real_data(coupons, 10, 150, "least-squares").worst < 0.85


@pytest.mark.slow
def test_the_design_life_is_as_the_manual_states_it():
    """docs/methods.md, programmed again with no code of the product, and with SciPy's own optimiser."""
    stress, cycles, runout = series("steel, knee", 10, seed=3)
    life = fit_sn(stress, cycles, runout).design_cycles(380)
    assert chance_by_the_manual(stress, cycles, runout, 380, life) == pytest.approx(
        special.ndtr(1.1 * special.ndtri(0.95)), abs=2e-4
    )

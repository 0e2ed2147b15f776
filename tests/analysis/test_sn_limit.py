"""The knee and the random fatigue limit."""

import math

import numpy as np
import pytest
from scipy import integrate, special, stats

from limit_series import FITTERS, KNEE, RANDOM_LIMIT, fit
from rotabend.analysis.inputs import TooLittleDataError
from rotabend.analysis.sn import random_limit_sum
from rotabend.analysis.sn.limit_posterior import DRAWS
from rotabend.errors import InputError

both = pytest.mark.parametrize("material", [KNEE, RANDOM_LIMIT], ids=lambda material: material.model)
SEPARATED = (
    [500, 470, 440, 410, 380, 350, 330, 290, 280],
    [2.1e4, 6.0e4, 5.5e4, 1.9e5, 1.8e5, 7.1e5, 6.4e5, 1e7, 1e7],
    [0, 0, 0, 0, 0, 0, 0, 1, 1],
)


def read(shared_data, name):
    return np.loadtxt(shared_data / "sn" / f"{name}.csv", delimiter=",", skiprows=1).T


def simulated(material, size=15, seed=4):
    return material.series(size, np.random.default_rng(seed))


def results(found, unit=1):
    return [
        found.slope,
        found.sigma,
        found.fatigue_limit_mpa / unit,
        found.fatigue_limit_interval[1] / unit,
        *found.slope_interval,
        found.median_cycles(400 * unit),
        found.design_cycles(400 * unit),
    ]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("pylife_test", {"k": 6.945, "SD": 333.57, "TN": 4.70, "TS": 1.171}),
        ("pylife_demo", {"k": 8.952, "SD": 294.44, "TN": 10.16, "TS": 1.089}),
        ("rb_in718_hip", {"k": 9.351, "SD": 518.2, "TN": 4.36, "TS": 1.052}),
    ],
)
def test_the_knee_matches_the_reference(shared_data, name, expected):
    found = fit("knee", *read(shared_data, name))
    values = found.parameters
    assert {key: values[key] for key in expected} == pytest.approx(expected, rel=1e-3)
    assert math.log10(values["ND"]) == pytest.approx(found.intercept + found.slope * math.log10(values["SD"]))


def test_the_random_limit_matches_pascual_and_meeker(shared_data):
    stress, cycles, runout = read(shared_data, "laminate_panel")
    found = fit("random-limit", stress, cycles / 1000, runout)
    names = "beta0", "beta1", "sigma_life", "mu_gamma", "sigma_gamma"
    assert [found.parameters[name] for name in names] == pytest.approx(
        [30.272, -5.100, 0.289, 5.366, 0.031], abs=2e-3
    )
    # They give the density in natural logs.
    assert found.log_likelihood - 115 * math.log(math.log(10)) == pytest.approx(-86.221, abs=1e-3)
    assert found.curve([270, 280, 300, 340, 380], 0.95) == pytest.approx([6136, 2963, 884, 144, 38], abs=0.6)


def test_the_random_limit_reports_its_tangent():
    found = RANDOM_LIMIT.fit(*simulated(RANDOM_LIMIT))
    at = 10 ** found.data.log_stress[found.data.failed].mean()
    beta0, beta1, excess = found.parameters["beta0"], found.parameters["beta1"], at - found.fatigue_limit_mpa
    assert 10**found.intercept * at**found.slope == pytest.approx(math.exp(beta0) * excess**beta1)
    assert found.slope == pytest.approx(beta1 * at / excess)


@pytest.mark.parametrize("k", [0.01, 0.2, 1, 50])
@pytest.mark.parametrize("s", [0.005, 0.05, 0.3])
@pytest.mark.parametrize("limit", [0.3, 0.85, 1])
def test_the_integrals_hold_whichever_scatter_is_the_narrower(limit, s, k):
    p = math.log(limit)
    q = float(random_limit_sum.excess(*np.array([[p], [s], [k]]), 0.1)[0])

    def over_limits(function):
        def integrand(u):
            return math.exp(-u * u / 2) * function((math.log(-math.expm1(p + s * u)) - q) / k)

        top = min(8, -p / s)
        area = integrate.quad(integrand, -8, top, points=np.linspace(-8, top, 30)[1:-1], limit=200)[0]
        return area / math.sqrt(2 * math.pi)

    arguments = np.array([[p], [s], [q], [k]])
    assert over_limits(special.ndtr) == pytest.approx(0.1, rel=5e-3)
    assert np.exp(random_limit_sum.log_survival(*arguments)) == pytest.approx([0.9])
    density = over_limits(lambda e: math.exp(-e * e / 2) / math.sqrt(2 * math.pi))
    assert np.exp(random_limit_sum.log_density(*arguments)) == pytest.approx([density], rel=5e-3)


@both
def test_a_long_series_gives_back_its_material(material):
    found = material.fit(*simulated(material, 1000))
    assert found.fatigue_limit_mpa == pytest.approx(material.limit, rel=0.02)
    assert found.cycles_at(400, 0.9) == pytest.approx(material.life(400, 0.9), rel=0.08)
    assert found.strength_mpa(2e6, 0.9) == pytest.approx(material.strength(2e6, 0.9), rel=0.02)
    assert not found.limit_warnings


@both
@pytest.mark.parametrize("unit", [1e6, 1 / 6.895])
def test_neither_the_unit_nor_the_order_matters(material, unit):
    stress, cycles, runout = simulated(material)
    other = material.fit(stress[::-1] * unit, cycles[::-1], runout[::-1])
    assert results(other, unit) == pytest.approx(results(material.fit(stress, cycles, runout)), rel=2e-3)


@both
@pytest.mark.parametrize("extra", [(20, 1e7, True), (400, 100, True)], ids=["very low", "stopped early"])
def test_a_runout_that_says_nothing_moves_nothing(material, extra):
    for series in simulated(material), SEPARATED:
        longer = material.fit(
            *(np.append(column, value) for column, value in zip(series, extra, strict=True))
        )
        assert results(longer) == pytest.approx(results(material.fit(*series)), rel=1e-3)


@pytest.mark.parametrize("model", FITTERS)
def test_a_separated_limit_is_named_and_has_scatter(model):
    found = fit(model, *SEPARATED)
    assert 250 < found.fatigue_limit_mpa < 330
    assert found.parameters["TS"] > 1.02
    assert any("is assumed" in warning for warning in found.warnings)


def test_a_knee_in_a_gap_lies_in_its_middle_and_says_so():
    found = fit("knee", *SEPARATED)
    assert found.fatigue_limit_mpa == pytest.approx(math.sqrt(290 * 330), rel=0.01)
    assert any("between the run-out at 290 MPa and the failure at 330" in w for w in found.warnings)


def test_a_random_limit_says_when_the_failures_give_no_slope(shared_data):
    assert "do not determine the slope" in fit("random-limit", *read(shared_data, "pylife_demo")).warnings[0]


@pytest.mark.parametrize("model", FITTERS)
def test_no_limit_is_made_up(model):
    stress, cycles = [500, 450, 400, 350, 300, 250], [1e4, 5e4, 8e4, 3e5, 4e5, 1.1e6]
    with pytest.raises(TooLittleDataError, match=r"no fatigue limit.*below 250 MPa"):
        fit(model, [*stress, 20], [*cycles, 1e7], [0] * 6 + [1])
    with pytest.raises(TooLittleDataError, match="does not fall"):
        fit(model, stress, cycles[::-1], None)


def test_a_limit_that_is_barely_shown_has_no_lower_end():
    found = fit("knee", [*SEPARATED[0][:7], 290], [*SEPARATED[1][:7], 2.5e6], [0] * 7 + [1])
    assert found.fatigue_limit_interval[0] is None
    assert any("does not show that there is a fatigue limit" in warning for warning in found.warnings)


def test_three_failures_are_too_few_for_a_random_limit():
    with pytest.raises(TooLittleDataError, match="Three failures"):
        fit("random-limit", *(column[4:] for column in SEPARATED))


def test_with_runouts_far_past_the_line_the_knee_has_the_exact_bounds_of_least_squares():
    found = fit("knee", SEPARATED[0], [*SEPARATED[1][:7], 1e15, 1e15], SEPARATED[2])
    line = found.likelihood.line
    assert found.slope_interval == pytest.approx(line.slope_interval, rel=0.03)
    assert found.design_cycles(450) == pytest.approx(line.design_cycles(450), rel=0.06)


@both
def test_the_curves_keep_their_order(material):
    found, stress = material.fit(*simulated(material, 30)), np.geomspace(100, 500, 40)
    low, high = found.band(stress)
    median, design = found.curve(stress), found.design_curve(stress)
    assert np.all((design <= found.curve(stress, 0.9)) & (low <= median) & (median <= high))
    assert np.all(design[1:] <= design[:-1])
    assert np.array_equal(np.isinf(median), stress <= found.fatigue_limit_mpa)
    assert found.design_strength_mpa(2e6) < found.strength_mpa(2e6, 0.9) < found.strength_mpa(2e6)
    with pytest.raises(InputError, match="beyond what this model resolves"):
        found.design_cycles(400, confidence=1 - 1 / DRAWS)


@both
@pytest.mark.slow
def test_small_series_give_numbers_or_a_sentence(material):
    safe = []
    for seed in range(16):
        try:
            found = material.fit(*simulated(material, 8, seed))
        except TooLittleDataError:
            continue
        assert np.isfinite([*results(found), *found.parameters.values()]).all()
        assert found.sigma > 0.01
        assert found.parameters["TS"] > 1.005
        safe.append(found.design_cycles(400) < material.life(400, 0.9))
    assert len(safe) >= 12
    assert sum(safe) >= stats.binom.ppf(0.01, len(safe), 0.95)

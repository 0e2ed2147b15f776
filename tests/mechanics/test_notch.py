import pytest
from pytest import approx

from rotabend.errors import InputError
from rotabend.mechanics.fatigue.notch import fatigue_factor, sensitivity, stress_concentration


def test_the_sensitivities_of_domingues():
    assert sensitivity(1200, 0.3) == approx(0.79, abs=0.02)
    assert sensitivity(1200, 0.5) == approx(0.85, abs=0.02)


def test_the_rigs_chuck_step_as_its_builders_read_it_off_charts():
    assert stress_concentration("shoulder", 22, 11, 1) == approx(1.8, rel=0.05)
    assert sensitivity(469, 1) == approx(0.69, abs=0.03)
    assert fatigue_factor(1.8, 0.69) == approx(1.552)


@pytest.mark.parametrize("radius_mm", [0.05, 0.3, 2])
def test_a_shoulder_in_bending_against_the_fit_of_tipton_sorem_and_rolovic(radius_mm):
    x, shape = 1.25, (-0.14 - 0.363 * 1.25**2 + 0.503 * 1.25**4) / (1 - 2.39 * 1.25**2 + 3.368 * 1.25**4)
    fitted = 0.632 + 0.377 * x**-4.4 + (shape * 8 / radius_mm) ** 0.5
    assert stress_concentration("shoulder", 10, 8, radius_mm) == approx(fitted, rel=0.02)


@pytest.mark.parametrize(
    ("geometry", "message"),
    [
        (("groove", 12, 8, 0), r"outside 0\.0005 to 200"),
        (("groove", 8, 8, 1), r"outside 1\.001 to 10"),
        (("hourglass", 12, 8, 1), "at least 2 mm"),
        (("keyway", 12, 8, 1), "choose from shoulder, groove"),
    ],
)
def test_geometry_outside_the_formulas_is_refused(geometry, message):
    with pytest.raises(InputError, match=message):
        stress_concentration(*geometry)


def test_sensitivity_is_refused_before_its_fit_passes_one():
    for load, strongest in (("bending", 1725), ("torsion", 1520)):
        assert 0.9 < sensitivity(strongest, 0.5, load) < 1
        with pytest.raises(InputError, match="sensitivity itself"):
            sensitivity(strongest + 1, 0.5, load)

import pytest
from pytest import approx

from rotabend.errors import InputError
from rotabend.mechanics.fatigue.marin import LOADS
from rotabend.mechanics.fatigue.notch import NOTCH_NAMES, fatigue_factor, sensitivity, stress_concentration


def test_the_shoulders_of_domingues():
    assert stress_concentration("shoulder", 30, 20, 0.3, "axial") == approx(3.30, abs=0.005)
    assert stress_concentration("shoulder", 15, 10, 0.5, "axial") == approx(2.26, abs=0.005)  # printed 2.37
    assert sensitivity(1200, 0.3) == approx(0.79, abs=0.02)
    assert sensitivity(1200, 0.5) == approx(0.85, abs=0.02)


def test_the_rigs_chuck_step_as_its_builders_read_it_off_charts():
    assert stress_concentration("shoulder", 22, 11, 1) == approx(1.8, rel=0.05)
    assert sensitivity(469, 1) == approx(0.69, abs=0.03)
    assert fatigue_factor(1.8, 0.69) == approx(1.552)


@pytest.mark.parametrize(
    ("notch", "load", "radius_mm", "kt"),
    [
        ("groove", "bending", 0.1, 4.45),
        ("groove", "bending", 2**0.5, 1.74),
        ("groove", "axial", 0.1, 5.20),
        ("groove", "axial", 5**0.5, 1.71),
        ("groove", "torsion", 0.1, 2.74),
        ("groove", "torsion", 2**0.5, 1.38),
        ("shoulder", "bending", 0.05, 3.92),
        ("shoulder", "bending", 5**0.5, 1.36),
    ],
)
def test_against_roarks_separate_fits(notch, load, radius_mm, kt):
    assert stress_concentration(notch, 10, 8, radius_mm, load) == approx(kt, rel=0.06)


@pytest.mark.parametrize("load", LOADS)
@pytest.mark.parametrize("notch", NOTCH_NAMES)
@pytest.mark.parametrize("diameter_mm", [4, 6, 8, 9.5])
def test_a_sharper_notch_is_worse_and_the_two_fits_meet(notch, load, diameter_mm):
    depth = (10 - diameter_mm) / 2
    kt = [stress_concentration(notch, 10, diameter_mm, depth / t, load) for t in (0.25, 1, 2, 2.0001, 4)]
    assert 1 <= kt[0] < kt[1] < kt[2] < kt[4]
    assert kt[3] == approx(kt[2], rel=0.045)


@pytest.mark.parametrize(
    ("geometry", "message"),
    [
        (("shoulder", 12, 8, 0.09), r"outside 0\.1 to 20"),
        (("shoulder", 12, 8, 30), r"outside 0\.1 to 20"),
        (("shoulder", 12, 8, 0.4, "torsion"), r"outside 0\.25 to 4"),
        (("groove", 12, 8, 0.03), r"outside 0\.25 to 50"),
        (("groove", 12, 8, 0), "radius"),
        (("groove", 8, 8, 1), "larger than the inner"),
        (("groove", 30, 8, 1), "three times"),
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

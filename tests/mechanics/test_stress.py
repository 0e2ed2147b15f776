import math

import pytest

from rotabend.errors import InputError
from rotabend.rig.loading import bending_moment_nmm, mass_kg, stress_mpa
from rotabend.rig.settings import Loading


def test_the_builders_moment_at_full_load():
    # They take 30 kg as 294 N, which is 0.07% short.
    assert bending_moment_nmm(Loading(), 294 / 9.80665) == pytest.approx(24_164.5, rel=2e-4)


def test_massaroppi_and_liranis_shaft():
    """20 kN at the middle of 1 m on 50 mm: four-point loading whose two load points meet."""
    assert stress_mpa(Loading(arm_mm=500, max_kg=3000), 50, 20e3 / 9.80665) == pytest.approx(407.4, abs=0.05)


@pytest.mark.parametrize(("kind", "factor"), [("four-point", 16), ("single-point", 32), ("two-point", 32)])
def test_each_loading_there_and_back_with_a_tare(kind, factor):
    loading = Loading(type=kind, arm_mm=100, tare_kg=2)
    expected = factor * 98.0665 * 100 / (math.pi * 8**3)
    assert stress_mpa(loading, 8, 8) == pytest.approx(expected)
    assert mass_kg(loading, 8, expected) == pytest.approx(8)


def test_the_limit_itself_and_the_tare_alone_are_allowed():
    assert stress_mpa(Loading(), 8, 30) == pytest.approx(30 * stress_mpa(Loading(tare_kg=1), 8, 0))


@pytest.mark.parametrize(
    ("diameter_mm", "mass", "said"),
    [
        *((diameter, 10, "in millimetres") for diameter in (0, -8, 0.008, 800, math.nan)),
        *((8, mass, "loads nothing") for mass in (0, -1, math.nan)),
        (8, 30.01, "over the rig's limit of 30 kg"),
    ],
)
def test_an_impossible_load_is_refused(diameter_mm, mass, said):
    with pytest.raises(InputError, match=said):
        stress_mpa(Loading(), diameter_mm, mass)

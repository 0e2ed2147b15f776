"""Mistyped lives and mixed series are named, and sound series are left in peace."""

from importlib.resources import files

import numpy as np
import pytest

from rotabend import fit_sn
from rotabend.language.numbers import format_count

STEEL = np.loadtxt(files("rotabend") / "examples/16MnCr5.csv", delimiter=",", skiprows=1, usecols=(0, 1, 2)).T


@pytest.mark.parametrize("factor", [10, 0.1])
def test_any_life_of_the_example_ten_times_off_is_named(factor):
    for row in np.flatnonzero(STEEL[2] == 0):
        stress, cycles, runout = STEEL.copy()
        cycles[row] *= factor
        warnings = fit_sn(stress, cycles, runout, model="lognormal").warnings
        (warning,) = [each for each in warnings if "typing error" in each]
        assert f"{stress[row]:g} MPa after {format_count(cycles[row])} cycles" in warning


def test_a_mistyped_stress_is_named():
    stress, cycles, runout = STEEL.copy()
    stress[5] /= 10
    assert any("56.26 MPa after 47 500" in warning for warning in fit_sn(stress, cycles, runout).warnings)


def test_two_batches_in_one_table_are_noticed():
    stress = np.geomspace(300, 500, 14)
    cycles = 1e30 / stress**10 * np.random.default_rng(1).lognormal(0, 0.25, 14)
    assert fit_sn(stress, cycles).warnings == ()
    cycles[::2] *= 8
    (warning,) = fit_sn(stress, cycles).warnings
    assert "mixed series" in warning


def test_sound_series_are_seldom_doubted():
    generator, stress = np.random.default_rng(2), np.geomspace(300, 500, 12)
    doubted = [
        bool(fit_sn(stress, 1e30 / stress**10 * generator.lognormal(0, 0.5, 12)).warnings) for _ in range(60)
    ]
    assert np.mean(doubted) < 0.1

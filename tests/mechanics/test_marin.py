"""Against the tables of Shigley's Mechanical Engineering Design."""

import pytest
from pytest import approx

from rotabend.errors import InputError
from rotabend.mechanics.fatigue import marin


def test_the_limit_stops_rising_with_strength():
    assert marin.polished_limit_mpa(1460) == approx(735.84)
    assert marin.polished_limit_mpa(1461) == marin.polished_limit_mpa(2000) == 740


def test_surfaces():
    found = [marin.surface_factor(surface, 1000) for surface in marin.SURFACES]
    assert found == approx([1, 0.878, 0.723, 0.405, 0.282], abs=5e-4)
    assert marin.surface_factor("machined", 250) == 1


def test_sizes():
    found = [marin.size_factor(diameter) for diameter in (7.62, 32, 51, 51.01, 254)]
    assert found == approx([1, 0.858, 0.816, 0.814, 0.633], abs=5e-4)
    with pytest.raises(InputError, match=r"outside 2\.79 to 254 mm"):
        marin.size_factor(2)


def test_reliabilities():
    found = [marin.reliability_factor(percent) for percent in (50, 90, 95, 99, 99.9, 99.99)]
    assert found == approx([1, 0.897, 0.868, 0.814, 0.753, 0.702], abs=5e-4)


def test_temperatures_are_in_celsius():
    found = [marin.temperature_factor(celsius) for celsius in (20, 100, 300, 400, 500)]
    assert found == approx([1, 1.020, 0.975, 0.900, 0.768], abs=0.008)

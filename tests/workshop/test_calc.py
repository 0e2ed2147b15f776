"""The calculations against worked examples, with their slips corrected."""

import math

import pytest
from pytest import approx

from nearly import nearly
from rotabend.mechanics.elements.iso_286 import limits_um
from rotabend.mechanics.elements.oil_film import film
from rotabend.workshop.calc import CALCULATIONS

GEARED = "allowable --limit 520 --yield 600 --surface 0.87 --size 0.8 --margin 1.6638 --shear 39.88"
LINK = "allowable --limit 420 --yield 780 --surface 0.96 --size 0.88 --margin 2.0764 --peak-over-mean 2"
KEY = "key --diameter 50 --torque 300 --length 86.5 --allowable 82.5"
JOURNAL = "journal --diameter 80 --width 65 --load 5884 --speed 1500 --clearance 0.0011"


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (
            "shaft --span 1500 --load 400@750@60 --load 600@2000@180 --diameter 15",
            {
                "reaction_a_vertical_n": 300,
                "reaction_b_vertical_n": -700,
                "reaction_a_horizontal_n": 173.2,
                "moment_nm": 300,
                "stress_mpa": 905.4,
            },
        ),
        (
            "shaft --span 525 --torque 2685.75 --gear 456@125 --gear 272@425@180 --allowable 176.5",
            {
                "reaction_a_vertical_n": 1897.5,
                "reaction_b_vertical_n": -4797.8,
                "reaction_a_horizontal_n": 12736.5,
                "reaction_b_horizontal_n": 18791.3,
                "moment_nm": 1939.4,
                "equivalent_moment_nm": 3028.4,
                "least_diameter_mm": 55.9,
            },
        ),
        (f"{LINK} --section 0.7", {"allowable_mpa": 164.4}),
        (f"{LINK} --section 0.9 --notch 2.2 --stress 139.7", {"allowable_mpa": 115.9, "ok": False}),
        (f"{GEARED} --stress 57.59", {"allowable_mpa": 217.5, "acting_mpa": 83.1, "ok": True}),
        (
            f"{GEARED} --stress 47.8 --notch 2 --torsion-notch 1.6",
            {"allowable_mpa": 108.8, "acting_mpa": 67.7},
        ),
        (
            "shrink --diameter 40 --hub 84 --length 30 --torque 100 --fit H7/s6",
            {
                "needed_interference_um": 9.17,
                "least_pressure_mpa": 36.54,
                "greatest_pressure_mpa": 119.8,
                "held_torque_nm": 413,
                "heating_k": 225,
            },
        ),
        (
            KEY,
            {
                "width_mm": 14,
                "hub_pressure_mpa": 39.64,
                "shaft_pressure_mpa": 25.22,
                "shear_mpa": 9.91,
                "least_length_mm": 41.56,
            },
        ),
        (f"{KEY} --width 16 --height 10 --depth 6.2", {"hub_pressure_mpa": 36.51, "least_length_mm": 38.28}),
        (
            "pin --diameter 50 --hub 125 --pin 12.5 --torque 300",
            {"shear_mpa": 48.89, "shaft_pressure_mpa": 57.6, "hub_pressure_mpa": 7.31},
        ),
        (
            "flange --torque 3000 --bolts 6 --circle 160 --friction 0.25 --allowable 180",
            {"bolt_force_n": 25_000, "core_mm": 13.3, "thread": "M16"},
        ),
        ("wear --ball 5 --scar 2.11", {"volume_mm3": 0.1976}),
        ("wear --ball 5 --track 16 --width 0.5", {"volume_mm3": 0.2096}),
        (
            "wear --mass 15.7 --load 20 --distance 100 --hardness 200 --friction 5",
            {"archard": 1.9614e-3, "friction": 0.25},
        ),
        (
            "strain-life --stress 400 --cyclic 210@1200@0.2 --strain-life 1000@-0.1@1.1@-0.6",
            {"true_stress_mpa": 312.3, "strain_amplitude": 0.00268, "strain_life_cycles": 45_700},
        ),
    ],
)
def test_a_worked_example(line, expected, ask):
    found = ask(f"calc {line}")
    assert {key: found.get(key, found) for key in expected} == nearly(expected, 0.001)


@pytest.mark.parametrize("calculation", CALCULATIONS, ids=lambda each: each.name)
def test_each_example_runs_and_shows_its_working(calculation, ask):
    found = ask(f"calc {calculation.name} {calculation.example} --explain")
    assert found["inputs"]
    assert any("=" in line for line in found["working"])


@pytest.mark.parametrize(
    ("size", "name", "expected"),
    [
        *(
            (25, "H7", (0, 21)),
            (25, "g6", (-20, -7)),
            (25, "h8", (-33, 0)),
            (25, "j6", (-4, 9)),
            (25, "k6", (2, 15)),
        ),
        *((12, "h6", (-11, 0)), (40, "s6", (43, 59)), (30, "H7", (0, 21)), (30.01, "H7", (0, 25))),
        *(
            (25, "K7", (-15, 6)),
            (25, "N7", (-28, -7)),
            (25, "P7", (-35, -14)),
            (25, "F8", (20, 53)),
            (25, "P9", (-74, -22)),
        ),
    ],
)
def test_limits(size, name, expected):
    assert limits_um(size, name) == expected


@pytest.mark.parametrize(("low", "high"), [(6, 10), (18, 30), (50, 80), (80, 120), (180, 250), (400, 500)])
def test_the_table_follows_the_standards_formulas(low, high):
    mean = math.sqrt(low * high)
    for grade, units in {5: 7, 6: 10, 7: 16, 8: 25, 9: 40, 10: 64, 11: 100}.items():
        assert limits_um(high, f"H{grade}")[1] == approx(
            units * (0.45 * mean ** (1 / 3) + mean / 1000), rel=0.05
        )
    for letter, factor, power in (("d", 16, 0.44), ("e", 11, 0.41), ("f", 5.5, 0.41), ("g", 2.5, 0.34)):
        assert -limits_um(high, f"{letter}7")[1] == approx(factor * mean**power, rel=0.04, abs=0.6)


def test_a_fit_gives_its_least_and_greatest_clearance(ask):
    assert ask("calc fit 30 H7/p6")["clearance_um"] == ask("calc fit 30 P7/h6")["clearance_um"] == [-35, -1]


@pytest.mark.parametrize(
    "row", [(0.2, 0.631, 12.8), (0.4, 0.264, 5.79), (0.6, 0.121, 3.22), (0.8, 0.0446, 1.70)]
)
def test_the_film_is_raimondi_and_boyds(row):
    assert film(row[0], 1) == approx(row[1:], rel=0.015)


def test_a_bearings_oil_and_its_film_give_each_other(ask):
    found = ask(f"calc {JOURNAL} --film 12")
    assert (found["viscosity_mpa_s"], found["friction"] / 0.0011) == approx((4.6, 2.65), rel=0.015)
    assert ask(f"calc {JOURNAL} --viscosity {found['viscosity_mpa_s']}")["film_um"] == approx(12, abs=0.01)


@pytest.mark.parametrize(
    ("line", "phrase"),
    [
        ("fit 600 H7/p6", "outside 1 to 500 mm"),
        ("fit 30 h7/P6", "the hole in capitals"),
        ("fit 30 H7/z6", "not in the table"),
        ("key --diameter 200 --torque 1 --length 5", "outside 6 to 130 mm"),
        (f"{KEY} --width 16", "This needs: Its height"),
        (f"{JOURNAL} --film 50", "outside 2.2 to 43.12 µm"),
        ("shaft --span 100 --load 400", "as in 400@750@60"),
        ("shrink --diameter 40 --hub 84 --length 30 --torque 100 --fit H7/k6", "may be loose"),
        ("gearbox", "choose shaft, allowable"),
    ],
)
def test_bad_input_is_refused_with_its_range(line, phrase, ask):
    assert phrase in ask(f"calc {line}")["error"]

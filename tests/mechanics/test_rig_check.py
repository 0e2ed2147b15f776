import math

import pytest
from pytest import approx

from rotabend.mechanics.elements.parts import Part
from rotabend.mechanics.working import Working
from rotabend.rig.check import Overload, check_warnings, lasting_load, overload, overload_warning
from rotabend.rig.part_checks import check_parts
from rotabend.rig.settings import Rig, parse_rig


def rig(**sections):
    return parse_rig(sections, "test")


def factors(rig, mass_kg):
    return {check.part: check.safety_factor for check in check_parts(rig, mass_kg, Working())}


def test_the_reference_rig_at_30_kg():
    # Scaled from the builders' own figures, but for the bolts, which are assumed.
    assert factors(Rig(), 30) == approx(
        {
            "shaft_body": 2.5 * 1.552 * (25 / 19.044) ** 3,
            "chuck_step": 0.4818 * 1.552 / 1.611,
            "bearing_life": 14_000 / 294 / 4140 ** (1 / 3),
            "bearing_static_load": 7850 / 294,
            "bearing_speed": 4080 / 3450,
            "rod": 2 * (19 / 1.888) ** 2,
            "disc": 2 * 19 * 5 / (1.89 * 0.792),
            "board": 1 / 0.1673,
            "bolt_preload": 10_150 / (0.7 * 294),
            "bolt_fatigue": 280 / (5 * 0.843 + 19.49),
            "bolt_static_load": 640 / 195.8,
            "coupling": 1170 / 41.5,
            "motor_power": 0.25 / 0.01068,
        },
        rel=0.003,
    )


def test_the_warning_starts_just_past_the_lasting_load():
    assert lasting_load(Rig())[0] == 13.91
    assert overload_warning(Rig(), 0) == overload_warning(Rig(), 13.91) == ""
    assert overload(Rig(), 13.91) is None
    assert overload(Rig(), 13.92) == Overload(13.92, 13.91, Part.CHUCK_STEP)


def test_the_warnings_keep_the_english_that_released_campaigns_hold():
    assert overload_warning(Rig(), 13.92) == (
        "13.92 kg is over the 13.91 kg that the rig bears for ever: its weak point is the chuck step."
    )
    assert Overload(1, 0, Part.BEARING_SPEED).warning == (
        "The rig lasts at no load: its bearing speed check fails even with no weights."
    )


def test_the_tare_counts():
    tared = rig(loading={"tare_kg": 4})
    assert factors(tared, 26) == factors(Rig(), 30)
    assert lasting_load(tared)[0] == 9.91


@pytest.mark.parametrize(
    ("sections", "part"),
    [
        ({"bearings": {"speed_limit_rpm": 2550}}, Part.BEARING_SPEED),
        ({"drive": {"coupling_rating_n": 40}}, Part.COUPLING),
        ({"loading": {"tare_kg": 15}}, Part.CHUCK_STEP),
    ],
)
def test_a_part_that_fails_unloaded_leaves_no_lasting_load(sections, part):
    assert lasting_load(rig(**sections))[0] == 0
    assert overload(rig(**sections), 1) == Overload(1, 0, part)


def test_bearings_last_for_their_wanted_life():
    lasting_kg, limit = lasting_load(rig(bearings={"dynamic_rating_kn": 1, "wanted_life_h": 1e9 / 60 / 3450}))
    assert (lasting_kg, limit.part) == (10.19, Part.BEARING_LIFE)  # 100 N lasts 1000 million turns


@pytest.mark.parametrize(("loading", "lever_mm"), [("two-point", 164.4), ("single-point", 264.4)])
def test_an_overhung_load_bends_the_shaft_more_and_is_doubted(loading, lever_mm):
    other = rig(loading={"type": loading})
    assert factors(other, 30)[Part.CHUCK_STEP] == approx(0.4637 * 82.2 / lever_mm, rel=0.001)
    assert "load_share" in check_warnings(other, 1)[0]
    assert ("shaft.overhang_mm" in other.assumed) == (loading == "single-point")


def test_a_given_notch_factor_is_doubted_only_if_it_is_under_the_steps_own():
    assert check_warnings(rig(shaft={"step_diameter_mm": 16}), 1) == []
    assert "step_kf" in check_warnings(rig(shaft={"step_diameter_mm": 16, "step_kf": 1.7}), 1)[0]
    assert check_warnings(rig(shaft={"step_diameter_mm": 16, "step_kf": 1.8}), 1) == []


def test_a_key_is_assumed_until_it_is_changed():
    changed = rig(loading={"arm_mm": 150}, bolts={"torque_nm": 30, "diameter_mm": 10})
    assert Rig().assumed.keys() - changed.assumed.keys() == {"loading.arm_mm", "bolts.torque_nm"}


@pytest.mark.parametrize("loading", ["four-point", "single-point", "two-point"])
@pytest.mark.parametrize("mass_kg", [30, 3000])
def test_each_written_formula_gives_its_written_result(loading, mass_kg):
    work = Working()
    check_parts(rig(loading={"type": loading, "tare_kg": 2}), mass_kg, work)
    python = {"·": "*", "²": "**2", "³": "**3", "⁶": "**6", "^": "**", "√": "sqrt", "π": "pi"}
    steps = [line.split(" = ") for line in work.lines if " = " in line]
    assert len(steps) > 30
    for *_, filled, result in steps:
        text = filled.replace("cos 30°", "cos(pi/6)").replace("−", "-").translate(str.maketrans(python))
        assert eval(text, dict(vars(math))) == approx(float(result.split()[0]), rel=5e-4), filled

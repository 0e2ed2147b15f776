import math
import re

import pytest
from pytest import approx

from rotabend.mechanics.working import Working
from rotabend.rig.check import assumed, doubts, lasting_load, overload_warning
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
            "shaft body": 2.5 * 1.552 * (25 / 19.044) ** 3,
            "chuck step": 0.4818,
            "bearing life": 14_000 / 294 / 4140 ** (1 / 3),
            "bearing static load": 7850 / 294,
            "bearing speed": 4080 / 3450,
            "rod": 2 * (19 / 1.888) ** 2,
            "disc": 2 * 19 * 5 / (1.89 * 0.792),
            "board": 1 / 0.1673,
            "bolt preload": 10_150 / (0.7 * 294),
            "bolt fatigue": 280 / (5 * 0.843 + 19.49),
            "bolt static load": 640 / 195.8,
            "coupling": 1170 / 41.5,
            "motor power": 0.25 / 0.01068,
        },
        rel=0.003,
    )


def test_the_warning_starts_just_past_the_lasting_load():
    assert lasting_load(Rig())[0] == 14.44
    assert overload_warning(Rig(), 0) == overload_warning(Rig(), 14.44) == ""
    assert re.search(r"14\.45 kg .* 14\.44 kg .* chuck step", overload_warning(Rig(), 14.45))


def test_the_tare_counts():
    tared = rig(loading={"tare_kg": 4})
    assert factors(tared, 26) == factors(Rig(), 30)
    assert lasting_load(tared)[0] == 10.44


@pytest.mark.parametrize(
    ("sections", "part"),
    [
        ({"bearings": {"speed_limit_rpm": 2550}}, "bearing speed"),
        ({"drive": {"coupling_rating_n": 40}}, "coupling"),
        ({"loading": {"tare_kg": 15}}, "chuck step"),
    ],
)
def test_a_part_that_fails_unloaded_leaves_no_lasting_load(sections, part):
    assert lasting_load(rig(**sections))[0] == 0
    assert f"no load: its {part} check" in overload_warning(rig(**sections), 1)


def test_bearings_last_for_their_wanted_life():
    lasting_kg, limit = lasting_load(rig(bearings={"dynamic_rating_kn": 1, "wanted_life_h": 1e9 / 60 / 3450}))
    assert (lasting_kg, limit.part) == (10.19, "bearing life")  # 100 N lasts 1000 million turns


@pytest.mark.parametrize(("loading", "lever_mm"), [("two-point", 164.4), ("single-point", 264.4)])
def test_an_overhung_load_bends_the_shaft_more_and_is_doubted(loading, lever_mm):
    other = rig(loading={"type": loading})
    assert factors(other, 30)["chuck step"] == approx(0.4815 * 82.2 / lever_mm, rel=0.001)
    assert "load_share" in doubts(other, 1)[0]
    assert ("shaft.overhang_mm" in assumed(other)) == (loading == "single-point")


def test_a_new_step_with_the_old_notch_factor_is_doubted():
    assert "step_kf" in doubts(rig(shaft={"step_diameter_mm": 16}), 1)[0]
    assert doubts(rig(shaft={"step_diameter_mm": 16, "step_kf": 1.7}), 1) == []


def test_a_key_is_assumed_until_it_is_changed():
    changed = rig(loading={"arm_mm": 150}, bolts={"torque_nm": 30, "diameter_mm": 10})
    assert assumed(Rig()).keys() - assumed(changed).keys() == {"loading.arm_mm", "bolts.torque_nm"}


@pytest.mark.parametrize("loading", ["four-point", "single-point", "two-point"])
@pytest.mark.parametrize("mass_kg", [30, 3000])
def test_each_written_formula_gives_its_written_result(loading, mass_kg):
    work = Working()
    check_parts(rig(loading={"type": loading, "tare_kg": 2}), mass_kg, work)
    python = {"·": "*", "²": "**2", "³": "**3", "⁶": "**6", "^": "**", "√": "sqrt", "π": "pi"}
    steps = [line.split(" = ") for line in work.lines if " = " in line]
    assert len(steps) > 30
    for *_, filled, result in steps:
        text = filled.replace("cos 30°", "cos(pi/6)").translate(str.maketrans(python))
        assert eval(text, dict(vars(math))) == approx(float(result.split()[0]), rel=5e-4), filled

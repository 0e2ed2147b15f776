"""The worked examples of Domingues (2010), Massaroppi and Lirani (2005) and Bancaleiro (2018)."""

import json
import math
import re
from dataclasses import replace

import pytest
from pytest import approx

from rotabend.errors import InputError
from rotabend.mechanics.fatigue.materials import MATERIALS
from rotabend.mechanics.fatigue.prediction import Basis, predict
from rotabend.mechanics.working import Working
from rotabend.rig.loading import section_modulus_mm3

SHAFT = Basis(tensile_mpa=1200, surface="machined", load="axial")
WOEHLER = ((600, 1e3), (320, 1e7))
DEFECT_UM = math.sqrt(94.68e-4) * 1000
SHOULDER = {"notch": "shoulder", "outer_diameter_mm": 30, "notch_radius_mm": 0.3}


def test_the_34crnimo6_shaft():
    curve = predict(SHAFT, 20)
    assert curve.factors == approx(
        {"surface": 0.689, "size": 1, "load": 0.85, "temperature": 1, "reliability": 1}, abs=5e-4
    )
    assert curve.limit_mpa == approx(354.2, abs=0.05)
    assert curve.line.b == approx(-0.1015, abs=5e-5)
    assert curve.strength_mpa(1000) / 1200 == approx(0.595, abs=5e-4)
    assert curve.line.a_mpa == approx(1440, abs=0.5)
    assert curve.strength_mpa(250_000) == approx(407.7, abs=0.05)
    assert curve.strength_mpa(50_000) == approx(480.1, abs=0.05)


def test_goodman_carries_the_shaft_to_a_mean_stress():
    curve = predict(replace(SHAFT, mean_mpa=266), 20)
    assert curve.limit_mpa == approx(275.8, abs=0.15)
    assert curve.strength_mpa(250_000) == approx(317.2, abs=0.15)


def test_a_shoulder_divides_the_curve_and_multiplies_the_mean():
    curve = predict(replace(SHAFT, **SHOULDER), 20)
    assert curve.notch == approx({"kt": 4.274, "q": 0.79, "kf": 3.59}, rel=0.02)  # his q is off a chart
    charted = replace(SHAFT, kt=3.3, notch_sensitivity=0.79)  # his Kt is Pilkey's, which is 23% low
    assert predict(charted, 20).notch["kf"] == approx(2.82, abs=0.005)
    assert predict(charted, 20).strength_mpa(50_000) == approx(480.1 / 2.82, rel=0.002)
    assert predict(replace(charted, mean_mpa=266 / 2.82), 20).limit_mpa == approx(275.8 / 2.82, rel=0.002)


def test_a_line_through_two_points():
    curve = predict(Basis(points=WOEHLER), 50)

    def stress(kilonewtons):  # at the middle of a 1 m span
        return kilonewtons * 1000 * 1000 / 4 / section_modulus_mm3(50)

    assert stress(20) == approx(407.4, abs=0.05)
    assert curve.cycles(stress(20)) == approx(290_300, rel=2e-4)
    assert curve.cycles(stress(20)) / 2000 / 60 == approx(2.42, abs=0.005)
    assert curve.limit_mpa / stress(1) == approx(15.71, abs=0.005)
    assert curve.cycles(320) == math.inf
    used = 50 * 60 * 2000 / curve.cycles(stress(16))
    assert used == approx(0.786, abs=5e-4)
    assert (1 - used) * curve.cycles(stress(17)) == approx(672_400, rel=2e-4)
    assert predict(Basis(points=WOEHLER[::-1]), 50).line == curve.line


def test_every_criterion_carries_a_measured_strength():
    measured = Basis(points=WOEHLER, tensile_mpa=800, yield_mpa=500, mean_mpa=300)
    allowed = {"goodman": 200, "gerber": 275, "soderberg": 128, "asme": 256}
    for criterion, amplitude in allowed.items():
        curve = predict(replace(measured, criterion=criterion), 8)
        assert curve.limit_mpa == approx(amplitude)
        assert curve.amplitudes_mpa == approx(allowed | {"langer": 200})
        assert any("Langer" in warning for warning in curve.warnings) == (amplitude > 200)


def test_a_compressive_mean_earns_nothing_but_a_reversed_twist_costs():
    assert predict(replace(SHAFT, mean_mpa=-266), 20).limit_mpa == approx(354.2, abs=0.05)
    twisted = Basis(tensile_mpa=1000, yield_mpa=800, load="torsion", mean_mpa=-335)
    curve = predict(twisted, 7.62)
    assert curve.limit_mpa == approx(504 * 0.59 / 2)
    assert curve.yield_mpa == approx(800 / math.sqrt(3), rel=1e-3)


def test_hardness_and_a_defect():
    assert predict(Basis(hardness_hv=232.2), 7.62).limit_mpa == approx(371.5, abs=0.05)
    flawed = Basis(hardness_hv=232.2, defect_um=DEFECT_UM)
    assert predict(flawed, 7.62).limit_mpa == approx(234.8, abs=0.05)
    assert predict(replace(flawed, defect_inside=True), 7.62).limit_mpa == approx(
        234.8 * 1.56 / 1.43, abs=0.1
    )
    amplitude = predict(replace(flawed, stress_ratio=0.05, load="axial"), 7.62).limit_mpa
    assert amplitude == approx(195.1, abs=0.05)
    assert 2 * amplitude / 0.95 == approx(410.7, abs=0.1)


def test_a_defect_never_raises_the_limit():
    assert predict(Basis(hardness_hv=150, defect_um=5), 7.62).limit_mpa == approx(240)


def test_aluminium_breaks_at_any_stress():
    curve = predict(Basis(material="6061-t6"), 7.62)
    assert curve.limit_mpa is None
    assert curve.cycles(96.5) == approx(5e8)
    assert 5e8 < curve.cycles(60) < math.inf
    assert "no fatigue limit" in curve.warnings[0]
    assert "extrapolation" in curve.warnings_at(60)[0]
    assert predict(Basis(points=WOEHLER, no_limit=True), 8).strength_mpa(1e11) == approx(320**2 / 600)


@pytest.mark.parametrize("material", MATERIALS)
def test_a_material_gives_a_curve_that_reads_both_ways(material):
    curve = predict(Basis(material=material), 6)
    stress = curve.strength_mpa(1e5)
    assert (
        curve.strength_mpa(1e6) < stress < curve.strength_mpa(1e3) <= 0.9001 * MATERIALS[material].tensile_mpa
    )
    assert curve.cycles(stress) == approx(1e5)
    summary = json.loads(json.dumps(curve.summary(), allow_nan=False))
    assert summary["intercept"] + summary["slope"] * math.log10(stress) == approx(5)
    assert MATERIALS[material].source in {fact.label: fact.text for fact in curve.facts()}["Strengths"]


def test_warnings():
    curve = predict(Basis(material="1045-hr"), 7.62)
    assert curve.warnings == curve.warnings_at(300) == ()
    assert ["yield" in w for w in curve.warnings_at(320)] == [True]
    assert ["yield" in w for w in curve.warnings_at(560)] == [True, False]
    notched = predict(Basis(material="1045-hr", kt=2), 7.62)
    assert "taken as 1" in notched.warnings[0]
    assert "root yields" in notched.warnings_at(160)[0]
    assert "99% survive" in predict(Basis(tensile_mpa=600, reliability_percent=99), 8).warnings[0]
    assert "not for fully reversed bending" in predict(SHAFT, 8).warnings[0]


@pytest.mark.parametrize(
    "basis",
    [
        replace(SHAFT, **SHOULDER, yield_mpa=1000, mean_mpa=50, temperature_c=200, reliability_percent=99),
        Basis(material="4140-qt", load="torsion", kt=2, notch_radius_mm=1, mean_mpa=40, criterion="asme"),
        Basis(hardness_hv=232.2, defect_um=97, stress_ratio=0.05),
    ],
)
def test_the_working_can_be_followed_on_a_calculator(basis):
    working = Working()
    predict(basis, 20, working)
    signs = {"·": "*", "−": "-", "^": "**", "²": "**2", "³": "**3", "⁴": "**4", "⁶": "**6"}
    sums = [parts[-2:] for line in working.lines if len(parts := line.split(" = ")) == 4]
    assert len(sums) > 10
    for filled, result in sums:
        text = re.sub(r"√([\d.]+)", r"√(\1)", filled.translate(str.maketrans(signs)))
        text = re.sub(r"\|(.*)\|", r"abs(\1)", text).replace("√", "sqrt")
        assert eval(text, {"log": math.log10, "sqrt": math.sqrt}) == approx(
            float(result.split()[0]), rel=1e-3
        )


@pytest.mark.parametrize(
    ("said", "message"),
    [
        ({"surface": "ground"}, "nothing to start from"),
        ({"material": "brass"}, "choose from 1020-hr"),
        ({"material": "1020-hr", "hardness_hv": 200}, "only one"),
        ({"material": "1020-hr", "yield_mpa": 200}, "own strengths"),
        ({"material": "6061-t6", "surface": "ground"}, "for steel"),
        ({"tensile_mpa": 600, "hardness_hv": 200}, "only one"),
        ({"tensile_mpa": 87}, "outside 250 to 2500 MPa"),
        ({"tensile_mpa": math.nan}, "outside"),
        ({"tensile_mpa": 600, "yield_mpa": 700}, "above the tensile"),
        ({"tensile_mpa": 600, "surface": ""}, "not a known surface"),
        ({"tensile_mpa": 600, "reliability_percent": 0.99}, "percentage"),
        ({"tensile_mpa": 600, "reliability_percent": 0}, "percentage"),
        ({"tensile_mpa": 600, "temperature_c": 600}, "outside 20 to 540"),
        ({"tensile_mpa": 600, "no_limit": True}, "two points"),
        ({"tensile_mpa": 600, "defect_um": 100}, "needs the hardness"),
        ({"tensile_mpa": 600, "criterion": "gerber"}, "needs a mean"),
        ({"tensile_mpa": 600, "mean_mpa": 600}, "leaves no amplitude"),
        ({"tensile_mpa": 600, "mean_mpa": 100, "criterion": "asme"}, "needs the yield"),
        ({"tensile_mpa": 600, "mean_mpa": 100, "criterion": "morrow"}, "choose from goodman"),
        ({"tensile_mpa": 600, "kt": 0.5}, "Kt is 0.5"),
        ({"tensile_mpa": 600, "kt": 2, "notch_sensitivity": 80}, "outside 0 to 1"),
        ({"tensile_mpa": 600, "kt": 2, "notch_sensitivity": 1, "notch_radius_mm": 1}, "leave it out"),
        ({"tensile_mpa": 600, "kt": 2, **SHOULDER}, "only one"),
        ({"tensile_mpa": 600, "notch": "groove", "notch_radius_mm": 1}, "give both"),
        ({"tensile_mpa": 600, "outer_diameter_mm": 12}, "shoulder or a groove"),
        ({"tensile_mpa": 600, "notch_radius_mm": 1}, "needs the notch"),
        ({"hardness_hv": 45}, "Rockwell"),
        ({"hardness_hv": 600}, "inclusions"),
        ({"hardness_hv": 232.2, "defect_um": DEFECT_UM / 1000}, "micrometres"),  # would give 742.6 MPa
        ({"hardness_hv": 232.2, "defect_um": DEFECT_UM**2}, "square root"),
        ({"hardness_hv": 200, "stress_ratio": 0}, "defect's size"),
        ({"hardness_hv": 200, "defect_um": 99, "stress_ratio": 1}, "stress ratio is 1"),
        ({"hardness_hv": 200, "defect_um": 99, "stress_ratio": 0, "mean_mpa": 9}, "only one"),
        ({"hardness_hv": 200, "defect_um": 99, "load": "torsion"}, "bending or axial"),
        ({"points": WOEHLER[:1]}, "exactly two"),
        ({"points": ((600, 1e7), (320, 1e3))}, "no falling line"),
        ({"points": ((1e3, 600), (1e7, 320))}, "stress first"),
        ({"points": WOEHLER, "surface": "ground"}, "as they are"),
        ({"points": WOEHLER, "tensile_mpa": 800}, "serves only"),
        ({"points": WOEHLER, "mean_mpa": 100}, "needs the tensile"),
        ({"points": WOEHLER, "mean_mpa": 100, "tensile_mpa": 500}, "above the tensile"),
    ],
)
def test_refusals(said, message):
    with pytest.raises(InputError, match=message):
        predict(Basis(**said), 8)

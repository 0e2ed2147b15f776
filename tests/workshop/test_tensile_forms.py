"""Tensile exports and hardness readings as labs keep them. The bar has E 205 GPa and Rm 590 MPa."""

import re
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

EXAMPLES = Path(__file__).parents[1] / "tables" / "examples"
STRAIN, STRESS = np.loadtxt(EXAMPLES / "te-two-bars.csv", delimiter=",", skiprows=1, max_rows=41).T[1:]
TUBE_MM2 = np.pi * (10**2 - 8**2)


def export(path, above, header, *columns):
    rows = (";".join(f"{value:.7g}" for value in row) for row in zip(*columns, strict=True))
    path.write_text("\n".join([*above, header, *rows]), encoding="utf-8")
    return path


def by_force(tmp_path, area_mm2, *above):
    return export(tmp_path / "a.csv", above, "Force (N);Strain (mm/mm)", STRESS * area_mm2, STRAIN)


def constants(found):
    return found["mean"]["modulus_gpa"], found["mean"]["tensile_mpa"]


@pytest.mark.parametrize(
    ("name", "options", "warned"),
    [
        ("flat.csv", "", ""),
        ("not-round.csv", "", ""),
        ("true-stress.csv", "", ""),
        ("unit-row.csv", "--diameter 10 --gauge 80", ""),
        ("by-number.csv", "--column force=1 --column strain=2 --diameter 10", ""),
        ("zwick.csv", "--diameter 6 --gauge 30", "taken for the extensometer"),
    ],
)
def test_an_export_gives_the_bars_constants(ask, name, options, warned):
    found = ask(f"tensile --no-plot {options}", EXAMPLES / f"te-{name}")
    assert constants(found) == approx((205, 590), rel=0.002)
    assert [warned in each for each in found["warnings"]] == [True] * bool(warned)


def test_tabs_a_kink_and_two_bars(ask):
    tabs = ask("tensile --no-plot --diameter 10 --gauge 50", EXAMPLES / "te-tab-split.txt")
    assert constants(tabs) == (None, approx(590, abs=0.1))
    assert "not straight" in ask("tensile --no-plot", EXAMPLES / "te-kink.csv")["warnings"][0]
    both = ask("tensile --no-plot", EXAMPLES / "te-two-bars.csv")["specimens"]
    assert [each["tensile_mpa"] for each in both] == [590, 660]


@pytest.mark.parametrize(
    ("area_mm2", "options", "above"),
    [
        (31.25, "--area 31.25", []),
        (31.25, "--width 12.5 --thickness 2.5", []),
        (TUBE_MM2, "--diameter 20 --thickness 2", []),
        (31.25, "", ["Largura: 12,5 mm  Espessura: 2,5 mm"]),
        (31.25, "", ["Probe;a0;b0", ";mm;mm", "A;2.5;12.5", ""]),
        (0.5 * 0.125 * 25.4**2, "", ["Width;0.5;in", "Thickness;0.125;in"]),
        (TUBE_MM2, "", ["Outer diameter;20;mm", "Wall thickness;2;mm"]),
        (TUBE_MM2, "", ["Diâmetro externo (mm);20", "Diâmetro interno (mm);16"]),
    ],
)
def test_a_section_comes_from_the_options_or_the_file(ask, tmp_path, area_mm2, options, above):
    found = ask(f"tensile --no-plot {options}", by_force(tmp_path, area_mm2, *above))
    assert (constants(found), found["warnings"]) == (approx((205, 590), rel=0.002), [])


def test_a_section_that_is_open_is_asked_for(ask, tmp_path):
    def error(options, *above):
        return ask(f"tensile --no-plot {options}", by_force(tmp_path, 60, *above))["error"]

    assert "may be 15 × 4 mm or 10 mm" in error("", "Diameter;10;mm", "Width;15;mm", "Thickness;4;mm")
    assert "needs the specimen's section" in error("", "Shape;Tube", "Diameter;20;mm")
    assert "a width and a thickness" in error("--width 15")


def test_what_the_file_says_twice_must_agree(ask, tmp_path):
    def warning(options, path):
        (only,) = ask(f"tensile --no-plot {options}", path)["warnings"]
        return only

    assert "also gives 60 mm² (by 'Tensile stress" in warning("--area 62", EXAMPLES / "te-not-round.csv")
    both = export(
        tmp_path / "b.csv", ["Area;62;mm²"], "Load (N);Stress (MPa);Strain", STRESS * 60, STRESS, STRAIN
    )
    assert "also gives 62 mm²" in warning("", both)
    assert "states Rm as 640 MPa" in warning("--area 60", by_force(tmp_path, 60, "Tensile strength;640;MPa"))
    assert "states Re as 200 MPa" in warning("--area 60", by_force(tmp_path, 60, "Rp0.2;200;MPa"))
    assert "states A as 60%" in warning("--area 60", by_force(tmp_path, 60, "Elongation (%);60"))
    tube = by_force(tmp_path, 100 * np.pi, "Diameter (mm);20", "Wanddikte (mm);2")
    assert "the 2 mm after its diameter" in warning("", tube)


@pytest.mark.parametrize(("unit", "factor"), [("µm/m", 1e6), ("µε", 1e6), ("mm/m", 1e3)])
def test_small_units_of_strain_and_decanewtons(ask, tmp_path, unit, factor):
    path = export(tmp_path / "a.csv", [], f"Force (daN);Strain ({unit})", STRESS * 6, STRAIN * factor)
    found = ask("tensile --no-plot --area 60", path)
    assert (constants(found), found["warnings"]) == (approx((205, 590), rel=0.002), [])


def test_a_second_specimen_of_another_size_is_refused(ask, tmp_path):
    first, same, thinner = (
        by_force(tmp_path, 10 * thickness, "Width (mm);10", f"Thickness (mm);{thickness}").read_text()
        for thickness in (3, 3, 2)
    )
    (tmp_path / "a.csv").write_text(f"{first}\n{same}")
    assert len(ask("tensile --no-plot", tmp_path / "a.csv")["specimens"]) == 2
    (tmp_path / "a.csv").write_text(f"{first}\n{thinner}")
    assert "a second table begins" in ask("tensile --no-plot", tmp_path / "a.csv")["error"]


def test_two_stresses_are_asked_about_and_not_taken_for_a_force(ask, tmp_path):
    path = export(
        tmp_path / "a.csv", [], "Strain;Stress 1 (MPa);Stress 2 (MPa)", STRAIN, STRESS, 1.1 * STRESS
    )
    assert "the column of stress may be" in ask("tensile --no-plot", path)["error"]
    assert "is not clear" in ask("tensile --no-plot --column force=2", path)["error"]
    assert constants(ask("tensile --no-plot --column stress=2", path)) == approx((205, 590), rel=0.002)
    assert "a load in N, not a stress" in ask("tensile --column stress=1", by_force(tmp_path, 60))["error"]


@pytest.mark.parametrize("tensile_mpa", [385, 520])
def test_yield_points_are_apart_from_the_tensile_strength(ask, tmp_path, tensile_mpa):
    strain = np.append(np.linspace(0, 400 / 205e3, 60), np.linspace(0.0021, 0.3, 600))
    knots = [0, 400 / 205e3, 0.004, 0.02, 0.2, 0.3], [0, 400, 330, 332, tensile_mpa, 0.85 * tensile_mpa]
    stress = np.interp(strain, *knots) + np.random.default_rng(1).normal(0, 0.3, len(strain))
    mean = ask("tensile --no-plot", export(tmp_path / "a.csv", [], "Strain;Stress (MPa)", strain, stress))[
        "mean"
    ]
    keys = ("upper_yield_mpa", "lower_yield_mpa", "proof_mpa", "tensile_mpa")
    assert [mean[key] for key in keys] == approx(
        [400, 330, 341, tensile_mpa], abs=2
    )  # the offset line meets the drop
    assert ask("tensile --no-plot", EXAMPLES / "te-flat.csv")["mean"]["upper_yield_mpa"] is None


def test_too_long_a_record_is_refused_at_its_limit(ask, tmp_path):
    (tmp_path / "a.csv").write_text("Strain,Stress\n" + "0,0\n" * 1_000_001, encoding="utf-8")
    assert "limit of 1 000 000 rows" in ask("tensile", tmp_path / "a.csv")["error"]


def test_hardness_takes_lists_other_scales_and_a_file(ask, tmp_path):
    assert ask("hardness --load 300 --hv 212 219 215")["indents_hv"] == [212, 219, 215]
    assert len(ask("hardness --hv 212 66.5x63.1 --load 500")["indents_hv"]) == 2
    assert ask("hardness --hrc 40 --hrb 85 --hb 200")["indents_hv"] == approx([392, 165, 210], rel=0.035)
    profile = export(
        tmp_path / "p.csv", [], "Distância (µm);Dureza HV0,3", [50, 150, 200, 250], [887, 654, 570, 521]
    )
    assert ask("hardness --no-plot --profile-file", profile)["case_depth_mm"] == approx(0.220, abs=0.001)


def test_hardnesses_that_were_given_as_diagonals_are_pointed_to_their_option(ask):
    assert "after --hv" in ask("hardness 233 241 237")["error"]
    assert "after --hv" in ask("hardness 233 241 237 --load 500")["warnings"][0]
    assert "differ widely" in ask("hardness --hv 233 241 23.7")["warnings"][0]


def test_a_profile_is_compared_with_what_its_file_states(ask, tmp_path):
    above = ["Limit hardness: 500 HV", "CHD = 0.6 mm"]
    path = export(tmp_path / "p.csv", above, "Depth (mm);HV0.5", [0.1, 0.4, 0.8], [700, 600, 400])
    limit, depth = ask("hardness --no-plot --profile-file", path)["warnings"]
    assert ("limit of 500 HV" in limit, "depth of 0.6 mm" in depth) == (True, True)
    assert ask("hardness --no-plot --limit 500 --profile-file", path)["warnings"] == []


def test_an_empty_column_is_passed_over_or_named(ask, tmp_path):
    path = export(tmp_path / "a.csv", [], "Force (N);Strain;Stress (MPa)", STRESS * 60, STRAIN)
    assert "needs the specimen's section" in ask("tensile --no-plot", path)["error"]
    assert constants(ask("tensile --no-plot --area 60", path)) == approx((205, 590), rel=0.002)
    path = export(tmp_path / "a.csv", [], "Strain;Stress (MPa)", STRAIN)
    assert "'Stress (MPa)' holds no number" in ask("tensile --no-plot", path)["error"]
    path = export(tmp_path / "a.csv", [], "Depth (mm);HV", [0.1, 0.2, 0.3])
    assert "'HV' holds no number" in ask("hardness --no-plot --profile-file", path)["error"]


def test_each_specimen_has_the_size_that_its_own_rows_give(ask, tmp_path):
    areas = np.repeat([25, 30], len(STRAIN))
    header = "Área (mm²);Força (N);Deformação (mm/mm)"
    path = export(tmp_path / "a.csv", [], header, areas, areas * np.tile(STRESS, 2), np.tile(STRAIN, 2))
    found = ask("tensile --no-plot", path)["specimens"]
    assert [each["tensile_mpa"] for each in found] == approx([590, 590], rel=0.002)
    assert "also gives 30 mm²" in " ".join(ask("tensile --no-plot --area 25", path)["warnings"])


@pytest.mark.parametrize(
    "above",
    [
        ["Tubo 20 x 2 mm"],
        ["Diámetro exterior (mm);20", "Diámetro interior (mm);16"],
        ["Diameter (mm);20", "Seinämä (mm);2"],
    ],
)
def test_a_diameter_that_is_given_does_not_make_a_tube_a_bar_in_silence(ask, tmp_path, above):
    path = by_force(tmp_path, TUBE_MM2, *above)
    assert "tube" in " ".join(ask("tensile --no-plot --diameter 20", path)["warnings"])
    found = ask("tensile --no-plot --diameter 20 --thickness 2", path)
    assert constants(found) == approx((205, 590), rel=0.002)


@pytest.mark.parametrize(
    ("above", "header"),
    [
        (["Valores verdadeiros"], "Deformação (mm/mm);Tensão (MPa)"),
        ([], "Strain (mm/mm);σ_t (MPa)"),
        ([], "Strain (mm/mm);Stress todellinen (MPa)"),
    ],
)
def test_the_advice_for_true_values_works(ask, tmp_path, above, header):
    path = export(tmp_path / "a.csv", above, header, np.log1p(STRAIN), STRESS * (1 + STRAIN))
    said = " ".join(ask("tensile --no-plot --column stress=2", path)["warnings"])
    options = [f"--unit={each}" for each in re.findall(r'--unit "([^"]+ true)"', said)]
    found = ask("tensile --no-plot --column stress=2", *options, path)
    assert constants(found) == approx((205, 590), rel=0.002)


def test_beside_a_crosshead_any_length_may_be_the_extensometer(ask, tmp_path):
    stroke = 50 * STRAIN + STRESS / 400
    path = export(
        tmp_path / "a.csv", [], "Force (N);Stroke (mm);Ext.1 (mm)", 60 * STRESS, stroke, 50 * STRAIN
    )
    assert constants(ask("tensile --no-plot --area 60 --gauge 50", path)) == approx((205, 590), rel=0.002)


@pytest.mark.parametrize(
    ("above", "said"),
    [
        ("L0 (mm);25", "also gives 25 mm"),
        ("Força máxima (kN);52", "states Fm"),
        ("Força máxima (kN);35.4", ""),
        ("Geschwindigkeit E-Modul;30;MPa/s", ""),
    ],
)
def test_a_stated_gauge_and_peak_are_compared_and_a_speed_is_not(ask, tmp_path, above, said):
    path = export(tmp_path / "a.csv", [above], "Force (N);Extensometer (mm)", 60 * STRESS, 50 * STRAIN)
    warnings = ask("tensile --no-plot --area 60 --gauge 50", path)["warnings"]
    assert [said in each for each in warnings] == [True] * bool(said)


def test_negative_loads_are_named_as_the_cause(ask, tmp_path):
    path = export(tmp_path / "a.csv", [], "Strain;Stress (MPa)", -STRAIN, -STRESS)
    assert "negative" in ask("tensile --no-plot", path)["error"]


def test_two_profiles_in_a_file_are_named_and_a_rockwell_one_is_asked_about(ask, tmp_path):
    path = export(
        tmp_path / "a.csv", [], "Depth (mm);HV", [0.1, 0.5, 0.9] * 2, [720, 600, 400, 700, 500, 350]
    )
    assert "goes back (line 5)" in " ".join(ask("hardness --no-plot --profile-file", path)["warnings"])
    path = export(tmp_path / "a.csv", [], "Depth (mm);Hardness", [0.1, 0.5, 0.9], [60, 52.3, 40])
    assert "--unit hardness=HRC" in ask("hardness --no-plot --profile-file", path)["error"]
    assert ask("hardness --no-plot --unit hardness=HRC --profile-file", path)["case_depth_mm"] == approx(0.5)

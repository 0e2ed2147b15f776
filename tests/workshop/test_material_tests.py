"""Tensile and hardness tests: real exports, simulated ones of known truth, and what is stored from them."""

import numpy as np
import pytest
from pytest import approx

from nearly import nearly

INDENTS = "hardness --load 500 66.53x63.13 65.22x65.44 65.17x63.82 66.40x64.92 64.09x63.27"
AREA = np.pi * 25  # of 10 mm


def pulled(modulus=200_000, k=1200, n=0.2):
    """Ramberg and Osgood's curve in true terms, then a neck."""
    true_stress = np.linspace(0, k * n**n, 600)
    strain = np.expm1(true_stress / modulus + (true_stress / k) ** (1 / n))
    stress, neck = true_stress / (1 + strain), np.linspace(0, 1, 30)[1:]
    return np.append(strain, strain[-1] + 0.08 * neck), np.append(stress, stress[-1] * (1 - 0.2 * neck**2))


def export(path, header, *columns, mark=".", encoding="utf-8"):
    rows = (
        "\t".join("" if np.isnan(v) else f"{v:.7f}".replace(".", mark) for v in row)
        for row in zip(*columns, strict=True)
    )
    path.write_text(header + "\n" + "\n".join(rows) + "\n", encoding=encoding)
    return path


@pytest.mark.parametrize(
    ("name", "sizes", "expected", "warned"),
    [
        ("42crmos4.csv", "", (203.8, 1132.4, 1198.7), ""),
        ("1016.tsv", "", (196.0, 371.9, 512.1), ""),
        ("1045.csv", "--diameter 10 --gauge 75", (249.6, 763.8, 951.3), "No such metal has a modulus"),
        ("1045_crosshead.csv", "--diameter 10 --gauge 75", (None, None, 949.7), "crosshead"),
    ],
)
def test_a_real_export(name, sizes, expected, warned, ask, shared_data):
    found = ask(f"tensile --no-plot {sizes}", shared_data / f"tensile/tensile_{name}")
    own = found["specimens"][0]
    assert (own["modulus_gpa"], own["proof_mpa"], own["tensile_mpa"]) == nearly(expected, 0.002)
    assert warned in found["warnings"][0] if warned else not found["warnings"]
    if own["proof_mpa"]:
        assert own["ramberg_osgood_k_mpa"] * 0.002 ** own["ramberg_osgood_n"] == approx(expected[1], rel=0.04)
    if name == "42crmos4.csv":  # its lab has 5.21 and 14.60
        assert (own["uniform_elongation_percent"], own["elongation_percent"]) == approx(
            (5.21, 14.6), abs=0.05
        )
        assert (own["hollomon_k_mpa"], own["hollomon_n"]) == approx((1533, 0.0631), rel=0.01)


def test_an_emic_export_with_an_offset_and_noise_gives_its_true_constants(ask, tmp_path):
    strain, stress = pulled()
    noisy = 50 * strain + 0.3 + np.random.default_rng(1).normal(0, 2e-5, len(strain))
    header = "Tempo(s)\tDeformação(mm)\tForça(N)\0"
    path = export(
        tmp_path / "a.txt", header, np.arange(len(strain)), noisy, stress * AREA, mark=",", encoding="latin-1"
    )
    own = ask("tensile --diameter 10 --gauge 50 --final-diameter 7", path)["specimens"][0]
    keys = ("modulus_gpa", "proof_mpa", "ramberg_osgood_k_mpa", "hollomon_n", "reduction_of_area_percent")
    assert [own[key] for key in keys] == approx([200, 345, 1200, 0.2, 51], rel=0.015)
    assert "--diameter" in (error := ask("tensile", path)["error"]) and "--gauge" in error


def test_an_extensometer_that_comes_off_gives_no_elongation(ask, tmp_path):
    strain, stress = pulled()
    path = export(
        tmp_path / "a.csv",
        "Strain (%)\tLoad (kN)",
        np.where(strain < 0.02, 100 * strain, np.nan),
        stress * AREA / 1e3,
    )
    found = ask("tensile --no-plot --diameter 10", path)
    own = found["specimens"][0]
    assert (own["elongation_percent"], own["uniform_elongation_percent"]) == (None, None)
    assert (own["proof_mpa"], own["tensile_mpa"]) == approx((345, stress.max()), rel=0.005)
    assert "came off" in found["warnings"][0]


@pytest.mark.parametrize(
    ("header", "metal", "modulus", "phrase"),
    [
        ("Crosshead (mm)", "", None, "crosshead's travel"),
        ("Extension (mm)", "--metal steel", None, "far too low"),
        ("Extension (mm)", "", 70, "is no steel's"),
    ],
)
def test_a_machines_stretch_that_looks_like_aluminium_is_named(header, metal, modulus, phrase, ask, tmp_path):
    strain, stress = pulled(n=0.08)
    travel = 50 * (strain + stress / 107_700)
    found = ask(
        f"tensile --no-plot --diameter 10 --gauge 50 {metal}",
        export(tmp_path / "a.csv", f"{header}\tForce (N)", travel, stress * AREA),
    )
    assert found["specimens"][0]["modulus_gpa"] == nearly(modulus, 0.02)
    assert phrase in found["warnings"][0]


def test_a_set_has_its_mean_and_scatter(ask, tmp_path):
    paths = [export(tmp_path / f"{k}.csv", "Strain\tStress (MPa)", *pulled(k=k)) for k in (1150, 1200, 1250)]
    strengths = [pulled(k=k)[1].max() for k in (1150, 1200, 1250)]
    found = ask("tensile --no-plot", *paths)
    assert (found["mean"]["tensile_mpa"], found["deviation"]["tensile_mpa"]) == approx(
        (np.mean(strengths), np.std(strengths, ddof=1))
    )


def test_indents_give_the_hardness_with_students_interval(ask):
    found = ask(INDENTS)
    assert found["indents_hv"] == approx([220.6, 217.2, 222.9, 215.1, 228.7], abs=0.1)
    assert found["hv_interval"] == approx([220.9 - 6.56, 220.9 + 6.56], abs=0.05)
    assert (found["hrc"], found["warnings"]) == (
        None,
        ["The diagonals differ by over 5% (indent 1): the surface may be tilted."],
    )
    assert "grams-force" in ask("hardness --load 10 660x630")["error"]


@pytest.mark.parametrize(
    ("hv", "expected"), [(233.2, (222, None, 750)), (370, (352, 37.7, 1190)), (697, (None, 60, None))]
)
def test_a_steels_other_scales(hv, expected, ask):
    found = ask(f"hardness --hv {hv}")
    assert (found["hb"], found["hrc"], found["tensile_mpa"]) == nearly(expected, 0.003)


def test_a_case_depth(ask):
    profile = "hardness --no-plot --profile 0.05@887;0.1@774;0.15@654;0.2@570;0.25@521"
    assert ask(profile)["case_depth_mm"] == approx(0.220, abs=0.001)
    assert "does not fall through 350 HV" in ask(f"{profile} --core 300")["error"]


def test_stored_results_serve_the_plan_and_the_report(ask, cli, tmp_path):
    strain, stress = pulled()
    path, store = (
        export(tmp_path / "a.csv", "Strain\tStress (MPa)", strain, stress),
        "--campaign lab.rotabend",
    )
    ask(f"{INDENTS} {store} --material 1045")
    assert "220.9 HV" in ask(f"plan {store} --diameter 6")["prediction"]["description"]
    ask(f"tensile --no-plot {store} --material 1045", path)
    first, typed = ask(f"plan {store} --diameter 6"), ask(f"plan --diameter 6 --tensile {stress.max():.1f}")
    assert (
        first["prediction"]["fatigue_limit_mpa"]
        == typed["prediction"]["fatigue_limit_mpa"]
        < first["stress_mpa"]
    )
    above = ask(f"plan {store} --diameter 6 --stress 400")
    assert any("above the yield strength of 34" in warning for warning in above["warnings"])
    assert (above["true_stress_mpa"], above["strain_life_cycles"]) == (approx(312, abs=3), None)
    assert (
        ask(f"plan {store} --diameter 6 --stress 400 --strain-life 1000@-0.1@1.1@-0.6")["strain_life_cycles"]
        > 4e4
    )
    assert "true_stress_mpa" not in ask(f"plan {store} --diameter 6 --stress 300")
    rows = "".join(
        f"{s},{n},0,1045\n" for s, n in ((400, 5e4), (380, 9e4), (360, 2e5), (340, 3e5), (320, 9e5))
    )
    (tmp_path / "old.csv").write_text("stress,cycles,runout,material\n" + rows)
    ask(f"import old.csv {store}")
    measured = ask(f"plan {store} --diameter 6 --stress 380")
    assert measured["curve"] != above["curve"]
    assert any("above the proof stress of 1045" in warning for warning in measured["warnings"])
    ask("report lab.rotabend --out r.html")
    assert all(
        each in (tmp_path / "r.html").read_text(encoding="utf-8") for each in ("Proof stress", "220.9 HV")
    )


def test_another_materials_tests_and_the_rules_for_steel_are_not_borrowed(ask, tmp_path):
    path = export(tmp_path / "a.csv", "Strain\tStress (MPa)", *pulled(70_000, 450, 0.1))
    ask("tensile --no-plot --campaign lab.rotabend --material 6061", path)
    assert ask("plan --campaign lab.rotabend --diameter 6 --stress 100")["prediction"] is None
    ask("hardness --hv 230 --campaign lab.rotabend --material 1045")
    assert ask("plan --campaign lab.rotabend --diameter 6 --stress 100")["prediction"] is None
    assert ask("plan --campaign lab.rotabend --diameter 6 --series 1045")["prediction"]


def test_plan_gives_the_true_stress_and_life_above_yield(ask):
    found = ask("plan --diameter 6 --stress 400 --cyclic 210@1200@0,2 --strain-life 1000@-0.1@1.1@-0.6")
    assert (found["true_stress_mpa"], found["strain_life_cycles"]) == approx((312.3, 45_700), rel=0.001)

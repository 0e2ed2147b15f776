"""The rig check, the rig file and predictions, in the made-up language."""

import inspect
import re
import tomllib
from typing import get_args

import pytest

from pseudo_language import bypasses
from rotabend.cli import check, init, plan, table_options
from rotabend.errors import InputError
from rotabend.language.language import Face, Language
from rotabend.language.message import Message, explain
from rotabend.mechanics.fatigue.marin import LOADS, SURFACES
from rotabend.mechanics.fatigue.materials import MATERIALS
from rotabend.mechanics.fatigue.mean_stress import CRITERIA
from rotabend.mechanics.fatigue.notch import NOTCH_NAMES
from rotabend.mechanics.fatigue.prediction import Basis, predict
from rotabend.mechanics.working import Working
from rotabend.rig import loading
from rotabend.rig.check import check_warnings
from rotabend.rig.fields import CHOICE_NAMES
from rotabend.rig.file import load_rig
from rotabend.rig.settings import FIELDS, Rig, parse_rig
from rotabend.support.files import check_target, replacing

SYMBOLS = ("Kfs", "max(", "eFunda")
# What a user types, and so is the same in every language.
RIG_WORDS = (
    *FIELDS,
    "friction",
    "guard",
    "type",
    "true",
    "false",
    "164.4",
    *(f'"{w}"' for w in CHOICE_NAMES),
)
PREDICTION_WORDS = (*MATERIALS, *SURFACES, *LOADS, *NOTCH_NAMES, *CRITERIA)
ODD_RIG = {"loading": {"type": "single-point", "tare_kg": 2.5}, "shaft": {"step_diameter_mm": 12.5}}
SHOULDER = {"notch": "shoulder", "outer_diameter_mm": 12.5, "notch_radius_mm": 0.5}
POINTS = ((600, 1e3), (320.5, 1e7))


def refusal(language, action, *arguments):
    with pytest.raises(InputError) as caught:
        action(*arguments)
    return language.text(explain(caught.value))


@pytest.mark.parametrize(
    ("rig", "mass"),
    [
        ("", "12,5"),
        ('[loading]\ntype = "single-point"\n[shaft]\nstep_diameter_mm = 12.5', "3000"),
        ("[bearings]\nspeed_limit_rpm = 2550", "1"),
    ],
)
def test_check(cli, pseudo, tmp_path, rig, mass):
    (tmp_path / "rig.toml").write_text(rig)
    shown = cli(
        "check", "--explain", "--mass", mass, *(["--rig", tmp_path / "rig.toml"] if rig else [])
    ).stdout
    without_rig_file_lines = re.sub(r"(?m)^  \[.*", "", shown)
    assert "π" in shown
    assert bypasses(without_rig_file_lines, *SYMBOLS, *FIELDS) == []


def test_checks_json_is_english_in_every_language(cli, request):
    english = cli("check", "--mass", 40, "--json").json
    request.getfixturevalue("pseudo")
    assert cli("check", "--mass", 40, "--json").json == english


def test_the_window_names_no_key_in_the_rigs_warnings():
    for warning in check_warnings(parse_rig(ODD_RIG, "test"), 40):
        assert "_" not in Language("en", Face.WINDOW).text(warning)


def test_init(cli, pseudo, tmp_path):
    path = tmp_path / "rig.toml"
    assert bypasses(cli("init", path).stdout, path) == []
    assert bypasses(cli("init", path).stderr, path) == []
    text = path.read_text(encoding="utf-8")
    assert tomllib.loads(text) == Rig().model_dump(exclude={"setup"})
    assert bypasses(" ".join(re.findall(r"(?m)^#.*", text)), *RIG_WORDS, "8.8", "NTC") == []


@pytest.mark.parametrize(
    "text",
    [
        "[loading]\narm_m = 1",
        "[sensor]",
        "[motor]\nq = 1",
        "loading = 3",
        "[loading]\narm_mm = 164,4",
        "[loading]\narm_mm = [",
        '[loading]\narm_mm = "1"',
        "[loading]\narm_mm = 0",
        "[loading]\nmax_kg = 0",
        '[loading]\ntype = "4"',
        "[loading]\nplates_kg = 5",
        f"[loading]\nplates_kg = {[1] * 61}",
        "[sensors]\nguard = 1",
        "[sensors]\nmarks_per_turn = 9",
        "[bolts]\npitch_mm = 5",
        "[shaft]\nfatigue_limit_mpa = 469",
        "#" * 100_001,
        None,
    ],
    ids=lambda text: ascii(text)[:30],
)
def test_a_bad_rig_file(pseudo, tmp_path, text):
    path = tmp_path / "rig.toml"
    if text:
        path.write_text(text)
    assert bypasses(refusal(pseudo, load_rig, path), path, *RIG_WORDS, "sensor", "[5, 2, 0.5]") == []
    assert "`rotabend" not in refusal(Language("en", Face.WINDOW), load_rig, path)


def test_a_file_that_cannot_be_written(pseudo, tmp_path):
    campaign, table = tmp_path / "c", tmp_path / "t"
    campaign.write_bytes(b"SQLite format 3\0")
    table.touch()
    said = [refusal(pseudo, check_target, path, [table]) for path in (campaign, table, tmp_path)]
    said.append(refusal(pseudo, check_target, tmp_path / "c-wal"))
    said.append(refusal(pseudo, replacing(table / "x").__enter__))
    assert bypasses(" ".join(said), tmp_path, "-wal") == []


def test_the_stress_and_its_refusals(pseudo):
    rig, work = Rig().loading, Working()
    loading.explained_stress_mpa(rig, 6.5, 2.5, work)
    loading.explained_mass_kg(rig, 6.5, 250.5, work)
    loading.stress_uncertainty_mpa(rig, 6.5, 2.5, work)
    said = [refusal(pseudo, loading.stress_mpa, rig, *given) for given in ((0.25, 1), (6, 30.5), (6, -0.5))]
    assert bypasses(" ".join([*said, *map(pseudo.text, work.lines)])) == []


def test_a_decimal_comma_makes_semicolons_of_a_formulas_commas(pseudo):
    work = Working()
    work.step("f", "min(0.9, {x})", 0.9, x=-1.5)
    assert work.lines == ["f = min(0.9, x) = min(0.9, (-1.5)) = 0.9"]
    assert pseudo.text(work.lines[0]) == "f = min(0,9; x) = min(0,9; (-1,5)) = 0,9"


@pytest.mark.parametrize(
    "said",
    [
        *({"material": material} for material in MATERIALS),
        *({"tensile_mpa": 1500.5, "surface": surface} for surface in SURFACES),
        {
            "material": "1045-cd",
            **SHOULDER,
            "mean_mpa": 150.5,
            "temperature_c": 200,
            "reliability_percent": 99.9,
        },
        {"material": "4140-qt", "load": "torsion", "kt": 1.5, "mean_mpa": 40.5, "criterion": "asme"},
        {"material": "1020-hr", "load": "axial", "mean_mpa": -150.5},
        {"hardness_hv": 232.5},
        {"hardness_hv": 232.5, "defect_um": 97.5, "stress_ratio": 0.05},
        {"points": POINTS, "no_limit": True},
    ],
    ids=str,
)
def test_a_prediction(pseudo, said):
    work = Working()
    curve = predict(Basis(**said), 8.5, work)
    texts = [
        *work.lines,
        *curve.warnings,
        *(text for fact in curve.facts() for text in (fact.label, fact.text)),
    ]
    texts += [warning for stress in (10, 200, 2000) for warning in curve.warnings_at(stress)]
    assert bypasses(" ".join(map(pseudo.text, texts)), *SYMBOLS) == []


@pytest.mark.parametrize(
    "said",
    [
        {},
        {"material": "?"},
        {"tensile_mpa": 87.5},
        {"tensile_mpa": 600, "yield_mpa": 700.5},
        *({"tensile_mpa": 600, key: "?"} for key in ("surface", "load")),
        {"tensile_mpa": 600, "reliability_percent": 0.99},
        {"tensile_mpa": 600, "temperature_c": 600.5},
        {"tensile_mpa": 600, "mean_mpa": 600.5},
        {"tensile_mpa": 600, "mean_mpa": 100, "criterion": "asme"},
        {"tensile_mpa": 600, "mean_mpa": 100, "criterion": "?"},
        {"tensile_mpa": 600, "kt": 0.5},
        {"tensile_mpa": 300, **SHOULDER},
        {"tensile_mpa": 600, **SHOULDER, "notch": "?"},
        {"tensile_mpa": 600, **SHOULDER, "outer_diameter_mm": 90.5},
        {"tensile_mpa": 600, **SHOULDER, "notch_radius_mm": 0.001},
        {"hardness_hv": 45.5},
        {"hardness_hv": 600},
        {"hardness_hv": 200, "defect_um": 0.5},
        {"points": ((1e4, 600), (1e7, 320))},
        {"points": ((600, 1), (320, 1e7))},
    ],
    ids=str,
)
def test_a_refused_prediction(pseudo, said):
    assert bypasses(refusal(pseudo, lambda: predict(Basis(**said), 8.5)), *PREDICTION_WORDS) == []


@pytest.mark.parametrize("function", [check.check, init.init, plan.plan, table_options._reading])
def test_an_options_help_is_a_message(function):
    for name, parameter in inspect.signature(function).parameters.items():
        if name not in ("rig_file", "explain", "as_json", "yes"):  # shared with other commands
            assert isinstance(get_args(parameter.annotation)[1].help, Message), name

"""Kt against converged values from another mesh, and against closed forms."""

import math
import random

import pytest
from pytest import approx

from rotabend.mechanics.notch.elements import concentration
from rotabend.mechanics.notch.shape import Notch
from rotabend.rig.chuck_step import KNOWN_KT


@pytest.mark.parametrize(
    ("shape", "sizes", "expected"),
    [
        ("shoulder", (25, 11, 1), (1.886, 2.335, 1.424)),
        ("shoulder", (25, 11, 3), (1.371, 1.596, 1.177)),
        ("shoulder", (30, 20, 0.3), (3.596, 4.274, 2.279)),
        ("shoulder", (15, 10, 0.5), (2.272, 2.692, 1.616)),
        ("groove", (10, 8, 1), (1.859, 2.193, 1.435)),
        ("hourglass", (12, 6, 30), (1.029, 1.043, 1.016)),
        ("shoulder", (12, 6, 18), (1.039, 1.059, 1.019)),
    ],
)
def test_it_gives_the_converged_values(shape, sizes, expected):
    found = concentration(Notch(shape, *sizes))
    assert tuple(found.kt.values()) == approx(expected, rel=0.002)
    assert 0 < found.change < 0.005


def test_a_tiny_semicircular_groove_is_one_in_a_half_space():
    kt = concentration(Notch("groove", 100.2, 100, 0.1)).kt
    assert (kt["axial"], kt["torsion"]) == approx((3.065, 2), rel=0.01)  # Ling's, and the exact one in shear


def test_a_deep_groove_in_torsion_is_neubers_hyperbola():
    root = math.sqrt(5 / 2 + 1)
    assert concentration(Notch("groove", 80, 10, 2)).kt["torsion"] == approx(
        3 * (1 + root) ** 2 / (4 * (1 + 2 * root)), rel=0.03
    )


@pytest.mark.slow
def test_any_shape_in_range_is_meshed_and_converges():
    pick = random.Random(16)
    for shape in ("shoulder", "groove") * 6:
        found = concentration(Notch(shape, 1 + 10 ** pick.uniform(-2.9, 0.5), 1, 10 ** pick.uniform(-3, 1.5)))
        assert found.change < 0.01
        assert 0.999 < found.kt["torsion"] <= found.kt["axial"]


@pytest.mark.parametrize("sizes", KNOWN_KT)
def test_the_reference_steps_factors_are_those_of_the_mesh(sizes):
    kt = concentration(Notch("shoulder", *sizes)).kt
    assert KNOWN_KT[sizes] == approx((kt["bending"], kt["torsion"]), abs=0.001)


def test_the_command_saves_a_picture_and_refuses_with_the_range(ask, tmp_path):
    found = ask("notch --shape groove --major 10 --minor 8 --radius 1,0")
    assert (found["kt_bending"], found["kt_axial"], found["kt_torsion"]) == approx(
        (1.859, 2.193, 1.435), 0.002
    )
    assert (tmp_path / "notch.png").stat().st_size > 20_000
    assert "outside 1.001 to 10" in ask("notch --shape groove --major 8 --minor 10 --radius 1")["error"]


def test_plan_uses_the_true_factor(ask):
    found = ask("plan --diameter 20 --tensile 700 --notch shoulder --outer-diameter 30 --notch-radius 0.3")
    assert found["prediction"]["notch"]["kt"] == approx(3.596, rel=0.002)


def test_check_works_out_the_step_and_keeps_a_given_factor(ask, tmp_path):
    found = ask("check")
    assert (found["lasting_mass_kg"], found["larger_fillet"]["radius_mm"]) == (13.91, 3)
    assert found["larger_fillet"]["lasting_mass_kg"] == ask("check --fillet 3")["lasting_mass_kg"]
    assert found["larger_fillet"]["lasting_mass_kg"] == approx(17.39, abs=0.03)
    (tmp_path / "rig.toml").write_text("[shaft]\nstep_radius_mm = 0.5\n")
    assert ask("check --rig rig.toml")["lasting_mass_kg"] < 12
    (tmp_path / "rig.toml").write_text("[shaft]\nstep_kf = 1.552\nstep_kfs = 1.36\n")
    own = ask("check --rig rig.toml")
    assert own["lasting_mass_kg"] == 14.44
    assert any("fillet give 1.611" in warning for warning in own["warnings"])

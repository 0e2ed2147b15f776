import re

import pytest
from pytest import approx

from refusals import refusal


def test_it_finds_the_chuck_step_and_still_exits_0(cli):
    done = cli("check", "--json")
    assert done.status == 0
    assert [check for check in done.json["checks"] if not check["ok"]] == [
        {"part": "chuck step", "safety_factor": approx(0.464, abs=0.005), "ok": False}
    ]
    assert (done.json["weakest_part"], done.json["lasting_mass_kg"]) == ("chuck step", 13.91)
    assert done.json["bearing_life_h"] == approx((14_000 / 294.2) ** 3 / 0.207, rel=1e-4)
    assert "bolts.torque_nm" in done.json["assumed"]


def test_it_reads_the_rig_file_and_checks_its_heaviest_load(cli, tmp_path):
    (tmp_path / "rig.toml").write_text(
        "[loading]\nmax_kg = 20\n[shaft]\nstep_diameter_mm = 16\nstep_kf = 1.8"
    )
    result = cli("check", "--rig", tmp_path / "rig.toml", "--json").json
    assert (result["mass_kg"], result["warnings"]) == (20, [])
    assert all(check["ok"] for check in result["checks"])


def test_a_failing_factor_is_not_rounded_up_to_1(cli):
    assert re.search(r"chuck step +0\.99 +FAILS", cli("check", "--mass", "13,93").stdout)


def test_a_load_past_the_rigs_limit_is_checked_with_a_warning(cli):
    assert "max_kg, which is 30 kg" in cli("check", "--mass", 40).stdout


def test_explain_puts_the_numbers_in(cli):
    line = "M = W·a/2 = 294.2·164.4/2 = 24183 N·mm"
    assert line in cli("check", "--explain").stdout
    assert line not in cli("check").stdout


@pytest.mark.parametrize("mass", ["-1", "0", "1e-300", "1e9", "nan", "30kg"])
def test_a_bad_mass_is_refused(cli, tmp_path, mass):
    assert re.search("weights hung|not a number", refusal(cli, tmp_path, "check", "--mass", mass))

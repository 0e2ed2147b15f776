import math

import pytest

from campaigns import add_run
from refusals import refusal

LINE = ("--point", "600@1e3", "--point", "320@1e7")
KN = 1000 / 9.80665  # in kg


@pytest.fixture
def plan(cli, tmp_path):
    """Keywords are the keys of the rig file's [loading]."""

    def run(*arguments, rpm=3450, **loading):
        rig = tmp_path / "rig.toml"
        keys = "".join(f"{key} = {value!r}\n" for key, value in ({"arm_mm": 164.4} | loading).items())
        rig.write_text(f"[motor]\nrated_rpm = {rpm}\n[loading]\n{keys}")
        done = cli("plan", "--rig", rig, *arguments, "--json")
        assert done.status == 0, done.stderr
        return done.json | {"text": done.stderr}

    return run


@pytest.fixture
def shaft(plan):
    """A load in the middle of a 1 m span is four-point bending with arms of 500 mm."""
    return lambda *more: plan("--diameter", 50, *LINE, *more, rpm=2000, arm_mm=500, max_kg=3000)


@pytest.fixture
def campaign(tmp_path):
    """Failures about the line N = 1e5·(400/S)^10, on an arm of 150 mm."""
    path = tmp_path / "steel.campaign"
    for i, (stress, scatter) in enumerate([(400, 1.1), (400, 1 / 1.1), (360, 1.1), (360, 1 / 1.1)]):
        add_run(
            path, f"A{i}", cycles=round(1e5 * (400 / stress) ** 10 * scatter), stress_mpa=stress, series="A"
        )
    return path


def test_the_woehler_line_of_massaroppi_and_lirani(shaft):
    found = shaft("--mass", 20 * KN)
    assert found["stress_mpa"] == pytest.approx(407.4, abs=0.05)
    assert found["cycles"] == pytest.approx(290_300, rel=1e-3)
    assert found["hours"] == pytest.approx(2.42, abs=0.005)
    endless = shaft("--stress", 320, "--runout", 0)
    assert endless["mass_kg"] / KN == pytest.approx(15.71, abs=0.005)
    assert (endless["cycles"], endless["hours"], endless["curve"]) == (None, None, "prediction")


def test_miners_rule_of_massaroppi_and_lirani(shaft):
    found = shaft("--block", f"{16 * KN}kg@50h", "--mass", 17 * KN, "--explain")
    assert found["damage"] == pytest.approx(0.786, abs=5e-4)
    assert found["remaining_cycles"] == pytest.approx(672_400, rel=1e-3)
    assert any(line.startswith("D1 = n/N = 6e+06/7.63") for line in found["working"])


def test_damage_adds_up_and_nothing_is_left_past_one(shaft):
    found = shaft("--block", "600@700", "--block", "300@1e7", "--block", "600@500")
    assert (found["damage"], found["remaining_cycles"]) == (pytest.approx(1.2), 0)
    assert "no damage below the fatigue limit" in found["text"]


@pytest.mark.parametrize(("kind", "share"), [("four-point", 16), ("single-point", 32), ("two-point", 32)])
def test_mass_to_stress_and_back(plan, kind, share):
    stress = share * 5.5 * 9.80665 * 100 / (math.pi * 6**3)
    rig = {"type": kind, "arm_mm": 100, "tare_kg": 0.5}
    assert plan("--diameter", 6, "--mass", 5, **rig)["stress_mpa"] == pytest.approx(stress)
    assert plan("--diameter", 6, "--stress", stress, **rig)["mass_kg"] == pytest.approx(5)


def test_the_uncertainty_counts_the_diameter_three_times(plan):
    errors = {"diameter_uncertainty_mm": 0.06, "arm_uncertainty_mm": 4, "mass_uncertainty_kg": 0.6}
    found = plan("--diameter", 6, "--mass", 4, arm_mm=100, tare_kg=1, **errors)
    assert found["stress_uncertainty_mpa"] / found["stress_mpa"] == pytest.approx(0.13)  # 3, 4 and 12%


def test_the_stack_and_the_stress_that_it_gives(plan):
    found = plan("--diameter", 6, "--stress", 300, plates_kg=[5, 2, 2, 0.5])
    assert found["stack"]["plates_kg"] == [5, 2, 0.5]
    assert found["stack"]["stress_mpa"] == pytest.approx(300 * 7.5 / found["mass_kg"])
    assert found["warnings"] == ["The nearest stack of plates gives 285.1 MPa, 5% less than 300.0."]


@pytest.mark.parametrize(
    ("arguments", "warning"),
    [
        (("--diameter", 6, "--stress", 460, "--tensile", 600, "--yield", 450), "above the yield strength"),
        (("--diameter", 12, "--stress", 400), "over the rig's limit of 30 kg"),
        (("--diameter", 12, "--mass", 31), "over the rig's limit of 30 kg"),
        (("--diameter", 14, "--mass", 5), "outside the chucks' range"),
        (("--diameter", 1, "--mass", 0.01), "outside the chucks' range"),
        (("--diameter", 9.5, "--mass", 25), "bears for ever"),
        (("--diameter", 2, "--mass", 10), "check the units"),
        (("--diameter", 6, "--mass", 5, "--tensile", 600, "--mean-stress", 100), "fully reversed"),
    ],
)
def test_it_warns_and_still_answers(plan, arguments, warning):
    assert warning in " ".join(plan(*arguments)["warnings"])


def test_an_ordinary_load_has_no_warning_once_the_arm_is_measured(cli, plan):
    assert plan("--diameter", 6, "--mass", 8)["warnings"] == []
    assert "arm is assumed" in cli("plan", "--diameter", "6,0", "--mass", 8).stdout


def test_the_table_ends_at_the_limit_and_marks_what_is_too_much(plan):
    rows = plan("--diameter", 6, "--table", "--tensile", 600, "--yield", 450)["table"]
    assert [row["mass_kg"] for row in rows] == list(range(1, 31))
    assert all(("above yield" in row["notes"]) == (row["stress_mpa"] > 450) for row in rows)
    assert (rows[0]["notes"], rows[-1]["notes"]) == ([], ["above yield", "wears the rig"])
    stacks = plan("--diameter", 6, "--table", plates_kg=[20, 20, 5])["table"]
    assert [row["mass_kg"] for row in stacks] == [5, 20, 25]


@pytest.mark.parametrize("specimens", [2, 3, 5, 8, 14])
def test_the_ladder_spends_every_specimen_on_the_slope(plan, specimens):
    found = plan("--diameter", 6, "--specimens", specimens, *LINE)
    rungs = found["ladder"]
    assert sum(rung["specimens"] for rung in rungs) == specimens
    assert (rungs[0]["cycles"], rungs[-1]["cycles"]) == pytest.approx((5e4, 2e6))
    turns = sum(rung["specimens"] * rung["cycles"] for rung in rungs)
    assert found["total_hours"] == pytest.approx(turns / 57.5 / 3600)


def test_the_ladder_keeps_under_yield_and_to_what_can_be_hung(plan):
    assert (
        400 < plan("--diameter", 6, "--specimens", 6, *LINE, "--yield", 420)["ladder"][0]["stress_mpa"] < 420
    )
    found = plan("--diameter", 6, "--specimens", 10, *LINE, plates_kg=[5, 5, 1])
    assert [(rung["specimens"], rung["mass_kg"]) for rung in found["ladder"]] == [(4, 11), (6, 10)]
    assert "only 2 of the 5 levels" in found["text"]


def test_the_next_load_uses_the_campaigns_rig_diameter_and_curve(cli, campaign):
    found = cli("plan", "--campaign", campaign, "--json").json
    assert (found["rule"], found["curve"], found["series"]) == ("lower", "measured", "A")
    assert found["stress_mpa"] == pytest.approx(324)
    assert found["mass_kg"] == pytest.approx(324 * math.pi * 6.35**3 / (16 * 9.80665 * 150))
    assert found["cycles"] == pytest.approx(1e5 * (400 / 324) ** 10, rel=0.01)
    assert "extrapolation" in " ".join(found["warnings"])


def test_one_simulated_result_gives_a_next_load_but_no_life(cli, tmp_path):
    done = cli("plan", "--campaign", add_run(tmp_path / "one.campaign", simulated=True), "--json")
    assert (done.json["rule"], done.json["cycles"]) == ("lower", None)
    assert "SIMULATED" in done.stderr


def test_a_specimens_damage_by_either_curve(cli, campaign):
    add_run(campaign, "B", "stopped", 30_000, stress_mpa=400, series="A")
    add_run(campaign, "B", "stopped", 130_000, stress_mpa=360, block=2, before=30_000)
    found = cli("plan", "--campaign", campaign, "--specimen", "b", "--json").json
    life = 1e5 / 0.9**10
    assert (found["curve"], found["damage"]) == ("measured", pytest.approx(0.3 + 1e5 / life, rel=1e-3))
    assert found["remaining_cycles"] == pytest.approx(0.7 * life - 1e5, rel=1e-3)
    assert (
        cli("plan", "--campaign", campaign, "--specimen", "B", *LINE, "--json").json["curve"] == "prediction"
    )
    broken = cli("plan", "--campaign", campaign, "--specimen", "A1", "--json").json
    assert (broken["damage"], broken["remaining_cycles"]) == (pytest.approx(1 / 1.1, rel=1e-3), 0)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--diameter 6", "Say what to plan"),
        ("--mass 5", "--diameter"),
        ("--diameter 0.006 --mass 5", "in millimetres"),
        ("--diameter 6 --mass 5 --stress 300", "do not go together"),
        ("--diameter 6 --mass 5 --table", "do not go together"),
        ("--diameter 6 --mass 0", "cannot be right"),
        ("--diameter 6 --mass 1e300", "cannot be right"),
        ("--diameter 6 --stress -300", "in megapascals"),
        ("--diameter 6 --stress 3e8", "in megapascals"),
        ("--diameter 6 --mass 5 --runout 1e12", "cannot be a run-out"),
        ("--diameter 6 --specimens 8", "needs an S-N curve"),
        ("--diameter 6 --specimens 0 --tensile 600", "give 2 to 200"),
        ("--diameter 13 --specimens 8 --tensile 900", "thinner specimen"),
        ("--diameter 6 --block 300 --tensile 600", "as in 326@6e6"),
        ("--diameter 6 --block 300@-2h --tensile 600", "from zero up"),
        ("--specimen A1", "add --campaign"),
        ("--campaign steel.campaign --series Z", "choose among 'A'"),
        ("--campaign steel.campaign --specimen Z", "Z"),
        ("--campaign absent.campaign", "absent.campaign"),
    ],
)
def test_bad_input_is_refused(cli, tmp_path, monkeypatch, request, arguments, message):
    if "steel" in arguments:
        request.getfixturevalue("campaign")
    monkeypatch.chdir(tmp_path)
    assert message in refusal(cli, tmp_path, "plan", *arguments.split())


@pytest.mark.parametrize(("stress", "warned"), [(590, False), (610, True)])
def test_a_stress_above_the_tensile_strength_is_warned_of(plan, stress, warned):
    assert (
        "tensile strength of 600 MPa:" in plan("--diameter", 6, "--tensile", 600, "--stress", stress)["text"]
    ) == warned


def test_imported_results_keep_their_runout(plan, cli, tmp_path):
    (tmp_path / "past.csv").write_text("stress,cycles\n300,400000\n290,>2000000\n300,700000\n")
    assert cli("import", tmp_path / "past.csv", "--campaign", tmp_path / "past.db").status == 0
    assert plan("--campaign", tmp_path / "past.db", "--diameter", 6)["runout_hours"] == pytest.approx(
        2e6 / 3450 / 60
    )

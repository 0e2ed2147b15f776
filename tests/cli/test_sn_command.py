from importlib.resources import files

import pytest

from refusals import refusal

STEEL = files("rotabend") / "examples" / "16MnCr5.csv"


@pytest.fixture
def run(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *options: cli("sn", STEEL, *options)


def test_prints_the_curve_and_saves_its_plot(run, tmp_path):
    text = run("--model", "least-squares", "--at", "500").stdout
    assert "median life 237 000 cycles" in text
    assert "log10 N = 49.5988 - 16.3853 log10 S" in text
    assert "S·N^0.0589 = 1042" in text
    assert (tmp_path / "16MnCr5-sn.png").read_bytes().startswith(b"\x89PNG")


def test_json_holds_the_fixed_keys(run, tmp_path):
    result = run("--model", "lognormal", "--json", "--yes", "--no-plot", "--at", "500,0").json
    expected = {
        "model": "lognormal",
        "specimens": 11,
        "runouts": 2,
        "intercept": pytest.approx(49.5996, abs=1e-4),
        "slope": pytest.approx(-16.3856, abs=1e-4),
        "sigma": pytest.approx(0.2134, abs=1e-4),
        "slope_interval": pytest.approx([-19.2, -13.6], abs=0.3),
        "fatigue_limit_mpa": None,
        "median_cycles": pytest.approx(10**49.5996 * 500**-16.3856, rel=1e-3),
        "design_cycles": pytest.approx(51_200, rel=0.06),  # least squares' exact bound
    }
    misfit, short_lives = result["warnings"]
    assert "do not follow a straight line" in misfit
    assert "2 specimens lasted under 1 000 cycles" in short_lives
    assert {key: result[key] for key in expected} == expected
    assert not list(tmp_path.iterdir())


def test_lives_are_null_without_a_stress_and_doubted_outside_the_failures(run):
    result = run("--json", "--no-plot").json
    assert (result["median_cycles"], result["design_cycles"]) == (None, None)
    assert "extrapolation" in run("--no-plot", "--at", "340").stdout


@pytest.mark.parametrize(
    ("options", "phrase"),
    [
        ("--at 0", "above zero"),
        ("--at nan", "not a number"),
        ("--model cubic", "choose one of"),
        ("--plot curve.txt", ".png, .svg or .pdf"),
        ("--plot curve.png --no-plot", "only one"),
        ("--series A", "no series 'A'"),
        ("--survival 100", "from 50 to 99.9"),
        ("--life 0", "above zero"),
    ],
)
def test_bad_options_write_nothing(cli, tmp_path, monkeypatch, options, phrase):
    monkeypatch.chdir(tmp_path)
    assert phrase in refusal(cli, tmp_path, "sn", STEEL, *options.split())


def test_strength_at_a_life_undoes_life_at_a_stress_for_any_design_shares(run):
    shares = ("--model", "lognormal", "--survival", "99", "--confidence", "0,75", "--no-plot", "--json")
    lives = run("--at", 500, *shares).json
    assert (lives["survival"], lives["confidence"]) == (0.99, 0.75)
    assert run("--life", round(lives["design_cycles"]), *shares).json["design_strength_mpa"] == pytest.approx(
        500
    )
    assert run("--life", round(lives["median_cycles"]), *shares).json["median_strength_mpa"] == pytest.approx(
        500
    )


@pytest.mark.parametrize(("longer", "differ"), [(1.05, False), (20, True)])
@pytest.mark.slow
def test_two_files_are_two_series_on_one_plot_with_a_test(cli, tmp_path, longer, differ):
    lives = [(500, 3.1e4), (500, 5e4), (450, 1.4e5), (450, 0.9e5), (400, 2.6e5), (400, 4.5e5), (350, 1.2e6)]
    for name, factor in (("turned", 1), ("_polished $", longer)):
        rows = "".join(f"{stress},{cycles * factor:.0f},0\n" for stress, cycles in lives)
        (tmp_path / f"{name}.csv").write_text(f"stress,cycles,runout\n{rows}")
    plot = tmp_path / "both.svg"
    result = cli("sn", tmp_path / "turned.csv", tmp_path / "_polished $.csv", "--plot", plot, "--json").json
    assert [series["curve"]["specimens"] for series in result["series"]] == [7, 7]
    assert result["comparison"]["differ"] is differ
    assert "_polished $" in plot.read_text()


def test_a_prediction_is_drawn_over_the_curve_and_marked(run, tmp_path):
    result = run("--tensile", 900, "--diameter", 6, "--plot", "both.svg", "--json").json
    assert result["prediction"]["fatigue_limit_mpa"] == pytest.approx(0.504 * 900, rel=0.03)
    assert "PREDICTION" in (tmp_path / "both.svg").read_text()
    assert "--diameter" in run("--tensile", 900).stderr


def test_a_plot_never_replaces_its_own_table(cli, tmp_path):
    table = tmp_path / "table.svg"
    table.write_bytes(STEEL.read_bytes())
    assert "will not be overwritten" in refusal(cli, tmp_path, "sn", table, "--plot", table)

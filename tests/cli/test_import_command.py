"""`rotabend import`, and reading back what `rotabend export` wrote."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

from campaigns import abandon, add_run, sn_points
from refusals import refusal
from rotabend.campaign.store import Campaign
from rotabend.campaign.thermal_log import thermal_log
from rotabend.tables.logs import read_thermal_table
from rotabend.tables.read import read_sn_table

NAMED = "CP;Tensão (MPa);Ciclos;Rompeu;Diâmetro (mm)\nP1;401,86;1.100.000;não;6,350\nP2;482,23;355.341;sim;\n"
UNNAMED = "stress,cycles,runout\n401.86,1100000,1\n482.23,355341,0\n"


def importing(folder, text, name="past.csv"):
    (folder / name).write_text(text, encoding="utf-8")
    return "import", folder / name, "--campaign", folder / "lab.db"


@pytest.fixture
def campaign(tmp_path):
    path = tmp_path / "recorded.db"
    add_run(path, "=A1", notes=' a;=b,"-c\r\n+d ', material="'@steel", operator="João", missed=None)
    add_run(path, "# 2", "runout", 10**7, stress_mpa=301.125, series="B")
    add_run(path, "Total", cycles=1234, stress_mpa=1000 / 3, missed=500)
    for outcome in ("stopped", "interrupted", "suspected_break", "invalid", None):
        add_run(path, f"is {outcome}", outcome, 7000)
    add_run(path, "empty", "interrupted", 0, temperatures=(None,))
    add_run(path, "sim", simulated=True)
    add_run(path, "again", "runout", 6000, stress_mpa=300.5)
    add_run(path, "again", "failure", 9500, stress_mpa=450, block=2, before=6000)
    add_run(path, "steps", "stopped", 5000, stress_mpa=300)
    add_run(path, "steps", "failure", 9000, stress_mpa=450, block=2, before=5000)
    abandon(path)
    return path


def test_past_results_become_specimens(cli, tmp_path):
    assert cli(*importing(tmp_path, NAMED)).status == 0
    shown = cli("show", tmp_path / "lab.db", "--json").json["specimens"]
    keys = ("specimen", "stress_mpa", "cycles", "outcome", "diameter_mm")
    assert [[row[key] for key in keys] for row in shown] == [
        ["P1", 401.86, 1100000, "runout", 6.35],
        ["P2", 482.23, 355341, "failure", None],
    ]
    assert shown[0]["history"][0]["by"] == "import"


@pytest.mark.parametrize(
    ("first", "second", "name"),
    [
        (NAMED, NAMED.replace("P1", "new").replace("P2", "p2"), "past.csv"),
        (UNNAMED, UNNAMED, "past.csv"),
        (UNNAMED, UNNAMED + "500,9000,0\n", "renamed.csv"),
        (NAMED, UNNAMED, "other.csv"),
    ],
)
def test_nothing_is_imported_twice(cli, tmp_path, first, second, name):
    cli(*importing(tmp_path, first))
    assert "nothing was imported" in refusal(cli, tmp_path, *importing(tmp_path, second, name))


@pytest.mark.parametrize("row", ["P3;500;;sim", "p2;500;1000;sim", "P3;500;1e12;sim", "P\a;500;1000;sim"])
def test_one_bad_row_imports_nothing(cli, tmp_path, row):
    refusal(cli, tmp_path, *importing(tmp_path, NAMED + row))


def test_the_options_reach_the_reader(cli, tmp_path):
    command = importing(tmp_path, "level,cycles,status\n60,45.836,0\n")
    flags = ["--column", "stress=level", "--unit", "stress=ksi", "--runouts", "0", "--decimal", "comma"]
    (row,) = cli(*command, *flags, "--json").json["specimens"]
    assert (row["stress_mpa"], row["cycles"], row["outcome"]) == (pytest.approx(413.6854), 45836, "runout")


@pytest.mark.parametrize("flags", [(), ("--decimal-comma",)])
@pytest.mark.parametrize("alone", [False, True])
def test_export_import_export_changes_nothing(cli, tmp_path, campaign, flags, alone):
    with Campaign(campaign) as opened:
        broken = next(run.specimen.id for run in opened.runs() if run.outcome == "failure")
    assert cli("review", campaign, "fracture", "--specimen", broken, "--position", "shoulder").status == 0
    cli("export", campaign, "--out", tmp_path / "first", *flags)
    source = tmp_path / "first" / "specimens.csv"
    source = shutil.copy(source, tmp_path / "alone.csv") if alone else source
    copy = tmp_path / "copy.db"
    assert cli("import", source, "--campaign", copy).status == 0
    cli("export", copy, "--out", tmp_path / "second", *flags)
    assert (tmp_path / "second" / "specimens.csv").read_bytes() == source.read_bytes()
    assert sn_points(copy) == sn_points(campaign)
    with Campaign(campaign) as before, Campaign(copy) as after:
        assert [run.specimen for run in after.runs()] == [run.specimen for run in before.runs()]
    # Without blocks.csv, the cycles at the last load are not known.
    assert ("steps" in sn_points(copy, multi_load=True).specimens) != alone


@pytest.mark.parametrize("flags", [(), ("--decimal-comma",)])
def test_an_export_gives_the_points_of_its_campaign(cli, tmp_path, campaign, flags):
    cli("export", campaign, "--out", tmp_path, *flags)
    for multi_load in (False, True):
        table = read_sn_table(tmp_path / "specimens.csv", multi_load=multi_load)
        assert replace(table, how_read="") == sn_points(campaign, multi_load=multi_load)
    for specimen in ("Total", "sim"):
        log = read_thermal_table(next(tmp_path.glob(f"log-*-{specimen}.csv")))
        for name in ("time_min", "temperature_c", "ambient_c", "motor_on", "simulated"):
            np.testing.assert_allclose(getattr(log, name), getattr(thermal_log(campaign, specimen), name))

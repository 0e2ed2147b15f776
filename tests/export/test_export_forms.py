"""The workbook and pyLife's table, reading every form back, and what an export leaves in its folder."""

import os
import random
import time
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from campaigns import START_S, abandon, add_run, execute
from refusals import contents, refusal
from rotabend.campaign.importing import import_runs
from rotabend.campaign.records import Specimen
from rotabend.campaign.store import Campaign
from rotabend.campaign.thermal_log import thermal_log
from rotabend.errors import InputError
from rotabend.export import rows as export_rows
from rotabend.export import text as export_text
from rotabend.export import workbook as export_workbook
from rotabend.export.folder import export_campaign
from rotabend.language.language import ENGLISH
from rotabend.tables.logs import read_thermal_table
from rotabend.tables.options import AS_WRITTEN
from rotabend.tables.read import read_sn_table
from rotabend.tables.results import PAST_RESULTS, read_results
from rotabend.tables.runs import runs_of

IDS = [
    "1-2",
    "007",
    "1E5",
    "3/4",
    "=1+1",
    "{=1+1}",
    "<b>",
    "#set page",
    "../x",
    "CON",
    "🔩",
    "_x000D_",
    "TRUE",
]
IDS += ["<r>a</r>", "<r><t>&</r>", "_x005F_x000D_", "a,'=1", "'", '"', "http://a.example", "# 3", "Total"]
PIECES = [*IDS, *"\r\n\t ,;'\"=-_&", "\r\n", "_x0041", "<r>", "</r>", "👩‍🔬", "\u200b", "\ufeff"]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "lab.db"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def zone(monkeypatch):
    if not hasattr(time, "tzset"):
        pytest.skip("the zone cannot be changed here")

    def move(name):
        monkeypatch.setenv("TZ", name)
        time.tzset()

    yield move
    monkeypatch.undo()
    time.tzset()


def read_back(file):
    return runs_of(read_results(file, PAST_RESULTS, AS_WRITTEN))


def runs_in(path):
    with Campaign(path) as campaign:
        return campaign.runs()


def test_the_workbook_has_real_numbers_and_dates(path, out, zone):
    zone("BRT3")
    export_campaign(add_run(path, "007", notes="=1+1"), out, decimal_comma=True)
    book = openpyxl.load_workbook(out / "campaign.xlsx")
    assert book.sheetnames == ["specimens", "blocks", "events", "S-N", "fit", "Motor temperature", "rig"]
    row = {header.value: cell for header, cell in book["specimens"].iter_cols()}
    values = [row[name].value for name in ("stress_mpa", "cycles", "started", "utc_offset_h", "material")]
    assert values == [400.5, 45_836, datetime(2023, 11, 14, 19, 13, 20), -3, None]
    texts = [(row[name].value, row[name].data_type) for name in ("specimen", "notes")]
    assert texts == [("007", "s"), ("=1+1", "s")]
    cells = [cell for sheet in book for cell in sheet[2] if cell.value is not None]
    assert all((cell.data_type == "s") == (cell.number_format == "@") for cell in cells)
    assert book["specimens"].column_dimensions[row["started"].column_letter].width > 19  # or Excel shows ###


@pytest.mark.parametrize(
    ("name", "comma"), [("campaign.xlsx", False), ("specimens.csv", False), ("specimens.csv", True)]
)
def test_whatever_was_typed_comes_back(tmp_path, path, out, name, comma):
    (model,), dice = runs_in(add_run(tmp_path / "model.db")), random.Random(1)
    specimens = [Specimen(text, 6.35, text, text, text, text) for text in IDS]
    for number in range(200):
        texts = ("".join(dice.choices(PIECES, k=dice.randint(1, 5))) for _ in range(4))
        specimens.append(Specimen(f"A{number}", dice.uniform(3, 9), *texts))
    import_runs(path, [replace(model, specimen=each, live=None) for each in specimens], named=True)
    export_campaign(path, out, decimal_comma=comma)
    assert [run.specimen for run in read_back(out / name)] == specimens


def test_the_workbook_comes_back_whole_in_another_zone(tmp_path, path, out, zone):
    add_run(path, "steps", "runout", 1000, stress_mpa=300)
    add_run(path, "steps", cycles=1500, block=2, before=1000, stress_mpa=0.1 + 400.2 + 1e-13)
    add_run(path, "open", None)
    add_run(path, "sim", "interrupted", missed=None, simulated=True)
    execute(path, "UPDATE blocks SET started_s = started_s + 0.1237, ended_s = ended_s + 200 * 86400")
    abandon(path)
    zone("CET-1CEST,M3.5.0,M10.5.0/3")
    export_campaign(path, out)
    zone("BRT3")
    import_runs(tmp_path / "copy.db", read_back(out / "campaign.xlsx"), named=True)
    zone("CET-1CEST,M3.5.0,M10.5.0/3")
    export_campaign(tmp_path / "copy.db", tmp_path / "again")
    for name in ("specimens.csv", "blocks.csv", "pylife.csv"):
        assert (tmp_path / "again" / name).read_text("utf-8") == (out / name).read_text("utf-8")


@pytest.mark.parametrize("simulated", [False, True])
def test_every_form_gives_the_fit_of_its_campaign(cli, path, out, simulated):
    lives = {400.125: 45_836, 380.375: 99_000, 350.625: 300_001, 320.875: 610_000, 301.125: 2_000_300}
    for stress, cycles in lives.items():
        add_run(path, str(cycles), cycles=cycles, stress_mpa=stress, simulated=simulated)
    add_run(path, "whole", "runout", 10**7, stress_mpa=280.125, simulated=simulated)
    add_run(path, "chuck", "invalid", simulated=simulated)
    export_campaign(path, out, decimal_comma=True)
    pylife = "pylife-simulated.csv" if simulated else "pylife.csv"
    fits = []
    for file in (path, out / "specimens.csv", out / "campaign.xlsx", out / pylife):
        fit = cli("sn", file, "--model", "least-squares", "--no-plot", "--json").json
        fits.append(
            [fit[key] for key in ("specimens", "runouts", "intercept", "slope", "sigma", "simulated")]
        )
    assert fits[1:] == fits[:1] * 3
    assert read_sn_table(out / pylife).simulated == simulated


def test_pylife_gets_only_what_belongs_in_a_fit(path, out):
    for outcome in ("failure", "runout", "stopped", "suspected_break", "invalid", None):
        add_run(path, str(outcome), outcome)
    add_run(path, "sim", simulated=True)
    left_out, early = export_campaign(path, out, decimal_comma=True).warnings
    rows = ["load,cycles,fracture", "400.5,45836,True", "400.5,45836,False", "400.5,45836,False"]
    assert (out / "pylife.csv").read_text("ascii").splitlines() == rows
    assert "4 of 7" in left_out and "'stopped'" in early


@pytest.mark.parametrize("name", ["1-2", "007", "1E5", "3/4", "1.10", "MAR1", "set-2", "12:30", "1" * 16])
def test_an_id_that_excel_would_convert_is_named(path, out, name):
    for each in (name, "7", "A1", "CP-01", "1020"):
        add_run(path, each)
    (warning,) = export_campaign(path, out).warnings
    assert f"take {name!r} for" in warning


def test_a_log_is_a_workbook_on_request_and_reads_back(cli, path, out):
    assert cli("export", add_run(path), "--out", out, "--xlsx-logs").status == 0
    log = read_thermal_table(out / "log-01-A1.xlsx")
    for name in ("time_min", "temperature_c", "ambient_c", "motor_on"):
        np.testing.assert_allclose(getattr(log, name), getattr(thermal_log(path, "A1"), name))


@pytest.mark.parametrize(("rows", "parts"), [(0, [[]]), (2, [[0, 1]]), (5, [[0, 1], [2, 3], [4]])])
def test_a_table_too_long_for_a_sheet_goes_on_in_the_next(tmp_path, monkeypatch, rows, parts):
    monkeypatch.setattr(export_workbook, "MAX_SHEET_ROWS", 3)
    export_workbook.write_workbook(
        tmp_path / "a.xlsx", {"log": (["cycles"], [[n] for n in range(rows)])}, ENGLISH
    )
    sheets = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert [[cell.value for cell in sheet["A"]] for sheet in sheets] == [["cycles", *part] for part in parts]


def test_a_log_keeps_its_instants_as_summer_time_ends(path, out, zone):
    zone("CET-1CEST,M3.5.0,M10.5.0/3")
    start = datetime(2023, 10, 29, 0, 55, 59, 999_000, UTC)
    execute(
        add_run(path), f"UPDATE samples SET time_ms = time_ms + {round((start.timestamp() - START_S) * 1e3)}"
    )
    export_campaign(path, out)
    times = [line.split(",")[0] for line in (out / "log-01-A1.csv").read_text("utf-8").splitlines()[1:3]]
    assert times == ["2023-10-29T02:55:59.999+02:00", "2023-10-29T02:02:39.999+01:00"]
    with Campaign(path) as campaign:
        dates = [row[0].replace(tzinfo=None) for row in export_rows.log_rows(campaign, campaign.run("A1"))]
    assert dates[1] - dates[0] == timedelta(seconds=400)


def test_an_earlier_export_does_not_pass_for_this_one(tmp_path, path, out):
    export_campaign(add_run(tmp_path / "demo.db", "SIM", simulated=True), out, xlsx_logs=True)
    for name in ("log-02-mine.csv", "blocks.csv"):
        (out / name).write_text("my own")
    done = export_campaign(add_run(path), out)
    assert {file.name for file in set(out.iterdir()) - set(done.files)} == {
        *("log-01-SIM.csv.old", "log-01-SIM.xlsx.old", "pylife-simulated.csv.old"),
        *("blocks.csv.old", "log-02-mine.csv"),
    }
    assert (out / "blocks.csv.old").read_text() == "my own"
    assert ".old" in done.warnings[0]
    assert export_campaign(path, out, decimal_comma=True).warnings == []


@pytest.mark.parametrize("fault", ["log", "workbook", "flush", "open in Excel"])
def test_an_export_that_fails_leaves_the_earlier_one_whole(path, out, monkeypatch, fault):
    def fail(*_, **__):
        raise OSError(28, "No space left on device")

    export_campaign(add_run(path), out, xlsx_logs=True)
    add_run(path, "A2")
    before, move = contents(out), Path.replace
    patches = {
        "log": (export_text, "write_log", fail),
        "workbook": (export_workbook.Workbook, "_store_workbook", fail),
        "flush": (os, "fsync", fail),
        "open in Excel": (Path, "replace", lambda a, b: fail() if b.name == "pylife.csv" else move(a, b)),
    }
    monkeypatch.setattr(*patches[fault])
    with pytest.raises(InputError, match="Cannot write"):
        export_campaign(path, out)
    assert contents(out) == before


def test_no_folder_takes_the_name_of_the_campaigns_journal(cli, path):
    assert "part of the campaign" in refusal(
        cli, path.parent, "export", add_run(path), "--out", f"{path}-wal"
    )

import codecs
import csv
import re
from datetime import datetime
from pathlib import Path

import pytest

from campaigns import START_S, add_run
from refusals import refusal


@pytest.fixture
def path(tmp_path):
    return tmp_path / "lab.db"


@pytest.fixture
def export(cli, path):
    """Every CSV file for Excel that the command wrote, as rows by its name."""

    def run(*options):
        tables, out = {}, path.with_name("csv")
        files = set(map(Path, cli("export", path, "--out", out, "--json", *options).json["files"]))
        assert set(out.iterdir()) == files
        for file in sorted(files):
            if file.name.startswith(("campaign", "pylife")):
                continue
            assert file.read_bytes().startswith(codecs.BOM_UTF8)
            with file.open(encoding="utf-8-sig", newline="") as text:
                tables[file.name] = list(csv.DictReader(text, delimiter=";" if options else ","))
        return tables

    return run


def seconds(text):
    assert re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}[+-]\d\d:\d\d", text)
    return datetime.fromisoformat(text).timestamp() - START_S


def test_a_specimen_has_units_in_its_headers_and_iso_times(export, path):
    add_run(path, material="Aço 1020", series="S", operator="João", notes='a, b; "c"\nd')
    (row,) = export()["specimens.csv"]
    assert (seconds(row.pop("started")), seconds(row.pop("ended"))) == (0, 800)
    assert 790 < seconds(row.pop("broke_at")) < 800
    assert row == {
        **{"specimen": "A1", "material": "Aço 1020", "series": "S", "operator": "João"},
        **{"diameter_mm": "6.35", "mass_kg": "7.5", "stress_mpa": "400.5"},
        **{"cycles": "45836", "cycles_missed_max": "0", "outcome": "failure", "reason": "as recorded"},
        **{"several_loads": "no", "motor_temperature_c": "31.4", "duration_s": "800.0"},
        **{"cause": "other", "simulated": "no", "notes": 'a, b; "c"\nd'},
        **{"fracture": "", "first_test_mpa": "", "first_test_cycles": "", "last_test_cycles": ""},
    }


def test_the_log_leaves_a_missing_reading_empty_and_marks_events(export, path):
    add_run(path)
    first, second, third = export()["log-01-A1.csv"]
    assert seconds(second.pop("time")) == 400
    assert second == {
        **{"elapsed_s": "400.0", "cycles": "22918", "speed_rpm": "3450.25", "motor_temperature_c": ""},
        **{"ambient_temperature_c": "", "motor_on": "1", "event": "load", "simulated": "no"},
    }
    assert (first["event"], third["event"], third["motor_temperature_c"]) == ("", "", "31.4")


def test_decimal_commas_change_the_numbers_and_nothing_else(export, path):
    add_run(path, "1.5", notes="0.5; 0,5", temperatures=[-3.5])
    points, commas = export(), export("--decimal-comma")
    assert commas["specimens.csv"][0]["motor_temperature_c"] == "-3,5"
    for rows in points.values():
        for row in rows:
            row |= {k: v.replace(".", ",") for k, v in row.items() if re.search("_(mm|kg|mpa|c|s|rpm)$", k)}
    assert commas == points


@pytest.mark.parametrize("text", ["=1+1", "+1+1", "-1+1", "@SUM(1)", " =1+1", "'=1+1"])
def test_text_is_never_a_formula(export, path, text):
    add_run(path, text, material=text, series=text, operator=text, notes=f"\t{text}")
    tables = export()
    row = tables["specimens.csv"][0]
    assert row["material"] == row["series"] == row["operator"] == f"'{text}"
    assert row["notes"] == f"'\t{text}"
    for name in ("specimens.csv", "blocks.csv", "events.csv"):
        assert tables[name][0]["specimen"] == f"'{text.strip()}"


@pytest.mark.parametrize(("options", "misread_with"), [([], ";"), (["--decimal-comma"], ",")])
def test_nor_is_it_a_formula_to_a_spreadsheet_that_expects_the_other_delimiter(
    export, path, options, misread_with
):
    add_run(path, notes="a;=1+1;b,=2+2,c\n=3+3")
    export(*options)
    with (path.with_name("csv") / "specimens.csv").open(encoding="utf-8-sig", newline="") as text:
        cells = [cell for row in csv.reader(text, delimiter=misread_with) for cell in row]
    assert sum(cell.startswith("'=") for cell in cells) == 2
    assert not any(cell.startswith("=") for cell in cells)


def test_every_row_of_every_file_says_simulated(export, path):
    add_run(path, simulated=True)
    assert [{row["simulated"] for row in rows} for rows in export().values()] == [{"yes"}] * 4


def test_an_open_run_does_not_pass_for_a_result(export, path):
    add_run(path, outcome=None)
    (row,) = export()["specimens.csv"]
    assert (row["outcome"], row["cycles_missed_max"], row["ended"]) == ("unfinished", "unknown", "")


def test_each_load_has_its_own_row(export, path):
    add_run(path, outcome="runout", cycles=1000, stress_mpa=300)
    add_run(path, cycles=1500, block=2, before=1000)
    tables = export()
    assert [(b["stress_mpa"], b["cycles"]) for b in tables["blocks.csv"]] == [
        ("300.0", "1000"),
        ("400.5", "500"),
    ]
    assert [(s["several_loads"], s["cycles"]) for s in tables["specimens.csv"]] == [("yes", "1500")]


def test_odd_ids_stay_in_the_folder_and_apart(export, path):
    for name in ("A/1", "A:1", "../up"):
        add_run(path, name)
    assert list(export())[2:-1] == ["log-01-A_1.csv", "log-02-A_1.csv", "log-03-up.csv"]


def test_the_campaign_is_never_the_target(cli, path):
    assert "Cannot write" in refusal(cli, path.parent, "export", add_run(path), "--out", path)
    misnamed = add_run(path.with_name("specimens.csv"))
    assert "is a campaign" in refusal(cli, path.parent, "export", misnamed, "--out", path.parent)


def test_the_manual_names_every_column(export, path):
    add_run(path)
    manual = (Path(__file__).parents[2] / "docs" / "campaign.md").read_text(encoding="utf-8")
    named = set(re.findall(r"`(\w+)`", manual.partition("## Export")[2].partition("\n## ")[0]))
    assert {column for rows in export().values() for column in rows[0]} <= named

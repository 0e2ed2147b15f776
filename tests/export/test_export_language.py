"""An export in Portuguese, and one that is asked for no language."""

import csv

import pytest

from campaigns import add_run
from rotabend.campaign.causes import Cause
from rotabend.campaign.phrases import Phrase, with_note

KEYS = (
    "specimen",
    "outcome",
    "cycles",
    "stress_mpa",
    "material",
    "notes",
    "reason",
    "cause",
    "cycles_missed_max",
)


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "lab.rotabend"
    add_run(path, "A1", reason=Phrase(Cause.BREAK_SWITCH), material="Aço 1.045", notes="the guard was opened")
    add_run(path, "A2", "runout", 10**7, stress_mpa=1200.25, reason=Phrase(Cause.RUNOUT), missed=None)
    add_run(path, "A3", "suspected_break", 500_000, reason=Phrase(Cause.SPEED_RISE, rise=4.5), missed=12)
    add_run(path, "A4", "invalid", reason=with_note(Phrase(Cause.RULED_OUT), "1.5 mm; failure"))
    add_run(path, "A5", "stopped", reason=Phrase(Cause.COMMAND))
    return path


def test_the_headers_and_values_are_portuguese(cli, path, tmp_path):
    assert cli("export", path, "--out", tmp_path / "pt", "--language", "pt").status == 0
    with (tmp_path / "pt" / "specimens.csv").open(encoding="utf-8-sig", newline="") as file:
        first, second, third, *_ = csv.DictReader(file, delimiter=";")
    assert (first["corpo_de_prova"], first["tensão_mpa"], first["ciclos"]) == ("A1", "400,5", "45836")
    assert (first["resultado"], first["motivo"]) == ("ruptura", "a chave de ruptura abriu")
    assert (first["material"], first["observações"]) == ("Aço 1.045", "the guard was opened")
    assert (second["resultado"], second["ciclos_perdidos_máx"]) == ("sem ruptura", "desconhecido")
    assert (third["motivo"], third["início"][2:10]) == ("a rotação subiu 4,5 rpm", "/11/2023")


@pytest.mark.parametrize("file", ["specimens.csv", "campaign.xlsx"])
@pytest.mark.parametrize("speaking", ["en", "pt"])
def test_import_reads_it_back(cli, path, tmp_path, monkeypatch, file, speaking):
    monkeypatch.setenv("ROTABEND_LANGUAGE", speaking)
    cli("export", path, "--out", tmp_path / "pt", "--language", "pt")
    assert cli("import", tmp_path / "pt" / file, "--campaign", tmp_path / "copy.rotabend").status == 0
    before, after = (
        cli("show", each, "--json").json["specimens"] for each in (path, tmp_path / "copy.rotabend")
    )
    assert [[row[key] for key in KEYS] for row in after] == [[row[key] for key in KEYS] for row in before]


def test_a_portuguese_log_gives_the_same_temperatures(cli, path, tmp_path):
    from rotabend.tables.logs import read_thermal_table

    logs = []
    for code in ("en", "pt"):
        cli("export", path, "--out", tmp_path / code, "--language", code)
        logs.append(read_thermal_table(tmp_path / code / "log-01-A1.csv"))
    assert str(logs[0].temperature_c) == str(logs[1].temperature_c)
    assert list(logs[0].time_min) == list(logs[1].time_min)


def test_with_no_flag_the_files_are_the_same_in_every_language(cli, path, tmp_path, monkeypatch):
    files = []
    for code in ("en", "pt"):
        monkeypatch.setenv("ROTABEND_LANGUAGE", code)
        cli("export", path, "--out", tmp_path / code)
        files.append({file.name: file.read_bytes() for file in (tmp_path / code).glob("*.csv")})
    assert len(files[0]) > 5
    assert files[0] == files[1]

"""Sheets as students keep them: with merged cells, notes, and statistics under the table."""

import openpyxl
import pytest

from rotabend import InputError
from rotabend.tables.logs import read_thermal_table
from rotabend.tables.read import read_sn_table

HEADER = "Tensão (MPa);Ciclos"
ROWS = ["420;45.836", "380;120.450", "340;410.900", "280;>10.000.000"]
POINTS = [(420, 45836, False), (380, 120450, False), (340, 410900, False), (280, 1e7, True)]


def lines(*rows):
    return "\n".join(rows) + "\n"


def points(table):
    return list(zip(table.stress_mpa, table.cycles, table.runout, strict=True))


def with_column(name, cells):
    return lines(f"{HEADER};{name}", *(f"{row};{cell}" for row, cell in zip(ROWS, cells, strict=True)))


@pytest.mark.parametrize(
    "text",
    [
        lines("Tensão calculada (MPa);Qtd. de ciclos", *ROWS),
        lines("Tensão de ensaio, MPa;Ciclos p/ falha", *ROWS),
        lines(HEADER, *(f"{row} ciclos" for row in ROWS)),
        lines(HEADER, *ROWS[:3], "280;10.000.000 (não rompeu)"),
        with_column("Obs", ["", "trinca no raio", "ok", "não rompeu"]),
        with_column("Resultado", ["Rompeu no centro", "rompeu", "rompeu", "Não rompeu (run-out)"]),
        with_column("Resultado", ["rompeu", "rompeu", "rompeu", "ñ rompeu"]),
        with_column("Houve ruptura?", ["sim", "sim", "sim", "não"]),
    ],
)
def test_ordinary_wording_is_read(saved, text):
    table = read_sn_table(saved(text))
    assert (points(table), table.warnings) == (POINTS, ())


@pytest.mark.parametrize(
    "under",
    [
        ["Desvio padrão;59,7;4.900.000"],
        ["Média geral;355;2.644.297", "Máximo;420;10.000.000"],
        ["Média;;", ";350;2.600.000"],
        [";355;2.644.297"],
        [";355;192.395"],  # a spreadsheet's mean passes over the life marked >
    ],
)
def test_statistics_are_no_specimens(saved, under):
    table = read_sn_table(saved(lines(f"CP;{HEADER}", *(f"{n};{r}" for n, r in enumerate(ROWS)), *under)))
    assert points(table) == POINTS
    assert "left out (line 6" in table.warnings[0]


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        (with_column("Obs", ["", "quebrou na garra", "", ""]), "note may rule it out (line 3)"),
        (lines("Carga;Ciclos", *ROWS), "'Carga' has no unit"),
        (lines(HEADER, *ROWS, "Aço 1045;", HEADER, *ROWS), "under a title (line 7)"),
    ],
)
def test_what_may_mislead_is_warned_of(saved, text, phrase):
    assert phrase in " ".join(read_sn_table(saved(text)).warnings)


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        (lines("Tensão;Ciclos", *ROWS, "Obs.: tensões em kgf/mm²;"), "mentions kgf/mm²"),
        (lines("Tensão (MPa);Ciclos por hora", *ROWS), "no column of cycles among 'Tensão .MPa.', 'Ciclos"),
        (lines(HEADER, *ROWS, "300;900.000 (na garra)"), "line 6.*not a number"),
        (lines(f"{HEADER};Obs", "420;45836;", "380;120450;trinca", "280;1e7;run-out"), "line 3.*'trinca'"),
    ],
)
def test_a_refusal_names_its_real_cause(saved, text, phrase):
    with pytest.raises(InputError, match=phrase):
        read_sn_table(saved(text))


@pytest.mark.parametrize(("cells", "series"), [("A B ", "AABB"), ("A A ", "A A "), (" AB ", " AB ")])
def test_a_label_merged_before_saving_as_csv_is_carried_down(saved, cells, series):
    table = read_sn_table(saved(with_column("Série", cells)))
    assert [point.series for point in table.points] == [name.strip() for name in series]


def test_merged_cells_hold_for_each_specimen_and_make_no_new_one(tmp_path):
    book = openpyxl.Workbook()
    rows = [["Material", "Tensão (MPa)", "Ciclos", "Resultado"], ["A", 400, 81000, "rompeu"]]
    rows += [[None, None, 95000], ["B", 350, 310000], [], [None, 280, 1e7, "não rompeu"]]
    for row in [[], *rows]:
        book.active.append([None, *row])
    for cells in ("B3:B4", "C3:C4", "E3:E6", "B5:B7", "C5:C6", "D5:D6"):
        book.active.merge_cells(cells)
    book.save(tmp_path / "merged.xlsx")
    table = read_sn_table(tmp_path / "merged.xlsx")
    assert points(table) == [(400, 81000, False), (400, 95000, False), (350, 310000, False), (280, 1e7, True)]
    assert [point.series for point in table.points] == ["A", "A", "B", "B"]


def test_a_log_kept_by_the_clock(saved):
    text = lines("Horário;T motor;T amb", "13h55;24,5;24", "14h;30,1;24", "14h05min;34;24", "Máxima;34;24")
    table = read_thermal_table(saved(text))
    assert (table.time_min.tolist(), table.temperature_c.tolist()) == ([0, 5, 10], [24.5, 30.1, 34])

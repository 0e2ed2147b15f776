"""Workbooks read as their CSV would, and one that would fill the memory is refused."""

import zipfile
from datetime import datetime, time, timedelta

import openpyxl
import pytest
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

from rotabend import InputError
from rotabend.tables import packing
from rotabend.tables.logs import read_thermal_table
from rotabend.tables.options import TableOptions
from rotabend.tables.read import read_sn_table

ROWS = [
    ["Ensaio de fadiga"],
    [],
    [None, "Tensão (MPa)", "Ciclos", "Rompeu"],
    [None, 401.861, ">10.000.000", "não"],
    [None, "482,23", 355341, "sim"],
]


def xlsx(folder, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(folder / "table.xlsx")
    return folder / "table.xlsx"


def ods(folder, repeat=1, **sheets):
    book = OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(table := Table(name=name))
        for row in rows:
            table.addElement(line := TableRow(numberrowsrepeated=repeat))
            for value in row or [None]:
                kind = {"valuetype": "string"} if value else {}
                if isinstance(value, int | float):
                    kind = {"valuetype": "float", "value": value}
                line.addElement(cell := TableCell(numbercolumnsrepeated=repeat, **kind))
                if value:
                    cell.addElement(P(text=str(value)))
    book.save(folder / "table.ods")
    return folder / "table.ods"


@pytest.mark.parametrize("save", [xlsx, ods])
def test_the_sheet_with_the_table_is_found(tmp_path, save):
    table = read_sn_table(save(tmp_path, cover=[["Report"]], results=ROWS))
    assert (table.stress_mpa, table.cycles) == ([401.861, 482.23], [1e7, 355341])
    assert table.runout == [True, False]
    assert "sheet 'results'. Titles stand above the header (line 1)" in table.how_read


def test_one_of_two_tables_must_be_chosen(tmp_path):
    path = xlsx(tmp_path, steel=ROWS, brass=ROWS[:-1])
    with pytest.raises(InputError, match=r"'steel', 'brass'.*--sheet"):
        read_sn_table(path)
    assert read_sn_table(path, TableOptions(sheet="Brass")).cycles == [1e7]


def test_a_life_that_a_spreadsheet_took_for_a_decimal_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"row 6.*not a whole count"):
        read_sn_table(xlsx(tmp_path, a=[*ROWS, [None, 567.69, 45.836, "sim"]]))


@pytest.mark.parametrize(
    "times",
    [
        [time(23, 59), time(0, 1, 30)],
        [timedelta(hours=24), timedelta(hours=24, seconds=150)],
        [datetime(2024, 2, 1), datetime(2024, 2, 1, 0, 2, 30)],
    ],
)
def test_times_held_as_times(tmp_path, times):
    path = xlsx(tmp_path, log=[["Time", "Temp"], *([at, 23.125] for at in times)])
    assert read_thermal_table(path).time_min.tolist() == [0, 2.5]


def test_small_files_that_would_fill_the_memory_are_refused(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    for place in range(1, 6000):  # a diagonal has no gap to close
        book.active.cell(place, place, 1)
    book.save(far := tmp_path / "far.xlsx")
    for path in (far, ods(tmp_path, repeat=5000, a=ROWS)):
        with pytest.raises(InputError, match="spans over the limit of 30 000 000 cells"):
            read_sn_table(path)
    monkeypatch.setattr(packing, "MAX_BYTES", 10**6)
    with zipfile.ZipFile(path := xlsx(tmp_path, a=ROWS), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * 10**6)
    with pytest.raises(InputError, match="unpacks to over the limit"):
        read_sn_table(path)


def test_an_ods_files_hidden_row_and_far_cell_are_named_by_their_own_numbers(tmp_path):
    book, table = OpenDocumentSpreadsheet(), Table(name="a")
    book.spreadsheet.addElement(table)
    rows = [
        (["stress", "cycles"], {}),
        (["400", "52000"], {}),
        (["350", "61000"], {"visibility": "collapse"}),
    ]
    for cells, attributes in [*rows, ([""], {"numberrowsrepeated": 1_000_000}), (["", "x"], {})]:
        table.addElement(line := TableRow(**attributes))
        for text in cells:
            line.addElement(
                cell := TableCell(**{"valuetype": "string"} if text else {"numbercolumnsrepeated": 9000})
            )
            cell.addElement(P(text=text))
    book.save(tmp_path / "far.ods")
    points = read_sn_table(tmp_path / "far.ods", TableOptions(runouts="none"))
    assert points.cycles == [52_000, 61_000]
    assert "(line 1000004)" in points.warnings[0]
    assert "Hidden rows are read like the others (row 3)" in points.warnings[1]

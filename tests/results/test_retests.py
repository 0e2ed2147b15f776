"""A run-out that is tested again stays a run-out."""

import pytest

from campaigns import add_run, sn_points
from results_cases import LIVES
from rotabend.common.chart import Look
from rotabend.language.language import ENGLISH
from rotabend.report.compose import compose
from rotabend.report.source import read_source
from rotabend.results.sn import sn_of_files
from rotabend.tables.read import read_sn_table

HEADER = "specimen,stress,cycles,runout\n"
FIRST_TESTS = [f"A{stress},{stress},{cycles},0\n" for stress, cycles in LIVES.items()]
FIRST_TESTS += ["R1,280,10000000,1\n", "R2,290,10000000,1\n"]
RETESTS = ["R1,400,90000,0\n", "r2,310,10000000,1\n", "R2,380,150000,0\n"]
KEYS = ("specimens", "runouts", "median_strength_mpa", "design_strength_mpa")


def written(path, rows):
    path.write_text(HEADER + "".join(rows))
    return path


def answer(path):
    return [sn_of_files(path).data[key] for key in KEYS]


def second_lives(path):
    (layer,) = [each for each in sn_of_files(path).chart().layers if each.look is Look.SECOND_LIFE]
    return sorted(zip(layer.y, layer.x, strict=True))


@pytest.mark.parametrize("step", [1, -1])
def test_in_a_table_in_its_import_and_in_its_export(cli, tmp_path, step):
    expected = answer(written(tmp_path / "first.csv", FIRST_TESTS))
    table = written(tmp_path / "all.csv", (FIRST_TESTS + RETESTS)[::step])
    assert cli("import", table, "--campaign", tmp_path / "c.db").status == 0
    cli("export", tmp_path / "c.db", "--out", tmp_path / "out")
    alone = (tmp_path / "out" / "specimens.csv").rename(tmp_path / "alone.csv")
    for path in (table, tmp_path / "c.db", alone, tmp_path / "out" / "campaign.xlsx"):
        assert answer(path) == pytest.approx(expected)
        assert second_lives(path) == [(380, 150_000), (400, 90_000)]


@pytest.mark.parametrize("second", ["failure", "suspected_break", "stopped", None])
def test_on_the_rig_whatever_comes_of_the_second_test(tmp_path, second):
    path = add_run(tmp_path / "c.db", "R1", "runout", 10**7, stress_mpa=280)
    add_run(path, "R1", second, 10**7 + 90_000, stress_mpa=400, block=2, before=10**7)
    points = sn_points(path)
    assert (points.stress_mpa, points.cycles, points.runout, points.stopped) == ([280], [10**7], [True], 0)
    assert [point.cycles for point in points.second_lives] == [90_000] * (second in ("failure", "stopped"))


def test_multi_load_adds_the_second_life_and_keeps_the_run_out(tmp_path):
    points = read_sn_table(written(tmp_path / "t.csv", FIRST_TESTS + RETESTS), multi_load=True)
    assert (len(points.points), sum(points.runout), points.second_lives) == (8, 2, ())


def test_numbers_that_start_again_at_each_stress_are_not_retests(tmp_path):
    rows = ["1,400,50000,0\n", "2,400,70000,0\n", "1,300,900000,0\n", "2,300,10000000,1\n"]
    points = read_sn_table(written(tmp_path / "t.csv", rows))
    assert (len(points.points), points.second_lives) == (4, ())
    assert "taken for a new specimen" in points.warnings[0]


def test_one_id_that_was_typed_twice_does_not_spoil_the_retests(tmp_path):
    points = read_sn_table(written(tmp_path / "t.csv", [*FIRST_TESTS, *RETESTS, "A420,410,50000,0\n"]))
    assert (len(points.points), len(points.second_lives)) == (7, 2)


@pytest.mark.slow
def test_the_report_lists_both_tests(tmp_path):
    parts = compose(read_source(written(tmp_path / "t.csv", FIRST_TESTS + RETESTS)), ENGLISH).parts
    rows = [row for part in parts for row in getattr(part, "rows", ())]
    first, second = (
        [" ".join(cell.split()) for cell in row] for row in rows if row[0] == "R1" and len(row) == 4
    )
    assert (first[1:3], second[1:]) == (["280.0", "10 000 000"], ["400.0", "90 000", "Broke ‡"])
    assert first[3].startswith("Run-out")
    assert "Broke: 4" in str(rows)

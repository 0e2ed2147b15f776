"""Tables in the forms that labs keep: each gives the right answer, or a message that names the cause."""

import io
import zipfile
from pathlib import Path

import numpy as np
import pytest

from rotabend import InputError, fit_sn, fit_thermal
from rotabend.analysis.staircase import fit_staircase
from rotabend.tables.description import ColumnAside, Form, RowAside
from rotabend.tables.logs import read_thermal_table
from rotabend.tables.options import TableOptions
from rotabend.tables.packing import looked_over
from rotabend.tables.read import read_sn_table, read_staircase_table
from rotabend.tables.results import SN, read_results

EXAMPLES = Path(__file__).with_name("examples")
CLEAN = 42.7457, -14.645  # from R's survreg


def example(name):
    return next(EXAMPLES.glob(f"{name}.*"))


@pytest.fixture
def written(tmp_path):
    def write(text):
        (tmp_path / "table.csv").write_text(text.replace("|", "\n") + "\n", encoding="utf-8")
        return tmp_path / "table.csv"

    return write


def line_of(name, **options):
    points = read_sn_table(example(name), TableOptions(**options))
    fit = fit_sn(points.stress_mpa, points.cycles, points.runout, model="lognormal")
    return fit.intercept, fit.slope


def specimens(path, **options):
    points = read_sn_table(path, TableOptions(**options)).points
    return sorted((round(each.stress_mpa, 1), each.cycles, each.runout) for each in points)


@pytest.mark.parametrize(
    "name",
    [
        "clean",
        "runouts-in-own-columns",
        "row-number-taken-for-cycles",
        "load-taken-over-stress",
        "max-stress-with-R",
        "double-amplitude",
        "thousands-in-title",
        "unit-column-mixed",
        "valid-column",
        "DL-in-remarks",
        "loads-header",
        "comment-header-commas-data-tabs",
        "tick-columns",
        "asterisk-runout",
        "pass-fail",
        "stray-cell-last-row",
    ],
)
def test_an_example_gives_the_clean_line(name):
    assert line_of(f"sn-{name}") == pytest.approx(CLEAN, abs=0.004)


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("runout-limit-under-header", {}, (41.7457, -14.645)),
        ("count-column", {}, (52.480, -18.414)),
        ("replicates-across", {}, (33.7098, -11.1536)),
        ("flag-inverted-refused", {"runouts": "0"}, CLEAN),
        ("title-then-column-numbers", {"runouts": "longest"}, CLEAN),
        (
            "title-then-column-numbers",
            {"runouts": "longest", "columns": {"stress": "2", "cycles": "3"}},
            CLEAN,
        ),
    ],
)
def test_an_example_gives_its_own_line(name, options, expected):
    assert line_of(f"sn-{name}", **options) == pytest.approx(expected, abs=0.001)


@pytest.mark.parametrize(
    ("name", "phrase"),
    [
        ("runout-at-107", "most likely 10^7, which has lost its raised figure (line 8, 10, 11)"),
        ("early-runout", "shorter than failures at the same or a higher stress (line 12)"),
        ("valid-column", "'Valid?' marks a specimen as invalid (line 12)"),
        ("hidden-row", "Hidden rows are read like the others (row 12)"),
        ("stray-cell-last-row", "(line 1048576)"),
    ],
)
def test_a_doubtful_row_is_named(name, phrase):
    assert phrase in read_sn_table(example(f"sn-{name}")).warnings[0]


@pytest.mark.parametrize("name", ["refused", "fitted"])
def test_inverted_flags_are_named(name):
    with pytest.raises(InputError, match=r"may be inverted\. If so, use --runouts 0"):
        read_sn_table(example(f"sn-flag-inverted-{name}"))


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("th-*")), ids=lambda path: path.stem)
def test_a_log_gives_the_clean_curve(path):
    log = read_thermal_table(path)
    fit = fit_thermal(log.time_min, log.temperature_c, motor_on=log.motor_on, ambient_c=log.ambient_c)
    expected = (84, 30) if "idle" in path.stem else (64.01, 18.0)
    assert (fit.plateau_c, fit.time_constant_min) == pytest.approx(expected, abs=0.15)


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("st-*")), ids=lambda path: path.stem)
def test_a_staircase_keeps_its_order_and_its_outcomes(path):
    points, clean = read_staircase_table(path), read_staircase_table(example("st-clean"))
    scale, unit = (20, "N·m") if "moment" in path.stem else (1, "MPa")
    assert [each * scale for each in points.stress_mpa] == list(clean.stress_mpa)
    assert (points.runout, points.unit) == (clean.runout, unit)
    assert fit_staircase(points.stress_mpa, points.runout).best.mean * scale == pytest.approx(
        297.86, abs=0.01
    )


FOUR = [(300, 9e5, False), (300, 1e7, True), (400, 5e4, False), (400, 7e4, False)]


@pytest.mark.parametrize(
    "text",
    [
        "Tensão (MPa);CP1;CP2|400;50000;70000|300;900000;>10000000",
        "Stress;Test A;Test B;Mean|400;50000;70000;60000|300;900000;>1e7;900000",
        "Stress;Cycles;|400;50000;70000|300;900000;>1e7",
        "Stress;Cycles;|;1;2|400;50000;70000|300;900000;>1e7",
        "Stress;Cycles;|;CP1;CP2|400;50000;70000|300;900000;>1e7",
        "Stress;N1;Result 1;N2;Result 2|400;50000;failed;70000;failed|300;900000;failed;1e7;run-out",
        "Stress;Cycles (failure);Cycles (run-out)|400;50000;|400;70000;|300;900000;|300;;1e7",
        "Stress;Cycles to failure;Run-out cycles|400;50000;|400;70000;|300;900000;1e7",
        "Failures;;Run-outs;|Stress;Cycles;Stress;Cycles|400;50000;300;1e7|400;70000;;|300;900000;;",
        "Stress;Cycles;Result;;Stress;Cycles;Result|400;50000;failed;;300;9e5;failed|400;7e4;failed;;300;1e7;RO",
        "S = 400 MPa;S = 300 MPa|50000;900000|70000;>1e7",
        "Tensão (MPa);400;300|CP1;50000;900000|CP2;70000;>1e7|Média;60000;900000",
        "Cycles at each stress level in MPa|400;300|50000;900000|70000;>1e7",
        "Stress;Cycles|400;50000|;70000|300;900000|;>1e7",
        "Stress;Cycles|400;50000|idem;70000|300;900000|idem;1e7 run-out",
        "Stress;Cycles;Rompeu;Não rompeu|400;50000;✓;|400;70000;✓;|300;900000;✓;|300;1e7;;✓",
        "Smax;Smin;Cycles|900;100;50000|900;100;70000|675;75;900000|675;75;>1e7",
        "Max stress;Mean stress;Cycles|800;400;50000|800;400;70000|600;300;900000|600;300;>1e7",
        "Tests at R = 0|Tensão máxima (MPa);Ciclos|800;50000|800;70000|600;900000|600;>1e7",
        "σmax (MPa, R=0,5);N|1600;50000|1600;70000|1200;900000|1200;>1e7",
        "2σa (MPa);N|800;50000|800;70000|600;900000|600;10000000→",
        "Stress peak-to-peak;N|800;50000|800;70000|600;900000|600;>1e7",
        "Stress;Cycles (run-out at 10^7)|400;50000|400;70000|300;900000|300;>1e7",
        "Stress;N;|MPa;2x10^7;|400;50000|400;70000|300;900000|300;>1e7",
        "Vidas em milhares de ciclos|Tensão;Vida|400;50|400;70|300;900|300;>10000",
        "Stopped at 10 million cycles|Stress;Life|400;50000|400;70000|300;900000|300;>1e7",
        "Stress;Life;Unit;Runout|400;50;kcycles;0|400;70000;cycles;0|300;900;kcycles;0|300;10;million;1",
        "N;Stress;Nº de ciclos até a fratura final|1;400;50000|2;400;70000|3;300;900000|4;300;>1e7",
        "Stress;Cycles;Result|400;50000;F|400;70000;F|300;900000;F|300;1e7;S|F = failed, S = survived",
        "Stress;Cycles;Weight (kg);Freq|400;50000;8;5|400;70000;8;5|300;900000;6;5|300;>1e7;6;5",
        "S;Moment;Cycles|400;8;50000|400;8;70000|300;6;900000|300;6;>1e7",
        "S;N;Result;Status|400;5e4;fail;|400;7e4;fail;|300;9e5;fail;|300;1e7;RO;|9;9;RO;invalid",
        "Stress;Cycles;Excluir|400;50000;|400;70000;|300;900000;|300;>1e7;|350;20000;x",
    ],
)
def test_another_file_of_each_kind(text, written):
    assert specimens(written(text)) == FOUR


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("Stress;Cycles;Cycles counted by hand|400;5e4;9e4|350;2e5;1e5|300;9e5;8e5", "Another column may be"),
        ("400 MPa;300 MPa;lowest|5e4;9e5;2e6|7e4;8e5;3e6", "is not used: 'lowest'"),
        ("Stress;Cycles;|400;5e4;7|350;2e5;3|300;9e5;12", "Numbers with no header are not used (column 3)"),
        ("Stress;Cycles;n|400;5e4;2|350;2e5;5|300;9e5;2", "though 'n' may count them"),
        ("Stress;Cycles;Mean stress|400;5e4;100|350;2e5;100|300;9e5;100", "shows a mean stress"),
        (
            "Stress;Cycles;Finish|"
            + "|".join(f"{s};{9**9 // s + ord(f)};{f}" for s in (400, 350, 300) for f in "AB"),
            "differ under 'Finish'",
        ),
        ("R = 0.1|Stress;Cycles|400;5e4|350;2e5|300;9e5", "stress ratio R of 0.1"),
        ("Shear stress;Cycles|400;5e4|350;2e5|300;9e5", "'Shear stress' is taken for the column of stress"),
        (
            "Stress;Cycles;Runout;Check|400;5e4;0;|350;2e5;0;broke in grip|300;9e5;0;",
            "may rule it out (line 3)",
        ),
        ("Stress;Cycles|400;52|350;200|300;900", "may be in thousands"),
        ("Stress;Cycles|400;4|350;2e5|300;9e5", "failed within 4 cycles (line 2)"),
        ("Stress;Cycles|3;5e4|2;2e5|1;9e5", "No stress is over 3 MPa"),
    ],
)
def test_what_could_change_the_answer_draws_a_warning(text, phrase, written):
    assert any(phrase in warning for warning in read_sn_table(written(text)).warnings)


RATIOS = "Max stress;R;Cycles|800;0;5e4|600;0;9e5|400;-1;7e4"


@pytest.mark.parametrize(
    ("text", "phrase", "options", "expected"),
    [
        (RATIOS, "--only ratio=0", {"only": {"ratio": "0"}}, [300, 400]),
        (RATIOS, "--only ratio=all", {"only": {"ratio": "all"}}, [300, 400, 400]),
        (
            "Stress;R;Cycles|800;0;5e4|600;0;9e5",
            "stress=MPa maximum",
            {"units": {"stress": "MPa maximum"}},
            [300, 400],
        ),
        ("Stress;Cycles|400;5e4|300;1e7*", '--runouts "*"', {"runouts": "*"}, [300, 400]),
        (
            "Stress;N|400;5|300;6",
            "logarithms, thousands or millions",
            {"units": {"cycles": "millions"}},
            [300, 400],
        ),
        ("Stress;N (x10^6)|400;52000|300;9e7", "wrong multiplier", {"units": {"cycles": "1"}}, [300, 400]),
        (
            "Stress;Cycles dry;Cycles wet|400;5e4;4e4",
            "cycles=2+3",
            {"columns": {"cycles": "2+3"}},
            [400, 400],
        ),
        (
            "Stress;Cycles;Result|400;5e4;NOK|300;1e7;OK",
            "--runouts",
            {"outcomes": {"nok": "failure", "ok": "runout"}},
            [300, 400],
        ),
    ],
)
def test_the_option_that_a_refusal_names_reads_the_file(text, phrase, options, expected, written):
    with pytest.raises(InputError) as refusal:
        read_sn_table(written(text))
    assert phrase in str(refusal.value)
    assert [each[0] for each in specimens(written(text), **options)] == expected


@pytest.mark.parametrize("head", ["Stress;log N", "Stress and life"])
def test_two_plain_columns_are_never_taken_for_two_levels(head, written):
    with pytest.raises(InputError, match="no column of"):
        read_sn_table(written(f"{head}|400;4.716|350;5.185|300;5.959"))


def test_a_refusal_names_all_that_is_open(written):
    with pytest.raises(InputError) as refusal:
        read_sn_table(written("Stress (bar);Cycles (lots);Status|400;5e4;1|300;1e7;0"))
    assert all(each in str(refusal.value) for each in ("--unit stress", "--unit cycles", "--runouts"))
    with pytest.raises(InputError, match="--column temperature=HEADER and --unit time=UNIT"):
        read_thermal_table(written("time;A0|0;24|6;35"))


def test_the_description_accounts_for_every_row_and_column(written):
    text = "Lot 4;;;|Stress;N1;N2;Date|400;5e4;7e4;Monday|300;9e5;8e5;Friday|# checked|Mean;4e5;4e5;"
    told = read_results(written(text), SN, TableOptions()).columns.description
    assert (told.forms, told.roles) == ([Form.LIVES_ACROSS], {0: "stress", 1: "cycles", 2: "cycles"})
    assert told.rows_aside == {1: RowAside.TITLE, 5: RowAside.COMMENT, 6: RowAside.NO_MEASUREMENT}
    assert told.columns_aside == {3: ColumnAside.UNRELATED}


def test_series_side_by_side_keep_their_names_and_specimens_that_share_a_line_are_told_apart():
    points = read_sn_table(example("sn-series-side-by-side")).points
    assert [(each.series, each.stress_mpa) for each in points][3:5] == [("Polished", 280), ("Notched", 300)]
    assert len({each.specimen for each in points}) == 8


MINUTES = np.arange(0, 60, 6)
CELSIUS = (64 - 40 * np.exp(-MINUTES / 18)).round(2)


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("", "14:{m:02}:00.120 -> {c}"),
        ("14:00:00.000 -> DS18B20 ready|", "14:{m:02}:00.120 -> Temperatura: {c} °C"),
        ("", "14:{m:02}:00.120 -> Humidity: 40.00%  Temperature: {c}°C {f}°F  Heat index: 20.00°C"),
        ("", "Time: {s} s, Motor temp: {c} C, Ambient: 24.0 C"),
        ("", "millis={ms} temp={c}"),
        ("", "Tempo (s) = {s}|Temperatura = {c} *C"),
        ("14:00:00.000 -> time,temp|", "14:{m:02}:00.120 -> {ms},{c}"),
        ("Temperatures in °F|Time (min);Temp|", "{m};{f}"),
        ("Time;Unit;Temp;Unit|", "{s};s;{f};F"),
        ("timestamp,temp|", "{unix},{c}"),
        ("Date;Time;Temp|", "4 de março de 2024;14:{m:02}:00;{c}"),
        ("Time;Temp|", "Mar 4, 2024 2:{m:02} PM;{c}"),
        ("Time (s);Name;Temp|", "{s};Room;24.0|{s};Winding;{c}"),
        ("Time (s);Channel;Value;Unit|", "{s};humidity;40;%|{s};temperature;{c};°C"),
        ("Time (min);Sensor;Temp|", "{m};1;{c}"),
        ("", "[14:{m:02}:00] Temperature is {c} C"),
        ("", "2024-03-04 14:{m:02}:00 Temp: {c} C"),
        ("Date/Time;Thermocouple|", "Mon Mar 04 14:{m:02}:00 2024;{c}"),
        ("Time (mm:ss);Temp|", "00:{m:02}:00;{c}"),
        ("Time (min);Setpoint temp;Oil temp|", "{m};60;{c}"),
    ],
)
@pytest.mark.parametrize("newest_first", [False, True])
def test_another_log_of_each_kind(head, row, newest_first, written):
    rows = [
        row.format(
            m=m, s=60 * m, ms=60_000 * m, unix=1_700_000_000 + 60 * m, c=f"{c:.2f}", f=f"{c * 1.8 + 32:.2f}"
        )
        for m, c in zip(MINUTES, CELSIUS, strict=True)
    ]
    log = read_thermal_table(written(head + "|".join(rows[:: -1 if newest_first else 1])))
    assert (log.time_min, log.temperature_c) == (pytest.approx(MINUTES), pytest.approx(CELSIUS, abs=0.01))


def test_sensors_with_no_telling_name_are_asked_about(written):
    path = written("t (min);Sensor;Temp|" + "|".join(f"{m};T1;24|{m};T2;{30 + m}" for m in range(6)))
    with pytest.raises(InputError, match=r"'T1', 'T2'.*--only sensor=T1"):
        read_thermal_table(path)
    assert read_thermal_table(path, TableOptions(only={"sensor": "t2"})).temperature_c[-1] == 35


def test_two_sensors_in_one_column_draw_a_warning_from_the_fit():
    fit = fit_thermal(
        np.repeat(np.arange(60.0), 2), np.ravel([(64 - 40 * np.exp(-m / 18), 24) for m in range(60)])
    )
    assert any("do not rely" in warning for warning in fit.warnings)


def test_a_stray_cell_is_brought_near_before_the_workbook_is_opened():
    path = example("sn-stray-cell-last-row")
    raw, sheets = looked_over(path, path.read_bytes())
    assert b'r="Z12"' in zipfile.ZipFile(io.BytesIO(raw)).read("xl/worksheets/sheet1.xml")
    assert sheets["Sheet1"].lines[12] == 1_048_576

"""A table of results gives the same numbers however it was saved, or a message that names the doubt."""

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from rotabend import InputError
from rotabend.tables import sheets
from rotabend.tables.logs import read_thermal_table
from rotabend.tables.options import TableOptions
from rotabend.tables.read import read_sn_table, read_staircase_table

HEADER = "stress,cycles,runout\n"
CLEAN = f"{HEADER}401.86,1100000,1\n482.23,355341,0\n567.69,45836,0\n"
STRESS, CYCLES, RUNOUT = [401.86, 482.23, 567.69], [1100000, 355341, 45836], [True, False, False]


def table(header="stress;cycles;runout", stress=STRESS, cycles=CYCLES, outcomes="100"):
    return "\n".join(
        [header, *(";".join(map(str, row)) for row in zip(stress, cycles, outcomes, strict=True))]
    )


def scaled(values, divisor):
    return [f"{value / divisor:.12f}" for value in values]


def assert_clean(found):
    np.testing.assert_allclose(found.stress_mpa, STRESS, rtol=1e-9)
    assert (found.cycles, found.runout) == (CYCLES, RUNOUT)


PORTUGUESE = table(
    "Tensão (MPa);Nº de ciclos;Resultado",
    ["401,86", "482,23", "567,69"],
    ["1.100.000", "355.341", "45.836"],
    ["Não rompeu", "rompeu", "ROMPEU"],
)
SAME = [
    *(PORTUGUESE.encode(code) for code in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
    *(CLEAN.replace("\n", end) for end in ("\n", "\r\n", "\r", "\n,,\n", ",\n")),
    *(CLEAN.replace(",", mark) for mark in ("\t", " ", "   ", " | ", ", ")),
    PORTUGUESE.upper(),
    f'"Steel" tests; stress, cycles\nsep=,\nStress ratio,-1\n\n{CLEAN}# done\n',
    "# " + CLEAN,
    CLEAN.replace(HEADER, f"{HEADER}MPa,-,-\n"),
    CLEAN.replace("\n482", f"\n{HEADER}482"),
    "Stress;401.86;482.23;567.69\nCycles;1100000;355341;45836\nBroke;no;yes;yes",
    'Run-out,Nota,CYCLES ,Stress\nyes,"a, b",1.1e6,401.860\nFALSE,,355341,482.23,\n0,,"45,836",567.69',
    table("load;cycles;fracture", outcomes=[True ^ whole for whole in RUNOUT]),
    table("Stress S [Mpa];Cycles N [-];Comment", outcomes=["RunOut", "Failure", "Failed"]),
    table("Spannungsamplitude in N/mm²;Lastspielzahl;Ergebnis", outcomes=["Durchläufer", "Bruch", "Bruch"]),
    table("Esfuerzo (MPa);Número de ciclos;¿Rotura?", outcomes=["no", "sí", "Sí"]),
    table("σa [MPa];Nf;Rompeu?", outcomes=["não", "sim", "sim"]),
    table("S;N;Não rompeu", outcomes=["sim", "não", "não"]),
    table("stress_mpa;cycles to failure;Status (1 = failed, 0 = run-out)", outcomes="011"),
    table("stress;cycles;Runout (0 = yes)", outcomes="011"),
    table("stress;cycles;Obs", outcomes=["run-out", "", ""]),
    table("stress;cycles;Mean stress (MPa)", cycles=[">1.100.000", 355341, 45836], outcomes="000"),
    table(cycles=["1 100 000", "355\xa0341", "45'836"]),
    table(cycles=["1,100,000", "355,341", "45,836"]),
    table(cycles=["1,1E+06", "3,55341 x 10^5", "4,5836×10⁴"]),
    table(stress=[f"{value} MPa" for value in STRESS]),
    table("Stress (ksi);cycles;runout", scaled(STRESS, 6.894757293168)),
    table("stress;cycles;runout\nksi;10^3;", scaled(STRESS, 6.894757293168), scaled(CYCLES, 1e3)),
    table("Tensão (kgf/mm²);cycles;runout", scaled(STRESS, 9.80665)),
    table("Stress range (MPa);cycles;runout", scaled(STRESS, 0.5)),
    table("stress;cycles;runout;speed\nksi;1;-;1/min", scaled(STRESS, 6.894757293168)),
    table("Δσ/2;cycles;runout"),
    table("Stress level;cycles;runout;Sample;Specimen"),
    table("Δσ;cycles;runout", scaled(STRESS, 0.5)),
    table("stress;Thousands of Cycles;runout", cycles=[1100, 355.341, 45.836]),
    table("stress;Ciclos (x10⁶);runout", cycles=scaled(CYCLES, 1e6)),
    table("stress;Reversals (2Nf);runout", cycles=[2 * life for life in CYCLES]),
]


@pytest.mark.parametrize("content", SAME)
def test_ways_of_saving_give_the_same_table(saved, content):
    found = read_sn_table(saved(content))
    assert_clean(found)
    assert (found.warnings, found.simulated) == ((), False)


def test_it_says_how_it_read_the_file(saved):
    assert read_sn_table(saved(PORTUGUESE)).how_read == (
        "Stress is 'Tensão (MPa)', in MPa. 355.341 is read as 355341. Cycles are 'Nº de ciclos'. "
        "A run-out is 'Não rompeu' under 'Resultado'."
    )


@pytest.mark.parametrize(
    ("content", "phrase", "settled"),
    [
        (table("stress;cycles;status"), "'status' is '1'.*--runouts", {"runouts": "1"}),
        (table("stress;cycles;status", outcomes="011"), "--runouts", {"runouts": "0"}),
        (table("stress;cycles;Obs", outcomes=["runout", "fillet", "ok"]), "--runouts", {"runouts": "runout"}),
        (
            table(cycles=[1100000, 355341, "45.836"]),
            "line 4: 'cycles'.*--decimal comma",
            {"decimal": "comma"},
        ),
        (table("stress;cycles;q"), "'q'.*--column outcome", {"columns": {"outcome": "q"}, "runouts": "1"}),
        (table("stress (bar);cycles;runout"), "--unit stress", {"units": {"stress": "MPa"}}),
        (table("stress;cycles;runout\nbar;-;-"), "--unit stress", {"units": {"stress": "MPa"}}),
        (table("stress;cycles (x10^-3);runout"), "--unit cycles", {"units": {"cycles": "1"}}),
        (table("In ksi\nstress;cycles;runout"), "mentions ksi", {"units": {"stress": "MPa"}}),
        (table("Step;cycles;runout"), "--column stress=", {"columns": {"stress": "step"}}),
        (table(""), "--column", {"columns": {"stress": "1", "cycles": "2", "outcome": "3"}, "runouts": "1"}),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(saved, content, phrase, settled):
    with pytest.raises(InputError, match=phrase):
        read_sn_table(saved(content))
    assert_clean(read_sn_table(saved(content), TableOptions(**settled)))


def test_run_outs_are_never_guessed_from_the_lives(saved):
    path = saved("stress,cycles\n300,1e7\n310,1e7\n400,5000\n")
    with pytest.raises(InputError, match="--runouts longest"):
        read_sn_table(path)
    assert read_sn_table(path, TableOptions(runouts="longest")).runout == [True, True, False]
    assert not any(read_sn_table(path, TableOptions(runouts="none")).runout)
    lone = read_sn_table(saved("stress,cycles\n300,1e7\n400,5000\n"))
    assert not any(lone.runout)
    assert "no outcome column" in lone.warnings[0]


@pytest.mark.parametrize(
    ("content", "phrase"),
    [
        ("", "is empty"),
        (HEADER, "no rows"),
        ("stress,cycles,runout,cycles\n400,1,0,2\n", "--column cycles="),
        (f"{HEADER}1.200,4000,0\n950.5,9000,0\n", "line 2: 'stress' is '1.200', which may be thousands"),
        (f"{HEADER}400,47.5,0\n", "not a whole count"),
        (f"{HEADER}482,23,355341,0\n", "4 cells under 3 headers"),
        (f"{CLEAN}400,,0\n", "line 5: 'cycles' is blank"),
        (f"{CLEAN},5000,0\n", "'stress' is blank"),
        (f"{CLEAN}400,inf,0\n", "not a number"),
        (f"{CLEAN}400,1.10.000,0\n", "not a number"),
        (f"{CLEAN}400,1000\n", "'runout' is blank"),
        (f"{CLEAN}400,1000,2\n", "does not say whether"),
        (f"{CLEAN}400,>1000,0\n", "marked >"),
        (f"{CLEAN}-400,1000,0\n", "not above zero"),
        (f"{CLEAN}400,0,0\n", "not above zero"),
        (f'{CLEAN}400,"1000,0\n', "quotes"),
        ('stress,cycles,runout,by\n400,1000,0,"\n410,900,0,"\n', "take in the next row"),
        (f"{CLEAN}Stress (ksi),cycles,runout\n60,1000,0\n", "second table"),
        ("Load (kg),cycles,runout\n7,1000,0\n", "not a stress"),
        ("stress,log cycles,runout\n400,5,0\n", "no column of cycles"),
        (b"PK\3\4\0\0", "damaged"),
        (b"\x89PNG\r\n\0\0\1", "not a table"),
    ],
)
def test_a_faulty_table_is_refused(saved, content, phrase):
    with pytest.raises(InputError, match=phrase):
        read_sn_table(saved(content))


@pytest.mark.parametrize("mark", ["yes please", "0"])
def test_a_mark_that_does_not_part_the_outcomes_is_refused(saved, mark):
    with pytest.raises(InputError, match="does not divide"):
        read_sn_table(saved(table("stress;cycles;status", outcomes="012")), TableOptions(runouts=mark))


@pytest.mark.parametrize("row", ["#400,1000,0", "400,,", "Mean,500392,", "Tested in air"])
def test_no_row_is_dropped_silently(saved, row):
    found = read_sn_table(saved(CLEAN + row))
    assert_clean(found)
    assert "left out (line 5)" in found.warnings[0]


def test_the_stress_is_preferred_to_the_load_and_ids_are_kept(saved):
    found = read_sn_table(
        saved("CP;Carga (kg);Tensão;Ciclos;Rompeu;Série\n#1;7;400;1000;s;A\n;8;450;900;n;B")
    )
    assert found.stress_mpa == [400, 450]
    assert (found.specimens, found.series_names) == (["#1", "table-3"], ["A", "B"])


@pytest.mark.parametrize("row", ["n/a,,0", ",,1", "#DIV/0!,,0", "about 36,,0", "?,,failed"])
def test_a_faulty_first_row_is_not_taken_for_units_or_a_comment(saved, row):
    with pytest.raises(InputError, match=r"line 2: 'stress' is .*not a number"):
        read_staircase_table(saved(f"{HEADER}{row}\n35,1e7,1\n"))


def test_a_staircase_keeps_its_order_and_needs_no_cycles(saved):
    found = read_staircase_table(saved("Load (kN),Result\n36,x\n35,o\n36,o\n"))
    assert (found.stress_mpa, found.unit) == ([36, 35, 36], "kN")
    assert found.runout == [False, True, True]
    assert np.isnan(found.cycles).all()


@pytest.mark.parametrize(
    ("name", "clean", "runouts"),
    [
        ("LaminatePanel", "laminate_panel", None),
        ("fatigue-data-fractures", "pylife_demo", None),
        ("fatigue-data-plain", "pylife_demo", "longest"),
    ],
)
def test_public_tables_as_saved(shared_data, name, clean, runouts):
    found = read_sn_table(shared_data / "as-saved" / f"{name}.csv", TableOptions(runouts=runouts))
    expected = np.loadtxt(shared_data / "sn" / f"{clean}.csv", delimiter=",", skiprows=1)
    np.testing.assert_array_equal(np.c_[found.stress_mpa, found.cycles, found.runout], expected)


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(InputError, match="Cannot read"):
            read_sn_table(path)


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_ROWS"])
def test_a_file_over_a_limit_is_refused(saved, monkeypatch, limit):
    monkeypatch.setattr(sheets, limit, 3)
    with pytest.raises(InputError, match="over the limit"):
        read_sn_table(saved(CLEAN))


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=100)
@given(
    st.sampled_from(["", HEADER, CLEAN, "time (s),temp\n", "time,temp\n1:00:00,20\n"]),
    st.lists(st.sampled_from([*'019.,,;\n\n"#>-: e²', "999", "nan", "runout", "stress", "1/2/03"])).map(
        "".join
    ),
)
def test_any_text_is_read_or_refused(saved, start, rest):
    for read, name in (
        (read_sn_table, "cycles"),
        (read_staircase_table, "stress_mpa"),
        (read_thermal_table, "time_min"),
    ):
        try:
            assert np.isfinite(getattr(read(saved(start + rest)), name)).all()
        except InputError as error:
            assert "table.csv" in str(error)

"""The reader's rules: shape first, every word accounted for, what is said twice, and advice that works."""

import re
import shlex
from pathlib import Path

import pytest
from pytest import approx

EXAMPLES = Path(__file__).with_name("examples")
CLEAN = 42.7457, -14.645  # from R's survreg
ROWS = [(400, 52000), (400, 71000), (350, 153000), (350, 224000), (300, 910000), (300, 1430000)]


def sn(cli, path, *more):
    return cli("sn", path, "--model", "lognormal", "--no-plot", "--json", *more).json


def table(*above, header="Stress (MPa);Cycles;Result", tail=";failure"):
    return "\n".join([*above, header, *(f"{stress};{life}{tail}" for stress, life in ROWS)])


def of_reading(found):
    return [each for each in found["warnings"] if re.search("underst|column|Rows", each)]


@pytest.mark.parametrize("name", ["header-multiplier", "title-says-range", "signed-amplitude"])
def test_a_form_gives_the_clean_curve(cli, name):
    found = sn(cli, EXAMPLES / f"sn-{name}.csv")
    assert (found["intercept"], found["slope"]) == approx(CLEAN, abs=1e-3)
    assert of_reading(found) == []


def test_a_ratio_counts_wherever_it_stands(cli):
    clean, above = (sn(cli, EXAMPLES / f"sn-{name}.csv") for name in ("clean", "ratio-above-header"))
    assert above["median_strength_mpa"] == approx(0.475 * clean["median_strength_mpa"])
    in_header = sn(cli, EXAMPLES / "sn-ratio-header.csv", "--life=1e5")
    assert in_header["median_strength_mpa"] == approx(215.7, abs=0.1)


def test_grouped_rows_and_odd_marks(cli):
    assert [each["name"] for each in sn(cli, EXAMPLES / "sn-series-once.tsv")["series"]] == [
        "Pulida",
        "Torneada",
    ]
    assert sn(cli, EXAMPLES / "sn-aligned.txt")["specimens"] == 8
    assert "failures 8, run-outs 2" in cli("sn", EXAMPLES / "sn-flag-word.csv", "--no-plot").stdout
    tally = cli("staircase", EXAMPLES / "tally.csv", "--no-plot", "--json").json
    assert (tally["specimens"], tally["runouts"], tally["mean"]) == (9, 6, approx(255))


def test_the_first_row_of_a_wide_table_is_not_taken_for_its_means(cli, saved):
    rows = "Stress (MPa);N1;N2\n400;52000;71000\n350;153000;224000\n300;910000;1430000\nMean;371667;575000"
    assert sn(cli, saved(rows))["specimens"] == 6


@pytest.mark.parametrize(
    ("mark", "decimal"), [("\t", ","), (";", ","), (",", "."), ("|", "."), ("   ", ","), (" ", ".")]
)
def test_unknown_headers_are_listed_as_they_stand_over_the_numbers(cli, saved, mark, decimal):
    rows = [f"{stress + 0.5}{mark}{life}".replace(".", decimal) for stress, life in ROWS]
    path = saved("\n".join(["Zmęczenie, seria 3; próbki: stal", "", f"Naprężenie{mark}Trwałość", *rows]))
    assert "among 'Naprężenie', 'Trwałość'." in sn(cli, path)["error"]
    by_number = sn(cli, path, "--column=stress=1", "--column=cycles=2", "--runouts=none")
    named = [re.findall("understanding '(.*?)'", each) for each in of_reading(by_number)]
    assert (by_number["specimens"], named) == (6, [["naprezenie"], ["trwałosc"]])


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (table(header="Stress (MPa);Cycles dizaines;Result"), "'dizaines'"),
        (table(header="Stress doublée (MPa);Cycles;Result"), "'doublee'"),
        (table(header="Stress (MPa);Cycles x 50;Result"), "'50'"),
        (table("Stress crête à crête"), "'Stress crête à crête'"),
        (table("Cycles as log10"), "'Cycles as log10'"),
        (table("Stress in ksi"), "'Stress in ksi'"),
        (table("Spanningsbereik in MPa", header="S;N;Result"), "'Spanningsbereik in MPa'"),
        (table("Stress range", header="Stress amplitude (MPa);Cycles;Result"), "'Stress range'"),
        (
            table(header="Stress (MPa);Cycles;Result;Ratio de charge", tail=";failure;0.1"),
            "'Ratio de charge'",
        ),
    ],
)
def test_what_is_not_understood_is_named(cli, saved, text, named):
    (warning,) = of_reading(sn(cli, saved(text)))
    assert named in warning


@pytest.mark.parametrize(
    "title",
    ["Stress Analysis Laboratory", "Curva tensão x ciclos do aço 1020", "Yield stress 350 MPa", "Lote 4"],
)
def test_a_title_about_something_else_is_quiet(cli, saved, title):
    assert of_reading(sn(cli, saved(table(title)))) == []


def test_a_unit_alone_does_not_settle_a_range(cli, saved):
    path = saved(table(header="Stress (MPa p-p);Cycles;Result"))
    unit_alone = sn(cli, path, "--unit=stress=MPa")
    (warning,) = of_reading(unit_alone)
    settled = sn(cli, path, *proposed(warning, {}))
    assert (settled["median_strength_mpa"], of_reading(settled)) == (
        approx(unit_alone["median_strength_mpa"] / 2),
        [],
    )


@pytest.mark.parametrize(
    ("header", "options", "stress_factor", "life_factor"),
    [
        ("2σa (MPa);2Nf;Result", [], 0.5, 0.5),
        ("Stress (daN/mm²);Cycles;Result", [], 10, 1),
        ("Stress (MPa);Cycles x 50;Result", ["--unit=cycles=50"], 1, 50),
        ("Stress (1000 psi);Cycles;Result", ["--unit=stress=1000 psi amplitude"], 6.894757, 1),
    ],
)
def test_a_factor_in_a_header_or_an_option_counts(cli, saved, header, options, stress_factor, life_factor):
    clean = sn(cli, saved(table()), "--life=2e5")["median_strength_mpa"]
    found = sn(cli, saved(table(header=header)), f"--life={2e5 * life_factor}", *options)
    assert (found["median_strength_mpa"], of_reading(found)) == (approx(stress_factor * clean, rel=1e-4), [])


@pytest.mark.parametrize("unit", ["stress=10^3 psi", "stress=0 MPa", "stress=2 kN", "cycles=2,5,1"])
def test_a_number_in_a_unit_is_never_passed_over(cli, saved, unit):
    assert "is not known" in sn(cli, saved(table()), "--unit", unit)["error"]


@pytest.mark.parametrize(
    ("above", "name", "cell", "doubts"),
    [
        ("Rapport de charge 0,1", "Hz", "50", 1),
        ("", "Rapporto", "0,1", 1),
        ("Schwellversuch", "Hz", "50", 1),
        ("Zero mean stress", "Hz", "50", 0),
        ("Raio 0,5 mm", "Ra (µm)", "0,4", 0),
    ],
)
def test_a_bare_fraction_beside_a_maximum_may_be_its_ratio(cli, saved, above, name, cell, doubts):
    found = sn(cli, saved(table(above, header=f"σmax (MPa);N;Result;{name}", tail=f";failure;{cell}")))
    assert sum("may give a stress ratio" in each for each in found["warnings"]) == doubts


@pytest.mark.parametrize(("area", "doubts"), [(20, 0), (40, 1)])
def test_a_stress_is_compared_with_its_force_and_area(cli, saved, area, doubts):
    rows = [f"{stress * 0.02:.3f},{area},{stress},{life}" for stress, life in ROWS]
    found = sn(cli, saved("\n".join(["Force (kN),Area (mm²),Stress (MPa),Cycles", *rows])))
    assert sum("axial test" in each for each in found["warnings"]) == doubts


def test_outcomes_in_unknown_words_are_pointed_out(cli, saved):
    path = saved(table(header="Stress;Cycles;Issue", tail=";rompue") + "\n250;1e7;non rompue" * 2)
    advice = sn(cli, path)["error"].partition("If 'Issue'")[2]
    assert sn(cli, path, *proposed(advice, {}))["runouts"] == 2


@pytest.mark.parametrize("names", ["Specimens,Failures,Run-outs", "Quantidade,Rompeu,Não rompeu"])
def test_a_tally_in_unknown_words_is_told_which_headers_to_write(cli, saved, names):
    rows = "\n240,2,0,2\n250,5,2,3\n260,3,3,0"
    error = cli("staircase", saved("Stress,Provini,Rotti,Non rotti" + rows), "--column=outcome=3").stderr
    assert "Write Specimens, Failures or Run-outs" in error
    assert cli("staircase", saved(f"Stress,{names}{rows}"), "--no-plot", "--json").json["runouts"] == 5


@pytest.mark.parametrize("names", ["Éprouvettes,Ruptures", "Specimens,Ruptures", "Éprouvettes,Failed"])
def test_a_tally_of_ones_and_zeros_is_not_taken_for_single_specimens(cli, saved, names):
    path = saved(f"Stress,{names}\n240,2,0\n250,4,1\n260,2,1\n270,1,1")
    assert "seems to count specimens" in cli("staircase", path, "--column=outcome=3", "--runouts=0").stderr


def test_logarithms_and_a_rise_in_kelvins_get_their_true_cause(cli, saved):
    error = sn(cli, saved("Stress,log N\n400,4.7\n350,5.2\n300,5.9"), "--column=cycles=2", "--decimal=point")
    assert "not their logarithms" in error["error"]
    log = saved(
        "Time (min),Temperature (K)\n" + "".join(f"{at},{45 * (1 - 0.9**at):.2f}\n" for at in range(40))
    )
    advice = proposed(cli("thermal", log).stderr, {})
    assert cli("thermal", log, *advice, "--no-plot", "--json").json["plateau_c"] == approx(45, abs=0.1)


def test_one_odd_cell_is_named_and_its_column_keeps_its_role(cli, saved):
    rows = table(header="Stress (MPa);Cycles;Result;Valid", tail=";failure;yes").replace(
        "yes", "peut-être", 1
    )
    assert "'Valid' is 'peut-être'" in sn(cli, saved(rows))["error"]


def test_a_count_that_is_not_its_tally_is_refused(cli, saved):
    for rows, cause in (
        ("Stress,Specimens,Failed\n240,2,0\n250,4,5\n260,2,1", "more than its row's specimens"),
        ("Stress,Specimens,Failed,Survived\n240,2,0,2\n250,5,1,3\n260,2,1,1", "not the sum"),
        ("Stress,Provini,Failed,Survived\n240,2,0,2\n250,5,1,3\n260,3,2,1", "'Provini' is '5', but"),
        (
            "Stress,Specimens,Rotti,Survived\n240,2,0,2\n250,5,2,3\n260,5,3,4\n270,2,2,0",
            "'Rotti' is '3', but",
        ),
    ):
        assert cause in cli("staircase", saved(rows), "--no-plot").stderr


def test_a_life_between_inspections_is_not_advised_to_count_twice(cli, saved):
    rows = [
        "Stress (MPa);Cycles from;Cycles until",
        *(f"{stress};{life};{life + 5000}" for stress, life in ROWS),
    ]
    error = sn(cli, saved("\n".join(rows)))["error"]
    assert ("lie between" in error, "2+3" in error) == (True, False)


def test_a_logs_clock_and_idle_start(cli):
    def thermal(name):
        return cli("thermal", EXAMPLES / f"log-{name}.csv", "--no-plot", "--json").json

    joined = thermal("clock-back")
    assert (joined["plateau_c"], "goes back at line 18" in joined["warnings"][0]) == (
        approx(67, abs=0.2),
        True,
    )
    assert thermal("idle-wander")["initial_c"] == approx(21, abs=0.1)


def proposed(message, truth):
    """The first option of each piece of advice. A placeholder takes what the user knows."""
    options = {}
    for flag, value in re.findall(r'(--[a-z]+) ("[^"]+"|[^\s,;]*[^\s,;.])', message):
        key = f"{flag} {value.strip(chr(34)).partition('=')[0]}" if "=" in value else flag
        if flag[2:] in ("column", "unit", "only", "runouts", "decimal", "sheet"):
            is_open = re.search("HEADER|UNIT|VALUE", value)
            options.setdefault(key, f"{flag} {truth[key]}" if is_open else f"{flag} {value}")
    return shlex.split(" ".join(options.values()))


def lives(header, row):
    return "\n".join(
        [header, *(row.format(stress=stress, life=life, thousands=life // 1000) for stress, life in ROWS)]
    )


@pytest.mark.parametrize(
    ("text", "truth"),
    [
        (
            lives("Spenning;Sykler", "{stress};{life}"),
            {"--column stress": "stress=1", "--column cycles": "cycles=2"},
        ),
        (lives("Stress (bar?);Cycles", "{stress};{life}"), {"--unit stress": "stress=MPa"}),
        (lives("Stress;Cycles (milliers)", "{stress};{thousands}"), {"--unit cycles": "cycles=thousands"}),
        (lives("Stress;Cycles;Status", "{stress};{life};1"), {"--runouts": "0"}),
        (lives("Stress;Cycles;R", "{stress};{life};-1") + "\n300;9000;10", {}),
        (
            lives("Stress;Stress (MPa);Stress [MPa];Cycles", "1;{stress};7;{life}"),
            {"--column stress": "stress=2"},
        ),
        (lives("Stress;Cycles;Valid", "{stress};{life};yes").replace("yes", "oui", 1), {}),
        (lives("Stress;Cycles", "{stress};{thousands}.000").replace("1430.000", "1430000"), {}),
    ],
)
def test_advice_leads_to_the_right_curve(cli, saved, text, truth):
    right = sn(cli, saved(table(), "right.csv"))
    path, options = saved(text), []
    for _ in range(3):
        found = sn(cli, path, *options)
        if "error" in found:
            options += proposed(found["error"], truth)
    assert options
    assert (found["intercept"], found["slope"]) == approx((right["intercept"], right["slope"]))


@pytest.mark.slow
@pytest.mark.parametrize(
    "path", sorted([*EXAMPLES.glob("[st][nth]-*"), *EXAMPLES.glob("log-*")]), ids=lambda path: path.stem
)
def test_every_refused_example_gets_further_with_its_advice(cli, path):
    command = {"sn": "sn", "st": "staircase", "th": "thermal", "lo": "thermal"}[path.name[:2]]
    truth = {"--column temperature": "temperature=3", "--runouts": "0", "--unit time": "time=s"}
    options, errors = [], []
    while error := cli(command, path, "--no-plot", "--json", *options).json.get("error"):
        assert error not in errors
        errors.append(error)
        if not proposed(error, truth):
            assert re.search(r"(line|row) \d", error)  # a cell to correct
            break
        options += proposed(error, truth)

"""One strength for each series, the gain over the first, and what leaves the program."""

import csv
import math
import re
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from PIL import Image
from scipy import special

from campaigns import add_run
from refusals import refusal
from results_cases import LIVES, staircase
from rotabend import fit_sn
from rotabend.analysis.interval import Interval, difference
from rotabend.common.result import Formula
from rotabend.language.language import ENGLISH, Language
from rotabend.report.compose import compose
from rotabend.report.document import Formulas
from rotabend.report.source import read_source
from rotabend.results.digits import estimate_text
from rotabend.results.formulas import curve_formula
from rotabend.web.results import page_results, source_for_viewers
from strength_coverage import coverage, stronger
from truths import PANEL

DATA = Path(__file__).parents[3] / "shared/data/sn"
needs_data = pytest.mark.skipif(not DATA.exists(), reason="../shared/data is absent")


def table(path, **series):
    rows = [
        f"{name},{stress:.6g},{cycles:.0f},{int(runout)}"
        for name, columns in series.items()
        for stress, cycles, runout in zip(*columns, strict=True)
    ]
    path.write_text("\n".join(["series,stress,cycles,runout", *rows]))
    return path


def drawn(truth, size=15, seed=1):
    return truth.series(size, np.random.default_rng(seed))


def sn(cli, *arguments):
    return cli("sn", *arguments, "--no-plot", "--json").json


def report_text(path):
    parts = compose(read_source(path), ENGLISH).parts
    return "\n".join(str(vars(part)) for part in parts if not hasattr(part, "svg"))


def finite_lives_and_a_staircase(path):
    for stress, cycles in list(LIVES.items())[:3]:
        add_run(path, f"A{stress}", "failure", cycles, stress_mpa=stress)
    return staircase(path)


@pytest.mark.slow
@pytest.mark.parametrize("make", [finite_lives_and_a_staircase, staircase])
def test_a_series_has_one_strength_and_one_design_strength_in_every_face(cli, tmp_path, make):
    path = make(tmp_path / "c.db")
    answer = sn(cli, path)
    median, design = answer["median_strength_mpa"], answer["design_strength_mpa"]
    low, high = answer["median_strength_interval_mpa"]
    assert answer["life_cycles"] == 10**7
    assert design < low < median < high
    assert low < 295 < high
    stairs = cli("staircase", path, "--no-plot", "--json").json
    assert stairs["mean"] == pytest.approx(295)
    assert stairs["design_strength"] == (design if make is staircase else None)

    printed = cli("sn", path, "--no-plot").stdout
    assert (
        f"Median strength {median:.0f} MPa at 10 000 000 cycles (95% interval {low:.0f} to"
        in printed.splitlines()[1]
    )
    for text in (printed, cli("analyse", path).stdout, report_text(path)):
        assert set(re.findall(r"Design strength\W+(\d+)", text)) == {f"{design:.0f}"}
        assert re.search(r"±0\.\d\d% \(one standard uncertainty", text)
        assert "leave out any error in the rig" in text
    card = page_results(source_for_viewers(path))["results"][0]
    assert [text["en"].split()[0] for _, text in card["answers"]] == [f"{median:.0f}", f"{design:.0f}"]

    cli("export", path, "--out", tmp_path / "out")
    book = openpyxl.load_workbook(tmp_path / "out" / "campaign.xlsx")
    cells = {row[0]: row[1] for row in book["fit"].values}
    assert (cells["Median strength (MPa)"], cells["Design strength (MPa)"]) == pytest.approx((median, design))
    last_row = list(book["S-N table"].values)[-1]
    assert (last_row[1], last_row[2], last_row[5]) == pytest.approx((10**7, median, design))


@pytest.mark.parametrize(
    ("runouts", "life"),
    [
        ([2e6, 2e6], 2e6),
        ([10_119_000, 10_153_000], 1e7),  # as read from a counter
        ([1.25e6], 1.25e6),
        ([3000], 1e6),  # it was only stopped
        ([], 1e6),
    ],
)
def test_the_stated_life_is_the_run_out_limit(cli, tmp_path, runouts, life):
    stress = [*LIVES, *[280] * len(runouts)]
    columns = stress, [*LIVES.values(), *runouts], [each == 280 for each in stress]
    assert sn(cli, table(tmp_path / "t.csv", a=columns))["life_cycles"] == life


def test_every_life_and_stress_that_is_asked_for_is_answered(cli, tmp_path):
    path = table(tmp_path / "t.csv", a=drawn(PANEL["lognormal"]))
    asked = ("--life", "1e5", "--life", "1e6", "--at", "350", "--at", "400")
    answer = sn(cli, path, *asked)
    first = sn(cli, path, "--life", "1e5", "--at", "350")
    assert [answer["strengths"][0], answer["lives"][0]] == [*first["strengths"], *first["lives"]]
    assert (answer["life_cycles"], answer["at_mpa"]) == (10**6, 400)
    text = cli("sn", path, *asked, "--no-plot").stdout
    assert all(each in text for each in ("at 100 000 cycles", "at 1 000 000 cycles", "At 350", "At 400"))


def test_a_known_scatter_tightens_a_staircase_and_a_wrong_one_is_doubted(cli, tmp_path):
    path = staircase(tmp_path / "c.db")

    def result(*options):
        return cli("staircase", path, "--no-plot", "--json", *options).json

    known = result("--scatter", "3")
    assert result()["design_strength"] + 15 < known["design_strength"] < 295 * (1 - 1.2816 * 0.03)
    assert sn(cli, path, "--scatter", "3")["design_strength_mpa"] == known["design_strength"]
    assert "more than was stated" not in " ".join(known["warnings"])
    assert "more than was stated" in " ".join(result("--scatter", "0.5")["warnings"])
    assert "per cent of the mean" in refusal(cli, tmp_path, "staircase", path, "--scatter", "0.03")


def test_the_same_lives_at_higher_stresses_give_exactly_that_gain(cli, tmp_path):
    stress, cycles, runout = drawn(PANEL["lognormal"], 20)
    series = {"plain": 1, "peened": 1.2, "notched": 0.5}
    path = table(
        tmp_path / "t.csv", **{name: (stress * times, cycles, runout) for name, times in series.items()}
    )
    answer = sn(cli, path)
    strength = answer["series"][0]["curve"]["median_strength_mpa"]
    peened, notched = answer["comparison"]["gains"]
    assert (peened["series"], peened["gain_percent"]) == ("peened", pytest.approx(20))
    assert notched["gain_mpa"] == pytest.approx(-strength / 2)
    assert 0 < peened["gain_interval_mpa"][0] < 0.2 * strength < peened["gain_interval_mpa"][1]
    assert peened["life_ratio"] == pytest.approx(1.2 ** -answer["series"][0]["curve"]["slope"])
    assert 360 <= peened["life_ratio_at_mpa"] <= 450
    assert notched["life_ratio"] is None  # they share no stress
    assert answer["median_strength_mpa"] is None
    assert answer["slope"] < 0  # the keys of the pooled curve stay
    text = cli("sn", path, "--no-plot").stdout
    assert text.index("Gain over plain: +") < text.index("It is weaker.") < text.index("All together")


@needs_data
def test_the_two_inconel_files_have_a_gain_with_no_upper_end(cli):
    files = DATA / "rb_in718_no_hip.csv", DATA / "rb_in718_hip.csv"
    answer = sn(cli, *files)
    plain, pressed = (each["curve"] for each in answer["series"])
    assert pressed["median_strength_mpa"] == pytest.approx(515.5, abs=0.1)
    assert plain["median_strength_interval_mpa"][0] is None
    assert plain["median_strength_interval_mpa"][1] > 312  # by a probit on survival
    assert plain["design_strength_mpa"] is None
    (gain,) = answer["comparison"]["gains"]
    assert gain["gain_interval_mpa"] == [pytest.approx(117, abs=25), None]
    assert not re.search(r"∞|\de[+-]\d|interval 0\b", cli("sn", *files, "--no-plot").stdout)


def test_the_interval_of_a_difference_adds_even_errors_in_squares():
    assert difference(Interval(100, 97, 103), Interval(80, 76, 84))[:3] == (20, 15, 25)
    assert difference(Interval(100, 97, 103), Interval(80, 0, 84))[:3] == (20, 15, math.inf)


@pytest.mark.slow
def test_the_intervals_of_the_strength_and_of_the_gain_hold():
    strength, gain = coverage(PANEL["growing scatter"], 10, 40, factor=1.15)
    assert min(strength.share, gain.share) >= 0.9
    assert strength.width < 0.3


@pytest.mark.parametrize(
    ("estimate", "text"),
    [
        (Interval(515.51, 467.2, 531.4), "516 MPa (95% interval 467 to 531 MPa)"),
        (Interval(36.786, 35.61, 37.62), "36.8 MPa (95% interval 35.6 to 37.6 MPa)"),
        (Interval(452.3, 271.9, 618.2), "450 MPa (95% interval 270 to 620 MPa)"),
        (Interval(189.7, 0, 393.1), "190 MPa (95% interval up to 390 MPa, with no lower end)"),
    ],
)
def test_only_the_digits_that_the_data_bears_are_printed(estimate, text):
    assert estimate_text(estimate, "MPa") == text


def evaluated(equation, stress):
    """The life by an equation as it is printed."""
    code = equation.split(" = ")[1].replace(" log10 S", "*log10(S)").replace(" log10 (", "*log10(")
    code = code.replace("·", "*").replace("^", "**").replace("Φ⁻¹", "ndtri").replace("Φ", "ndtr")
    return 10 ** eval(code, {"S": stress, "log10": np.log10, "ndtr": special.ndtr, "ndtri": special.ndtri})


@pytest.mark.parametrize("model", ["least-squares", "lognormal", "weibull", "knee", "random-limit", "curved"])
def test_the_printed_equation_is_the_curve_that_is_drawn(model):
    fit = fit_sn(*drawn(PANEL["steel, random limit"], 30), model=model)
    equation = str(curve_formula(fit.equation).plain)
    for stress in (315, 340, 440):
        assert fit.strength_mpa(evaluated(equation, stress)) == pytest.approx(stress, rel=0.003)


@pytest.mark.slow
def test_the_report_s_formula_follows_the_design_curve(tmp_path):
    columns = drawn(PANEL["lognormal"], 20)
    parts = compose(read_source(table(tmp_path / "t.csv", a=columns)), ENGLISH).parts
    formulas = [Formula(*row) for part in parts if isinstance(part, Formulas) for row in part.rows]
    (formula,) = [each for each in formulas if each.label == "Design curve"]
    n = math.log10(3e5) - int(re.search(r"N − (\d+)", formula.meaning)[1])
    log_stress = eval(formula.plain.split(" = ")[1].replace("·", "*").replace("^", "**"), {"n": n})
    assert 10**log_stress == pytest.approx(fit_sn(*columns).design_strength_mpa(3e5), rel=0.01)


def test_the_table_has_round_lives_as_far_as_the_longest_test(cli, tmp_path):
    truth = PANEL["steel, knee"]
    path = table(
        tmp_path / "t.csv", **{"=plain": drawn(truth, 20), "peened": drawn(stronger(truth, 1.1), 20)}
    )
    answer = sn(cli, path, "--table", tmp_path / "fe.csv")
    with (tmp_path / "fe.csv").open(newline="") as file:
        header, *rows = csv.reader(file)
    assert header == ["series", "cycles", "median_mpa", "survival_90_mpa", "survival_10_mpa", "design_mpa"]
    assert {row[0] for row in rows} == {"'=plain", "peened"}
    cycles, median, most, few, design = np.array([row[1:] for row in rows if row[0] == "peened"], float).T
    assert cycles[-7:].tolist() == [1e5, 2e5, 5e5, 1e6, 2e6, 5e6, 1e7]
    assert ((design <= most) & (most < median) & (median < few)).all()
    assert (np.diff([median, design]) <= 0).all()
    curve = answer["series"][1]["curve"]
    expected = curve["median_strength_mpa"], curve["design_strength_mpa"]
    assert (median[-1], design[-1]) == pytest.approx(expected, rel=1e-4)
    assert "will not be overwritten" in refusal(cli, tmp_path, "sn", path, "--table", path)


@pytest.mark.slow
def test_a_figure_for_a_journal_has_its_width_real_fonts_and_its_words_in_a_caption(cli, tmp_path):
    path = table(tmp_path / "secret-name.csv", a=drawn(PANEL["lognormal"], 6))
    for suffix in ("tif", "pdf", "svg"):
        assert cli("sn", path, "--journal", "85", "--plot", tmp_path / f"f.{suffix}").status == 0
    with Image.open(tmp_path / "f.tif") as picture:
        assert picture.info["dpi"] == (600, 600)
        assert picture.width == pytest.approx(85 / 25.4 * 600, abs=1)
    pdf = (tmp_path / "f.pdf").read_bytes()
    assert b"/FontFile2" in pdf
    assert b"/Type3" not in pdf
    svg = (tmp_path / "f.svg").read_text("utf-8")
    assert ">Cycles, N</text>" in svg
    assert not re.search("secret-name|Warning|failed", svg)
    caption = (tmp_path / "f-caption.txt").read_text("utf-8")
    assert "Median strength: " in caption
    assert "so the slope and the scatter are rough" in caption
    assert "60" in refusal(cli, tmp_path, "sn", path, "--journal", "8.5")


def test_the_answer_has_the_reader_s_marks():
    assert Language("pt").text(estimate_text(Interval(36.786, 35.61, 37.62), "MPa")).startswith("36,8 MPa")


def test_a_staircase_alone_has_a_design_value_only_at_its_limit(cli, tmp_path):
    answer = sn(cli, staircase(tmp_path / "c.db"), "--life", "2e6", "--life", "1e7", "--at", "295")
    assert [each["design_strength_mpa"] is None for each in answer["strengths"]] == [True, False]
    assert answer["design_cycles"] is None
    assert "only at its run-out limit" in " ".join(answer["warnings"])


def test_a_slope_that_is_not_determined_puts_no_number_in_the_table(cli, tmp_path):
    columns = [300, 300, 350, 350, 400, 400], [9e5, 1e5, 8e5, 2e5, 5e5, 9e4], [0] * 6
    sn(cli, table(tmp_path / "t.csv", a=columns), "--table", tmp_path / "fe.csv")
    assert (tmp_path / "fe.csv").read_text().splitlines()[1:] == [f"a,{life}00000,,,," for life in (1, 2, 5)]


def test_the_pooled_keys_keep_the_warnings_of_what_was_asked(cli, tmp_path):
    path = table(tmp_path / "t.csv", a=drawn(PANEL["lognormal"]), b=drawn(PANEL["lognormal"], seed=2))
    answer = sn(cli, path, "--at", "600")
    assert answer["median_cycles"] > 0
    assert "at 600 MPa is an extrapolation" in " ".join(answer["warnings"])

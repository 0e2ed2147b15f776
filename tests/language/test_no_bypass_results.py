"""In the made-up language, no English is left in a result, a plan, a figure or a report."""

import base64
import math
import re
from html import unescape

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

from campaigns import add_run
from pseudo_language import bypasses
from rotabend.analysis.sn import AUTO, MODELS
from rotabend.language.language import ENGLISH
from rotabend.mechanics.fatigue.prediction import Basis, predict
from rotabend.results.painting import figure_of
from rotabend.results.sn import sn_of_files
from rotabend.results.staircase import staircase_of_file
from rotabend.results.thermal import thermal_of_file

# A user's own words are in Greek or are numbers, apart from these headers and file names.
OWN = ("'stress'", "'cycles'", "'runout'", "'series'", "'time (min)'", "'temperature'", ".csv", ".png")
LIVES = [
    *[(520, 31e3), (520, 44e3), (480, 72e3), (480, 105e3), (440, 190e3), (440, 310e3)],
    *[(410, 520e3), (410, 830e3), (395, 1.4e6), (395, 1e7), (380, 1e7), (380, 1e7), (370, 1e7)],
]
STAIRS = [(250, 1), (260, 0), (250, 1), (260, 0), (250, 1), (260, 1), (270, 0), (260, 0), (250, 0), (240, 1)]


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(name, header, rows):
        lines = [header, *(",".join(map(str, row)) for row in rows)]
        (tmp_path / name).write_text("\n".join(lines), encoding="utf-8")

    lives = [(stress, round(cycles), int(cycles == 1e7)) for stress, cycles in LIVES]
    write("α.csv", "stress,cycles,runout", lives)
    several = [(*row, "α") for row in lives] + [(s - 60, n, out, "β") for s, n, out in lives[:5]]
    write("β.csv", "stress,cycles,runout,series", [*several, (400, 5000, 0, ""), (400, 5000, 0, "")])
    write("γ.csv", "stress,cycles,runout", [(mpa, 10**7 if out else 2 * 10**6, out) for mpa, out in STAIRS])
    warming = [(t, round(60 - 37 * math.exp(-t / 25) + 0.1 * (-1) ** t, 2)) for t in range(70)]
    write("δ.csv", "time (min),temperature", warming)


@pytest.fixture
def campaign(tmp_path):
    path = tmp_path / "ε"
    for number, (stress, cycles) in enumerate(LIVES[:8]):
        add_run(path, f"α{number}", cycles=round(cycles), stress_mpa=stress, simulated=True)
    add_run(path, "β", "suspected_break", simulated=True, missed=None)
    add_run(path, "γ", "stopped", 1000, stress_mpa=450, simulated=True)
    return add_run(path, "γ", "stopped", 3000, block=2, before=1000)


def english_in(text, tmp_path):
    return [word for word in bypasses(text, tmp_path, *OWN) if word != "inf"]  # a number, in a formula


def words(figure):
    FigureCanvasAgg(figure).draw()  # tick labels are made only then
    texts = (text.get_text() for text in figure.findobj(Text) if text.get_visible())
    return re.sub(r"\\[a-z]+", " ", "\n".join(texts))  # the commands in a power of ten


@pytest.mark.parametrize(
    "line",
    [
        *(f"sn α.csv --model {model} --at 350 --life 1e5 --no-plot" for model in (AUTO, *MODELS)),
        "sn α.csv --at 450 --life 1e9 --survival 99,5 --tensile 900 --diameter 6",
        "sn β.csv --no-plot",
        "sn β.csv --series α --no-plot",
        "sn α.csv γ.csv --model lognormal --no-plot",
        "sn ε --multi-load --no-plot",
        "staircase γ.csv --no-plot",
        "analyse β.csv",
        "analyse γ.csv",
        "analyse δ.csv",
        "analyse ε",
        "staircase β.csv --no-plot",
        "thermal δ.csv --limit 50 --volts 220 --amperes 2 --shaft-power 300 --no-plot",
        "thermal δ.csv --limit 90 --ambient 22 --no-plot",
        "plan --diameter 6 --mass 10 --explain",
        "plan --diameter 20 --stress 3000 --runout 0 --explain",
        "plan --diameter 6 --tensile 630 --explain",
        "plan --diameter 6 --stress 350 --tensile 630 --yield 300 --explain",
        "plan --diameter 6 --table --tensile 630 --yield 500 --explain",
        "plan --diameter 6 --specimens 10 --tensile 630 --explain",
        "plan --diameter 6 --block 400@1e4 --block 5kg@2h --tensile 630 --explain",
        "plan --campaign ε --explain",
        "plan --campaign ε --specimen γ --explain",
        "plan --campaign ε --specimen β --mass 9 --explain",
        "plan --campaign ε --specimens 6 --rig ζ --explain",
        "plan --diameter 6 --stress 350 --tensile 630 --rig ζ --explain",
    ],
)
@pytest.mark.slow
def test_a_result(cli, pseudo, tmp_path, campaign, line):
    (tmp_path / "ζ").write_text('[loading]\ntype = "single-point"\nplates_kg = [5, 2, 2, 0.5]\n')
    done = cli(*line.split())
    assert done.status == 0, done.stderr
    assert english_in(done.stdout, tmp_path) == []


@pytest.mark.parametrize(
    "line",
    [
        "sn α.csv --at 0",
        "sn α.csv --confidence 20",
        "sn α.csv --series ω",
        "sn β.csv --series ω",
        "sn α.csv --tensile 630",
        "sn ε --decimal comma",
        "thermal δ.csv --specimen α",
        "thermal δ.csv --volts 220",
        "plan",
        "plan --mass 10",
        "plan --diameter 6 --mass 10 --table",
        "plan --diameter 6 --specimens 5",
        "plan --diameter 6 --specimens 1 --tensile 630",
        "plan --diameter 13 --specimens 5 --tensile 1400",
        "plan --diameter 6 --stress 0,5",
        "plan --diameter 6 --block 400 --tensile 630",
    ],
)
def test_a_refusal(cli, pseudo, tmp_path, campaign, line):
    done = cli(*line.split())
    assert done.status == 2
    assert english_in(done.stderr, tmp_path) == []


@pytest.mark.parametrize(
    "line",
    ["sn β.csv --at 450", "staircase γ.csv", "thermal δ.csv --limit 50", "plan --campaign ε --explain"],
)
def test_json_is_the_same_in_every_language(cli, request, campaign, line):
    arguments = [*line.split(), "--json", *([] if line.startswith("plan") else ["--no-plot"])]
    english = cli(*arguments).json
    request.getfixturevalue("pseudo")
    assert cli(*arguments).json == english


def test_a_number_in_the_thousands_is_read_as_the_language_writes_it(cli, pseudo):
    assert cli("plan", "--diameter", 3, "--stress", "1.200", "--json").json["stress_mpa"] == 1200
    blocks = cli("plan", "--diameter", 3, "--tensile", 1400, "--block", "1.100@1e3", "--json").json["blocks"]
    assert blocks[0]["stress_mpa"] == 1100
    assert cli("sn", "α.csv", "--at", "1.200", "--no-plot", "--json").json["at_mpa"] == 1200


@pytest.mark.filterwarnings("ignore:Glyph")
def test_each_figure(pseudo, tmp_path, campaign):
    for report in (
        sn_of_files(tmp_path / "α.csv", prediction=predict(Basis(tensile_mpa=900), 6)),
        sn_of_files(tmp_path / "β.csv"),
        sn_of_files(campaign),
        staircase_of_file(tmp_path / "γ.csv"),
        thermal_of_file(tmp_path / "δ.csv", limit_c=55),
    ):
        assert english_in(words(figure_of(report, pseudo)), tmp_path) == []


@pytest.mark.parametrize(
    ("limits", "english", "translated"),
    [((1000, 1800), "1 200", "1.200"), ((35, 37), "35.50", "35,50"), ((-0.4, 0.4), "−0.2", "−0,2")],
)
def test_tick_labels_have_the_languages_marks(pseudo, tmp_path, limits, english, translated):
    for language, label in ((ENGLISH, english), (pseudo, translated)):
        axes = figure_of(staircase_of_file(tmp_path / "γ.csv"), language).axes[0]
        axes.set_ylim(limits)
        assert label in [tick.get_text() for tick in axes.get_yticklabels()]


@pytest.mark.parametrize("table", ["α.csv", "β.csv", "γ.csv"])
def test_the_report_of_a_table(cli, pseudo, tmp_path, table):
    done = cli("report", table, "--out", "ω.html")
    assert bypasses(done.stdout, tmp_path, "ω.html", *OWN) == []
    html = (tmp_path / "ω.html").read_text(encoding="utf-8")
    figures = [base64.b64decode(svg).decode() for svg in re.findall(r'base64,([^"]*)"', html)]
    assert figures
    # matplotlib draws letters as shapes, and puts each text before them as a comment.
    drawn = re.sub(r"\\[a-z]+", " ", " ".join(re.findall("<!-- (.*?) -->", "".join(figures))))
    text = unescape(re.sub("<[^>]*>", " ", html[html.index("<body>") :]))
    assert english_in(f"{text} {drawn}", tmp_path) == []

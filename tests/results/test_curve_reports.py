"""From a campaign to text, JSON and a figure."""

import math
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from matplotlib.text import Text

from campaigns import verdict
from rotabend import InputError, TooLittleDataError, fit_sn
from rotabend.campaign.channels import NO_READINGS
from rotabend.campaign.records import Alternatives, Block, Live, Phase, Sample, Specimen
from rotabend.campaign.store import Campaign
from rotabend.campaign.writer import BlockWriter, Progress
from rotabend.cli.present import result_text
from rotabend.language.language import ENGLISH
from rotabend.results.figures import save_figure
from rotabend.results.painting import figure_of
from rotabend.results.question import Question
from rotabend.results.sn import sn_of_files
from rotabend.results.thermal import thermal_of_file

RESULTS = [
    (500, 31_000, "failure"),
    (450, 140_000, "failure"),
    (400, 260_000, "failure"),
    (350, 1_900_000, "failure"),
    (340, 2_000_000, "runout"),
    (340, 2_000_000, "runout"),
    (420, 150_000, "stopped"),
    (380, 900, "suspected_break"),
    (380, 800, "invalid"),
]


def record(path, results, *, simulated=False, series="A"):
    """Each motor warms from 23 °C towards 60 °C, for an hour and as many minutes as its number."""
    with Campaign(path, create=True) as campaign:
        for number, (stress_mpa, cycles, outcome) in enumerate(results, 1):
            specimen = Specimen(f"{series}{number}", 6.0, series=series)
            log = [
                Sample(60 * minute, 60 * minute, 0, True, (3450, 60 - 37 * math.exp(-minute / 25), 23))
                for minute in range(60 + number)
            ]
            live = Live(0, 0, cycles, 0, None, NO_READINGS, Phase.RUNNING)
            progress = Progress(cycles, log[-1].elapsed_s, live, {}, log, [])
            writer = BlockWriter(campaign, specimen.id, Block(1, 10, stress_mpa, None, {}, "", "", "", 0))
            writer.begin(progress, specimen, simulated)
            ended = verdict(outcome, "a reason", cycles, 0)
            writer.finish(progress, ended, Alternatives(ended))
    return path


def words(figure):
    return "\n".join(text.get_text() for text in figure.findobj(Text))


@pytest.mark.parametrize("make_report", [sn_of_files, thermal_of_file])
@pytest.mark.parametrize("simulated", [True, False])
def test_simulated_is_said_everywhere_or_nowhere(tmp_path, make_report, simulated):
    report = make_report(record(tmp_path / "c.db", RESULTS, simulated=simulated))
    assert report.data["simulated"] is simulated
    assert ("simulated" in result_text(report).lower()) is simulated
    assert ("simulated" in words(figure_of(report, ENGLISH)).lower()) is simulated


def test_each_outcome_plays_its_part_in_the_fit(tmp_path):
    report = sn_of_files(record(tmp_path / "c.db", RESULTS), question=Question(stresses=(400,)))
    stress, cycles, _ = zip(*RESULTS[:7], strict=True)
    expected = fit_sn(stress, cycles, [0, 0, 0, 0, 1, 1, 1])
    summary = report.data
    assert (summary["specimens"], summary["runouts"]) == (7, 3)
    assert summary["design_cycles"] == expected.design_cycles(400)
    assert "A8 is left out: its break is only suspected" in result_text(report)
    assert "×2" in words(figure_of(report, ENGLISH))


def test_pooled_series_are_named_and_can_be_chosen(tmp_path):
    path = record(record(tmp_path / "c.db", RESULTS[:4]), RESULTS[:3], series="B")
    assert "2 different series or materials" in " ".join(sn_of_files(path).data["warnings"])
    chosen = sn_of_files(path, series=["B"])
    assert chosen.data["specimens"] == 3
    assert "different series" not in result_text(chosen)


def test_too_little_data_names_what_was_left_out(tmp_path):
    with pytest.raises(TooLittleDataError, match="A3 is left out"):
        sn_of_files(record(tmp_path / "c.db", [*RESULTS[:2], RESULTS[7]]))


def test_thermal_takes_the_longest_log_or_the_one_named(tmp_path):
    path = record(tmp_path / "c.db", RESULTS[:3])
    summary = thermal_of_file(path).data
    assert (summary["specimen"], summary["plateau_c"]) == ("A3", pytest.approx(60, abs=0.05))
    assert thermal_of_file(path, specimen="a1").data["samples"] == 61


def test_a_rising_line_is_neither_printed_nor_drawn(tmp_path):
    (tmp_path / "t.csv").write_text("stress_mpa,cycles\n300,10000\n350,50000\n400,70000\n450,400000\n")
    report = sn_of_files(tmp_path / "t.csv", question=Question(stresses=(350,)))
    assert report.data["median_cycles"] is None
    assert "log10 N =" not in result_text(report)
    assert [line.get_label() for line in figure_of(report, ENGLISH).axes[0].lines] == ["Failure (4)"]


def test_an_almost_level_line_and_an_odd_name_can_be_drawn(tmp_path):
    lives = [(500, 10**8), (500, 2 * 10**8), (511, 10), (511, 20)]
    path = record(tmp_path / "c.db", [*((*life, "failure") for life in lives), (100, 10**9, "runout")])
    report = replace(sn_of_files(path), title="$\\bad{$ <b>--\x1b[2J 試験")
    save_figure(figure_of(report, ENGLISH), tmp_path / "plot.svg")
    assert ElementTree.parse(tmp_path / "plot.svg").getroot().tag.endswith("svg")
    assert "\x1b" not in result_text(report)


def test_a_plot_never_replaces_a_campaign(tmp_path):
    path = record(tmp_path / "campaign.png", RESULTS[:4])
    with pytest.raises(InputError, match="will not be overwritten"):
        save_figure(figure_of(sn_of_files(path), ENGLISH), path)

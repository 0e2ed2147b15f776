from itertools import islice

import numpy as np
import pytest

import campaigns
from plans_of_tests import advised
from rotabend.campaign.records import Block, Ruling, Specimen
from rotabend.campaign.run import Run
from rotabend.campaign.store import Campaign
from rotabend.mechanics.fatigue.prediction import Basis, predict
from rotabend.planning.next_load import choose_load, next_load
from truths import PANEL, UNSEEN

OUT = 10**7


def run(stress, cycles, outcome=None, series=""):
    verdict = campaigns.verdict(outcome or ("runout" if cycles == OUT else "failure"), "", cycles, 0)
    block = Block(1, None, stress, OUT, {}, "", "", "", 0, cycles, ended_s=1)
    specimen = Specimen(f"S{stress}", 6, series=series)
    return Run(specimen, False, (block,), (Ruling(verdict, "rig", 1),), None, False)


@pytest.mark.parametrize(
    ("results", "rule", "stress"),
    [
        ([(400, 60_000)], "lower", 360),
        ([(300, OUT)], "higher", 360),
        ([(350, 3e6)], "higher", 385),
        ([(400, 60_000), (300, OUT)], "gap", 346.4),
        ([(400, 60_000), (330, 2e6)], "lower", 313.5),
        ([(500, 1e4), (450, 4e4), (400, 2e5)], "lower", 360),  # even steps down the slope
        ([(400, 6e4), (370, 2e5), (400, 7e4), (345, 9e5), (330, OUT), (345, 8e5)], "staircase", 330),
        ([(400, 6e4), (400, 7e4), (370, 2e5), (345, 9e5), (345, 8e5), (330, OUT)], "repeat", 370),
        ([(200, OUT), (340, OUT), (370, 9e4)], "repeat", 370),  # not the gap between two run-outs
        ([(320, 2e6), (300, OUT), (320, 3e6)], "staircase", 300),
        ([(280, OUT), (300, OUT), (320, OUT)], "staircase", 340),
        ([(500, 1e4), (321, 2e6), (299, OUT), (319, OUT), (340, 5e5)], "staircase", 320),
        ([(300, 5e4), (300, OUT)], "repeat", 300),
    ],
)
def test_the_next_load(results, rule, stress):
    found = next_load([run(*result) for result in results])
    assert (found.rule, found.stress_mpa) == (rule, pytest.approx(stress, abs=0.05))


def test_the_first_load_needs_a_prediction():
    assert next_load([]).stress_mpa is None
    line = predict(Basis(points=((600, 1e3), (320, 1e7))), 6)
    assert next_load([], prediction=line).stress_mpa == pytest.approx((600 * 320) ** 0.5)


@pytest.mark.parametrize("outcome", ["stopped", "interrupted", "suspected_break", "invalid"])
def test_only_a_failure_or_a_runout_moves_the_staircase(outcome):
    found = next_load([run(320, 2e6), run(300, OUT), run(320, 3e6), run(300, 500, outcome)])
    assert (found.rule, found.stress_mpa) == ("staircase", 300)
    assert "S300" in found.warnings[0]


def test_series_are_kept_apart():
    runs = [run(400, 6e4, series="steel"), run(150, 6e4, series="brass")]
    assert next_load(runs).stress_mpa == pytest.approx(135)
    assert next_load(runs, "steel").stress_mpa == pytest.approx(360)
    assert next_load(runs, "new").stress_mpa is None


def test_a_staircase_that_only_bounces_between_two_levels_gets_a_smaller_step():
    slope = [run(450, 5e4), run(420, 9e4), run(390, 2e5), run(360, 4e5)]
    found = next_load(slope + [run(330, 9e5), run(290, OUT)] * 3)
    assert 295 < found.stress_mpa < 325


def followed(name, count, seed):
    truth = (PANEL | UNSEEN)[name]
    results = list(islice(advised(truth, np.random.default_rng(seed)), count))
    return truth, results, [choose_load(results[:done], OUT) for done in range(1, count)]


@pytest.mark.parametrize("seed", range(3))
def test_on_a_steel_the_steps_narrow_around_the_fatigue_limit(seed):
    _, _, choices = followed("steel, knee", 40, seed)
    stairs = [choice.stress_mpa for choice in choices if choice.rule == "staircase"]
    steps = np.abs(np.diff(stairs))
    assert steps[-5:].mean() < 0.6 * steps[:5].mean()
    assert 295 < stairs[-1] < 325


@pytest.mark.parametrize("seed", range(3))
def test_an_aluminium_gets_no_staircase_and_few_run_outs(seed):
    truth, results, choices = followed("aluminium", 25, seed)
    assert "staircase" not in {choice.rule for choice in choices}
    assert sum(result.runout for result in results) <= 6
    assert min(result.stress_mpa for result in results) == pytest.approx(truth.strength(OUT, 0.5), rel=0.1)


def test_a_run_out_that_was_tested_again_guides_as_a_run_out(tmp_path):
    path = campaigns.add_run(tmp_path / "c.db", "R1", "runout", OUT, stress_mpa=300)
    campaigns.add_run(path, "R1", "failure", OUT + 500, stress_mpa=500, block=2, before=OUT)
    with Campaign(path) as campaign:
        assert next_load(campaign.runs()).stress_mpa == pytest.approx(360)

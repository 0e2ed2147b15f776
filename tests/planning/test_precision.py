"""How many more specimens. benchmarks/planning.py has the full check."""

from itertools import islice

import numpy as np
import pytest

from campaigns import add_run
from plans_of_tests import advised, cycles, precision
from refusals import refusal
from results_cases import LIVES, staircase
from rotabend.campaign.fits import fit_series
from rotabend.campaign.points import SnPoints
from rotabend.planning.precision import more_needed
from truths import UNSEEN


def planned(cli, path, *options):
    return cli("plan", "--campaign", path, "--json", *options).json


@pytest.mark.parametrize("finite_lives", [0, 3])
def test_the_precision_is_that_of_sn_and_a_finer_one_takes_more(cli, tmp_path, finite_lives):
    path = tmp_path / "c.db"
    for stress, life in list(LIVES.items())[:finite_lives]:
        add_run(path, f"A{stress}", "failure", life, stress_mpa=stress)
    staircase(path)
    answer = cli("sn", path, "--no-plot", "--json").json
    low, high = answer["median_strength_interval_mpa"]
    now = planned(cli, path)["precision_percent"]
    assert now == pytest.approx(50 * (high - low) / answer["median_strength_mpa"])
    reached, near, far, beyond = (
        planned(cli, path, "--precision", now * each) for each in (1.1, 0.8, 0.5, 0.05)
    )
    assert (reached["more_specimens"], reached["more_hours"]) == (0, 0)
    assert 0 < near["more_specimens"] < far["more_specimens"]
    assert 0 < near["more_hours"] < far["more_hours"] < far["more_specimens"] * 10**7 / 3450 / 60
    assert (beyond["more_specimens"], beyond["more_hours"]) == (None, None)


def test_a_series_with_no_strength_has_no_forecast(cli, tmp_path):
    path = add_run(tmp_path / "c.db")
    assert planned(cli, path, "--precision", 5)["more_specimens"] is None
    assert "gives no strength yet" in cli("plan", "--campaign", path, "--precision", 5).stdout
    assert "needs the campaign" in refusal(cli, tmp_path, "plan", "--precision", 5)


@pytest.mark.slow
def test_the_forecast_comes_true_in_simulated_campaigns():
    truth, generator, found = UNSEEN["aluminium"], np.random.default_rng(1), []
    for _ in range(15):
        campaign = advised(truth, generator)
        first = list(islice(campaign, 12))
        wanted = 0.6 * precision(first, truth.runout)
        more = more_needed(fit_series(SnPoints(tuple(first))).whole, truth.runout, truth.runout, wanted)
        then = list(islice(campaign, more.specimens))
        found.append((precision(first + then, truth.runout) / wanted, cycles(then) / more.cycles))
    assert np.median(found, axis=0) == pytest.approx([1, 1], abs=0.25)


def test_before_the_first_run_out_the_forecast_says_which_life_it_is_for(cli, tmp_path):
    for stress, life in LIVES.items():
        add_run(tmp_path / "c.db", f"A{stress}", "failure", life, stress_mpa=stress)
    plan = planned(cli, tmp_path / "c.db", "--precision", 4)
    assert plan["precision_life_cycles"] == 10**6
    assert "will take far longer" in " ".join(plan["warnings"])

"""Which results go into a fit."""

import pytest

from campaigns import add_run, sn_points


@pytest.fixture
def path(tmp_path):
    return tmp_path / "lab.db"


@pytest.mark.parametrize("outcome", ["failure", "runout", "stopped", "interrupted"])
def test_every_whole_specimen_is_censored(path, outcome):
    points = sn_points(add_run(path, outcome=outcome))
    assert (points.stress_mpa, points.cycles, points.runout) == ([400.5], [45_836], [outcome != "failure"])
    assert points.warnings == ()


@pytest.mark.parametrize(
    ("run", "why"),
    [
        ({"outcome": "suspected_break"}, "only suspected"),
        ({"outcome": "invalid"}, "invalid"),
        ({"outcome": None}, "not finished"),
        ({"outcome": "interrupted", "cycles": 0}, "no counted cycles"),
        ({"simulated": True}, "simulated, and others are real"),
    ],
)
def test_what_is_left_out_is_named(path, run, why):
    points = sn_points(add_run(add_run(path), "A2", **run))
    assert (points.specimens, points.simulated) == (["A1"], False)
    (warning,) = points.warnings
    assert warning.startswith("A2 is left out")
    assert why in warning


def test_a_wholly_simulated_campaign_is_fitted_and_labelled(path):
    points = sn_points(add_run(path, simulated=True))
    assert (points.specimens, points.simulated) == (["A1"], True)


def test_a_run_resumed_at_the_same_load_is_one_life(path):
    add_run(path, outcome="stopped", cycles=1000)
    assert sn_points(add_run(path, cycles=2500, block=2, before=1000)).cycles == [2500]


def test_a_reloaded_specimen_counts_only_on_request_and_at_its_last_load(path):
    add_run(path, outcome="stopped", cycles=10_000, stress_mpa=300)
    add_run(path, outcome="stopped", cycles=10_400, stress_mpa=450, block=2, before=10_000)
    add_run(path, cycles=11_000, stress_mpa=450, block=3, before=10_400)
    assert sn_points(path).specimens == []
    points = sn_points(path, multi_load=True)
    assert (points.stress_mpa, points.cycles) == ([450], [1000])
    assert "several loads" in points.warnings[0]


@pytest.mark.parametrize(
    ("missed", "said"), [(1000, ""), (1001, "up to 1 001"), (None, "an unknown number of")]
)
def test_a_life_that_may_be_over_one_per_cent_short_gets_a_warning(path, missed, said):
    warnings = sn_points(add_run(path, cycles=100_000, missed=missed)).warnings
    assert list(warnings) == ([f"The life of A1 may be short by {said} cycles."] if said else [])

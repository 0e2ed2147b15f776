"""A suspected break on a rig whose only detector is the speed, and what the operator says of it."""

from contextlib import contextmanager

import pytest
from bench_top import BenchTop

from rotabend.campaign import review
from rotabend.campaign.store import Campaign

LIFE = 3000
SPINS_ON = f"life={LIFE},off_after_break_s=60"


@pytest.fixture
def bench(tmp_path, monkeypatch):
    return BenchTop(tmp_path, monkeypatch, "built", SPINS_ON)


def near_the_life(result):
    return abs(result["cycles"] - LIFE) <= result["cycles_within"] < 100


def test_it_broke_gives_the_count_of_the_rise_and_not_that_of_the_stop(bench):
    bench.at(4500, "broke")
    result = bench.run()
    assert (bench.recorder.seen_broken, near_the_life(result)) == (True, True)
    assert bench.turns > 4500


def test_after_it_broke_no_reader_ever_meets_a_suspected_break(bench, monkeypatch):
    outcomes = []
    writing = Campaign.writing

    @contextmanager
    def watched(campaign, **how):
        with writing(campaign, **how) as db:
            yield db
        with Campaign(bench.campaign) as reader:
            outcomes.extend(run.outcome for run in reader.runs())

    bench.at(4500, lambda: monkeypatch.setattr(Campaign, "writing", watched))
    bench.at(4500, "broke")
    assert bench.run()["outcome"] == "failure"
    assert set(outcomes) == {None, "failure"}


def test_not_broken_can_be_taken_back_during_the_run(bench):
    bench.at(4200, "dismiss")
    bench.at(4800, "undismiss")
    result = bench.run()
    assert (result["outcome"], near_the_life(result)) == ("suspected_break", True)


def test_not_broken_can_be_taken_back_after_the_run(bench):
    bench.at(4200, "dismiss")
    assert bench.run()["cycles"] > 6000
    with Campaign(bench.campaign) as campaign:
        assert review.undo(campaign, "A1").outcome == "suspected_break"
        assert near_the_life(review.confirm(campaign, "A1").summary())


def test_a_relay_stops_the_motor_if_the_rig_file_asks(tmp_path, monkeypatch):
    bench = BenchTop(tmp_path, monkeypatch, "relay", f"life={LIFE}")
    result = bench.run()
    assert (result["outcome"], near_the_life(result)) == ("suspected_break", True)
    assert bench.turns < LIFE + 1500
    with Campaign(bench.campaign) as campaign:
        whole = review.reject(campaign, "A1").summary()
    assert whole["cause"] in ("precaution", "not_broken")
    assert whole["cycles"] == pytest.approx(bench.turns, abs=2)

import numpy as np
import pytest

from logs import add_log
from rotabend.campaign.channels import MOTOR_C, ROOM_C, SPEED
from rotabend.campaign.history import (
    BINS,
    EVEN_SAMPLES,
    MOTOR_ON,
    TIME_S,
    History,
    LogFollower,
    column_of,
    sketch,
)
from rotabend.campaign.store import Campaign
from rotabend.recording.log_buffer import FULL_RATE_S


def table(count):
    samples = np.tile([0, 1.0, 3450, 40, 23, 1.5], (count, 1))
    samples[:, 0] = np.arange(count)
    samples[:, column_of(SPEED)] += np.random.default_rng(1).normal(size=count).round(2)
    return samples


def caught_up(path, follower):
    with Campaign(path) as campaign:
        while not (follower := follower.advanced(campaign)).caught_up:
            pass
    return follower


def joined_spans(trace):
    joined = np.diff(trace.breaks) == 0
    return trace.time_s[:-1][joined], trace.time_s[1:][joined]


def test_one_sample_dips_and_spikes_survive_in_bounded_memory():
    samples = table(300_000)
    samples[123_457, column_of(SPEED)], samples[200_001, column_of(MOTOR_C)] = 3300, 90
    history = History().plus(samples)
    assert len(history.trace(SPEED).value) <= 2 * BINS + 4
    assert len(history.even) <= EVEN_SAMPLES + 2
    assert history.trace(SPEED).time_s[history.trace(SPEED).value == 3300].tolist() == [123_457]
    assert history.trace(MOTOR_C).time_s[history.trace(MOTOR_C).value == 90].tolist() == [200_001]
    assert history.end_s == 299_999


def test_batches_give_the_same_history_as_one_reading():
    samples = np.delete(table(50_000), slice(9000, 9500), axis=0)
    samples[20_000:20_003, column_of(SPEED)] = np.nan
    whole, batched = History().plus(samples), History()
    for batch in np.array_split(samples, 99):
        batched = batched.plus(batch)
    for name in ("time_s", "value", "breaks"):
        np.testing.assert_array_equal(getattr(batched.trace(SPEED), name), getattr(whole.trace(SPEED), name))
    np.testing.assert_array_equal(batched.even, whole.even)


@pytest.mark.parametrize("length_s", [3, 5000])
def test_no_line_crosses_a_gap_or_a_missing_reading(length_s):
    samples = table(100_000)
    samples[70_000, column_of(MOTOR_C)] = np.nan
    history = History().plus(np.delete(samples, slice(30_000, 30_000 + length_s), axis=0))

    def crossed(trace, at_s):
        starts, ends = joined_spans(trace)
        return ((starts <= at_s) & (ends >= at_s)).any()

    assert not crossed(history.trace(SPEED), 30_001)
    assert not crossed(history.trace(MOTOR_C), 70_000)
    assert crossed(history.trace(SPEED), 70_000)


def test_a_brief_stop_reaches_the_fit_and_a_flickering_one_is_bounded():
    samples = table(200_000)
    samples[1001:1004, MOTOR_ON] = 0
    even = History().plus(samples).even
    assert even[1:][np.diff(even[:, MOTOR_ON]) != 0, TIME_S].tolist() == [1001, 1004]
    samples[::2, MOTOR_ON] = 0
    assert len(History().plus(samples).even) < 2 * EVEN_SAMPLES


def test_a_follower_takes_new_samples_and_those_filled_in_late(tmp_path):
    path = add_log(tmp_path / "c.rotabend", range(300))
    follower = caught_up(path, LogFollower("A1"))
    late_s = 299.1 - FULL_RATE_S
    add_log(path, [late_s, 300], rpm=lambda _: 3460.25)
    speed = caught_up(path, follower).history.trace(SPEED)
    assert speed.time_s[speed.value == 3460.25].tolist() == pytest.approx([late_s, 300])
    assert len(speed.value) == 302


def test_a_long_log_is_sketched_and_read_and_a_part_has_every_sample(tmp_path):
    times = [*range(15_000), *range(18_000, 28_000)]
    path = add_log(tmp_path / "c.rotabend", times, rpm=lambda t: 3000 if t == 20_001 else 3450)
    add_log(path, range(50), specimen="other", rpm=lambda _: 1)
    with Campaign(path) as campaign:
        rough = sketch(campaign, "a1", 0, 27_999)
    starts, ends = joined_spans(rough.trace(SPEED))
    assert (starts[0], ends[-1]) == (0, 27_999)
    assert (ends - starts).max() < 60
    assert rough.trace(SPEED).value.min() >= 3000
    whole = caught_up(path, LogFollower("A1")).history
    assert (whole.end_s, whole.trace(SPEED).value.min(), len(whole.trace(ROOM_C).value)) == (27_999, 3000, 0)
    part = caught_up(path, LogFollower("A1", 19_900, 20_100)).history
    assert part.trace(SPEED).time_s.tolist() == list(range(19_900, 20_101))

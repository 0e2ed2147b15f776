"""The keys of a stored resume state are part of the campaign's format, whatever its fields are called."""

import json
from types import SimpleNamespace

import pytest

from rotabend.recording.resume_state import ResumeState

LINK = SimpleNamespace(wall_s=lambda: 0.0, clock_s=lambda: 0.0)
STORED_KEYS = {
    "count": (
        "token cycles missed offset loaded turns_before_load peak_rpm whole_cycles total board_missed "
        "resets outages starts awake_ms unseen_s blind coast_owed"
    ),
    "timeline": ("elapsed_s ms restarts sent_s"),
    "suspicions": ("moments watched unwatched_cycles last_dismissed"),
    "speeds": ("peak_rpm odd_rpm sound fast_since_s settled_cycles closed"),
    "part_speed": ("active rpm ended clear_s clear_most_cycles rest_cycles"),
    "spare_pulses": ("surplus total extra"),
    "halt": ("halt_seen turning raw quiet_s"),
    "far": ("lag in_step_cycles new_lag new_lag_cycles out_of_step"),
}
STORED_WATCH_KEYS = "steady_rpm steady_cycles calm_cycles disturbed uncounted_turns start_cycles first_speeds"
STORED_PLAIN_KEYS = (
    "marks_checked checked_cycles full_speed_cycles full_rpm block_cycles block_missed "
    "block_total block_elapsed_s duration_s turns_after_end left_turning"
)


def test_a_state_is_stored_under_the_keys_that_existing_campaigns_have():
    stored = ResumeState().dump(LINK)
    assert set(stored) == {*STORED_KEYS, *STORED_PLAIN_KEYS.split()}
    for part, keys in STORED_KEYS.items():
        assert list(stored[part]) == keys.split()
    assert list(stored["suspicions"]["watched"]) == STORED_WATCH_KEYS.split()


@pytest.mark.parametrize(
    ("part", "key", "field", "value"),
    [
        ("count", "total", "board_total", 1200),
        ("count", "coast_owed", "unbounded_coast_turns", 35),
        ("timeline", "ms", "board_ms", 21_000),
        ("speeds", "odd_rpm", "impossible_rpm", 6900.0),
        ("speeds", "sound", "had_possible_speed", True),
        ("speeds", "closed", "ended", True),
        ("part_speed", "clear_s", "last_sure_s", 12.5),
        ("part_speed", "clear_most_cycles", "last_sure_most_cycles", 700),
        ("halt", "raw", "raw_edges", 1203),
    ],
)
def test_a_field_with_another_name_than_its_key_is_loaded_and_stored_again(part, key, field, value):
    stored = json.loads(json.dumps(ResumeState().dump(LINK)))
    stored[part][key] = value
    state = ResumeState.load(stored, LINK)
    assert getattr(getattr(state, part), field) == value
    assert state.dump(LINK) == stored

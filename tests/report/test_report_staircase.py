from rotabend.campaign.points import SnPoint, SnPoints
from rotabend.campaign.staircases import find_staircases


def table(stress, runout):
    rows = enumerate(zip(stress, map(bool, runout), strict=True))
    return SnPoints(tuple(SnPoint(f"S{row}", "", mpa, 1e7 if out else 1e6, out) for row, (mpa, out) in rows))


def test_a_staircase_is_found_after_the_specimens_that_gave_the_slope():
    found = find_staircases(
        table([420, 420, 350, 350, 260, 250, 260, 270, 260, 250], [0, 0, 0, 0, 0, 1, 1, 0, 0, 1])
    )
    assert found[""].points.specimens == ["S4", "S5", "S6", "S7", "S8", "S9"]


def test_a_ladder_is_no_staircase():
    assert find_staircases(table([400, 350, 300, 250, 250, 250], [0, 0, 0, 1, 1, 1])) == {}
    assert find_staircases(table([400], [0])) == {}

import numpy as np

from rotabend.report.staircases import staircases
from rotabend.tables.read import SnTable


def table(stress, runout):
    whole, names = np.array(runout, bool), tuple(f"S{row}" for row in range(len(stress)))
    return SnTable(
        np.array(stress, float), np.where(whole, 1e7, 1e6), whole, False, names, ("",) * len(names)
    )


def test_a_staircase_is_found_after_the_specimens_that_gave_the_slope():
    found = staircases(
        table([420, 420, 350, 350, 260, 250, 260, 270, 260, 250], [0, 0, 0, 0, 0, 1, 1, 0, 0, 1])
    )
    assert found[""].table.specimens == ("S4", "S5", "S6", "S7", "S8", "S9")


def test_a_ladder_is_no_staircase():
    assert staircases(table([400, 350, 300, 250, 250, 250], [0, 0, 0, 1, 1, 1])) == {}
    assert staircases(table([400], [0])) == {}

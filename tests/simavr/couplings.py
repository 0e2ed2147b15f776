"""What a sensor may find on a coupling, as settings of the simulated rig."""

TWO_BOLTS = {"angles": (0, 0.5)}
TWO_SET_SCREWS = {"angles": (0, 0.25)}
SOCKET_SCREW = {"duty": 0.06, "dark": 0.4}
HALF_RIM_TAPE = {"duty": 0.5}


def random_coupling(chance, least_gap=0.03):
    """`least_gap` is between two marks, in turns."""
    kind = chance.choice(["one mark", "tape", "socket screw", "even", "uneven", "socket screws"])
    count = {
        "even": chance.randint(2, 8),
        "uneven": chance.randint(2, 8),
        "socket screws": chance.randint(2, 4),
    }
    marks = count.get(kind, 1)
    duty = chance.uniform(0.03, min(0.5 if kind == "tape" else 0.12, 0.45 / marks, 1 / marks - least_gap))
    dark = 0
    if "socket" in kind:
        duty, dark = chance.uniform(0.06, min(0.2, 0.4 / marks)), chance.uniform(0.2, 0.5)
    angles = [number / marks for number in range(marks)]
    if kind == "uneven":
        least = duty + least_gap
        spare = sorted([0, *(chance.uniform(0, 1 - marks * least) for _ in range(marks - 1))])
        angles = [number * least + more for number, more in enumerate(spare)]
    return {"angles": tuple(angles), "duty": duty, "dark": dark}

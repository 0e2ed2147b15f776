"""Campaigns on which every face must agree."""

from campaigns import add_run

LIVES = {420: 41_000, 380: 120_000, 340: 260_000, 300: 1_200_000}
# Each stress, and whether the specimen ran out.
STAIRS = [(300, 0), (290, 1), (300, 1), (310, 0), (300, 0), (290, 0), (280, 1), (290, 1), (300, 0)]


def nine_series(path):
    """Series n lasts n times as long as the first, so its intercept is higher by log10 n."""
    for number in range(1, 10):
        for stress, cycles in LIVES.items():
            name = f"{number}-{stress}"
            add_run(path, name, "failure", number * cycles, stress_mpa=stress, series=f"steel {number}")
    return path


def staircase(path):
    """Its run-outs are at 280, 290, 290 and 300, so Dixon and Mood's mean is 290 + 10/2 = 295 MPa."""
    for number, (stress, ran_out) in enumerate(STAIRS):
        if ran_out:
            add_run(path, f"S{number}", "runout", 10**7, stress_mpa=stress)
        else:
            add_run(path, f"S{number}", "failure", (number + 2) * 400_000, stress_mpa=stress)
    return path

"""How long a specimen is likely to take."""

import math
from collections.abc import Sequence

from rotabend.campaign.run import Run
from rotabend.campaign.selection import select_points
from rotabend.errors import InputError
from rotabend.language.durations import duration_text
from rotabend.language.numbers import format_count
from rotabend.planning.curve import measured_curve, runs_of
from rotabend.recording.load import Load


def to_runout(load: Load, pace: float) -> str:
    if load.runout is None:
        return "With no run-out, it runs until it breaks or is stopped."
    sped_up = "" if pace == 1 else f", or {_duration(load, load.runout / pace)} at the simulation's pace"
    return f"Run-out takes {_duration(load, load.runout)} at {load.rig.motor.rated_rpm:g} rpm{sped_up}."


def from_curve(runs: Sequence[Run], series: str, load: Load, *, simulated: bool) -> str:
    """From the specimens of the same series; nothing if they give no curve. Slow."""
    points = select_points(runs_of(runs, series))
    tested = points.stress_mpa
    if not tested or points.simulated != simulated:
        return ""
    try:
        cycles = measured_curve(runs, series).cycles(load.stress_mpa)
    except InputError:
        return ""
    if cycles >= (load.runout or math.inf):
        expected = "will probably not break"
    else:
        expected = (
            f"should last about {_duration(load, cycles)} ({format_count(float(f'{cycles:.2g}'))} cycles)"
        )
    doubt = "" if min(tested) <= load.stress_mpa <= max(tested) else " This stress is outside those tested."
    return f"By the S-N curve of {len(tested)} specimens, it {expected}.{doubt}"


def _duration(load: Load, cycles: float) -> str:
    return duration_text(cycles * 60 / load.rig.motor.rated_rpm)

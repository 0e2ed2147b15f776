"""How long a specimen is likely to take."""

import math
from collections.abc import Sequence

from rotabend.campaign.run import Run
from rotabend.errors import InputError
from rotabend.language.current import tr
from rotabend.language.durations import duration_text
from rotabend.language.message import Message
from rotabend.language.numbers import format_count
from rotabend.planning.curve import measured_curve
from rotabend.recording.load import Load


def to_runout(load: Load, pace: float) -> str:
    """How long the run-out takes, in words. `pace` is the rig's seconds in one real second."""
    forecast = _at_rated_speed(load, pace)
    if load.runout and load.rig.motor.variable_speed:
        return " ".join([forecast, tr("At a lower speed, it takes longer.")])
    return forecast


def _at_rated_speed(load: Load, pace: float) -> str:
    if load.runout is None:
        return tr("With no run-out, the test runs until the specimen fails or you stop it.")
    time = _duration(load, load.runout)
    rpm = load.rig.motor.rated_rpm
    if pace == 1:
        return tr("Run-out takes {time} at {rpm:g} rpm.", time=time, rpm=rpm)
    return tr(
        "Run-out takes {time} at {rpm:g} rpm, or {simulated_time} at the simulation's pace.",
        time=time,
        rpm=rpm,
        simulated_time=_duration(load, load.runout / pace),
    )


def from_curve(runs: Sequence[Run], series: str, load: Load, *, simulated: bool) -> str:
    """The likely life in words, from the S-N curve of this series. Empty if there is no such curve.

    It is slow, so call it in the background.
    """
    try:
        curve = measured_curve(runs, series)
        cycles = curve.cycles(load.stress_mpa)
    except InputError:
        return ""
    if curve.points.simulated != simulated:
        return ""
    tested = curve.points.stress_mpa
    if cycles >= (load.runout or math.inf):
        forecast = tr(
            "By the S-N curve of {count} specimens, this one will probably not fail.", count=len(tested)
        )
    else:
        forecast = tr(
            "By the S-N curve of {count} specimens, this one should last about {time} ({cycles} cycles).",
            count=len(tested),
            time=_duration(load, cycles),
            cycles=format_count(float(f"{cycles:.2g}")),
        )
    if min(tested) <= load.stress_mpa <= max(tested):
        return forecast
    return " ".join([forecast, tr("This stress is outside those tested.")])


def _duration(load: Load, cycles: float) -> Message:
    return duration_text(cycles * 60 / load.rig.motor.rated_rpm)

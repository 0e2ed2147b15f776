"""The one-sensor watch on a motor that is modelled here, with no help from the product's simulator."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter

from rotabend.campaign.moments import proposal
from rotabend.recording.speed_samples import SpeedSampler
from rotabend.recording.speed_steps import StepFinder
from rotabend.recording.suspicions import Suspicions, moment_of

RATED_RPM = 3450
TICK_S = 0.02
STATUS_TICKS = 5


def mains_speeds(folder, slip_rpm=75):
    """For each recording, the speed of a two-pole motor at every tick."""
    table = np.loadtxt(folder / "mains" / "wuhan_sockets.csv.gz", delimiter=",", skiprows=1)
    speeds = []
    for number in np.unique(table[:, 0]):
        frequency, voltage = 1 + table[table[:, 0] == number, 1:].T * 1e-6
        speeds.append(np.repeat(3600 * frequency - slip_rpm * (frequency / voltage) ** 2, STATUS_TICKS))
    return speeds


def lagged(values, lag_s):
    kept = np.exp(-TICK_S / lag_s)
    return lfilter([1 - kept], [1, -kept], values - values[0]) + values[0]


def wander(chance, ticks, sd_rpm, memory_s):
    kept = np.exp(-TICK_S / memory_s)
    return lfilter([sd_rpm * np.sqrt(1 - kept**2)], [1, -kept], chance.standard_normal(ticks))


@dataclass
class Break:
    at_s: float
    step_rpm: float
    unsteady_rpm: float = 0.0  # a standard deviation
    memory_s: float = 1.0  # of the unsteadiness
    tearing_s: float = 0.0  # over which the step comes evenly, from `at_s` on


class Seen(NamedTuple):
    moments: list
    alarms_s: list
    life: float | None

    @property
    def suspected(self):
        return any(moment.suspicious for moment in self.moments)

    @property
    def proposed(self):
        return proposal(self.moments)

    @property
    def holds_life(self):
        return self.proposed.earliest <= self.life <= self.proposed.latest

    @property
    def half_range(self):
        return (self.proposed.latest - self.proposed.earliest) / 2


def watch(
    supply_rpm,
    broken=None,
    *,
    seed=0,
    jitter_turns=0.002,
    lag_s=0.1,
    coast_s=4.0,
    hidden_s=(0, 0),
    rise_rpm=0.0,
):
    """Switch on, run on this supply, and switch off. No status is heard within `hidden_s`.

    `lag_s` is the time constant with which the motor's speed follows its supply and its load.
    """
    chance = np.random.default_rng(seed)
    rpm = np.array(supply_rpm, float)
    if broken:
        at = round(broken.at_s / TICK_S)
        torn = np.minimum(np.arange(1, len(rpm) - at + 1) * TICK_S / max(broken.tearing_s, TICK_S), 1)
        rpm[at:] += torn * broken.step_rpm
        rpm[at:] += wander(chance, len(rpm) - at, broken.unsteady_rpm, broken.memory_s)
    rpm = lagged(rpm, lag_s) * np.minimum(np.arange(1, len(rpm) + 1) * TICK_S / 0.5, 1)
    rpm = np.concatenate([rpm, np.linspace(rpm[-1], 1, round(coast_s / TICK_S))])
    times_s = np.arange(1, len(rpm) + 1) * TICK_S
    turns = np.cumsum(rpm) * TICK_S / 60
    totals = np.floor(turns[::STATUS_TICKS])
    edges_s = np.interp(totals + chance.uniform(-jitter_turns, jitter_turns, len(totals)), turns, times_s)
    statuses = zip(
        times_s[::STATUS_TICKS].tolist(), totals.astype(int).tolist(), edges_s.tolist(), strict=True
    )
    sampler = SpeedSampler()
    state = Suspicions()
    finder = StepFinder(state.watched, RATED_RPM, rise_rpm)
    found, alarms_s = [], []
    for now_s, total, edge_s in statuses:
        if hidden_s[0] < now_s < hidden_s[1]:
            sampler.restart()
        elif sample := sampler.take(total, edge_s):
            new = finder.take(sample)
            found += new
            alarms_s += [now_s for each in new if each.alarming]
    for each in found + finder.halt():
        state.add(moment_of(each, 0))
    moments = [*state.moments, moment_of(finder.last_stretch(int(turns[-1])), 0)]
    return Seen(moments, alarms_s, turns[at - 1] if broken else None)

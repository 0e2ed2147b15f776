"""Sensors and motors as physics has them, drawn at random as settings of the simulated rig.

The ranges are typical values. No capture of a real rig has been found.
"""

import csv
import functools
import gzip
import math
from collections import defaultdict

from simavr.uno import ROOT

MAINS = ROOT.parent / "shared" / "data" / "mains" / "wuhan_sockets.csv.gz"
SYNCHRONOUS_RPM = {3450: 3600, 2850: 3000, 1725: 1800, 1140: 1200, 6000: 6250}  # by the speed on the plate
WEAKEST_MA, STRONGEST_MA = 0.3, 3


def spread(chance, low, high):
    """As likely in each octave."""
    return math.exp(chance.uniform(math.log(low), math.log(high)))


@functools.cache
def mains_recordings():
    """Real mains, as shares of the nominal frequency and voltage. Empty where the public data is absent."""
    if not MAINS.exists():
        return []
    recordings = defaultdict(list)
    with gzip.open(MAINS, "rt") as file:
        for name, frequency_ppm, voltage_ppm in list(csv.reader(file))[1:]:
            recordings[name].append((1 + int(frequency_ppm) / 1e6, 1 + int(voltage_ppm) / 1e6))
    return list(recordings.values())


def random_mains(chance, seconds=180):
    """It draws as often with the public data as without, so that a seed is the same rig in both."""
    which, where = chance.random(), chance.random()
    recordings = mains_recordings()
    if not recordings:
        return ()
    recording = recordings[int(which * len(recordings))]
    first = int(where * max(len(recording) - 10 * seconds, 0))
    return recording[first : first + 10 * seconds]


def random_sensor(chance, life):
    """The light on both sensors. Dust and a glint may come at any turn of the `life`."""
    mark_ma = spread(chance, WEAKEST_MA, STRONGEST_MA)
    light = {
        "noise": "noisy",
        "mark_ma": mark_ma,
        "time_constant_s": chance.uniform(60e-6, 150e-6),
        "vibration": chance.uniform(0.1, 0.2),
        "vibration_hz": chance.choice([chance.uniform(13, 32), chance.uniform(13, 32), 100, 120]),
        "random_vibration": chance.uniform(0.02, 0.1),
    }
    if chance.random() < 0.25:
        light["sun_ma"] = chance.uniform(0, 0.3)
    if chance.random() < 0.3:
        light["dust"] = chance.randrange(life)
        light["dust_share"] = spread(chance, WEAKEST_MA, mark_ma) / mark_ma
    if chance.random() < 0.6:
        for sensor in chance.choice([["glint"], ["far_glint"], ["glint", "far_glint"], ["glint"]]):
            light[sensor] = chance.choice([-1, chance.randrange(life)])
        light["glint_at"] = chance.choice([chance.random()] * 4 + [0.5])
        light["glint_share"] = chance.choice([1, 1, chance.uniform(0.05, 1)])
        light["glint_ma"] = spread(chance, WEAKEST_MA, STRONGEST_MA)
        light["glint_grows_s"] = 0.001 if -1 in light.values() else chance.uniform(0.1, 3)
    if chance.random() < 0.15:
        light["false_pulses_per_s"] = chance.uniform(0, 20)
    return light


def random_motor(chance, rated_rpm):
    """An induction motor straight on the mains."""
    synchronous_rpm = SYNCHRONOUS_RPM[rated_rpm]
    slip_rpm = chance.uniform(30, 125) * synchronous_rpm / 3600
    return {
        "rpm": synchronous_rpm - slip_rpm,
        "slip_rpm": slip_rpm,
        "mains": random_mains(chance),
        "spin_up_s": chance.uniform(0.1, 0.5),
        "bursts": True,
    }


def random_inverter(chance, rated_rpm):
    return {
        "rpm": rated_rpm * chance.uniform(0.3, 1),
        "start_delay_s": chance.uniform(0, 3),
        "spin_up_s": spread(chance, 10, 60),
        "torque_gain": 0,
        "bursts": True,
    }


def random_break(chance):
    """The far shaft's bearings no longer hold the motor back, or else the stub rubs."""
    if chance.random() < 0.7:
        return {"rise_rpm": chance.uniform(10, 60)}
    return {"rise_rpm": -chance.uniform(10, 60), "rubbing_rpm": chance.uniform(2, 4)}

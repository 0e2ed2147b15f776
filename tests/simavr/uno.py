"""The real firmware on a simulated Uno, in a simulated rig, behind a pseudo-terminal.

    with SimulatedUno(rig, life=300, noise="harsh") as uno:
        ...  # open uno.port
        assert uno.wait_until(lambda truth: truth.break_turn).break_turn == 300

The rig's settings say what is wired; any other input has only its pull-up, or floats and picks up hum.
With a relay the motor follows D7, and floating is off. With none, an operator switches on each time the
board turns to `state=starting`. RAM is random at power-on. Times are simulated unless they say otherwise.

Events
------
`uno.do("guard")` fires one now. The key `guard=200`, or a list of turns, fires it half a turn after that
mark has passed the sensor.

life                    The specimen breaks: D4 opens with bounce, the far shaft slows, the motor speeds up
power_cut, power_back   The motor's mains. If cut while the motor ran, it is back for the next start
motor_on, motor_off     The hand switch
blind, far_blind        That sensor is held at one level for `blind_s`, or until `unblind`
drop_pulse              D5 misses one mark, within two turns
drop_pulses             From now on, D5 misses a mark in one turn of every `drop_one_in`
stray_pulse             D5 sees one more mark, in the middle of the last gap, within two turns
glint, far_glint        From now on that sensor sees a second reflection, 2% of a turn wide
dust                    Both sensors' light falls to `dust_share`, over `dust_s`
slip                    From now on the far shaft turns more slowly by `slip_share`
threshold, flicker      Sensors that are blind, or at rest, waver at random, or with a lamp, until `steady`
guard, guard_close      The guard opens, or shuts
switch_open             D4 opens with the specimen whole, until `switch_close`
switch_spikes           A contactor's spikes on D4. They also come whenever the relay moves
hot                     The motor goes to 100 °C
thermometer             The motor's sensor goes open; also `thermometer_short`, `room_open`, `room_short`,
                        and `thermometer_mend` for both
hang                    The firmware spins with interrupts off, until its watchdog bites
spin                    The same, with interrupts on
reset                   Pins float for the bootloader's 1.4 s; RAM is kept and MCUSR cleared
reset_at_relay_drop     A reset follows the very instruction that next drops the relay
outage                  No power for `outage_s`: EEPROM kept, a cell being written left random, and RAM
                        random unless `outage_keeps_ram`
outage_in_write         An outage in the middle of the next EEPROM write
unplug, plug            Only through `do`. The port goes, while the board keeps its power;
                        `do("plug", name="ttyACM1")` brings it back under another name, in `uno.port`

Settings
--------
`uno.set(motor_c=60)` changes one on the way. DEFAULTS has their values.

speed                   The most simulated seconds in a real one
seed                    For all noise and for RAM. When the host's bytes arrive still varies
rpm, jitter_rpm         Full speed (the rig's rated speed) and its standard deviation (1/20,000 of it)
spin_up_s, coast_s      From rest to full speed and back, both linear. No shaft halts on an edge
torque_gain, drag_gain  How much these grow from rest to full speed, as a share of their means
start_turns             Where the motor's shaft stands at first, from the leading edge of the first mark
rise_rpm, far_tau_s     After the break: the motor's gain, over 0.1 s, and the far shaft's time constant
on_after_start_s        With no relay, how long the operator takes to switch on; None for never
off_after_break_s       With no relay, how long after the break the operator switches off; None for never
mark, duty              "low" or "high", and the part of a turn for which it is in view
angles, far_marks       Where the marks begin, in turns, and how many of them the far shaft has too
dark                    The share of each mark that is a dark middle
noise                   "clean"; "noisy": up to 3 bounces over 0.003 turn at each edge, and 20 spikes a second
                        of up to 5 µs; "harsh": 3 to 8 bounces over 0.008 turn, and 100 spikes of up to 20 µs
blind_s, blind_on_mark  None for ever; whether a blind sensor is held at the mark's level
flicker_hz              The lamp's flicker, a square wave
threshold_dwell_s       On the threshold, levels last from 20 µs to this
motor_c, room_c         The true temperatures
outage_s                How long an outage lasts
reset_on_open           Whether opening the port resets the board
hand_per_s              With the motor off, the shaft is turned by hand at this many turns a second
hand_turns              The hand lets go so many turns from the start; None for never
lifted                  No bar is clamped, so the motor gains `rise_rpm`
start_delay_s           From the moment that it has power until the motor turns, as with an inverter
far_start_turns         As `start_turns`, for the far shaft
lost_share              Of the marks, lost at random
false_pulses_per_s      Of 0.1 to 0.4 ms, at random
bursts                  3 ms of interference as the contactor moves, and as the centrifugal switch opens
glint_at, glint_share   Where the second reflection begins, in turns, and in what share of turns it shows
rubbing_rpm             After the break, the standard deviation of the speed that a stub adds
slip_rpm                The motor's, by which it follows the voltage of `mains`

The physical model
------------------
It takes the place of the square pulses where `mark_ma` is given. phototransistor.cpp has its constants.

mark_ma, glint_ma       The current that a mark gives, and a second reflection after `glint_grows_s`
sun_ma                  What other light adds
time_constant_s         The phototransistor's
vibration, vibration_hz The share by which one tone changes the reflection, and that tone
random_vibration        The standard deviation of the share by which it changes at random
"""

import fcntl
import functools
import json
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
FIRMWARE = ROOT / "build" / "firmware" / "firmware.elf"
PROGRAM = ROOT / "build" / "simavr" / "rig"
NATIVE_PROGRAM = PROGRAM.parent / "native" / "rig"
CYCLES_PER_US = 16

EVENTS = frozenset(
    {"life", "power_cut", "power_back", "motor_on", "motor_off"}
    | {"blind", "far_blind", "unblind", "drop_pulse", "drop_pulses", "stray_pulse"}
    | {"glint", "far_glint", "dust", "slip"}
    | {"threshold", "flicker", "steady"}
    | {"guard", "guard_close", "switch_open", "switch_close", "switch_spikes"}
    | {"hot", "thermometer", "thermometer_short", "room_open", "room_short", "thermometer_mend"}
    | {"hang", "spin", "reset", "reset_at_relay_drop", "outage", "outage_in_write"}
)
DEFAULTS = {
    "speed": 4,
    "seed": 1,
    "spin_up_s": 0.5,
    "coast_s": 2,
    "torque_gain": 0,
    "drag_gain": 0,
    "start_turns": 0.5,
    "rise_rpm": 20,
    "far_tau_s": 1.0,
    "on_after_start_s": 0.3,
    "off_after_break_s": None,
    "mark": "low",
    "duty": 0.05,
    "dark": 0,
    "far_marks": 1,
    "drop_one_in": 11,
    "noise": "noisy",
    "blind_s": None,
    "blind_on_mark": False,
    "flicker_hz": 120,
    "threshold_dwell_s": 0.005,
    "motor_c": 30,
    "room_c": 23,
    "outage_s": 2,
    "outage_keeps_ram": False,
    "reset_on_open": False,
    "hand_per_s": 0,
    "hand_turns": None,
    "lifted": False,
    "boot_address": 0,
    "start_delay_s": 0,
    "far_start_turns": 0.7,
    "lost_share": 0,
    "false_pulses_per_s": 0,
    "bursts": False,
    "glint_at": 0.5,
    "glint_share": 1,
    "glint_ma": 1,
    "glint_grows_s": 0.001,
    "dust_share": 1,
    "dust_s": 2,
    "slip_share": 0.02,
    "rubbing_rpm": 0,
    "slip_rpm": 75,
    "mark_ma": 0,
    "sun_ma": 0,
    "time_constant_s": 100e-6,
    "vibration": 0,
    "vibration_hz": 29.4,
    "random_vibration": 0,
}

_NEVER_S = 1e9
_THERMOMETERS = ("none", "ntc", "lm35")
_CHOICES = {
    "mark": ("low", "high"),
    "noise": ("clean", "noisy", "harsh"),
    "relay": ("none", "active-high", "active-low"),
    "motor_sensor": _THERMOMETERS,
    "room_sensor": _THERMOMETERS,
}


class Moment(NamedTuple):
    turn: int
    time_s: float
    angle: float


@dataclass(frozen=True)
class Truth:
    """What has really happened, whatever the firmware believes."""

    time_s: float
    turns: int  # times that the first mark has passed D5's sensor, seen or not
    angle: float  # in turns, from the start
    far_turns: int
    rpm: float
    far_rpm: float
    relay: str  # "on", "off" or "floating"
    d7: str  # "high", "low" or "floating"
    motor_on: bool
    motor_starts: int
    # In the physical model: with no true mark on D5, at speed, or in the ramp if it never got that far.
    longest_unseen_s: float
    board_running: bool  # false in the bootloader and without power
    fired: dict[str, Moment]  # the last time of each event, and of "relay_drop"
    interrupt_cycles: dict[int, int]  # the longest by vector number, entry and reti included
    deepest_stack_bytes: int
    watchdog_resets: int
    crashes: int
    bytes_to_bootloader: int
    eeprom_writes: int
    most_writes_to_a_cell: int
    torn_writes: int
    sent: bytes  # by the board, in answer to `run_for`

    @property
    def break_turn(self):
        return self.fired["life"].turn if "life" in self.fired else None

    @property
    def break_time_s(self):
        return self.fired["life"].time_s if "life" in self.fired else None

    @property
    def relay_drop_time_s(self):
        return self.fired["relay_drop"].time_s if "relay_drop" in self.fired else None

    @property
    def longest_interrupt_cycles(self):
        return max(self.interrupt_cycles.values(), default=0)


@functools.cache
def build(makefile, target):
    """Make a target, once in each process and one process at a time."""
    PROGRAM.parent.mkdir(parents=True, exist_ok=True)
    with (PROGRAM.parent / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        made = subprocess.run(
            ["make", "-j2", "-f", makefile, target], cwd=ROOT, capture_output=True, text=True
        )
    if made.returncode:
        raise RuntimeError(f"make {target} failed:\n{made.stdout}{made.stderr}")


RELEASES = {"0.1.0": "f948d54", "0.2.0": "bf9ad94"}


@functools.cache
def released_firmware(version="0.1.0"):
    """That firmware, built from the project's history. None where a checkout does not have that."""
    folder = ROOT / "build" / "released" / version
    elf = folder / FIRMWARE.relative_to(ROOT)
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not elf.exists():
            sources = subprocess.run(
                ["git", "archive", RELEASES[version], "firmware"], cwd=ROOT, capture_output=True
            )
            if sources.returncode:
                return None
            subprocess.run(["tar", "-x"], cwd=folder, input=sources.stdout, check=True)
            make = ["make", "-f", "firmware/firmware.mk", "firmware"]
            subprocess.run(make, cwd=folder, capture_output=True, check=True)
    return elf


def _number(key, value):
    if key in _CHOICES:
        return _CHOICES[key].index(value)
    return _NEVER_S if value is None else float(value)


class SimulatedUno:
    """Runs from `with` to its end, or if `stepped`, only in `run_for` and with no port.

    `elf` puts another program on the chip, and `flash` a whole image from bootloaders.py. `native` puts the
    firmware's sources, compiled for this machine, in the chip's place. `mains` has the supply's frequency and
    voltage as shares of nominal, ten pairs a second.
    Safe to call from any thread.
    """

    def __init__(
        self, rig, *, elf=None, flash=None, angles=(0,), stepped=False, native=False, mains=(), **scenario
    ):
        rpm = scenario.get("rpm", rig.motor.rated_rpm)
        self._settings = DEFAULTS | {
            "rpm": rpm,
            "jitter_rpm": rpm / 20_000,
            "relay": rig.motor.relay,
            "has_switch": rig.sensors.break_switch,
            "has_far": rig.sensors.driven_shaft,
            "has_guard": rig.sensors.guard,
            "has_level_wire": rig.sensors.level_wire,
            "motor_sensor": rig.sensors.motor_temperature,
            "room_sensor": rig.sensors.ambient_temperature,
            "marks": len(angles),
            **{f"angle{number}": angle for number, angle in enumerate(angles)},
        }
        self._check(scenario)
        self._settings |= {key: value for key, value in scenario.items() if key not in EVENTS}
        self._planned = {key: value for key, value in scenario.items() if key in EVENTS}
        self._elf, self._stepped, self._flash = elf, stepped, flash
        self._program = NATIVE_PROGRAM if native else PROGRAM
        self._mains = mains
        if flash:
            self._settings["boot_address"] = flash.boot_address
        self._lock = threading.Lock()

    def __enter__(self):
        native = self._program == NATIVE_PROGRAM
        if self._elf is None and not native:
            build("firmware/firmware.mk", "firmware")
        build("tests/simavr/simavr.mk", "native-rig" if native else "simavr-rig")
        self._folder = tempfile.TemporaryDirectory(prefix="simavr-")
        self._process = subprocess.Popen(
            [
                self._program,
                self._elf or FIRMWARE,
                *(f"{k}={_number(k, v)}" for k, v in self._settings.items()),
            ],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            start_new_session=True,  # a Ctrl-C meant for the host does not reach the rig
        )
        try:
            self.port = str(Path(self._folder.name) / "ttyACM0")
            if self._flash:
                self._image.write_bytes(self._flash.image)
                self._ask(f"load {self._image}")
            if self._mains:
                supply = Path(self._folder.name) / "mains.txt"
                supply.write_text("".join(f"{frequency} {voltage}\n" for frequency, voltage in self._mains))
                self._ask(f"mains {supply}")
            self.set(**self._planned)
            if not self._stepped:
                self.do("plug")
                self._ask("go")
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self._process.kill()
        self._process.communicate()
        self._folder.cleanup()

    def truth(self):
        return self._ask("truth")

    def flash(self):
        """All that the chip's flash holds now."""
        self._ask(f"dump {self._image}")
        return self._image.read_bytes()

    @property
    def _image(self):
        return Path(self._folder.name) / "flash.bin"

    def do(self, event, name=None):
        """Fire an event now, and return the truth at that moment."""
        if event == "plug":
            self.port = str(Path(self.port).with_name(name)) if name else self.port
            return self._ask(f"plug {self.port}")
        if event == "unplug":
            return self._ask("unplug")
        if event not in EVENTS:
            raise ValueError(f"no such event: {event}")
        return self._ask(f"do {event}")

    def play(self, edges):
        """From now on D5 and D6 follow these, in place of their sensors: (seconds from now, pin, high)."""
        file = Path(self._folder.name) / "edges.txt"
        file.write_text("".join(f"{after_s:.7f} {pin} {high:d}\n" for after_s, pin, high in edges))
        self._ask(f"play {file}")

    def do_after(self, delay_s, event):
        self._ask(f"after {delay_s} {event}")

    def run_for(self, duration_s, from_host=b""):
        return self._ask(f"run {duration_s} {from_host.hex()}")

    def set(self, **scenario):
        """Change settings, or plan more events."""
        self._check(scenario)
        for key, value in scenario.items():
            if key not in EVENTS:
                self._ask(f"set {key} {_number(key, value)}")
            elif value is not None:
                for turn in [value] if isinstance(value, int | float) else value:
                    self._ask(f"at {turn} {key}")

    def wait_until(self, predicate, timeout_s=60):
        """The first truth seen to satisfy `predicate`, within that many simulated seconds."""
        truth = self.truth()
        deadline_s = truth.time_s + timeout_s
        while not predicate(truth):
            if truth.time_s > deadline_s:
                raise TimeoutError(f"still waiting after {timeout_s} simulated seconds: {truth}")
            self.pause()
            truth = self.truth()
        return truth

    def pause(self):
        time.sleep(0.005)

    def wait(self, duration_s):
        """Let simulated time pass."""
        end_s = self.truth().time_s + duration_s
        return self.wait_until(lambda truth: truth.time_s >= end_s, duration_s + 1)

    def _check(self, scenario):
        if unknown := scenario.keys() - EVENTS - self._settings.keys():
            raise TypeError(f"no such scenario key: {', '.join(sorted(unknown))}")

    def _ask(self, command):
        with self._lock:
            print(command, file=self._process.stdin, flush=True)
            reply = self._process.stdout.readline()
        if not reply:
            raise RuntimeError(f"the simulated rig ended with status {self._process.wait()}")
        fields = json.loads(reply)
        fields["fired"] = {event: Moment(*when) for event, when in fields["fired"].items()}
        fields["interrupt_cycles"] = dict(fields["interrupt_cycles"])
        fields["sent"] = bytes.fromhex(fields["sent"])
        return Truth(**fields)

"""One specimen's whole test on the real firmware and the real recorder, drawn from a seed.

The rig, its faults and the operator's answers are random. Every result is judged against what the shaft
really did.
"""

import math
import random
from dataclasses import dataclass

from rotabend.campaign import review
from rotabend.campaign.causes import UNBROKEN, Remark
from rotabend.campaign.events import Alarm
from rotabend.campaign.records import Specimen
from rotabend.campaign.store import Campaign
from rotabend.control import connect
from rotabend.errors import InputError, RigError
from rotabend.recording.load import Changes, Load
from rotabend.recording.requests import Request
from rotabend.rig.settings import parse_rig
from rotabend.support import system
from simavr.couplings import random_coupling
from simavr.physics import random_break, random_inverter, random_motor, random_sensor
from simavr.stepped import SteppedRig

SENSOR_FAULTS = ("blind", "blind in noise", "blind under a lamp", "lost mark", "lost marks", "stray pulse")
BOARD_FAULTS = ("reset", "hang", "outage", "outage that RAM outlasts")
PC_FAULTS = ("recorder killed", "PC asleep", "stop")
OTHER_FAULTS = ("cable out", "power cut", "guard", "wrong marks", "far sensor blind")
FAULTS = SENSOR_FAULTS + BOARD_FAULTS + PC_FAULTS + OTHER_FAULTS
WATCHED_S = 10  # with one sensor, the manual says to watch the specimen for so long after the motor starts
FOUND_AFTER_S = 90  # a break that raised no alarm is found when somebody comes by
WAITS_S = 40  # for so long a person who has switched on believes "Waiting for the motor"
RATED_RPMS = (3450, 3450, 2850, 1725, 1140, 6000)
INVERTER_SHARE = 0.12
LEAST_GAP_TURNS = 0.06  # between two marks: four times the sensor's spot
TOLERANCE_TURNS = 1  # a shaft starts and breaks part of the way through a turn
# The target: where a mark is seen so often, a test runs to its end with a range of the greater of these.
SEEN_WITHIN_S = 0.5
TIGHT_TURNS = 20
TIGHT_SHARE = 0.001


@dataclass(frozen=True)
class Judgement:
    true: bool
    # Of the last result's range, from its least life to its greatest. None if it has no bound.
    width: int | None
    uninterrupted: bool  # whether the first start ran to the break or the run-out
    marks_seen: bool  # whether a true mark came in every half second at speed, faults apart
    turns: int  # the true life, or the run-out if that came first
    detector: str
    faults: tuple[str, ...]
    story: str

    @property
    def tight(self):
        most = max(TIGHT_TURNS, TIGHT_SHARE * self.turns)
        return self.true and self.uninterrupted and self.width is not None and self.width <= most


class Killed(BaseException):
    pass


class Trial:
    """Square pulses with chatter, and one to three faults. `options` go to the `SteppedRig`."""

    def __init__(self, seed, folder, fault_count=None, **options):
        self.chance = random.Random(f"trial {seed}")
        self.path = folder / f"{seed}.rotabend"
        self._options = options
        self._draw(seed, fault_count)
        self.rig = parse_rig(self.settings, "the trial's rig")
        self.resets_on_open = bool(self.faults) and self.chance.random() < 0.3
        shown = {key: value for key, value in self.scenario.items() if key != "mains"}
        self.told = [str(shown), str(self.settings), f"life {self.life}, run-out {self.runout}"]
        self._recorder = None
        self._at_the_pc = []
        self._results = []
        self._resumed = self._hand_busy = self._faults_planned = False

    def _draw(self, seed, fault_count):
        """The order of the draws makes a seed what it is, and tests name some seeds."""
        pick, between = self.chance.choice, self.chance.uniform
        coupling = random_coupling(self.chance)
        self.marks = len(coupling["angles"])
        self.detector = pick(["switch", "switch", "switch", "far", "far", "speed"])
        rated_rpm = 3450 if self.detector == "speed" else pick(RATED_RPMS)
        self.scenario = coupling | {
            "seed": seed,
            "noise": pick(["clean", "noisy", "harsh"]),
            "mark": pick(["low", "high"]),
            "rpm": rated_rpm * between(0.98, 1.035),
            "spin_up_s": between(0.4, 3),
        }
        self.scenario |= self._draw_shafts(coupling) | random_break(random.Random(f"break {seed}"))
        self.life = round(self._draw_life_s() * rated_rpm / 60)
        self._draw_test(rated_rpm, fault_count)

    def _draw_shafts(self, coupling):
        between = self.chance.uniform
        return {
            "coast_s": between(1.5, 5),
            "torque_gain": between(-0.8, 0.8),
            "drag_gain": between(0, 1),
            "start_turns": between(0.1, 0.9),
            "far_tau_s": between(0.3, 2),
            "far_marks": self.chance.choice([1, 1, 1 if coupling["dark"] else self.marks]),
            "on_after_start_s": None,
        }

    def _draw_life_s(self):
        return self.chance.uniform(22, 30) if self.detector == "speed" else self.chance.uniform(4, 9)

    def _draw_test(self, rated_rpm, fault_count):
        """The run-out, the faults and the rig file."""
        chance, pick = self.chance, self.chance.choice
        self.runout = pick([round(self.life * chance.uniform(0.75, 0.98)), *[10**7] * 4])
        count = chance.randint(1, 3) if fault_count is None else fault_count
        self.faults = [pick(FAULTS) for _ in range(count)]
        named = self.marks
        if "wrong marks" in self.faults:
            named = pick([marks for marks in (1, 1, 1, 2, 3, 4) if marks != self.marks])
        self.settings = {
            "motor": {
                "relay": pick(["none", "none", "active-high", "active-low"]),
                "rated_rpm": rated_rpm,
                "coast_down_s": 1.5 * self.scenario["coast_s"],
            },
            "sensors": {
                "marks_per_turn": named,
                "break_switch": self.detector in ("switch", "both"),
                "driven_shaft": self.detector in ("far", "both"),
                "guard": True,
                "signal_wait_s": 4,
            },
        }

    def play(self):
        with SteppedRig(self.rig, life=self.life, **self.scenario, **self._options) as self.world:
            self.world.before_read = self._befall_pc
            try:
                last = self._test_specimen()
            except TimeoutError as error:
                self._tell(error)
                last = None
            return self._judge(last)

    @property
    def truth(self):
        return self.world.truth

    def _tell(self, what):
        self.told.append(f"{self.truth.time_s:.2f} s, turn {self.truth.turns}: {what}")

    # The operator

    def _test_specimen(self):
        world, load = self.world, Load(self.rig, 6, 5, self.runout)
        run = self._record(connect.start_run(world.name, self.path, Specimen("A1", 6), load))
        for _ in range(8):
            if run and run.verdict:
                run = self._look_at_specimen(run)
                if run.verdict.outcome in ("failure", "runout") or run.cycles >= self.runout:
                    break
            world.wait(self.chance.choice([1, 3, 8]))
            while not world.idle:
                world.wait(0.5)
            self._resumed = True
            changes = Changes()
            if run and run.verdict and self.rig.sensors.marks_per_turn != self.marks:
                self.settings["sensors"]["marks_per_turn"] = self.marks
                self.rig = parse_rig(self.settings, "the mended rig")
                changes = Changes(rig=self.rig)
            run = self._record(
                connect.resume_run(world.name, self.path, "A1", changes, 1, self._before_start)
            )
        return run

    def _before_start(self, fault):
        if fault and self.truth.break_turn is not None:
            raise InputError("The operator will not start a broken specimen.")
        return system.clock_s()

    def _look_at_specimen(self, run):
        if self.rig.has_relay or run.verdict.cycles_missed_max is not None:
            if not self.rig.has_relay:
                self.world.do("motor_off")
            while self.truth.rpm:
                self.world.wait(0.25)
        self._results.append((run, self.truth))
        broken, outcome = self.truth.break_turn is not None, run.verdict.outcome
        with Campaign(self.path) as campaign:
            if outcome == "suspected_break":
                return review.confirm(campaign, "A1") if broken else review.reject(campaign, "A1")
            if broken and outcome in ("stopped", "interrupted") and not self.truth.motor_on:
                return review.correct(campaign, "A1", "failure", None)
        return run

    def _record(self, opening):
        try:
            with opening as self._recorder:
                run = self._recorder.record(self._watch_screen)
        except Killed:
            return None
        except (RigError, InputError) as error:
            self._tell(error)
            with Campaign(self.path) as campaign:
                return campaign.run("A1")
        finally:
            self._recorder = None
        self._tell(run.verdict)
        return run

    def _watch_screen(self, live):
        if not self._faults_planned:
            self._plan_faults()
        if self._hand_busy:
            return
        on_s, broke_s = self.world.motor_off_s, self.truth.break_time_s or -math.inf
        sees_break = self.detector == "speed" and on_s < broke_s < on_s + WATCHED_S < self.truth.time_s
        sees_break |= self.detector == "speed" and 0 < broke_s < self.truth.time_s - FOUND_AFTER_S
        sees_break |= live.has_alarm(Alarm.LOOK_AT_SPECIMEN)
        no_rhythm = any(
            alarm.code is Alarm.COUNT_IN_DOUBT and alarm.values["reason"].code is Remark.NO_RHYTHM
            for alarm in live.alarms
        )
        not_counting = no_rhythm or (live.phase == "waiting" and self.truth.time_s > on_s + WAITS_S)
        if self.rig.has_relay:
            if sees_break and live.phase == "running":
                self._recorder.request(Request.STOP)
        elif not self.truth.motor_on:
            if live.phase == "waiting" and not live.stale_s:
                self._reach_for("motor_on", self.chance.uniform(0.3, 2))
        elif sees_break or live.has_alarm(Alarm.SWITCH_OFF) or not_counting:
            if not_counting:
                self._recorder.request(Request.STOP)
            self._reach_for("motor_off", self.chance.uniform(1, 4))

    def _reach_for(self, event, delay_s):
        def switch():
            self._hand_busy = False
            if event == "motor_off" or (self._recorder and self._recorder.live.phase == "waiting"):
                self.world.do(event)

        self._hand_busy = True
        self.world.after(delay_s, switch)

    # The faults

    def _plan_faults(self):
        """Near the start, near the end and close to each other, where they do the most harm."""
        self._faults_planned, self.world.resets_on_open = True, self.resets_on_open
        chance, scenario = self.chance, self.scenario
        end_s = min(self.life, self.runout) * 60 / scenario["rpm"] + scenario["spin_up_s"] / 2
        end_s += scenario.get("start_delay_s", 0)
        end_s += 0 if self.rig.has_relay else 1
        at_s = None
        for fault in self.faults:
            moments = [0, chance.uniform(0, 3), chance.uniform(0, end_s), end_s + chance.uniform(-2, 1)]
            if at_s is not None:
                moments += [at_s + chance.uniform(0, 3)] * 2
            at_s = chance.choice(moments)
            self.world.after(at_s, lambda fault=fault: self._befall(fault))

    def _befall(self, fault):
        chance, world = self.chance, self.world
        seconds = math.exp(chance.uniform(math.log(0.03), math.log(9)))
        self._tell(f"{fault} ({seconds:.2f} s)")
        if "blind" in fault:
            world.uno.set(blind_s=seconds, blind_on_mark=chance.random() < 0.4)
            world.do("far_blind" if fault == "far sensor blind" else "blind")
            if fault in ("blind in noise", "blind under a lamp"):
                world.do("threshold" if fault == "blind in noise" else "flicker")
            world.after(seconds, lambda: world.do("steady"))
        elif fault == "lost marks":
            world.uno.set(drop_one_in=chance.randint(11, 30))
            world.do("drop_pulses")
        elif fault.startswith("outage"):
            world.uno.set(outage_s=seconds + 1.4, outage_keeps_ram=fault != "outage")
            world.do("outage")
            world.unplug(seconds)
        elif fault == "cable out":
            world.unplug(seconds)
        elif fault in ("power cut", "guard"):
            world.do(fault.replace(" ", "_"))
            world.after(seconds, lambda: world.do("guard_close" if fault == "guard" else "power_back"))
        elif fault in PC_FAULTS:
            self._at_the_pc.append((fault, seconds * 3))
        elif fault != "wrong marks":
            world.do({"lost mark": "drop_pulse"}.get(fault, fault.replace(" ", "_")))

    def _befall_pc(self):
        while self._at_the_pc and self._recorder:
            fault, seconds = self._at_the_pc.pop(0)
            if fault == "recorder killed":
                raise Killed
            if fault == "PC asleep":
                self.world.wait(seconds)
            else:
                self._recorder.request(Request.STOP)

    # The truth

    def _judge(self, last):
        """A test that never ends, or ends with no verdict, is false."""
        ended = bool(last and last.verdict)
        results = [*self._results, (last, self.truth)] if ended else []
        self._tell(f"{last and last.verdict}; it broke at {self.truth.break_turn}")
        self._tell(f"no mark was seen for {self.truth.longest_unseen_s:.2f} s at the most")
        return Judgement(
            true=ended and all(holds(run, truth) for run, truth in results),
            width=stated_width(last.verdict) if ended else None,
            uninterrupted=ended and not self._resumed and self._reached_its_end(),
            marks_seen=self.truth.longest_unseen_s <= SEEN_WITHIN_S,
            turns=min(self.life, self.runout),
            detector=self.detector,
            faults=tuple(self.faults),
            story="\n".join(self.told),
        )

    def _reached_its_end(self):
        """A specimen that breaks in the coast-down after a needless stop has not."""
        return self.world.powered_turns >= min(self.life, self.runout) - TOLERANCE_TURNS


class PhysicalTrial(Trial):
    """The light, the motor and the mains as physics.py draws them. Half of the trials have faults as well.

    `life` gives it that many turns, a two-pole motor, and a rig that sees a break by itself: a recording of
    the mains is repeated, and each of its joins would be a step in speed.
    """

    def __init__(self, seed, folder, fault_count=None, life=None, **options):
        self.life = life
        super().__init__(seed, folder, fault_count, **options)

    def _draw(self, seed, fault_count):
        chance = self.chance
        coupling = random_coupling(chance, LEAST_GAP_TURNS)
        self.marks = len(coupling["angles"])
        detectors = ["switch", "switch", "both", "far"]
        self.detector = chance.choice(detectors if self.life else [*detectors, "speed"])
        rated_rpm = 3450 if self.detector == "speed" or self.life else chance.choice(RATED_RPMS)
        inverter = chance.random() < INVERTER_SHARE
        motor = random_inverter(chance, rated_rpm) if inverter else random_motor(chance, rated_rpm)
        self.life = self.life or round((self._draw_life_s() + motor["spin_up_s"] / 2) * motor["rpm"] / 60)
        self.scenario = coupling | self._draw_shafts(coupling) | motor
        self.scenario |= {"seed": seed, "mark": chance.choice(["low", "high"])}
        self.scenario["far_start_turns"] = chance.random()
        self.scenario |= random_sensor(chance, self.life) | random_break(chance)
        drawn_count = chance.choice([0, 0, 0, 1, 2, 3])
        self._draw_test(rated_rpm, drawn_count if fault_count is None else fault_count)
        if inverter:
            self.settings["motor"] |= {"variable_speed": True, "start_within_s": 15}
            # Only a fixed speed can show a wrong number of marks. With an inverter, that is the set-up's job.
            self.settings["sensors"]["marks_per_turn"] = self.marks


def stated_width(verdict):
    if verdict.cycles_missed_max is None:
        return None
    return verdict.cycles_missed_max + 2 * verdict.cycles_within


def holds(run, truth):
    """Whether the truth lies in the range that the result states, give or take `TOLERANCE_TURNS`."""
    verdict, life = run.verdict, truth.break_turn
    slack = TOLERANCE_TURNS + verdict.cycles_within
    least, most = verdict.cycles - slack, math.inf
    if verdict.cycles_missed_max is not None:
        most = verdict.cycles + verdict.cycles_missed_max + slack
    if verdict.outcome == "runout":
        return least <= (truth.turns if life is None else life)
    if life is None and verdict.outcome not in UNBROKEN:
        return verdict.outcome == "suspected_break"  # a false alarm is no result until it is reviewed
    # Only a switch can show a break in the last seconds, or in the coast-down. The rig then gives the turns
    # that the shaft made, and the operator's correction must give the life.
    alternatives = run.blocks[-1].alternatives
    no_switch = alternatives and alternatives.last_steady_cycles is not None
    if life is None or (no_switch and verdict.outcome in UNBROKEN and verdict.cycles > life):
        return least <= truth.turns <= most
    return least <= life <= most

"""A specimen's whole test on the stand-in board, with mishaps drawn from a seed and judged by the truth."""

import math
import random
from collections import Counter

from bench_top import BenchTop, Killed

from rotabend import RigError
from rotabend.campaign import review
from rotabend.campaign.events import Alarm
from rotabend.campaign.store import Campaign
from rotabend.recording.requests import Request
from rotabend.simulator import rig as simulated_rig

WITHIN = {"switch": 1, "far": 3, "built": 60}
HARMLESS = ("kill", "sleep", "unplug", "stop", "power_cut")  # these lose no turn
LOSSY = ("reset", "outage", "blackout", "blind", "stop_twice")
PORT_BUFFER_BYTES = 4096
LONGEST_S = 1500


class Story(BenchTop):
    """`told` lists what happened, for the message of a failed test."""

    def __init__(self, folder, monkeypatch, rig, seed):
        self.kind, self.chance = rig, random.Random(f"{rig} {seed}")
        pick = self.chance.choice
        life = self.chance.randrange(2500, 3500)
        super().__init__(folder, monkeypatch, rig, f"life={life},seed={seed},off_after_break_s=30")
        monkeypatch.setattr(simulated_rig, "SWITCH_OFF_S", pick([3, 3, 45]))
        self.simulated = self.cable.board._rig
        self.machine = self.simulated.machine
        self.runout = life + pick([-900, -100, -5, 5, 100, 2000, 2000, 2000])
        self.later = self.chance.random() < 0.2
        self.load_turn, self.pressed_turn = None if self.later else 0, None
        kinds, end = pick([HARMLESS, HARMLESS + LOSSY, LOSSY]), min(life, self.runout)
        self.resets_on_open = kinds != HARMLESS and pick([True, False])
        moments = [1, 20, 60, 400, 1500, end - 200, end - 40, end - 3, end + 3, end + 60, end + 300]
        plan = [(pick(moments), pick(kinds)) for _ in range(pick([1, 2, 3]))]
        plan += [(410, "load")] * self.later + [(800, "mains_step")] * (rig == "built" and seed % 5 == 0)
        self.plan = sorted(plan)
        self.sequels = [(pick([0, 0.5, 1.5, 3, 6]), pick(kinds)) for _ in range(pick([0, 1, 2]))]
        self.told, self.happened = [f"life {life}, run-out {self.runout}"], Counter()
        self.timers, self.at_the_pc = [], []
        self.steady_s = self.at_speed_s = 0  # for how long the motor has been at speed: now, and at the break
        self.attended = self.may_start = self.unseen_break = self.false_rise = False
        step, read = self.simulated.step, self.cable.read
        monkeypatch.setattr(self.simulated, "step", lambda _: self._tick(step))
        monkeypatch.setattr(self.cable, "read", lambda: self._read(read))

    def play(self):
        """Run, and resume or review as an operator would, until the specimen is done with."""
        result = self.run(runout=self.runout, later=self.later)
        for _ in range(12):
            self._tell(_gist(result))
            if result and self._is_done(result):
                return
            self.wait(self.chance.choice([1, 8, 30, 100]))
            while self.machine.time_s < self.machine.blind_until_s:
                self.wait(1)
            if self.resets_on_open:
                self._happen("reset")
            result = self.resume("A1")
        raise AssertionError("resuming gets nowhere")

    def on_live(self, live):
        self.attended = True
        if self.load_turn is None and self.recorder.state.count.loaded:
            self.load_turn = self.pressed_turn
        if self.false_rise and live.has_alarm(Alarm.LOOK_AT_SPECIMEN) and live.phase == "running":
            self._happen("stop")

    def _record(self, opening):
        self.may_start = True
        if self.pressed_turn is not None and self.load_turn is None:  # the key press went down with the PC
            self.at_the_pc.append(("load", 0))
        try:
            return super()._record(opening)
        except RigError as error:
            return self._tell(error)
        finally:
            self.attended = False

    def _tell(self, what):
        self.told.append(f"{self.machine.time_s:.1f} s, turn {self.turns}: {what}")

    def _tick(self, step):
        machine, board = self.machine, self.simulated._board
        whole, powered = machine.break_turn is None, machine.powered
        step(1)
        assert machine.time_s < LONGEST_S, "it hangs"
        if self.rig.has_relay and machine.powered and not powered:
            assert self.may_start, "the motor started unasked"
            self.may_start = False
        if whole and machine.break_turn is not None:
            self.unseen_break = not board.turning or self._dark or machine.time_s < machine.blind_until_s
            self.at_speed_s = self.steady_s
        self.steady_s = self.steady_s + 0.1 if machine.steady else 0
        while self.plan and self.turns >= self.plan[0][0]:
            self._happen(self.plan.pop(0)[1])
            if self.sequels:
                after_s, mishap = self.sequels.pop()
                self.timers.append((machine.time_s + after_s, mishap))
        for timer in [timer for timer in self.timers if timer[0] <= machine.time_s]:
            self.timers.remove(timer)
            self._happen(timer[1])

    @property
    def _dark(self):
        return self.simulated._silent_until_s < math.inf

    def _happen(self, mishap):
        seconds, now_s = self.chance.choice([0.5, 3, 10, 25]), self.machine.time_s
        if mishap == "blind" and (self._dark or not (self.simulated._board.turning and self.machine.steady)):
            return  # a sensor that is blind as the motor starts is a stated limit
        if mishap in LOSSY and 0 <= self.turns - (self.machine.break_turn or math.inf) < 10:
            self.unseen_break = True  # the far shaft has had no time to slow
        self._tell(f"{mishap} ({seconds} s)")
        self.happened[mishap] += 1
        if mishap in ("reset", "outage", "blackout"):  # so is one that is blind as the board starts
            self.machine.blind_until_s = min(self.machine.blind_until_s, now_s + simulated_rig.BOOT_S)
        if mishap in ("unplug", "plug"):
            self.cable.plugged = mishap == "plug"
            if mishap == "unplug" or self.resets_on_open:
                self.timers.append((now_s + seconds, "plug") if mishap == "unplug" else (now_s, "reset"))
        elif mishap == "power_cut" or (mishap == "reset" and not self._dark):
            self.simulated._happen(mishap)
        elif mishap == "blind":
            self.machine.blind_until_s = now_s + seconds
        elif mishap == "mains_step":
            self.machine.nominal += 10 / 60
            self.false_rise = True
        elif mishap in ("outage", "blackout"):  # a blackout takes the PC, and with it the board's power
            self.simulated._happen("outage")
            self.simulated._silent_until_s = now_s + seconds + simulated_rig.BOOT_S
            self.at_the_pc += [("kill", 0)] * (mishap == "blackout")
        elif mishap == "stop_twice":
            self.at_the_pc += [("stop", 0)] * 2
        elif mishap != "reset":
            self.at_the_pc.append((mishap, seconds if mishap == "sleep" else 0))

    def _read(self, read):
        while self.at_the_pc and self.attended:
            mishap, seconds = self.at_the_pc.pop(0)
            if mishap == "kill":
                raise Killed
            if mishap == "sleep":
                waiting, until_s = b"", self.machine.time_s + seconds
                while self.machine.time_s < until_s:
                    waiting += self.cable.board.read()
                if ("load", 0) in self.at_the_pc:  # nobody presses a key in the instant of waking
                    self.at_the_pc.remove(("load", 0))
                    self.timers.append((until_s + 2, "load"))
                return waiting[:PORT_BUFFER_BYTES] if self.cable.plugged else b""
            self.recorder.request(Request(mishap))
            if mishap == "load":
                self.pressed_turn = self.turns
                return b""
        return read()

    def _is_done(self, result):
        broken = self.machine.break_turn
        if self.load_turn is None:
            assert result["cycles"] == 0
            return True
        if broken is not None and (self.false_rise or broken < self.load_turn + 600 * self.later):
            return True  # two rises cannot be told apart, and no real specimen breaks before it is loaded
        if result["outcome"] == "suspected_break" and broken is None:
            assert self.false_rise or "unwatched" in result["reason"], "a false alarm"
            with Campaign(self.campaign) as campaign:
                result, self.false_rise = review.reject(campaign, "A1").summary(), False
            self._tell(f"rejected: {_gist(result)}")
        self._check(result, broken)
        return broken is not None or result["cycles"] >= self.runout

    def _check(self, result, broken):
        outcome, cycles, missed = result["outcome"], result["cycles"], result["cycles_missed_max"]
        slack = 30 * self.later  # the load is marked to half a second
        least = self.load_turn + cycles - slack
        most = math.inf if missed is None else self.load_turn + cycles + missed + slack
        within = WITHIN[self.kind]
        if outcome in ("failure", "suspected_break"):
            assert broken is not None, "a whole specimen failed"
            assert least - within <= broken <= most + within, "the life is out of range"
        elif outcome == "runout":
            assert cycles == self.runout and least <= self.turns, "the run-out came early"
            assert broken is None or broken >= least - within or self._excused(result), "a broken one ran out"
        else:
            if self.rig.has_relay:
                self.wait(5)  # to the end of the coast-down
            assert least <= self.turns <= most, "the count is out of range"
            assert broken is None or self._excused(result), "the break was missed"
        assert missed == 0 or self._may_have_range(result), "a needless range"

    def _excused(self, result):
        """Whether nothing could have seen the break."""
        if self.kind == "built":  # a rise shows only with some seconds at full speed on either side
            still_blind = self.unseen_break and result["reason"].startswith("signal lost")
            late = self.turns - self.machine.break_turn < 115 + 3 * 57.5
            silent = result["outcome"] == "runout"
            return (
                ("unwatched" in result["reason"] and not silent) or self.at_speed_s < 5 or late or still_blind
            )
        return self.kind == "far" and self.unseen_break

    def _may_have_range(self, result):
        happened = self.happened
        return (
            any(happened[mishap] for mishap in LOSSY)
            or "never reached its speed" in result["reason"]
            or "unwatched" in result["reason"]
            or "could have gone unseen" in result["reason"]
            or (self.later and (happened["unplug"] or happened["sleep"]))
            or happened["stop"] > 1  # the second saves at once
            or not all(block["cycles"] for block in result["blocks"])  # the sensor may have been blocked
            or (self.kind == "built" and result["outcome"] == "stopped" and self.machine.speed > 0)
        )


def _gist(result):
    return result and [result[key] for key in ("outcome", "cycles", "cycles_missed_max", "reason")]

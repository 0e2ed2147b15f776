"""All that viewers are told. Of reasons and alarms they get the codes and the public words, with no path."""

import time
from collections.abc import Sequence

from rotabend.campaign.channels import MOTOR_C, SPEED
from rotabend.campaign.run import Run
from rotabend.campaign.selection import select_points
from rotabend.campaign.shaft import latest_run, needs_switching_off
from rotabend.view.run import RunView, Severity, view_of
from rotabend.web.words import in_each_language

JUST_ENDED_S = 600.0


class Shown:
    """Chooses the runs for the page: the open ones and those seen to end lately, or else the last."""

    def __init__(self) -> None:
        self._last_open_s: dict[str, float] = {}

    def choose(self, runs: Sequence[Run]) -> list[Run]:
        """Those being recorded come first."""
        now_s = time.monotonic()
        self._last_open_s |= {run.specimen.id: now_s for run in runs if run.verdict is None}
        lately = {name for name, seen_s in self._last_open_s.items() if now_s - seen_s <= JUST_ENDED_S}
        chosen = [run for run in runs if run.specimen.id in lately]
        if not any(run.verdict or run.recording for run in chosen):
            chosen += [run for run in runs if run.live and run.verdict][-1:]
        return sorted(chosen, key=lambda run: not run.recording)


def run_entry(run: Run, runs: Sequence[Run] = ()) -> dict[str, object]:
    """`runs` are all of the campaign's. Only the latest on a board may ask to have its motor switched off."""
    latest = latest_run(each for each in runs if each.blocks[-1].board == run.blocks[-1].board) or run
    verdict = run.verdict
    live = run.fresh
    counted = verdict or live
    alarms = []
    if live:
        alarms = [alarm.code for alarm in live.alarms]
    entry: dict[str, object] = {
        "specimen": run.specimen.id,
        "simulated": run.simulated,
        "state": run.state,
        "outcome": run.outcome,
        "cycles": run.cycles,
        "cycles_missed_max": counted and counted.cycles_missed_max,
        "stress_mpa": run.stress_mpa,
        "several_loads": run.several_loads,
        "runout_cycles": run.blocks[-1].runout,
        "rpm": live and live.reading(SPEED),
        "motor_temperature_c": live and live.reading(MOTOR_C),
        "alarm": bool(alarms),
        "alarms": alarms,
        "cause": run.cause,
        "view": _words(view_of(run, is_at_the_rig=latest is run)),
    }
    if verdict and verdict.cycles_within:
        entry["cycles_within"] = verdict.cycles_within
    if latest is run and needs_switching_off(run):
        entry["switch_off"] = True
    return entry


def _words(view: RunView) -> dict[str, object]:
    """What the page shows of the run's view. A viewer can take no action, so only an alarm has its advice."""
    words = {"state": view.state, "unit": view.count.unit, "alarms": view.alarms, "text": ""}
    if view.severity is Severity.ALARM:
        words["text"] = view.public_text
    return {"severity": view.severity} | {key: in_each_language(text) for key, text in words.items()}


def plot_points(runs: Sequence[Run]) -> dict[str, object]:
    """The results that `rotabend sn` would fit."""
    chosen = select_points(runs)
    keys = ("stress_mpa", "cycles", "runout", "series")
    points = [{key: getattr(point, key) for key in keys} for point in chosen.points]
    second_lives = [{key: getattr(point, key) for key in keys} for point in chosen.second_lives]
    return {"points": points, "second_lives": second_lives, "simulated": chosen.simulated}

"""What the banner says of a run: what has happened, and what to do next."""

from typing import Literal, NamedTuple

from rotabend.campaign.records import Live, Verdict
from rotabend.campaign.run import Run
from rotabend.language.numbers import format_count
from rotabend.recording.verdict import describe

Action = Literal["load", "dismiss", "look", "review", "resume", "go_on", "close"]


class Notice(NamedTuple):
    role: Literal["card", "done", "caution", "alarm"]
    headline: str
    text: str
    actions: tuple[Action, ...] = ()
    sound: Literal["", "once", "repeated"] = ""


_SENSOR = "Clean the sensor, shade it, and check that it faces the mark."
_BOARD = "Check the board's USB cable and its power."
_FAULTS = {
    "stall": ("Power cut or stall", "Check the motor's supply, and that the shaft turns freely."),
    "signal": ("Signal lost", _SENSOR),
    "far_signal": ("Far sensor's signal lost", _SENSOR),
    "switch_at_rest": ("Break switch open", "Clamp the specimen, and set the switch so that it is closed."),
    "guard": ("Guard opened", "Shut the guard."),
    "hot": ("Motor too hot", "Let the motor cool."),
    "thermometer": ("Temperature sensor fault", "Check the leads of the motor's temperature sensor."),
    "speed": ("Wrong number of marks", "Correct “Marks per turn” or “Rated speed” in the rig's settings."),
    "outage": ("The board lost its power", _BOARD),
    "reset": ("The board was reset", _BOARD),
    "forgotten": ("The board lost the run", _BOARD),
    "refused": ("The motor was not started", "Check the guard, the break switch and the motor's heat."),
    "never_turned": ("The shaft never turned", "Check the motor's supply and the sensor."),
}
_ALARMS = {
    "Switch the motor off": "Switch the motor off",
    "Suspected break": "Suspected break",
    "The count may be wrong": "The count may be wrong: check the sensor",
}


def has_relay(run: Run) -> bool:
    return bool(run.blocks[-1].rig.get("motor", {}).get("relay", "none") != "none")


def run_notice(run: Run) -> Notice | None:
    """None for a run that is going well."""
    if run.verdict:
        return _ended(run, run.verdict)
    if run.recording and run.live:
        return _under_way(run, run.live)
    return Notice(
        "caution",
        f"{run.specimen.id} is not being recorded",
        "Its run is unfinished, and the motor may still be turning. Resume fetches the board's count.",
        ("resume",),
        "once",
    )


def _under_way(run: Run, live: Live) -> Notice | None:
    if live.stale_s is not None:
        text = "Check the USB cable. The board counts by itself, and is being looked for."
        return Notice("alarm", "The board is not answering", f"{text} {live.alarm}".strip(), (), "repeated")
    waits_for_load: tuple[Action, ...] = ("load",) if live.phase == "unloaded" else ()
    if live.alarm:
        headline = next((_ALARMS[key] for key in _ALARMS if key in live.alarm), "The log is not being saved")
        suspected: tuple[Action, ...] = ("look", "dismiss") if "Suspected break" in live.alarm else ()
        return Notice("alarm", headline, live.alarm, suspected + waits_for_load, "repeated")
    if waits_for_load:
        text = "The life counts from the moment that you press “Load is on”."
        return Notice("caution", "Hang the weights now", text, waits_for_load, "once")
    if live.phase == "stopping":
        return Notice(
            "caution", "Stopping", "Waiting for the shaft to come to rest: its last turns count too."
        )
    if live.phase == "waiting" and has_relay(run):
        return Notice("caution", "Starting the motor", "Keep clear of the shaft.")
    if live.phase == "waiting":
        return Notice("caution", "Switch the motor on", "The board is ready to count.", (), "once")
    return None


def _ended(run: Run, verdict: Verdict) -> Notice:
    name, count = run.specimen.id, f"{format_count(verdict.cycles)} cycles"
    why = f"{verdict.reason[:1].upper()}{verdict.reason[1:]}."
    by_rig = run.rulings[-1].source == "rig"
    off = "Switch the motor off if it still runs. " if by_rig and not has_relay(run) else ""
    sound: Literal["", "once"] = "once" if by_rig else ""
    match verdict.outcome:
        case "failure":
            text = f"{why} {off}Take the weights off, and clamp the next specimen."
            return Notice("done", f"{name} broke at {count}", text, (), sound)
        case "runout":
            text = f"{why} {off}Clamp the next specimen, or resume this one with a higher run-out."
            return Notice("done", f"{name} ran out at {count}", text, ("resume",), sound)
        case "stopped" if not verdict.cycles:
            text = f"{off}Resume starts it. If its diameter was mistyped, start it under a new id."
            return Notice("done", f"{name} stopped before it turned", text, ("resume",), sound)
        case "stopped":
            text = f"{why} {off}Resume it, or clamp the next specimen."
            return Notice("done", f"{name} stopped at {count}", text, ("resume",), sound)
        case "suspected_break":
            text = f"{why} {off}Look at the specimen, then confirm or reject the break."
            return Notice("caution", f"{name} may have broken at {count}", text, ("review",), sound)
        case "invalid":
            return Notice("card", f"{name} is ruled out", f"{why} It is left out of every fit.")
    headline, remedy = next(
        (fault for cause, fault in _FAULTS.items() if describe(cause) in verdict.reason),
        ("Run interrupted", "Check the rig."),
    )
    text = f"{name} was interrupted at {count}. {why} {off}{remedy} Then resume it."
    return Notice("alarm", headline, text, ("resume",), sound)

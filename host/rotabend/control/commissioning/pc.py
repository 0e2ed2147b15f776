"""What on this PC could end a two-day test: sleep, the lid, updates and the campaign's folder."""

import shutil
import sqlite3
import time
from collections.abc import Iterator
from pathlib import Path

import psutil

from rotabend.control.commissioning.check import Check
from rotabend.control.rig_findings import Finding
from rotabend.language.durations import duration_text
from rotabend.language.message import say
from rotabend.rig.settings import Rig
from rotabend.support import system, windows
from rotabend.support.folders import folder_risk

_LONG_TEST_S = 3 * 86_400  # three days
_LEAST_FREE_MB = 500
# Before this version, two programs that write at the same instant can, rarely, lose a change.
_FIXED_SQLITE = (3, 51, 3)

# Values of Windows' power settings.
_NEVER_SLEEPS = 0
_LID_DOES_NOTHING = 0


class PcCheck(Check):
    """Reads the PC's settings once, as the step opens. It gives advice, and never blocks the set-up."""

    def __init__(self, campaign: Path | None) -> None:
        self._findings = pc_findings(campaign)

    def cue(self, rig: Rig) -> str:
        """It says whether any setting should be changed."""
        if any(finding.advice for finding in self._findings):
            return say("Change these settings before a long test.")
        return say("Nothing needs adjusting.")

    def findings(self, rig: Rig) -> list[Finding]:
        """The `pc_findings` from when the step was opened."""
        return self._findings


def pc_findings(campaign: Path | None) -> list[Finding]:
    """The risks that this system lets us read. With no `campaign`, no folder is checked."""
    findings = [_sleep(), *_laptop(), *_updates(), *_folder(campaign)]
    if sqlite3.sqlite_version_info < _FIXED_SQLITE:
        reading = say("{version}: give each rig a campaign of its own", version=sqlite3.sqlite_version)
        findings.append(Finding("SQLite", reading))
    return findings


def _sleep() -> Finding:
    after_s = windows.power_setting(windows.SLEEP_AFTER_S)
    advice = say(
        "In the system's power settings, set sleep to Never. Many PCs cut the board's power in sleep."
    )
    if after_s == _NEVER_SLEEPS:
        return Finding(say("Sleep"), say("never"))
    if after_s:  # a request to stay awake does not hold off Modern Standby
        return Finding(say("Sleep"), say("after {time}", time=duration_text(after_s)), advice)
    # The setting cannot be read, so try whether the system lets a program keep it awake.
    with system.keep_awake() as awake:
        if awake:
            return Finding(say("Sleep"), say("held off during a test"))
    return Finding(say("Sleep"), say("cannot be held off"), advice)


def _laptop() -> Iterator[Finding]:
    battery = psutil.sensors_battery()
    if battery is None:
        return
    if not battery.power_plugged:
        yield Finding(say("Power supply"), say("on its battery"), say("Plug the PC into the mains."))
    if windows.power_setting(windows.LID_ACTION) == _LID_DOES_NOTHING:
        yield Finding(say("Lid"), say("does nothing when it is closed"))
    else:
        advice = say("In the system's power settings, make the lid do nothing. Or keep it open.")
        yield Finding(say("Lid"), say("may put the PC to sleep"), advice)


def _updates() -> Iterator[Finding]:
    restart_is_waiting = windows.restart_is_waiting()
    if restart_is_waiting is None:  # this is not Windows
        return
    paused_until = windows.updates_paused_until()
    paused_for_s = 0.0
    if paused_until:
        paused_for_s = paused_until.timestamp() - time.time()

    if restart_is_waiting:
        yield Finding(say("Updates"), say("a restart is waiting"), say("Restart the PC before a test."))
    elif paused_for_s > _LONG_TEST_S:
        yield Finding(say("Updates"), say("paused for {time}", time=duration_text(paused_for_s)))
    else:
        advice = say("Before each long test, pause the updates for a week, in Settings ▸ Windows Update.")
        yield Finding(say("Updates"), say("may restart the PC"), advice)


def _folder(campaign: Path | None) -> Iterator[Finding]:
    if campaign is None:
        return
    folder = campaign.absolute().parent
    yield Finding(say("Campaign's folder"), str(folder), _folder_advice(campaign, folder))


def _folder_advice(campaign: Path, folder: Path) -> str:
    risk = folder_risk(campaign)
    if risk:
        return risk
    if not folder.is_dir():
        return ""
    free_mb = shutil.disk_usage(folder).free / 1e6
    if free_mb < _LEAST_FREE_MB:
        return say("Only {free:.0f} MB are free on its disk: free some space.", free=free_mb)
    return ""

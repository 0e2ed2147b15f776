"""What the set-up says of the PC. The settings of Windows are mocks here, and real under Wine."""

from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import psutil
import pytest

from rotabend.control.commissioning.pc import pc_findings
from rotabend.support import windows
from rotabend.support.folders import folder_risk


def to_adjust(monkeypatch, sleep_s=0, lid=0, restart=False, paused_days=7, battery=None):
    settings = {windows.SLEEP_AFTER_S: sleep_s, windows.LID_ACTION: lid}
    monkeypatch.setattr(windows, "power_setting", settings.get)
    monkeypatch.setattr(windows, "restart_is_waiting", lambda: restart)
    monkeypatch.setattr(windows, "updates_paused_until", lambda: datetime.now(UTC) + timedelta(paused_days))
    monkeypatch.setattr(psutil, "sensors_battery", lambda: battery)
    return [finding.part for finding in pc_findings(None) if finding.advice]


@pytest.mark.parametrize(
    ("pc", "parts"),
    [
        ({}, []),
        ({"lid": 1}, []),
        ({"sleep_s": 1800}, ["Sleep"]),
        ({"restart": True}, ["Updates"]),
        ({"paused_days": 1}, ["Updates"]),
        ({"lid": 1, "battery": SimpleNamespace(power_plugged=False)}, ["Power supply", "Lid"]),
    ],
)
def test_what_can_end_a_long_test_is_named(monkeypatch, pc, parts):
    assert to_adjust(monkeypatch, **pc) == parts


@pytest.mark.parametrize(
    ("folder", "risky"),
    [("OneDrive - IFMG/Documentos", True), ("Meu Drive", True), ("Dropbox", True), ("onedriver", False)],
)
def test_a_synced_folder(tmp_path, folder, risky):
    assert bool(folder_risk(tmp_path / folder / "lab.rotabend")) is risky


@pytest.mark.parametrize(("system", "options"), [("cifs", "rw"), ("nfs4", "rw"), ("NTFS", "rw,remote")])
def test_a_network_folder(tmp_path, monkeypatch, system, options):
    mounts = [SimpleNamespace(mountpoint="/", fstype="ext4", opts="rw")]
    mounts.append(SimpleNamespace(mountpoint=str(tmp_path / "share"), fstype=system, opts=options))
    monkeypatch.setattr(psutil, "disk_partitions", lambda all: mounts)
    assert "network" in folder_risk(tmp_path / "share" / "lab.rotabend")
    assert folder_risk(tmp_path / "shared.rotabend") is None

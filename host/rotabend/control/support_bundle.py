"""One file that a user can send when something has gone wrong.

It has the program's logs, the versions, the ports and the rig's settings. If the user wishes, it also has
the traces of a campaign's latest specimens. It has no campaign, no key of a recorder, no environment variable
and no address.
"""

import json
import platform
import sqlite3
import zipfile
from contextlib import suppress
from dataclasses import asdict
from importlib.metadata import distributions
from pathlib import Path

from rotabend.campaign.store import Campaign
from rotabend.campaign.traces import trace_files
from rotabend.device.ports import find_ports
from rotabend.language.current import current_language
from rotabend.rig.settings import Rig
from rotabend.support.files import replacing
from rotabend.support.log import log_folder, without_secrets
from rotabend.version import __version__

_MOST_SPECIMENS = 5  # whose traces are added, so that the file can go by e-mail


def save_diagnostics(path: Path, rig: Rig | None, traces_from: Path | None = None) -> None:
    """Write the bundle as a zip file. `traces_from` is the campaign whose traces it gets, if any."""
    about = _about(rig)
    with replacing(path) as draft, zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as bundle:
        bundle.writestr("about.json", json.dumps(about, indent=1))
        _add_logs(bundle)
        if traces_from:
            _add_traces(bundle, traces_from)


def _about(rig: Rig | None) -> dict[str, object]:
    rig_settings = None
    if rig:
        rig_settings = rig.model_dump()
    return {
        "rotabend": __version__,
        "python": platform.python_version(),
        "system": platform.platform(),
        "sqlite": sqlite3.sqlite_version,
        "language": current_language().code,
        "ports": [asdict(port) for port in find_ports()],
        "rig": rig_settings,
        "packages": sorted(f"{package.name} {package.version}" for package in distributions()),
    }


def _add_logs(bundle: zipfile.ZipFile) -> None:
    for log in sorted(log_folder().glob("*.log*")):
        with suppress(OSError):
            text = log.read_text(encoding="utf-8", errors="replace")
            text = without_secrets(text)
            text = text.replace(str(Path.home()), "~")  # that path has the user's name in it
            bundle.writestr(log.name, text)


def _add_traces(bundle: zipfile.ZipFile, path: Path) -> None:
    with Campaign(path) as campaign, campaign.reading():
        runs_by_number = dict(enumerate(campaign.runs(), start=1))
        recorded = [number for number, run in runs_by_number.items() if run.live]
        recorded.sort(key=lambda number: runs_by_number[number].blocks[-1].started_s)
        for number in recorded[-_MOST_SPECIMENS:]:
            specimen_id = runs_by_number[number].specimen.id
            for name, trace in trace_files(campaign, number, specimen_id).items():
                bundle.writestr(name, trace.vcd)

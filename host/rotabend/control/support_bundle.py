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

MOST_SPECIMENS = 5  # so that the file can go by e-mail


def save_diagnostics(path: Path, rig: Rig | None, traces_from: Path | None = None) -> None:
    about = {
        "rotabend": __version__,
        "python": platform.python_version(),
        "system": platform.platform(),
        "sqlite": sqlite3.sqlite_version,
        "language": current_language().code,
        "ports": [asdict(port) for port in find_ports()],
        "rig": rig.model_dump() if rig else None,
        "packages": sorted(f"{package.name} {package.version}" for package in distributions()),
    }
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED) as bundle:
        bundle.writestr("about.json", json.dumps(about, indent=1))
        for log in sorted(log_folder().glob("*.log*")):
            with suppress(OSError):
                text = without_secrets(log.read_text(encoding="utf-8", errors="replace"))
                bundle.writestr(log.name, text.replace(str(Path.home()), "~"))
        if traces_from:
            _add_traces(bundle, traces_from)


def _add_traces(bundle: zipfile.ZipFile, path: Path) -> None:
    with Campaign(path) as campaign, campaign.reading():
        recorded = [(number, run) for number, run in enumerate(campaign.runs(), 1) if run.live]
        recorded.sort(key=lambda numbered: numbered[1].blocks[-1].started_s)
        for number, run in recorded[-MOST_SPECIMENS:]:
            for name, trace in trace_files(campaign, number, run.specimen.id).items():
                bundle.writestr(name, trace.vcd)

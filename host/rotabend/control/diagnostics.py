"""One file that a user can send when something has gone wrong.

It has the program's logs, the versions, the ports and the rig's settings. It has no campaign, no key of a
recorder, no environment variable and no address.
"""

import json
import platform
import sqlite3
import zipfile
from contextlib import suppress
from dataclasses import asdict
from importlib.metadata import distributions
from pathlib import Path

from rotabend.device.ports import find_ports
from rotabend.language.current import current_language
from rotabend.rig.settings import Rig
from rotabend.support.files import replacing
from rotabend.support.log import log_folder, without_secrets
from rotabend.version import __version__


def save_diagnostics(path: Path, rig: Rig | None) -> None:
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

"""The file that --rig names."""

import sys
from pathlib import Path

from rotabend.cli.output import one_line
from rotabend.results.text import warning_text
from rotabend.rig.file import emptiness, load_rig
from rotabend.rig.settings import Rig


def read_rig(path: Path) -> Rig:
    """Load a rig file, and warn on standard error if it is empty. Raises InputError for a bad file."""
    rig = load_rig(path)
    for warning in emptiness(rig, path):
        print(one_line(warning_text(warning)), file=sys.stderr)
    return rig

"""Writing a rig file, with each key's description from rig.py as its comment."""

import json
import textwrap
from pathlib import Path

from rotabend.rig import Rig
from rotabend.support.files import replacing

_HEADING = """\
# A rotabend rig file: name it with --rig. A key that is left out takes its default.
# Write numbers with a point (164.4), and words in straight quotes ("ntc")."""


def rig_text(rig: Rig) -> str:
    """TOML with every key, which `load_rig` reads back as the same rig."""
    lines = [_HEADING]
    for section_name, section in rig:
        lines += ["", "", f"[{section_name}]"]
        for key, field in type(section).model_fields.items():
            comment = textwrap.wrap(field.description, 88, initial_indent="# ", subsequent_indent="# ")
            # JSON spells these numbers, words and booleans as TOML does.
            lines += ["", *comment, f"{key} = {json.dumps(getattr(section, key))}"]
    return "\n".join(lines) + "\n"


def save_rig(rig: Rig, path: Path) -> None:
    """Write a rig file in place of any that is there, whose own comments are lost."""
    with replacing(path) as scratch:
        scratch.write_text(rig_text(rig), encoding="utf-8")

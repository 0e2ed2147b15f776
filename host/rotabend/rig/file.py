"""Reading a rig file, and writing one with each key's description as its comment."""

import json
import re
import textwrap
import tomllib
from pathlib import Path

from rotabend.errors import InputError
from rotabend.rig.settings import Rig, parse_rig
from rotabend.support.files import decode, replacing

_MAX_BYTES = 100_000
_HEADING = """\
# A rotabend rig file: name it with --rig. A key that is left out takes its default.
# Write numbers with a point (164.4), and words in straight quotes ("ntc")."""


def load_rig(path: Path | str) -> Rig:
    """Read a rig file, in any encoding that Notepad offers."""
    try:
        with Path(path).open("rb") as file:
            raw = file.read(_MAX_BYTES + 1)
    except OSError as error:
        raise InputError(
            f"Cannot read the rig file {path} ({error.strerror}): `rotabend init` writes one."
        ) from error
    if len(raw) > _MAX_BYTES:
        raise InputError(f"{path} is over 100 kB, so it is no rig file: `rotabend init` writes one.")
    try:
        settings = tomllib.loads(_tidy(decode(raw)))
    except (ValueError, RecursionError) as error:  # tomllib lets these out for huge numbers and deep nesting
        raise InputError(
            f"{path} is not a valid rig file: {error}. Write numbers with a point (164.4), "
            'words in straight quotes ("ntc"), and true or false in lower case.'
        ) from error
    return parse_rig(settings, str(path))


def _tidy(text: str) -> str:
    """Plain spaces and line ends. With one after the last line, tomllib names that line in an error."""
    return re.sub(r"\r+\n?", "\n", text.replace("\N{NO-BREAK SPACE}", " ")) + "\n"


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

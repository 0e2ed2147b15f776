"""Reading a rig file, and writing one with each key's description as its comment."""

import json
import re
import textwrap
import tomllib
from pathlib import Path
from typing import Any

from pydantic.fields import FieldInfo

from rotabend.errors import InputError
from rotabend.language.language import ENGLISH, Language
from rotabend.language.message import Message, any_of, figures, say, sentences
from rotabend.rig.fields import CHOICE_NAMES, choices, is_only_for_check
from rotabend.rig.problems import HOW_TO_GET_A_FILE
from rotabend.rig.settings import FIELDS, Rig, parse_rig
from rotabend.support.files import decode, replacing
from rotabend.support.os_errors import os_reason

_MAX_BYTES = 100_000
_COMMENT_WIDTH = 88
_HEADING = say("A rotabend rig file: name it with --rig. A key that is left out takes its default.")
# The examples are values, so that they are the same in every language.
_NOTATION = say(
    "Write numbers with a point ({number}), words in straight quotes ({word}), and {yes} or {no}. "
    "Give each key only once.",
    number="164.4",
    word='"ntc"',
    yes="true",
    no="false",
)
_OPTIONAL = say("This section is optional. Only `rotabend check` and the warning about a heavy load use it.")


def load_rig(path: Path | str) -> Rig:
    """Read a rig file, in any encoding that Notepad offers."""
    try:
        with Path(path).open("rb") as file:
            raw = file.read(_MAX_BYTES + 1)
    except OSError as error:
        problem = say("Cannot read the rig file {path} ({reason}).", path=path, reason=os_reason(error))
        raise InputError(problem, HOW_TO_GET_A_FILE) from error
    if len(raw) > _MAX_BYTES:
        raise InputError(say("{path} is over 100 kB, so it is not a rig file.", path=path), HOW_TO_GET_A_FILE)
    try:
        settings = tomllib.loads(_tidy(decode(raw)))
    except (ValueError, RecursionError) as error:  # tomllib lets these out for huge numbers and deep nesting
        raise InputError(_not_toml(path, error), _NOTATION) from error
    return parse_rig(_in_lower_case(settings), str(path))


def emptiness(rig: Rig, path: Path) -> list[Message]:
    """A warning, if the file that gave this rig sets nothing."""
    if any(getattr(rig, name).model_fields_set for name in FIELDS if name in rig.model_fields_set):
        return []
    return [say("The rig file {path} sets nothing, so every value is the reference rig's.", path=path)]


def _in_lower_case(settings: dict[str, Any], section: str = "") -> dict[str, Any]:
    """Its sections, its keys and the words that are one of a few. Free text stays as it is."""
    tidy: dict[str, Any] = {}
    for name, value in settings.items():
        key = name if name.lower() in settings.keys() | tidy.keys() else name.lower()
        field = FIELDS.get(section, {}).get(key)
        if isinstance(value, dict) and not section:
            value = _in_lower_case(value, key)
        elif isinstance(value, str) and field and value.strip().lower() in choices(field):
            value = value.strip().lower()
        tidy[key] = value
    return tidy


def _tidy(text: str) -> str:
    """Plain spaces and line ends. With one after the last line, tomllib names that line in an error."""
    text = re.sub(r"\r+\n?", "\n", text.replace("\N{NO-BREAK SPACE}", " ")) + "\n"
    return re.sub(r"(?im)^\s*\w+\s*=\s*(true|false)\b", lambda found: found[0].lower(), text)


def _not_toml(path: Path | str, error: Exception) -> Message:
    # Before Python 3.14, tomllib gives the place only within its English text.
    place = re.search(r"\(at line (\d+), column (\d+)\)$", str(error))
    if not place:
        return say("{path} is not a valid rig file.", path=path)
    return say(
        "{path} is not a valid rig file (line {line}, column {column}).",
        path=path,
        line=place[1],
        column=place[2],
    )


def rig_text(rig: Rig, language: Language = ENGLISH) -> str:
    """TOML with every key, which `load_rig` reads back as the same rig. The comments are in `language`."""
    lines = [*_comment(_HEADING, language), *_comment(_NOTATION, language)]
    for name, section in rig:
        if section is rig.setup and rig.setup.is_empty:
            continue
        lines += ["", "", f"[{name}]"]
        if is_only_for_check(Rig.model_fields[name]):
            lines += _comment(_OPTIONAL, language)
        for key, field in FIELDS[name].items():
            comment = _comment(_description(field, language), language)
            # JSON spells these numbers, words and booleans as TOML does.
            lines += ["", *comment, f"{key} = {json.dumps(getattr(section, key), ensure_ascii=False)}"]
    return "\n".join(lines) + "\n"


def save_rig(rig: Rig, path: Path, language: Language = ENGLISH) -> None:
    """Write a rig file in place of any that is there, whose own comments are lost."""
    with replacing(path) as scratch:
        scratch.write_text(rig_text(rig, language), encoding="utf-8")


def _description(field: FieldInfo, language: Language) -> Message:
    """With the title, since the key itself is English, and with the words that may be written."""
    parts = [figures("{title}.", title=field.title), field.description or ""]
    if choices(field):
        words = any_of(_choice(word, language) for word in choices(field))
        parts.append(say("Write {choices}.", choices=words))
    return sentences(*parts)


def _choice(word: str, language: Language) -> str:
    name = language.text(CHOICE_NAMES[word])
    if name.lower() == word:
        return f'"{word}"'
    return f'"{word}" ({name})'


def _comment(text: Message, language: Language) -> list[str]:
    return textwrap.wrap(
        language.text(text),
        _COMMENT_WIDTH,
        initial_indent="# ",
        subsequent_indent="# ",
        break_on_hyphens=False,
    )

"""Bring every .po file up to date with the source, or start a new one.

catalogues.py [CODE]
"""

import sys
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po, write_po

from rotabend.language.catalogue import FOLDER

PACKAGE = FOLDER.parents[1]
KEYWORDS = {"say": None, "tr": None, "template": None, "say_in": ((1, "c"), 2), "say_plural": (1, 2)}


def source_messages() -> Catalog:
    found = Catalog(project="rotabend")
    for name, _, text, comments, context in extract_from_dir(
        PACKAGE, keywords=KEYWORDS, comment_tags=["Translators:"]
    ):
        message = found.add(text, locations=[(name, 0)], auto_comments=comments, context=context)
        message.flags.discard("python-format")  # "95% interval" is not one
    return found


def read(path: Path) -> Catalog:
    with path.open("rb") as file:
        return read_po(file, abort_invalid=True)


def update(path: Path, source: Catalog) -> None:
    catalog = Catalog(locale=path.stem, project="rotabend", header_comment="", fuzzy=False)
    if path.exists():
        catalog = read(path)
    catalog.update(source, no_fuzzy_matching=True, update_creation_date=False)
    for message in catalog:
        message.flags.discard("python-format")
    catalog.last_translator = catalog.language_team = catalog.msgid_bugs_address = ""
    catalog.project, catalog.version = "rotabend", ""
    catalog.revision_date = catalog.creation_date
    with path.open("wb") as file:
        write_po(file, catalog, width=0, ignore_obsolete=True, include_lineno=False)
    missing = sum(1 for message in catalog if message.id and not all(forms(message.string)))
    print(f"{path.name}: {missing} of {len(catalog)} to translate")


def forms(text: object) -> list[str]:
    """The singular and the plural, or the one form."""
    return list(text) if isinstance(text, tuple | list) else [str(text or "")]


if __name__ == "__main__":
    messages = source_messages()
    for each in {*FOLDER.glob("*.po"), *(FOLDER / f"{code}.po" for code in sys.argv[1:])}:
        update(each, messages)

"""The technician's manual keeps to the program's own words."""

import re

import pytest
from PySide6.QtGui import QAction

import catalogues
from rotabend.campaign.causes import CAUSES
from rotabend.campaign.events import ALARMS
from rotabend.gui.manual import FOLDER, ManualDialog
from rotabend.language.language import Face, Language

CODES = [page.stem for page in sorted(FOLDER.glob("*.md"))]


def in_bold(code):
    text = (FOLDER / f"{code}.md").read_text(encoding="utf-8")
    return {name.rstrip(".") for name in re.findall(r"\*\*(.+?)\*\*", text)}


@pytest.mark.parametrize("code", CODES)
def test_it_says_what_to_do_at_each_alarm(code):
    headlines = [each.headline for each in (*ALARMS.values(), *CAUSES.values()) if each.headline]
    assert {Language(code, Face.WINDOW).text(headline) for headline in headlines} - in_bold(code) == set()


@pytest.mark.parametrize("code", CODES)
def test_each_button_that_it_names_exists(code):
    messages = catalogues.read(catalogues.FOLDER / f"{'pt' if code == 'en' else code}.po")
    texts = (text for each in messages for text in catalogues.forms(each.id if code == "en" else each.string))
    labels = {re.sub(r"&|…| \(.*", "", text) for text in texts}
    (warning,) = in_bold(code) - labels - {"rotabend"}
    assert re.search("safety|segurança", warning)


def test_help_opens_it_in_the_windows_language_with_its_pictures(user):
    user.window.set_language("pt")
    next(each for each in user.window.findChildren(QAction) if each.text() == "&Manual").trigger()
    manual = user.sees(ManualDialog)
    assert manual.chapters.item(manual.chapters.count() - 1).text() == "Glossário"
    manual.chapters.setCurrentRow(3)
    assert manual.text.verticalScrollBar().value() > 4 * 300  # which text alone would not fill
    manual.close()

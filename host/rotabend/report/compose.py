"""The report's sections, in order."""

import time

from rotabend.analysis.sn import AUTO
from rotabend.campaign.records import check_text
from rotabend.errors import InputError
from rotabend.language.language import Face, Language
from rotabend.language.message import say
from rotabend.report.analyses import analyse
from rotabend.report.conditions import conditions, overview
from rotabend.report.curves import sn_section, staircase_section, thermal_section
from rotabend.report.deviations import deviations, find_deviations
from rotabend.report.document import Document, worded_part
from rotabend.report.methods import methods
from rotabend.report.source import Source
from rotabend.report.specimens import notes, specimen_table
from rotabend.results.text import printable
from rotabend.version import __version__

MAX_TITLE_CHARACTERS = 200


def compose(source: Source, language: Language, model: str = AUTO, title: str = "") -> Document:
    if len(title) > MAX_TITLE_CHARACTERS:
        raise InputError(say("The title is over {most} characters: shorten it.", most=MAX_TITLE_CHARACTERS))
    check_text(say("Title"), title)
    # Whichever face asks, the reader has no flags or buttons.
    language = Language(language.code, Face.DOCUMENT)
    analyses, found = analyse(source, model), find_deviations(source, language)
    parts = [
        *overview(source, language),
        *conditions(source),
        *specimen_table(source, language, {each.specimen for each in found}),
        *sn_section(analyses, language),
        *staircase_section(analyses, language),
        *thermal_section(analyses, language),
        *deviations(source, language, found),
        *notes(source),
        *methods(source, analyses),
    ]
    text, title = language.text, title.strip()
    recorded = any(block.rig for run in source.runs for block in run.blocks)
    kind = text(say("Rotating-bending fatigue test report") if recorded else say("Fatigue test report"))
    issued = text(say("Issued {day}", day=language.day(time.time())))
    return Document(
        language=language.code,
        title=title or kind,
        subtitle=f"{kind if title else printable(source.path.stem)}  ·  {issued}",
        banner=text(say("SIMULATED DATA: no real specimen was tested")) if source.points.simulated else "",
        footer=f"rotabend {__version__}  ·  {issued}",
        # Translators: the word before a figure's number, as in "Figure 1".
        figure_word=text(say("Figure")),
        parts=[worded_part(part, language) for part in parts],
    )

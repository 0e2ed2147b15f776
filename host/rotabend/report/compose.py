"""The report's sections, in order."""

import time

from rotabend.campaign.records import check_text
from rotabend.errors import InputError
from rotabend.language.language import Language
from rotabend.language.message import say
from rotabend.report.conditions import conditions, overview
from rotabend.report.curves import analyse, sn_section, staircase_section, thermal_section
from rotabend.report.deviations import deviations, find_deviations
from rotabend.report.document import Document
from rotabend.report.methods import methods
from rotabend.report.source import Source
from rotabend.report.specimens import notes, specimen_table
from rotabend.report.wording import day
from rotabend.results.text import printable
from rotabend.version import __version__

MAX_TITLE_CHARACTERS = 200


def compose(source: Source, language: Language, model: str = "auto", title: str = "") -> Document:
    if len(title) > MAX_TITLE_CHARACTERS:
        raise InputError(f"The title is over {MAX_TITLE_CHARACTERS} characters: shorten it.")
    check_text("title", title)
    text = language.text
    analyses, found = analyse(source, model), find_deviations(source, language)
    recorded = any(block.rig for run in source.runs for block in run.blocks)
    kind = text(say("Rotating-bending fatigue test report") if recorded else say("Fatigue test report"))
    issued = f"{text(say('Issued'))} {day(language, time.time())}"
    return Document(
        language=language.code,
        title=title.strip() or kind,
        subtitle=f"{kind if title.strip() else printable(source.path.stem)}  ·  {issued}",
        banner=text(say("SIMULATED DATA: no real specimen was tested")) if source.points.simulated else "",
        footer=f"rotabend {__version__}  ·  {issued}",
        figure_word=text(say("Figure")),
        parts=[
            *overview(source, language),
            *conditions(source, language),
            *specimen_table(source, language, {each.specimen for each in found}),
            *sn_section(analyses, language),
            *staircase_section(analyses, language),
            *thermal_section(analyses, language),
            *deviations(source, language, found),
            *notes(source, language),
            *methods(source, analyses, language),
        ],
    )

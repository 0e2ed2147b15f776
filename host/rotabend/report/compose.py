"""The report's sections, in order."""

import base64
import time
from pathlib import Path

from rotabend.analysis.sn import AUTO
from rotabend.language.language import Face, Language
from rotabend.language.message import say
from rotabend.report.analyses import analyse
from rotabend.report.conditions import conditions, overview
from rotabend.report.curves import sn_section, staircase_section, thermal_section
from rotabend.report.deviations import deviations, find_deviations
from rotabend.report.document import Document, Part, worded_part
from rotabend.report.materials import materials
from rotabend.report.methods import methods, thermal_methods
from rotabend.report.options import PLAIN, ReportOptions
from rotabend.report.source import Source
from rotabend.report.specimens import fractures, notes, specimen_table
from rotabend.report.summary import summary
from rotabend.results.text import printable
from rotabend.results.thermal import ThermalReport
from rotabend.support.pictures import read_picture
from rotabend.version import __version__

_LOGO_PIXELS, _LOGO_BYTES = 600, 300_000


def compose(
    source: Source | ThermalReport, language: Language, model: str = AUTO, options: ReportOptions = PLAIN
) -> Document:
    logo = read_picture(options.logo, "PNG", _LOGO_PIXELS, _LOGO_BYTES) if options.logo else b""
    # Whichever face asks, the reader has no flags or buttons.
    language = Language(language.code, Face.DOCUMENT)
    text, title = language.text, options.title.strip()
    if isinstance(source, ThermalReport):
        kind, name = text(say("Motor temperature report")), Path(source.source).stem
        parts = [*thermal_section(source, "", language), *thermal_methods(source)]
    else:
        recorded = any(block.rig for run in source.runs for block in run.blocks)
        kind = text(say("Rotating-bending fatigue test report") if recorded else say("Fatigue test report"))
        name, parts = source.path.stem, _fatigue_parts(source, language, model, options)
    authors = tuple(filter(None, (printable(author).strip() for author in options.authors)))
    issued = text(say("Issued {day}", day=language.day(time.time())))
    return Document(
        language=language.code,
        title=title or kind,
        subtitle=f"{kind if title else printable(name)}  ·  {issued}",
        banner=text(say("SIMULATED DATA: no real specimen was tested")) if source.simulated else "",
        footer=f"rotabend {__version__}  ·  {issued}",
        # Translators: the word before a figure's number, as in "Figure 1".
        figure_word=text(say("Figure")),
        parts=[worded_part(part, language) for part in parts],
        institution=options.institution.strip(),
        authors="; ".join(authors),
        logo=base64.b64encode(logo).decode(),
        signatures=(authors or (text(say("Signature and date")),)) if options.signature else (),
    )


def _fatigue_parts(source: Source, language: Language, model: str, options: ReportOptions) -> list[Part]:
    analyses, found = analyse(source, model), find_deviations(source, language)
    return [
        *summary(source, analyses, len(found)),
        *overview(source, language),
        *conditions(source),
        *materials(source),
        *specimen_table(source, language, {each.specimen for each in found}),
        *sn_section(analyses, language, log_log=options.log_log),
        *staircase_section(analyses, language),
        *thermal_section(analyses.thermal, analyses.why_no_thermal, language),
        *fractures(source, photos=options.photos),
        *deviations(source, language, found),
        *notes(source, language),
        *methods(source, analyses),
    ]

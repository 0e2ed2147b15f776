"""The report's sections, in order."""

import base64
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from rotabend.language.language import Face, Language
from rotabend.language.message import Message, say
from rotabend.report.conditions import conditions, overview
from rotabend.report.deviations import deviations, find_deviations
from rotabend.report.document import Document, Part, worded_part
from rotabend.report.methods import methods
from rotabend.report.options import PLAIN, ReportOptions
from rotabend.report.results import section_parts, sections_of
from rotabend.report.source import ReportSource
from rotabend.report.specimens import fractures, notes, specimen_table
from rotabend.report.summary import summary
from rotabend.results.text import printable
from rotabend.support.pictures import read_picture
from rotabend.version import __version__

_LOGO_PIXELS = 600
_LOGO_BYTES = 300_000


def compose(
    source: ReportSource, language: Language, model: str | None = None, options: ReportOptions = PLAIN
) -> Document:
    """The whole report, worded in this language. With no S-N model named, one is chosen from the data."""
    logo = b""
    if options.logo:
        logo = read_picture(options.logo, "PNG", _LOGO_PIXELS, _LOGO_BYTES)
    # Whichever face asks, the reader has no flags or buttons.
    language = Language(language.code, Face.DOCUMENT)
    text = language.text
    parts = _parts(replace(source, model=model), language, options)
    title = text(_kind(source))
    subtitle = printable(Path(source.name).stem)
    if options.title.strip():
        subtitle = title
        title = options.title.strip()
    banner = ""
    if source.simulated:
        banner = text(say("SIMULATED DATA: no real specimen was tested"))
    authors = tuple(filter(None, (printable(author).strip() for author in options.authors)))
    signatures: tuple[str, ...] = ()
    if options.signature:
        signatures = authors or (text(say("Signature and date")),)
    issued = text(say("Issued {day}", day=language.day(time.time())))
    return Document(
        language=language.code,
        title=title,
        subtitle=f"{subtitle}  ·  {issued}",
        banner=banner,
        footer=f"rotabend {__version__}  ·  {issued}",
        # Translators: the word before a figure's number, as in "Figure 1".
        figure_word=text(say("Figure")),
        parts=[worded_part(part, language) for part in parts],
        institution=options.institution.strip(),
        authors="; ".join(authors),
        logo=base64.b64encode(logo).decode(),
        signatures=signatures,
    )


def _kind(source: ReportSource) -> Message:
    if source.temperatures:
        return say("Motor temperature report")
    if any(block.rig for run in source.runs for block in run.blocks):
        return say("Rotating-bending fatigue test report")
    return say("Fatigue test report")


def _parts(source: ReportSource, language: Language, options: ReportOptions) -> Iterator[Part]:
    sections = sections_of(source)
    found = find_deviations(source, language)
    if source.runs:
        yield from summary(source, sections, has_deviations=bool(found))
        yield from overview(source, language)
        yield from conditions(source)
        yield from specimen_table(source, language, {each.specimen for each in found})
    for section in sections:
        yield from section_parts(section, source, language, log_log=options.log_log)
    if source.runs:
        yield from fractures(source, photos=options.photos)
        yield from deviations(source, language, found)
        yield from notes(source, language)
    yield from methods(source, sections)

"""The result in a few sentences, for a reader who reads no further."""

from collections.abc import Iterator, Sequence

from rotabend.language.message import figures, say, sentences
from rotabend.report.document import Part, Text
from rotabend.report.results import Section
from rotabend.results.source import Source


def summary(source: Source, sections: Sequence[Section], *, has_deviations: bool) -> Iterator[Part]:
    """How many specimens there were, and what each result comes to."""
    points = source.points
    unbroken = sum(points.runout)
    counts = say(
        "Specimens in the analysis: {count} of {all}. Broken: {broken}. Not broken: {unbroken}.",
        count=len(points.points),
        all=len(source.runs),
        broken=len(points.points) - unbroken,
        unbroken=unbroken,
    )
    yield Text(say("Summary"), "section")
    yield Text(counts)
    for section in sections:
        for entry in section.entries:
            text = sentences(*entry.write_up.summary)
            if text and entry.name:
                yield Text(figures("{name}: {text}", name=entry.name, text=text))
            elif text:
                yield Text(text)
    if has_deviations or points.warnings or source.reading_warnings:
        yield Text(say("The tests had deviations, which have a section of their own."))

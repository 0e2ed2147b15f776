"""The result in a few sentences, for a reader who reads no further."""

from collections.abc import Iterator
from contextlib import suppress

from rotabend.analysis.inputs import TooLittleDataError
from rotabend.campaign.fits import SeriesFit
from rotabend.language.message import Message, figures, say, say_plural, sentences
from rotabend.language.numbers import format_count
from rotabend.report.analyses import Analyses
from rotabend.report.document import Part, Text
from rotabend.report.source import Source
from rotabend.report.wording import series_heading
from rotabend.results.sn_text import fatigue_limit_text

_ROUND_LIVES = (1e6, 1e5, 2e6, 5e5, 2e5, 1e7, 5e4, 1e4, 1e8, 1e3)  # the first among the lives is quoted


def summary(source: Source, analyses: Analyses, deviations: int) -> Iterator[Part]:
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
    for series in analyses.curves:
        yield _named(series.name if len(analyses.curves) > 1 else "", sentences(*_curve(series)))
    if analyses.together and analyses.together.comparison:
        yield Text(analyses.together.comparison.sentence)
    for name, report in analyses.staircases.items():
        if report.fit.best.mean is None:
            continue
        mean = say(
            "The staircase gives a mean strength of {mean:.4g} {unit}.",
            mean=report.fit.best.mean,
            unit=points.unit,
        )
        yield _named(name if len(analyses.staircases) > 1 else "", mean)
    if deviations or points.warnings or source.warnings:
        yield Text(say("The tests had deviations, which have a section of their own."))


def _named(name: str, text: Message) -> Text:
    return Text(figures("{name}: {text}", name=series_heading(name), text=text) if name else text)


def _curve(series: SeriesFit) -> Iterator[Message]:
    fit = series.fit
    if not (fit and fit.has_negative_slope):
        yield say("No curve could be fitted.")
        return
    yield say("The S-N curve has the exponent k = {k:.1f}.", k=-fit.slope)
    lives = fit.data.cycles[fit.data.failed]
    life = next((n for n in _ROUND_LIVES if lives.min() <= n <= lives.max()), float(f"{lives.mean():.2g}"))
    with suppress(TooLittleDataError):
        yield say(
            "At {cycles} cycles, the median strength is {stress:.0f} MPa.",
            cycles=format_count(life),
            stress=fit.strength_mpa(life),
        )
        if fit.has_design_curve:
            yield say(
                "The design strength there, for 90% survival with 95% confidence, is {stress:.0f} MPa.",
                stress=fit.design_strength_mpa(life),
            )
    if not fit.has_design_curve:
        yield say("Too few specimens broke for a design curve.")
    limit = fatigue_limit_text(fit)
    if limit:
        yield say("The fatigue limit is {limit}.", limit=limit)
    if fit.warnings:
        yield say_plural(
            "Read with care: this fit has {count} warning.",
            "Read with care: this fit has {count} warnings.",
            len(fit.warnings),
        )

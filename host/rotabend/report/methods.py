"""The methods that this report used, and the software."""

from collections.abc import Iterator

from rotabend.language.language import Language
from rotabend.language.message import say
from rotabend.report.curves import Analyses
from rotabend.report.document import Facts, Part, Text
from rotabend.report.source import Source
from rotabend.version import __version__


def methods(source: Source, analyses: Analyses, language: Language) -> Iterator[Part]:
    text = language.text
    yield Text(text(say("Methods and software")), "section")
    yield Text(" ".join(map(text, [*_measuring(source), *_fitting(analyses)])))
    yield Text(text(say("This report claims conformity to no standard.")))
    recorded = [block for run in source.runs for block in run.blocks if block.rig]
    versions = {
        say("Report made with"): [f"rotabend {__version__}"],
        say("Recorded with"): [f"rotabend {block.software}" for block in recorded],
        say("Firmware"): [block.firmware for block in recorded],
    }
    yield Facts([(text(name), "; ".join(dict.fromkeys(all_))) for name, all_ in versions.items() if all_])


def _measuring(source: Source) -> Iterator[str]:
    recorded = {bool(block.rig) for run in source.runs for block in run.blocks}
    if source.points.simulated:
        yield say("The specimens and the rig were simulated: these results describe no real material.")
    if True in recorded:
        yield say(
            "One revolution of the specimen is one cycle, counted by an optical sensor on the shaft. The "
            "stress is the nominal amplitude at the surface, S = 32·M/(π·d³), for the diameter d and the "
            "bending moment M of the hung mass and the tare."
        )
    if False in recorded:
        yield say("Results from a table are taken as it gives them.")


def _fitting(analyses: Analyses) -> Iterator[str]:
    fits = [report.fit for report in analyses.curves.values() if not isinstance(report, str)]
    by_model = {
        "least-squares": say(
            "The least-squares model regresses log10 N on log10 S through the failures alone; its intervals "
            "and design curve come from the Student and non-central t distributions."
        ),
        "lognormal": say(
            "The lognormal model is a straight line in log10 N and log10 S, fitted by maximum likelihood "
            "with unbroken specimens as censored lives; its intervals come from a parametric bootstrap-t."
        ),
        "weibull": say(
            "The Weibull model is a straight line in log10 N and log10 S for the life by which 63.2% fail, "
            "fitted by maximum likelihood with unbroken specimens as censored lives; its intervals come "
            "from a parametric bootstrap-t."
        ),
        "knee": say(
            "The knee model is a line of slope −k that meets a lognormal fatigue limit SD at ND cycles, "
            "fitted by maximum likelihood; its intervals are quantiles of a posterior distribution."
        ),
        "random-limit": say(
            "The random fatigue limit model of Pascual and Meeker is fitted by maximum likelihood; its "
            "intervals are quantiles of a posterior distribution, and the equation given is its tangent "
            "among the failures."
        ),
    }
    yield from dict.fromkeys(by_model[fit.model] for fit in fits)
    if any(fit.reason for fit in fits):
        yield say("The model was chosen from the data, which the intervals do not allow for.")
    if any(fit.falls for fit in fits):
        yield say(
            "The design curve is the life that 90% of specimens outlast, with 95% confidence. TN and TS are "
            "ratios of the 90% to the 10% point, in life and in strength."
        )
    if analyses.comparison and analyses.comparison.comparison:
        yield say("Series are compared by the likelihood ratio of separate lognormal lines to a common one.")
    if analyses.staircases:
        yield say(
            "A staircase is evaluated by maximum likelihood for a normal strength and, where its steps are "
            "even, by the sums of Dixon and Mood."
        )
    if analyses.thermal and not isinstance(analyses.thermal, str):
        yield say("The motor's temperature is fitted as a first-order approach to a plateau.")

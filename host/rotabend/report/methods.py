"""The methods that this report used, and the software."""

from collections.abc import Iterator

from rotabend.analysis.sn import MODELS
from rotabend.language.message import Message, joined, say, sentences
from rotabend.report.analyses import Analyses
from rotabend.report.document import Facts, Formulas, Part, Text
from rotabend.report.source import Source
from rotabend.results.formulas import STRESS
from rotabend.results.text import how_read_rows
from rotabend.results.thermal import ThermalReport
from rotabend.version import __version__

_THERMAL = say(
    "The motor's temperature is fitted as an approach to a plateau, with one time constant or two."
)


def methods(source: Source, analyses: Analyses) -> Iterator[Part]:
    yield Text(say("Methods and software"), "section")
    yield Text(sentences(*_measuring(source), *_fitting(analyses)))
    recorded = [block for run in source.runs for block in run.blocks if block.rig]
    if recorded:
        yield Formulas([STRESS])
    yield Text(sentences(*_standards(analyses)))
    rows = [
        *((label, [text]) for label, text in how_read_rows(source.how_read)),
        (say("Report made with"), [f"rotabend {__version__}"]),
        (say("Recorded with"), [f"rotabend {block.software}" for block in recorded]),
        (say("Firmware"), [block.firmware for block in recorded]),
    ]
    yield Facts([(label, joined("; ", dict.fromkeys(versions))) for label, versions in rows if versions])


def thermal_methods(report: ThermalReport) -> Iterator[Part]:
    yield Text(say("Methods and software"), "section")
    yield Text(_THERMAL)
    yield Facts([*how_read_rows(report.how_read), (say("Report made with"), f"rotabend {__version__}")])


def _standards(analyses: Analyses) -> Iterator[Message]:
    yield say("This report claims conformity to no standard.")
    if any(each.fit for each in analyses.curves):
        yield say("ASTM E739, which described the least-squares method, has been withdrawn.")


def _measuring(source: Source) -> Iterator[Message]:
    recorded = {bool(block.rig) for run in source.runs for block in run.blocks}
    if source.points.simulated:
        yield say("The specimens and the rig were simulated: these results describe no real material.")
    if True in recorded:
        yield say("One revolution of the specimen is one cycle, counted by an optical sensor on the shaft.")
    if False in recorded:
        yield say("Results from a table are taken as it gives them.")


def _fitting(analyses: Analyses) -> Iterator[Message]:
    fits = [each.fit for each in analyses.curves if each.fit]
    yield from (MODELS[name].method for name in dict.fromkeys(fit.model for fit in fits))
    if any(fit.cause for fit in fits):
        yield say(
            "The model was chosen from the data. Its intervals do not allow for that, but the design curve "
            "does: it is the lower bound of two posterior distributions, one for skewed lives and one for a "
            "bend with growing scatter."
        )
    if any(fit.has_negative_slope for fit in fits):
        yield say(
            "The design curve is the life that 90% of specimens outlast, with 95% confidence. TN and TS are "
            "ratios of the 90% to the 10% point, in life and in strength."
        )
    if analyses.together and analyses.together.comparison:
        yield say("Series are compared by the likelihood ratio of separate lognormal lines to a common one.")
    if analyses.staircases:
        yield say(
            "A staircase is evaluated by maximum likelihood for a normal strength and, where its steps are "
            "even, by the sums of Dixon and Mood. Its interval and design strength are quantiles of a "
            "posterior distribution."
        )
    if analyses.thermal:
        yield _THERMAL

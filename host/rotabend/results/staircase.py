"""The staircase analysis: the fatigue strength from specimens that were tested up and down."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path

import numpy as np

from rotabend.analysis.inputs import Flags
from rotabend.analysis.staircase import Estimate, StaircaseFit
from rotabend.campaign.selection import sn_points
from rotabend.common.chart import Chart, Layer, Look
from rotabend.common.result import Fact, Level, Quantity, Result, WriteUp
from rotabend.language.message import Message, figures, say
from rotabend.language.numbers import format_count
from rotabend.results.sn_chart import failures_label, runouts_label
from rotabend.results.source import Analysis, Source, is_campaign
from rotabend.results.staircase_search import Staircase, evaluate_staircase, find_staircases
from rotabend.results.text import how_read_facts, interval_numbers, series_name, specimens_fact
from rotabend.tables.options import AS_WRITTEN, TableOptions


def _analyse(source: Source) -> list[Result]:
    results = []
    for name, staircase in find_staircases(source.points).items():
        source_name = source.name
        if name:
            source_name = say("{source}, series {series}", source=source.name, series=series_name(name))
        result = _result(staircase, source_name)
        specimens = staircase.points.specimens
        which = Fact(say("Specimen"), f"{specimens[0]} – {specimens[-1]}")
        results.append(replace(result, subject=name, facts=[which, *result.facts]))
    return results


STAIRCASE = Analysis(
    "staircase",
    # Translators: the staircase, or up-and-down, method of finding a fatigue strength.
    say("Staircase"),
    _analyse,
    method=say(
        "A staircase is evaluated by maximum likelihood for a normal strength and, where its steps are "
        "even, by the sums of Dixon and Mood. Its interval and design strength are quantiles of a "
        "posterior distribution."
    ),
)


def staircase_of_file(
    path: Path, *, series: Sequence[str] = (), reading: TableOptions = AS_WRITTEN
) -> Result:
    """What `rotabend staircase` gives: that of the other faces, or else one of all the specimens."""
    from rotabend.tables.read import read_staircase_table

    if is_campaign(path, reading):
        points = sn_points(path)
    else:
        points = read_staircase_table(path, reading)
    points = points.of_series(*series)
    found = list(find_staircases(points).values())
    if found and len(points.series_names) == 1:
        staircase = replace(found[0], warnings=(*found[0].warnings, *points.warnings))
    else:
        staircase = evaluate_staircase(points)
    result = _result(staircase, path.name)
    return replace(result, facts=[*how_read_facts(points.how_read), *result.facts])


def _result(staircase: Staircase, source_name: str) -> Result:
    unit = staircase.points.unit
    return Result(
        # Translators: the staircase, or up-and-down, method of finding a fatigue strength.
        title=say("Staircase of {source}", source=source_name),
        facts=list(_facts(staircase)),
        warnings=staircase.warnings,
        simulated=staircase.points.simulated,
        data=_data(staircase),
        chart=partial(_chart, staircase.fit, unit),
        write_up=partial(_write_up, staircase.fit, unit),
    )


def _data(staircase: Staircase) -> dict[str, object]:
    fit = staircase.fit
    if fit.dixon_mood:
        method: dict[str, object] = {"method": "dixon-mood", "event": fit.event}
    else:
        method = {"method": "maximum-likelihood", "event": None}
    return {
        **asdict(fit.best),
        **method,
        "step": fit.step,
        "maximum_likelihood": asdict(fit.likelihood),
        "mean_interval": fit.bounds and list(fit.bounds.mean_interval),
        "design_strength": fit.design_strength,
        "unit": staircase.points.unit,
        "specimens": len(fit.stress),
        "runouts": int(fit.runout.sum()),
        "limit_cycles": staircase.limit_cycles,
        "simulated": staircase.points.simulated,
        "warnings": list(staircase.warnings),
    }


def _facts(staircase: Staircase) -> Iterator[Fact]:
    fit = staircase.fit
    unit = staircase.points.unit
    yield specimens_fact(len(fit.stress), int(fit.runout.sum()))
    if staircase.limit_cycles:
        yield Fact(say("Run-out"), say("{cycles} cycles", cycles=format_count(staircase.limit_cycles)))
    # Translators: the label of the estimate by maximum likelihood.
    likelihood = _estimate(say("Likelihood"), fit.likelihood, unit)
    if fit.dixon_mood:
        # Translators: the two authors of a method.
        yield _estimate(say("Dixon-Mood"), fit.dixon_mood, unit)._replace(more=(_counting(fit),))
        yield likelihood._replace(level=Level.DETAIL)
    else:
        yield likelihood
    yield from _bounds(fit, unit)


def _counting(fit: StaircaseFit) -> Message:
    if fit.event == "runout":
        return say("counting the run-outs, in steps of {step:.4g}", step=fit.step)
    return say("counting the failures, in steps of {step:.4g}", step=fit.step)


def _estimate(method: Message, estimate: Estimate, unit: str) -> Fact:
    mean = estimate.mean
    deviation = estimate.standard_deviation
    if mean is None:
        return Fact(method, say("not determined"), Level.ANSWER)
    if deviation is None:
        text = say("mean {mean:.5g} {unit}; standard deviation not determined", mean=mean, unit=unit)
    else:
        text = say(
            "mean {mean:.5g} {unit}; standard deviation {deviation:.4g}",
            mean=mean,
            unit=unit,
            deviation=deviation,
        )
    numbers = (
        Quantity(say("{method}: mean ({unit})", method=method, unit=unit), mean),
        Quantity(say("{method}: standard deviation ({unit})", method=method, unit=unit), deviation),
    )
    return Fact(method, text, Level.ANSWER, numbers=numbers)


def _bounds(fit: StaircaseFit, unit: str) -> Iterator[Fact]:
    if fit.bounds is None:
        none = say("These specimens give no interval and no design strength: test more.")
        yield Fact(say("Mean"), none, Level.ANSWER)
        return
    low, high = fit.bounds.mean_interval
    interval = say("95% interval {low:.4g} to {high:.4g} {unit}", low=low, high=high, unit=unit)
    yield Fact(say("Mean"), interval, Level.ANSWER, numbers=interval_numbers(say("Mean"), low, high, unit))
    label = say("Design strength")
    design = fit.design_strength
    if design is None:
        yield Fact(label, say("None: the scatter may be as large as the mean. Test more."), Level.ANSWER)
        return
    text = say("{strength:.4g} {unit}, for 90% survival with 95% confidence", strength=design, unit=unit)
    number = Quantity(figures("{name} ({unit})", name=label, unit=unit), design)
    yield Fact(label, text, Level.ANSWER, numbers=(number,))
    yield Fact(say("Assumed"), say("A normal strength, and a step of half to twice its standard deviation."))


def _chart(fit: StaircaseFit, unit: str) -> Chart:
    """Each specimen's level in test order, and the mean strength."""
    order = np.arange(1, len(fit.stress) + 1)

    def markers(look: Look, chosen: Flags, label: Message) -> Layer:
        return Layer(look, order[chosen].tolist(), fit.stress[chosen].tolist(), label)

    layers = [
        Layer(Look.PATH, order.tolist(), fit.stress.tolist()),
        markers(Look.FAILURE, ~fit.runout, failures_label(int((~fit.runout).sum()))),
        markers(Look.RUNOUT, fit.runout, runouts_label(int(fit.runout.sum()))),
    ]
    left = 0.5
    right = len(order) + 0.5
    mean = fit.best.mean
    deviation = fit.best.standard_deviation
    reach = []
    if mean is not None:
        layers.append(Layer(Look.MEDIAN, [left, right], [mean, mean], say("Mean, {mean:.5g}", mean=mean)))
        if deviation:
            reach = [mean - deviation, mean + deviation]
            label = say("One standard deviation either side")
            layers.append(Layer(Look.BAND, [left, left], reach, label, x_end=[right, right]))
    return Chart(
        caption=say("The staircase test, with its mean strength."),
        x_label=say("Specimen, in test order"),
        # Translators: the stress or the load at which a specimen of a staircase was tested.
        y_label=say("Level ({unit})", unit=unit),
        layers=layers,
        x_is_whole=True,
        x_span=(left, right),
        y_reach=reach,
    )


def _write_up(fit: StaircaseFit, unit: str) -> WriteUp:
    if fit.best.mean is None:
        return WriteUp()
    summary = say("The staircase gives a mean strength of {mean:.4g} {unit}.", mean=fit.best.mean, unit=unit)
    return WriteUp(summary=[summary])

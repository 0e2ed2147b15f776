"""What tensile and hardness tests found of a material."""

import statistics
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from rotabend.campaign.materials import Material, Measured
from rotabend.common.result import Fact, Level, Quantity, Result
from rotabend.language.message import Message, figures, say, sentences
from rotabend.language.numbers import format_number
from rotabend.results.source import Analysis, Source


class Property(NamedTuple):
    """A property of a material, and how it is written."""

    label: Message
    symbol: str
    unit: str
    spec: str
    level: Level = Level.DETAIL


PROPERTIES = {
    "modulus_gpa": Property(say("Modulus"), "E", "GPa", ".1f"),
    "proof_mpa": Property(say("Proof stress"), "Rp0.2", "MPa", ".1f", Level.ANSWER),
    "upper_yield_mpa": Property(say("Upper yield point"), "ReH", "MPa", ".1f", Level.ANSWER),
    "lower_yield_mpa": Property(say("Lower yield point"), "ReL", "MPa", ".1f", Level.ANSWER),
    "tensile_mpa": Property(say("Tensile strength"), "Rm", "MPa", ".1f", Level.ANSWER),
    "uniform_elongation_percent": Property(say("Uniform elongation"), "Ag", "%", ".2f"),
    "elongation_percent": Property(say("Elongation at the break"), "A", "%", ".1f"),
    "reduction_of_area_percent": Property(say("Reduction of area"), "Z", "%", ".1f"),
    "hollomon_k_mpa": Property(figures("Hollomon K"), "", "MPa", ".0f"),
    "hollomon_n": Property(figures("Hollomon n"), "", "", ".4f"),
    "ramberg_osgood_k_mpa": Property(figures("Ramberg-Osgood K"), "", "MPa", ".0f"),
    "ramberg_osgood_n": Property(figures("Ramberg-Osgood n"), "", "", ".4f"),
    "hv": Property(say("Hardness"), "", "HV", ".1f", Level.ANSWER),
}


def measured(values: Sequence[float]) -> Measured:
    """The mean of the values, with their standard deviation if there are several."""
    deviation = None
    if len(values) > 1:
        deviation = statistics.stdev(values)
    return Measured(statistics.fmean(values), deviation, len(values))


def measured_facts(results: Mapping[str, Measured]) -> list[Fact]:
    """A fact for each, by the keys of `PROPERTIES`."""
    return [_fact(PROPERTIES[key], found) for key, found in results.items()]


def _fact(what: Property, found: Measured) -> Fact:
    label = sentences(what.label, what.symbol)
    name = label
    if what.unit:
        name = figures("{name} ({unit})", name=label, unit=what.unit)
    numbers = [Quantity(name, found.mean)]
    text = sentences(format_number(found.mean, what.spec), what.unit)
    if found.deviation is not None:
        text = say(
            "{mean} (mean of {count}, standard deviation {spread})",
            mean=text,
            count=found.specimens,
            spread=format_number(found.deviation, what.spec),
        )
        numbers.append(Quantity(say("{name}, standard deviation", name=name), found.deviation))
    return Fact(label, text, what.level, numbers=tuple(numbers))


def _result(material: Material) -> Result:
    found = {**material.tensile, **material.hardness}
    return Result(
        title=say("Tests of {material}", material=material.name),
        subject=material.name,
        facts=measured_facts(found),
        warnings=_warnings(material),
        data={key: each._asdict() for key, each in found.items()},
    )


def _warnings(material: Material) -> list[str]:
    """A test that format 4 stored has lost its warnings, so its modulus is judged again."""
    from rotabend.analysis.tensile import impossible_modulus

    modulus_gpa = material.mean("modulus_gpa")
    if modulus_gpa and not material.tensile_warnings:
        return [*impossible_modulus(modulus_gpa), *material.warnings]
    return list(material.warnings)


def _analyse(source: Source) -> list[Result]:
    return [_result(material) for material in source.materials]


MATERIAL_TESTS = Analysis(
    "materials", say("Tensile and hardness tests"), _analyse, subject_label=say("Material")
)

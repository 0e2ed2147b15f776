"""What is measured of a material, in words."""

import statistics
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from rotabend.campaign.materials import Measured
from rotabend.language.message import Message, figures, say, sentences
from rotabend.language.numbers import format_number
from rotabend.results.text import Row


class Quantity(NamedTuple):
    label: Message
    symbol: str
    unit: str
    spec: str


QUANTITIES = {
    "modulus_gpa": Quantity(say("Modulus"), "E", "GPa", ".1f"),
    "proof_mpa": Quantity(say("Proof stress"), "Rp0.2", "MPa", ".1f"),
    "tensile_mpa": Quantity(say("Tensile strength"), "Rm", "MPa", ".1f"),
    "uniform_elongation_percent": Quantity(say("Uniform elongation"), "Ag", "%", ".2f"),
    "elongation_percent": Quantity(say("Elongation at the break"), "A", "%", ".1f"),
    "reduction_of_area_percent": Quantity(say("Reduction of area"), "Z", "%", ".1f"),
    "hollomon_k_mpa": Quantity(figures("Hollomon K"), "", "MPa", ".0f"),
    "hollomon_n": Quantity(figures("Hollomon n"), "", "", ".4f"),
    "ramberg_osgood_k_mpa": Quantity(figures("Ramberg-Osgood K"), "", "MPa", ".0f"),
    "ramberg_osgood_n": Quantity(figures("Ramberg-Osgood n"), "", "", ".4f"),
    "hv": Quantity(say("Hardness"), "", "HV", ".1f"),
}


def measured(values: Sequence[float]) -> Measured:
    return Measured(
        statistics.fmean(values), statistics.stdev(values) if len(values) > 1 else None, len(values)
    )


def measured_rows(results: Mapping[str, Measured]) -> list[Row]:
    rows: list[Row] = []
    for key, (mean, deviation, count) in results.items():
        label, symbol, unit, spec = QUANTITIES[key]
        text = sentences(format_number(mean, spec), unit)
        if deviation is not None:
            spread = format_number(deviation, spec)
            text = say(
                "{mean} (mean of {count}, standard deviation {spread})", mean=text, count=count, spread=spread
            )
        rows.append((sentences(label, symbol), text))
    return rows

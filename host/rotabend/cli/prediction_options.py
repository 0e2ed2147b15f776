"""The options that describe a predicted S-N curve, for every command that can use one."""

from collections.abc import Callable
from typing import Annotated, Any

import typer

from rotabend.cli.option_groups import with_option_group
from rotabend.cli.options import Number
from rotabend.errors import InputError
from rotabend.language.numbers import parse_count, parse_number
from rotabend.mechanics.fatigue.basis import Basis
from rotabend.mechanics.fatigue.marin import LOADS, SURFACES
from rotabend.mechanics.fatigue.materials import MATERIALS
from rotabend.mechanics.fatigue.mean_stress import CRITERIA


def predicts(command: Callable[..., None]) -> Callable[..., None]:
    """Put the options of `_basis` in the place of the command's parameter `basis: Basis | None`."""
    return with_option_group(command, "basis", _basis)


def _Name(flag: str, help: str) -> Any:
    return typer.Option(flag, parser=str.lower, metavar="NAME", help=help)


def _basis(
    material: Annotated[
        str | None, _Name("--material", f"Predict for a built-in metal: {', '.join(MATERIALS)}.")
    ] = None,
    tensile_mpa: Annotated[
        float | None, Number("--tensile", metavar="MPA", help="Predict from a steel's tensile strength.")
    ] = None,
    yield_mpa: Annotated[float | None, Number("--yield", metavar="MPA", help="The yield strength.")] = None,
    points: Annotated[
        list[str] | None,
        typer.Option(
            "--point",
            metavar="MPA@N",
            help="Give it twice to predict from a line, as in 600@1e3 and 320@1e7.",
        ),
    ] = None,
    no_limit: Annotated[
        bool, typer.Option("--no-fatigue-limit", help="The line goes on falling past the lower point.")
    ] = False,
    hardness_hv: Annotated[
        float | None, Number("--hardness", metavar="HV", help="Predict from a steel's Vickers hardness.")
    ] = None,
    defect_um: Annotated[
        float | None, Number("--defect", metavar="UM", help="The root of a defect's area, in micrometres.")
    ] = None,
    defect_inside: Annotated[
        bool, typer.Option("--defect-inside", help="The defect lies under the surface.")
    ] = False,
    stress_ratio: Annotated[
        float | None, Number("--stress-ratio", metavar="R", help="For a defect's limit. By default -1.")
    ] = None,
    surface: Annotated[str | None, _Name("--surface", f"{', '.join(SURFACES)}. By default polished.")] = None,
    reliability_percent: Annotated[
        float | None, Number("--reliability", metavar="PERCENT", help="Of the prediction. By default 50.")
    ] = None,
    temperature_c: Annotated[
        float | None, Number("--temperature", metavar="C", help="The specimen's, if hotter than the room.")
    ] = None,
    load: Annotated[str | None, _Name("--load-type", f"{', '.join(LOADS)}. By default bending.")] = None,
    notch: Annotated[str | None, _Name("--notch", "shoulder or groove, down to the diameter.")] = None,
    outer_diameter_mm: Annotated[
        float | None, Number("--outer-diameter", metavar="MM", help="The bar's diameter beside the notch.")
    ] = None,
    notch_radius_mm: Annotated[
        float | None, Number("--notch-radius", metavar="MM", help="The radius of the fillet or groove.")
    ] = None,
    kt: Annotated[
        float | None, Number("--kt", metavar="FACTOR", help="The stress concentration of any other notch.")
    ] = None,
    notch_sensitivity: Annotated[
        float | None, Number("--notch-sensitivity", metavar="Q", help="From 0 to 1. By default Neuber's.")
    ] = None,
    mean_mpa: Annotated[
        float | None, Number("--mean-stress", metavar="MPA", help="Carry the curve to this mean stress.")
    ] = None,
    criterion: Annotated[
        str | None, _Name("--criterion", f"For a mean stress: {', '.join(CRITERIA)}. By default goodman.")
    ] = None,
) -> Basis | None:
    # The parameters are named as the fields of Basis.
    said = {name: value for name, value in locals().items() if value is not None and value is not False}
    if points:
        said["points"] = tuple(_point(text) for text in points)
    return Basis(**said) if said else None


def _point(text: str) -> tuple[float, float]:
    stress, at, cycles = text.partition("@")
    if not at:
        raise InputError(f"--point {text} is not understood: give the stress, then its life, as in 320@1e7.")
    return parse_number(stress), parse_count(cycles)

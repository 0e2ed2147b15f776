"""The options that describe a predicted S-N curve, for every command that can use one."""

from collections.abc import Callable
from typing import Annotated, Any

import typer

from rotabend.cli.option_groups import with_option_group
from rotabend.cli.options import Number
from rotabend.errors import InputError
from rotabend.language.message import Message, any_of, say
from rotabend.language.numbers import parse_count, parse_number
from rotabend.mechanics.fatigue.basis import Basis
from rotabend.mechanics.fatigue.marin import LOADS, SURFACES
from rotabend.mechanics.fatigue.materials import MATERIALS
from rotabend.mechanics.fatigue.mean_stress import CRITERIA, DEFAULT
from rotabend.mechanics.fatigue.notch import NOTCH_NAMES

# Stresses, hardnesses and defects can be in the thousands: in Portuguese, 1.200 is twelve hundred.
_MOST = 10_000


def predicts(command: Callable[..., None]) -> Callable[..., None]:
    """Put the options of `_basis` in the place of the command's parameter `basis: Basis | None`."""
    return with_option_group(command, "basis", _basis)


def _Name(flag: str, help: Message) -> Any:
    return typer.Option(flag, parser=str.lower, metavar="NAME", help=help)


def _basis(
    material: Annotated[
        str | None,
        _Name("--material", say("Predict for a built-in metal: {choices}.", choices=any_of(MATERIALS))),
    ] = None,
    tensile_mpa: Annotated[
        float | None,
        Number("--tensile", metavar="MPA", most=_MOST, help=say("Predict from a steel's tensile strength.")),
    ] = None,
    yield_mpa: Annotated[
        float | None, Number("--yield", metavar="MPA", most=_MOST, help=say("The yield strength."))
    ] = None,
    points: Annotated[
        list[str] | None,
        typer.Option(
            "--point",
            metavar="MPA@N",
            help=say("Give it twice to predict from a line, as in 600@1e3 and 320@1e7."),
        ),
    ] = None,
    no_limit: Annotated[
        bool, typer.Option("--no-fatigue-limit", help=say("The line goes on falling past the lower point."))
    ] = False,
    hardness_hv: Annotated[
        float | None,
        Number("--hardness", metavar="HV", most=_MOST, help=say("Predict from a steel's Vickers hardness.")),
    ] = None,
    defect_um: Annotated[
        float | None,
        Number(
            "--defect",
            metavar="UM",
            most=_MOST,
            help=say("The square root of a defect's area, in micrometres."),
        ),
    ] = None,
    defect_inside: Annotated[
        bool, typer.Option("--defect-inside", help=say("The defect lies under the surface."))
    ] = False,
    stress_ratio: Annotated[
        float | None, Number("--stress-ratio", metavar="R", help=say("For a defect's limit. By default -1."))
    ] = None,
    surface: Annotated[
        str | None,
        _Name(
            "--surface",
            say("The finish: {choices}. By default {default}.", choices=any_of(SURFACES), default="polished"),
        ),
    ] = None,
    reliability_percent: Annotated[
        float | None,
        Number("--reliability", metavar="PERCENT", help=say("The prediction's reliability. By default 50.")),
    ] = None,
    temperature_c: Annotated[
        float | None,
        Number(
            "--temperature", metavar="C", help=say("The specimen's temperature, if hotter than the room.")
        ),
    ] = None,
    load: Annotated[
        str | None,
        _Name(
            "--load-type",
            say("The load type: {choices}. By default {default}.", choices=any_of(LOADS), default="bending"),
        ),
    ] = None,
    notch: Annotated[
        str | None,
        _Name(
            "--notch", say("A notch that goes down to the diameter: {choices}.", choices=any_of(NOTCH_NAMES))
        ),
    ] = None,
    outer_diameter_mm: Annotated[
        float | None,
        Number("--outer-diameter", metavar="MM", help=say("The bar's diameter beside the notch.")),
    ] = None,
    notch_radius_mm: Annotated[
        float | None, Number("--notch-radius", metavar="MM", help=say("The radius of the fillet or groove."))
    ] = None,
    kt: Annotated[
        float | None,
        Number("--kt", metavar="FACTOR", help=say("The stress concentration of any other notch.")),
    ] = None,
    notch_sensitivity: Annotated[
        float | None,
        Number(
            "--notch-sensitivity",
            metavar="Q",
            help=say("From 0 to 1. By default, it comes from Neuber's formula."),
        ),
    ] = None,
    mean_mpa: Annotated[
        float | None,
        Number("--mean-stress", metavar="MPA", most=_MOST, help=say("Carry the curve to this mean stress.")),
    ] = None,
    criterion: Annotated[
        str | None,
        _Name(
            "--criterion",
            say(
                "For a mean stress: {choices}. By default {default}.",
                choices=any_of(CRITERIA),
                default=DEFAULT,
            ),
        ),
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
        raise InputError(
            say("--point {text} is not understood: give the stress, then its life, as in 320@1e7.", text=text)
        )
    return parse_number(stress, most=_MOST), parse_count(cycles)

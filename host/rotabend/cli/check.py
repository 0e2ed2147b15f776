"""`rotabend check`: whether the rig outlasts its specimens."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

from rotabend.cli.options import ExplainFlag, Number, RigOption
from rotabend.cli.output import JsonFlag, YesFlag, finish, table
from rotabend.language.current import worded
from rotabend.language.message import Message, say, say_in
from rotabend.language.numbers import format_count, format_number

if TYPE_CHECKING:
    from rotabend.rig.part_checks import Check
    from rotabend.rig.settings import Rig


def check(
    rig_file: RigOption = None,
    mass: Annotated[
        float | None,
        Number("--mass", metavar="KG", help=say("The weights hung. If left out, the rig's max_kg.")),
    ] = None,
    fillet: Annotated[
        float | None,
        Number("--fillet", metavar="MM", help=say("Try this radius for the chuck step's fillet.")),
    ] = None,
    explain: ExplainFlag = False,
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    from rotabend.mechanics.elements.parts import PART_NAMES
    from rotabend.mechanics.ranges import within
    from rotabend.mechanics.working import Working
    from rotabend.rig import check as rig_check
    from rotabend.rig.file import emptiness, load_rig
    from rotabend.rig.part_checks import check_parts
    from rotabend.rig.settings import Rig

    rig = load_rig(rig_file) if rig_file else Rig()
    warnings = emptiness(rig, rig_file) if rig_file else []
    if fillet is not None:
        within(say("The notch's radius"), fillet, 0.05, 100, "mm")
        rig = rig_check.with_fillet(rig, fillet)
    mass_kg = rig.loading.max_kg if mass is None else mass
    work = Working()
    checks = check_parts(rig, mass_kg, work)
    life_h = rig_check.bearing_life_h(rig, mass_kg, work)
    weakest = rig_check.weakest(rig, mass_kg)
    lasting_kg, limit = rig_check.lasting_load(rig)
    warnings += rig_check.check_warnings(rig, mass_kg)
    larger = rig_check.larger_fillet(rig)

    factor_column = say("Factor")
    header = (say_in("of the rig", "Part"), factor_column, "", say("Ratio of"))
    lines = [
        _heading(rig, mass_kg, is_reference=rig_file is None),
        "",
        table(header, map(_row, checks), right=[factor_column]),
        "",
        say("A factor of 1 or more is ok, but leaves no margin. A designer would ask for 2 or more."),
        say("Weakest: {part}, with a factor of {factor}.", part=weakest.part, factor=_factor(weakest)),
        _lasting_load(lasting_kg, limit),
        *(
            [
                say(
                    "With a {radius:g} mm fillet at the step, it would bear {mass:g} kg.",
                    radius=larger[0],
                    mass=larger[1],
                )
            ]
            if larger
            else []
        ),
        say(
            "No bearing lasts for ever: the wanted life is {wanted:,.0f} h. "
            "At this load their L10 life is {life:,.0f} h, if the grease lasts.",
            wanted=rig.bearings.wanted_life_h,
            life=life_h,
        ),
        *(say("Warning: {warning}", warning=warning) for warning in warnings),
        *_assumptions(rig.assumed),
    ]
    if explain:
        lines = [*work.lines, "", *lines]
    result = {
        "mass_kg": mass_kg,
        "checks": [
            {"part": PART_NAMES[c.part], "safety_factor": c.safety_factor, "ok": c.ok} for c in checks
        ],
        "weakest_part": PART_NAMES[weakest.part],
        "lasting_mass_kg": lasting_kg,
        "larger_fillet": {"radius_mm": larger[0], "lasting_mass_kg": larger[1]} if larger else None,
        "bearing_life_h": life_h,
        "assumed": list(rig.assumed),
        "warnings": warnings,
    }
    finish("\n".join(map(worded, lines)), result, as_json)


def _heading(rig: "Rig", mass_kg: float, is_reference: bool) -> Message:
    from rotabend.rig.fields import CHOICE_NAMES

    # Translators: {rig} is "The rig" or "The reference rig", and {loading} a type such as "four-point".
    return say(
        "{rig} with {mass:g} kg hung and {tare:g} kg of tare, {loading}, at {speed:g} rpm",
        rig=say("The reference rig (no --rig was given)") if is_reference else say("The rig"),
        mass=mass_kg,
        tare=rig.loading.tare_kg,
        loading=CHOICE_NAMES[rig.loading.type],
        speed=rig.motor.rated_rpm,
    )


def _row(check: "Check") -> tuple[str, ...]:
    # Translators: the verdict on one part's safety factor.
    verdict = say("ok") if check.ok else say("FAILS")
    return worded(check.part), _factor(check), verdict, check.ratio


def _factor(check: "Check") -> Message:
    if not check.ok:  # never rounded up to 1
        return format_number(min(check.safety_factor, 0.99), ".2f")
    if check.safety_factor < 100:
        return format_number(check.safety_factor, ".2f")
    return format_count(check.safety_factor)


def _lasting_load(lasting_kg: float, limit: "Check") -> Message:
    if not lasting_kg:
        return say("Largest load borne for ever: none (weak point: {part}).", part=limit.part)
    return say(
        "Largest load borne for ever: {mass:g} kg of weights (weak point: {part}).",
        mass=lasting_kg,
        part=limit.part,
    )


def _assumptions(assumed: dict[str, float]) -> Iterator[str]:
    if not assumed:
        return
    yield ""
    yield say("Assumed, not measured, until you change them in the rig file:")
    # These lines quote the rig file, so they keep its decimal point in every language.
    sections: dict[str, list[str]] = {}
    for name, value in assumed.items():
        section, key = name.split(".")
        sections.setdefault(section, []).append(f"{key} = {value:g}")
    for section, settings in sections.items():
        yield f"  [{section}] {', '.join(settings)}"
    if "bearings.speed_limit_rpm" in assumed:
        yield say("That speed limit needs a shaft finished to h7: on h8, a UC205 is limited to 2550 rpm.")

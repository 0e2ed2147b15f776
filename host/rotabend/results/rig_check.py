"""Whether the rig outlasts its specimens: the safety factors of its own parts."""

from collections.abc import Iterator, Mapping, Sequence

from rotabend.common.result import Column, Result, Table
from rotabend.language.message import Message, say, say_in
from rotabend.language.numbers import format_count, format_number
from rotabend.mechanics.elements.parts import PART_NAMES
from rotabend.mechanics.working import Working
from rotabend.rig import check as rig_check
from rotabend.rig.fields import CHOICE_NAMES
from rotabend.rig.part_checks import Check, check_parts
from rotabend.rig.settings import Rig


def check_result(
    rig: Rig, mass_kg: float, *, is_reference: bool = False, file_warnings: Sequence[str] = ()
) -> Result:
    """With this mass hung. `is_reference` says that no rig was named, so these are the usual settings."""
    work = Working()
    checks = check_parts(rig, mass_kg, work)
    life_h = rig_check.bearing_life_h(rig, mass_kg, work)
    weakest = rig_check.weakest(rig, mass_kg)
    lasting_kg, weak_point = rig_check.lasting_load(rig)
    warnings = [*file_warnings, *rig_check.check_warnings(rig, mass_kg)]
    notes = [
        say("A factor of 1 or more is ok, but leaves no margin. A designer would ask for 2 or more."),
        say("Weakest: {part}, with a factor of {factor}.", part=weakest.part, factor=_factor(weakest)),
        _lasting_load(lasting_kg, weak_point),
    ]
    larger_fillet = None
    larger = rig_check.larger_fillet(rig)
    if larger:
        radius_mm, bears_kg = larger
        larger_fillet = {"radius_mm": radius_mm, "lasting_mass_kg": bears_kg}
        notes.append(
            say(
                "With a {radius:g} mm fillet at the step, it would bear {mass:g} kg.",
                radius=radius_mm,
                mass=bears_kg,
            )
        )
    notes.append(
        say(
            "No bearing lasts for ever: the wanted life is {wanted:,.0f} h. "
            "At this load their L10 life is {life:,.0f} h, if the grease lasts.",
            wanted=rig.bearings.wanted_life_h,
            life=life_h,
        )
    )
    return Result(
        title=_title(rig, mass_kg, is_reference=is_reference),
        tables=[_table(checks)],
        notes=notes,
        warnings=warnings,
        working=work.lines,
        parts=list(_assumptions(rig.assumed)),
        data={
            "mass_kg": mass_kg,
            "checks": [
                {"part": PART_NAMES[each.part], "safety_factor": each.safety_factor, "ok": each.ok}
                for each in checks
            ],
            "weakest_part": PART_NAMES[weakest.part],
            "lasting_mass_kg": lasting_kg,
            "larger_fillet": larger_fillet,
            "bearing_life_h": life_h,
            "assumed": list(rig.assumed),
            "warnings": warnings,
        },
    )


def _title(rig: Rig, mass_kg: float, *, is_reference: bool) -> Message:
    which = say("The rig")
    if is_reference:
        which = say("The reference rig (no --rig was given)")
    # Translators: {rig} is "The rig" or "The reference rig", and {loading} a type such as "four-point".
    return say(
        "{rig} with {mass:g} kg hung and {tare:g} kg of tare, {loading}, at {speed:g} rpm",
        rig=which,
        mass=mass_kg,
        tare=rig.loading.tare_kg,
        loading=CHOICE_NAMES[rig.loading.type],
        speed=rig.motor.rated_rpm,
    )


def _table(checks: Sequence[Check]) -> Table:
    return Table(
        [
            Column(say_in("of the rig", "Part"), [check.part for check in checks], numeric=False),
            Column(say("Factor"), [_factor(check) for check in checks]),
            Column("", [_verdict(check) for check in checks], numeric=False),
            Column(say("Ratio of"), [check.ratio for check in checks], numeric=False),
        ]
    )


def _verdict(check: Check) -> Message:
    if check.ok:
        # Translators: the verdict on a part of the rig that is strong enough.
        return say("ok")
    # Translators: the verdict on a part of the rig that is too weak.
    return say("FAILS")


def _factor(check: Check) -> Message:
    if not check.ok:  # never rounded up to 1
        return format_number(min(check.safety_factor, 0.99), ".2f")
    if check.safety_factor < 100:
        return format_number(check.safety_factor, ".2f")
    return format_count(check.safety_factor)


def _lasting_load(lasting_kg: float, weak_point: Check) -> Message:
    if not lasting_kg:
        return say("Largest load borne for ever: none (weak point: {part}).", part=weak_point.part)
    return say(
        "Largest load borne for ever: {mass:g} kg of weights (weak point: {part}).",
        mass=lasting_kg,
        part=weak_point.part,
    )


def _assumptions(assumed: Mapping[str, float]) -> Iterator[Result]:
    if not assumed:
        return
    # These lines quote the rig file, so they keep its decimal point in every language.
    sections: dict[str, list[str]] = {}
    for name, value in assumed.items():
        section, key = name.split(".")
        sections.setdefault(section, []).append(f"{key} = {value:g}")
    notes = [f"  [{section}] {', '.join(settings)}" for section, settings in sections.items()]
    if "bearings.speed_limit_rpm" in assumed:
        notes.append(
            say("That speed limit needs a shaft finished to h7: on h8, a UC205 is limited to 2550 rpm.")
        )
    yield Result(title=say("Assumed, not measured, until you change them in the rig file:"), notes=notes)

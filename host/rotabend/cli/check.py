"""`rotabend check`: whether the rig outlasts its specimens."""

from typing import TYPE_CHECKING, Annotated

from rotabend.cli.options import ExplainFlag, Number, RigOption
from rotabend.cli.output import JsonFlag, YesFlag, finish, table
from rotabend.language.numbers import format_count

if TYPE_CHECKING:
    from rotabend.rig.part_checks import Check


def check(
    rig_file: RigOption = None,
    mass: Annotated[
        float | None, Number("--mass", metavar="KG", help="The weights hung. If left out, the rig's max_kg.")
    ] = None,
    explain: ExplainFlag = False,
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    """Give the safety factors of the rig's own parts."""
    from rotabend.mechanics.working import Working
    from rotabend.rig import check as rig_check
    from rotabend.rig.file import load_rig
    from rotabend.rig.part_checks import check_parts
    from rotabend.rig.settings import Rig

    rig = load_rig(rig_file) if rig_file else Rig()
    mass_kg = rig.loading.max_kg if mass is None else mass
    work = Working()
    checks = check_parts(rig, mass_kg, work)
    life_h = rig_check.bearing_life_h(rig, mass_kg, work)
    weakest = rig_check.weakest(rig, mass_kg)
    lasting_kg, limit = rig_check.lasting_load(rig)
    warnings, assumed = rig_check.doubts(rig, mass_kg), rig.assumed

    lasting = f"{lasting_kg:g} kg of weights" if lasting_kg else "none"
    lines = [
        *([*work.lines, ""] if explain else []),
        f"{'The rig' if rig_file else 'The reference rig (no --rig was given)'} with {mass_kg:g} kg hung "
        f"and {rig.loading.tare_kg:g} kg of tare, {rig.loading.type}, at {rig.motor.rated_rpm:g} rpm",
        "",
        table(("Part", "Factor", "", "Ratio of"), map(_row, checks), right=["Factor"]),
        "",
        "A factor of 1 or more is ok. That leaves no margin: a designer would ask 2 or more of a strength.",
        f"Weakest: {weakest.part}, with a factor of {_factor(weakest)}.",
        f"Largest load borne for ever: {lasting}, set by the {limit.part}.",
        f"No bearing lasts for ever: these are asked for {format_count(rig.bearings.wanted_life_h)} h. "
        f"At this load their L10 life is {format_count(life_h)} h, if the grease lasts.",
        *(f"Warning: {warning}" for warning in warnings),
        *_assumptions(assumed),
    ]
    result = {
        "mass_kg": mass_kg,
        "checks": [{"part": c.part, "safety_factor": c.safety_factor, "ok": c.ok} for c in checks],
        "weakest_part": weakest.part,
        "lasting_mass_kg": lasting_kg,
        "bearing_life_h": life_h,
        "assumed": list(assumed),
        "warnings": warnings,
    }
    finish("\n".join(lines), result, as_json)


def _row(check: "Check") -> tuple[str, ...]:
    return check.part, _factor(check), "ok" if check.ok else "FAILS", check.ratio


def _factor(check: "Check") -> str:
    """A factor that fails is never rounded up to 1."""
    factor = check.safety_factor if check.ok else min(check.safety_factor, 0.99)
    return f"{factor:.2f}" if factor < 100 else format_count(factor)


def _assumptions(assumed: dict[str, float]) -> list[str]:
    sections: dict[str, list[str]] = {}
    for name, value in assumed.items():
        section, key = name.split(".")
        sections.setdefault(section, []).append(f"{key} = {value:g}")
    lines = [f"  [{section}] {', '.join(keys)}" for section, keys in sections.items()]
    if "bearings.speed_limit_rpm" in assumed:
        lines.append("That speed limit needs a shaft finished to h7: on h8, a UC205 is limited to 2550 rpm.")
    return ["", "Assumed, not measured, until you change them in the rig file:", *lines] if lines else []

"""`specimen`: its proportions checked, and the files from which it is turned."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from rotabend.common.inputs import Choice, Folder, Number, TheRig
from rotabend.common.ranges import within
from rotabend.common.result import Fact
from rotabend.errors import InputError
from rotabend.language.current import current_language
from rotabend.language.language import Language
from rotabend.language.message import Message, joined, say, say_in
from rotabend.mechanics.fatigue.notch import stress_concentration
from rotabend.mechanics.notch.shape import SHAPE_NAMES, Notch
from rotabend.support.files import replacing
from rotabend.support.os_errors import os_reason
from rotabend.workshop.notch import Major, Minor, Radius
from rotabend.workshop.tool import Worksheet, all_given, tool
from rotabend.workshop.turning.gcode import DIALECTS, NOT_PROVEN, Cutter, programme
from rotabend.workshop.turning.profile import Profile

if TYPE_CHECKING:
    from rotabend.rig.settings import Rig

_SHAPES = {"hourglass": SHAPE_NAMES["hourglass"], "parallel": say_in("a specimen's neck", "parallel")}
_NOSE = Number(say("The tool's nose radius"), "mm", 0.05, 10)
_CLEARANCE = Number(say("The tool's clearance, on both sides"), "°", 3, 85)
_DIALECT = Choice(say("The lathe's control"), {key: dialect.name for key, dialect in DIALECTS.items()})
_LEAST_RADII = {"hourglass": 5, "parallel": 3}  # in diameters of the neck, by ISO 1143
_TABLE_STEP_MM = 0.5


@tool("specimen", say("Specimen for the lathe"))
def specimen(
    sheet: Worksheet,
    *,
    shape: Annotated[str, Choice(say("Shape"), _SHAPES)],
    major: Major,
    minor: Minor,
    radius: Radius,
    length: Annotated[float | None, Number(say("Parallel length, if not twice d"), "mm", 0.5, 500)] = None,
    grip: Annotated[float, Number(say("Length of each grip"), "mm", 5, 300)] = 30,
    stress: Annotated[float, Number(say("Highest stress of the tests"), "MPa", 10, 3000)] = 400,
    nose: Annotated[float | None, _NOSE] = None,
    clearance: Annotated[float | None, _CLEARANCE] = None,
    stock: Annotated[float | None, Number(say("The bar's diameter, if over D"), "mm", 1, 200)] = None,
    dialect: Annotated[str, _DIALECT] = "fanuc-a",
    out: Annotated[Path | None, Folder(say("Write the files in this folder"))] = None,
    rig: Annotated["Rig | None", TheRig(say("The rig file"))] = None,
) -> None:
    """Check a specimen's proportions against ISO 1143 and the rig, and draw it. Sizes are in mm.

    With `out`, it writes the drawing and a table of diameters there. With the tool's `nose` and `clearance`
    as well, it also writes the lathe's programme.
    """
    from rotabend.rig.settings import Rig
    from rotabend.workshop.turning.drawing import drawing

    if shape == "hourglass" and length:
        raise InputError(say("An hourglass has no parallel length: leave it out."))
    within(say("Larger diameter D"), major, 1, 200, "mm")
    parallel_mm = length or 0.0
    if shape == "parallel" and not length:
        parallel_mm = 2 * minor
    profile = Profile(Notch("hourglass", major, minor, radius), parallel_mm, grip)
    stock_mm = stock or major
    within(say("The bar's diameter"), stock_mm, major, 200, "mm")
    code = None
    if all_given((_NOSE, nose), (_CLEARANCE, clearance)):
        assert nose and clearance
        code = programme(profile, Cutter(nose, clearance), stock_mm, DIALECTS[dialect], current_language())
        sheet.warnings.append(NOT_PROVEN)
    sheet.give("length_mm", say("Length"), profile.length_mm, "mm", ".3f")
    if profile.parallel_mm:
        arc_label = say("Length of a fillet")
        notch = "shoulder"
    else:
        arc_label = say("Length of the arc")
        notch = "hourglass"
    sheet.give("arc_length_mm", arc_label, profile.arc_length_mm, "mm", ".3f")
    kt = stress_concentration(notch, major, minor, radius, working=sheet.work)
    sheet.give("kt_bending", say("Kt in bending"), kt, spec=".3f")
    if rig is None:
        rig = Rig()
    sheet.warnings += _doubts(shape, profile.arc, rig)
    _check_step(sheet, rig, minor, stress)
    sheet.draw = partial(drawing, profile)
    if code:
        sheet.facts.append(Fact(_DIALECT.title, DIALECTS[dialect].name))
        sheet.data["dialect"] = dialect
    files = []
    if out:
        files = _write(out / _name(shape, profile), profile, code, dialect, current_language())
    sheet.data["files"] = [str(path.absolute()) for path in files]
    if files:
        sheet.facts.append(Fact(say("Files"), joined(", ", map(str, files))))


def _name(shape: str, profile: Profile) -> str:
    """It has every size, so that files of one name are always of one specimen."""
    arc = profile.arc
    sizes = {
        "": arc.major_mm,
        "d": arc.minor_mm,
        "r": arc.radius_mm,
        "l": profile.parallel_mm,
        "g": profile.grip_mm,
    }
    parts = [shape]
    parts += [f"{letter}{mm:g}" for letter, mm in sizes.items() if mm]
    return "-".join(parts).replace(".", "_")


def _doubts(shape: str, arc: Notch, rig: "Rig") -> Iterator[Message]:
    least_radius_mm = _LEAST_RADII[shape] * arc.minor_mm
    if arc.radius_mm < least_radius_mm:
        yield say("ISO 1143 asks for a radius of at least {least:g} mm on this neck.", least=least_radius_mm)
    least_grip_mm = 2**0.5 * arc.minor_mm
    if arc.major_mm < least_grip_mm:
        yield say(
            "It may break in a chuck: give the grips twice the neck's area, at {least:.1f} mm.",
            least=least_grip_mm,
        )
    low = rig.loading.min_diameter_mm
    high = rig.loading.max_diameter_mm
    if not low <= arc.major_mm <= high:
        yield say(
            "A diameter of {diameter:g} mm is outside the chucks' range, {low:g} to {high:g} mm.",
            diameter=arc.major_mm,
            low=low,
            high=high,
        )


def _check_step(sheet: Worksheet, rig: "Rig", minor_mm: float, stress_mpa: float) -> None:
    """The step carries the same moment as the neck."""
    from rotabend.rig.chuck_step import step_factors

    shaft = rig.shaft
    kf, _ = step_factors(shaft, sheet.work)
    numbers = {"ds": shaft.step_diameter_mm, "Sf": shaft.fatigue_limit_mpa, "Kf": kf, "S": stress_mpa}
    most = shaft.step_diameter_mm * (shaft.fatigue_limit_mpa / (kf * stress_mpa)) ** (1 / 3)
    sheet.work.step("d", "{ds}·({Sf}/({Kf}·{S}))^(1/3)", most, "mm", **numbers)
    sheet.give("largest_neck_mm", say("Largest neck at {stress:g} MPa", stress=stress_mpa), most, "mm", ".2f")
    if minor_mm > most:
        sheet.warnings.append(
            say(
                "The rig's chuck step outlasts this neck only up to {stress:.0f} MPa: make the neck thinner.",
                stress=stress_mpa * (most / minor_mm) ** 3,
            )
        )


def _write(stem: Path, profile: Profile, code: str | None, dialect: str, language: Language) -> list[Path]:
    from rotabend.results.figures import save_figure
    from rotabend.workshop.turning.drawing import drawing, save_dxf

    try:
        stem.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            say(
                "Cannot create {path} ({reason}): choose a folder that you can write to.",
                path=stem.parent,
                reason=os_reason(error),
            )
        ) from error
    pdf = stem.with_suffix(".pdf")
    dxf = stem.with_suffix(".dxf")
    table = stem.with_suffix(".csv")
    nc = stem.with_name(f"{stem.name}-{dialect}.nc")
    save_figure(drawing(profile, language), pdf)
    with replacing(dxf) as scratch:
        save_dxf(profile, language, scratch)
    with replacing(table) as scratch:
        scratch.write_text(_table(profile, language), encoding="utf-8")
    if code is None:
        return [pdf, dxf, table]
    with replacing(nc) as scratch:
        scratch.write_text(code, encoding="ascii")
    return [pdf, dxf, table, nc]


def _table(profile: Profile, language: Language) -> str:
    """For a manual lathe, in the form that the language's spreadsheet opens."""
    names = (say_in("a lathe table's column", "distance_mm"), say_in("a lathe table's column", "diameter_mm"))
    rows = [[language.text(name) for name in names]]
    for distance_mm in profile.steps(_TABLE_STEP_MM):
        diameter_mm = profile.diameter_at(distance_mm)
        rows.append([language.number(distance_mm, ".3f"), language.number(diameter_mm, ".3f")])
    delimiter = ","
    if language.conventions.decimal == ",":
        delimiter = ";"
    return "".join(delimiter.join(row) + "\n" for row in rows)

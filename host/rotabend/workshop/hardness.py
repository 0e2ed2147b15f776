"""`hardness`: Vickers indents to HV, a steel's other scales, and the depth of a hardened case."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from rotabend.common.inputs import File, Items, Number, Reading
from rotabend.common.ranges import within
from rotabend.common.result import Fact
from rotabend.errors import InputError
from rotabend.language.language import Language
from rotabend.language.message import advised, by_face, numbers_listed, say, sentences
from rotabend.results.material import measured, measured_facts
from rotabend.results.text import how_read_facts
from rotabend.tables.options import AS_WRITTEN, TableOptions
from rotabend.workshop.storing import CampaignInput, MaterialInput, store
from rotabend.workshop.tool import Worksheet, tool

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Pairs = Sequence[tuple[float, ...]]

_HV = Number(say("Hardness"), "HV", 5, 3000)
_DIAGONAL = Number(say("A diagonal"), "µm", 2, 2000)
_INDENTS = Items(say("Each indent's two diagonals (µm)"), (_DIAGONAL, _DIAGONAL), "66.5x63.1", 1)
_PROFILE = Items(
    say("Hardness below the surface (mm@HV)"),
    (Number(say("Depth"), "mm", 0, 50), _HV),
    "0.05@887",
    label=say("Hardness below the surface"),
)
_MOST_SKEW = 0.05  # the difference of an indent's diagonals, as a share of their mean
_MOST_SCATTER = 0.15  # the standard deviation, as a share of the mean
_SOFT_HV = 30
_DEPTHS_AGREE = 0.07
_AS_READ = by_face(terminal=say("If these numbers are hardnesses, give them after --hv."))
_DEFAULT_LIMIT_HV = 550
_ABOVE_CORE_HV = 50  # the limit of a nitrided case
# By HV, for unalloyed and low-alloy steel, after ISO 18265.
# fmt: off
_HB = ((80, 76), (650, 617.5))
_HRC = ((240, 20.3), (250, 22.2), (260, 24.0), (280, 27.1), (300, 29.8), (320, 32.2), (340, 34.4),
        (370, 37.7), (400, 40.8), (440, 44.5), (500, 49.1), (550, 52.3), (600, 55.2), (700, 60.1),
        (800, 64.0), (940, 68.0))
_HRB = ((85, 41.0), (90, 48.0), (100, 56.2), (110, 62.3), (120, 66.7), (130, 71.2), (140, 75.0), (150, 78.7),
        (160, 81.7), (170, 85.0), (180, 87.1), (200, 91.5), (220, 95.0), (240, 98.1), (250, 99.5))
_TENSILE = ((80, 255), (100, 320), (150, 480), (200, 640), (230, 740), (235, 755), (250, 800), (300, 965),
            (370, 1190), (400, 1290), (450, 1455), (500, 1630), (550, 1810), (600, 1995), (650, 2180))
# fmt: on


@tool("hardness", say("Hardness"), draws=True)
def hardness(
    sheet: Worksheet,
    indents: Annotated[Pairs, _INDENTS] = (),
    *,
    load: Annotated[float | None, Number(say("Test load"), "gf", 10, 120_000)] = None,
    hv: Annotated[Pairs, Items(say("Or hardnesses as read (HV)"), (_HV,), "233")] = (),
    hrc: Annotated[
        Pairs, Items(say("Or a steel's Rockwell C"), (Number(_HV.title, "HRC", 20.3, 68),), "45")
    ] = (),
    hrb: Annotated[Pairs, Items(say("Or its Rockwell B"), (Number(_HV.title, "HRB", 41, 99.5),), "85")] = (),
    hb: Annotated[Pairs, Items(say("Or its Brinell"), (Number(_HV.title, "HB", 76, 617),), "210")] = (),
    profile: Annotated[Pairs, _PROFILE] = (),
    profile_file: Annotated[Path | None, File(say("Or a table of depth and hardness"))] = None,
    limit: Annotated[float | None, Number(say("The case's limit, if not 550"), "HV", 100, 1200)] = None,
    core: Annotated[float | None, Number(say("Or the core, for nitriding"), "HV", 80, 800)] = None,
    campaign: CampaignInput = None,
    material: MaterialInput = None,
    reading: Annotated[
        TableOptions, Reading(say("How to read the file"), ("depth", "hardness"))
    ] = AS_WRITTEN,
) -> None:
    """Give the mean hardness with a steel's other scales, and the case depth if there is a profile.

    The diagonals are in µm, the load in grams-force, and the profile in pairs of mm and HV. With a campaign
    and a material, the mean is stored there.
    """
    stated: Mapping[str, float] = {}
    if profile_file:
        in_file, stated = _profile_in(sheet, profile_file, reading)
        profile = [*profile, *in_file]
    converted = [
        _as_vickers(table, value)
        for table, each in ((_HRC, hrc), (_HRB, hrb), (_HB, hb))
        for (value,) in each
    ]
    only_profile = profile and not material  # a profile gives nothing to store with a material
    if not (indents or hv or converted or only_profile):
        raise InputError(say("Give the indents' diagonals with the load, or hardnesses, or a profile."))
    if indents and load is None:
        raise InputError(say("The diagonals need the test load, in grams-force."), _AS_READ)
    if limit and core:
        raise InputError(say("Give either the case's limit or the core's hardness."))
    values = [_vickers(sheet, load or 0, diagonals) for diagonals in indents]
    if values and max(values) < _SOFT_HV:
        sheet.warnings.append(sentences(say("Few metals are this soft."), _AS_READ))
    values += [value for (value,) in hv] + converted
    if converted:
        sheet.warnings.append(
            say("Rockwell and Brinell readings are converted as for an unalloyed or low-alloy steel.")
        )
    skewed = [number for number, diagonals in enumerate(indents, 1) if _is_skewed(diagonals)]
    if skewed:
        sheet.warnings.append(
            say(
                "The diagonals differ by over 5% (indent {numbers}): the surface may be tilted.",
                numbers=numbers_listed(skewed, "d"),
            )
        )
    if profile:
        limit_hv = limit or _DEFAULT_LIMIT_HV
        if core:
            limit_hv = core + _ABOVE_CORE_HV
        depth_mm = _case_depth(sheet, sorted(profile), limit_hv)
        _against_stated(sheet, stated, limit_hv, depth_mm)
    if values:
        _mean_and_scales(sheet, values)
        store(sheet, campaign, material, "hardness", {"hv": measured(values)})


def _profile_in(sheet: Worksheet, path: Path, reading: TableOptions) -> tuple[Pairs, Mapping[str, float]]:
    from rotabend.tables.profiles import read_profile

    found = read_profile(path, reading)
    sheet.facts += how_read_facts(found.how_read)
    sheet.warnings += found.warnings
    points = found.points
    if found.scale == "HRC":
        points = [(depth, _as_vickers(_HRC, value)) for depth, value in points]
    _PROFILE.check(points)
    return points, found.stated


def _against_stated(sheet: Worksheet, stated: Mapping[str, float], limit_hv: float, depth_mm: float) -> None:
    if stated.get("limit_hv", limit_hv) != limit_hv:
        sheet.warnings.append(
            say(
                "The file states a limit of {stated:g} HV, and {ours:g} HV is used.",
                stated=stated["limit_hv"],
                ours=limit_hv,
            )
        )
    if not math.isclose(stated.get("case_depth", depth_mm), depth_mm, rel_tol=_DEPTHS_AGREE):
        sheet.warnings.append(
            say(
                "The file states a case depth of {stated:g} mm, and its profile gives {ours:.3f} mm.",
                stated=stated["case_depth"],
                ours=depth_mm,
            )
        )


def _as_vickers(table: Sequence[tuple[float, ...]], reading: float) -> float:
    value = _interpolated([(other, hv) for hv, other in table], reading)
    if value is None:
        raise InputError(
            say(
                "A hardness of {value:g} is outside the table of conversion, {low:g} to {high:g}.",
                value=reading,
                low=table[0][1],
                high=table[-1][1],
            )
        )
    return value


def _is_skewed(diagonals: tuple[float, ...]) -> bool:
    return max(diagonals) - min(diagonals) > _MOST_SKEW * sum(diagonals) / len(diagonals)


def _vickers(sheet: Worksheet, load_gf: float, diagonals: tuple[float, ...]) -> float:
    mean = sum(diagonals) / len(diagonals)
    value = sheet.work.step("HV", "1854.4·{F}/{d}²", 1854.4 * load_gf / mean**2, "", F=load_gf, d=mean)
    within(
        _HV.title, round(value, 1), _HV.low, _HV.high, "HV", say("The load is in grams-force: HV0.5 is 500.")
    )
    return value


def _mean_and_scales(sheet: Worksheet, values: Sequence[float]) -> None:
    found = measured(values)
    interval = None
    sheet.facts += measured_facts({"hv": found})
    if found.deviation is not None:
        from scipy.special import stdtrit

        t = float(stdtrit(found.specimens - 1, 0.975))
        half = t * found.deviation / math.sqrt(found.specimens)
        sheet.work.step("±", "{t}·{s}/√{n}", half, "HV", t=t, s=found.deviation, n=found.specimens)
        interval = [max(found.mean - half, 0.0), found.mean + half]
        low, high = interval
        sheet.explain(say("95% interval {low:.4g} to {high:.4g} {unit}", low=low, high=high, unit="HV"))
        sheet.facts.append(Fact(say("Indents"), numbers_listed(values, ".1f")))
        if found.deviation > _MOST_SCATTER * found.mean:
            sheet.warnings.append(
                advised(say("The hardnesses differ widely."), say("Check for a typing error."))
            )
    sheet.data |= {
        "hv": found.mean,
        "hv_interval": interval,
        "deviation_hv": found.deviation,
        "indents_hv": values,
    }
    for key, label, table, unit, spec in (
        ("hb", say("Brinell, if steel"), _HB, "HB", ".0f"),
        ("hrc", say("Rockwell C, if steel"), _HRC, "HRC", ".1f"),
        ("tensile_mpa", say("Tensile strength, if steel"), _TENSILE, "MPa", ".0f"),
    ):
        value = _interpolated(table, found.mean)
        sheet.data[key] = value
        if value is None:
            sheet.facts.append(
                Fact(label, say("none outside {low} to {high} HV", low=table[0][0], high=table[-1][0]))
            )
        else:
            sheet.give(key, label, value, unit, spec)
    sheet.explain(say("A converted value is an estimate, and may be 10% off."))


def _interpolated(table: Sequence[tuple[float, ...]], x: float) -> float | None:
    for (x0, y0), (x1, y1) in pairwise(table):
        if x0 <= x <= x1:
            return y0 + (y1 - y0) * (x - x0) / (x1 - x0)
    return None


def _case_depth(sheet: Worksheet, profile: Pairs, limit_hv: float) -> float:
    """Where it falls under the limit for the last time, since the very surface may be softer."""
    falls = [(above, below) for above, below in pairwise(profile) if above[1] >= limit_hv > below[1]]
    if not falls or profile[-1][1] >= limit_hv:
        raise InputError(
            say(
                "The profile does not fall through {limit:g} HV: give a depth on each side of that.",
                limit=limit_hv,
            )
        )
    (x1, h1), (x2, h2) = falls[-1]
    depth = x1 + (x2 - x1) * (h1 - limit_hv) / (h1 - h2)
    numbers = {"x1": x1, "x2": x2, "H1": h1, "H2": h2, "H": limit_hv}
    sheet.work.step("x", "{x1} + ({x2} − {x1})·({H1} − {H})/({H1} − {H2})", depth, "mm", **numbers)
    sheet.give("case_depth_mm", say("Case depth to {limit:g} HV", limit=limit_hv), depth, "mm", ".3f")
    if len(falls) > 1:
        sheet.warnings.append(
            say("The profile falls through its limit more than once: the deepest is taken.")
        )
    sheet.draw = partial(_figure, profile, limit_hv, depth)
    return depth


def _figure(profile: Pairs, limit_hv: float, depth_mm: float, language: Language) -> "Figure":
    from rotabend.results.figures import BOUND, DATA, Plot

    plot = Plot(language, _PROFILE.parts[0].caption, _HV.caption)
    plot.axes.plot(*zip(*profile, strict=True), "o-", color=DATA)
    plot.axes.axhline(limit_hv, linestyle="--", color=BOUND)
    plot.axes.axvline(depth_mm, linestyle="--", color=BOUND)
    return plot.figure

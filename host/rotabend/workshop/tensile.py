"""`tensile`: machine exports to a material's constants."""

from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from rotabend.campaign.materials import Measured
from rotabend.campaign.names import series_name
from rotabend.common.inputs import Choice, Files, Number, Reading
from rotabend.common.result import Column, Table
from rotabend.errors import InputError
from rotabend.language.language import Language
from rotabend.language.message import Message, advised, explain, figures, say, say_in
from rotabend.language.numbers import format_number
from rotabend.mechanics.sections import Outline, Section, Sizes
from rotabend.results.material import PROPERTIES, measured, measured_facts
from rotabend.results.text import how_read_facts
from rotabend.tables.options import AS_WRITTEN, TableOptions
from rotabend.workshop.storing import CampaignInput, MaterialInput, store
from rotabend.workshop.tool import Worksheet, tool

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from rotabend.analysis.tensile import TensileFit
    from rotabend.tables.tensile import TensileTable

_METALS = {
    "steel": say_in("metal", "steel"),
    "cast-iron": say_in("metal", "cast iron"),
    "aluminium": say_in("metal", "aluminium"),
    "copper": say_in("metal", "copper or brass"),
    "titanium": say_in("metal", "titanium"),
    "magnesium": say_in("metal", "magnesium"),
}
_KEYS = [key for key in PROPERTIES if key != "hv"]
_MOST_SCATTER = 0.1
_SIZES_OF = {
    Outline.ROUND: {"diameter"},
    Outline.FLAT: {"width", "thickness"},
    Outline.TUBE: {"diameter", "thickness"},
    Outline.ANY: {"area"},
}


@tool("tensile", say("Tensile test"), draws=True)
def tensile(
    sheet: Worksheet,
    files: Annotated[list[Path], Files(say("The machine's exports, one for each specimen"))],
    *,
    diameter: Annotated[float | None, Number(say("Diameter"), "mm", 0.1, 200)] = None,
    width: Annotated[float | None, Number(say("Or the width of a flat bar"), "mm", 0.1, 500)] = None,
    thickness: Annotated[float | None, Number(say("Thickness, or a tube's wall"), "mm", 0.01, 200)] = None,
    area: Annotated[float | None, Number(say("Or the area"), "mm²", 0.001, 50_000)] = None,
    gauge: Annotated[float | None, Number(say("Gauge length"), "mm", 1, 1000)] = None,
    final_diameter: Annotated[float | None, Number(say("Diameter after the break"), "mm", 0.01, 200)] = None,
    final_gauge: Annotated[float | None, Number(say("Gauge length after the break"), "mm", 1, 3000)] = None,
    metal: Annotated[str | None, Choice(say("Metal, to check the modulus"), _METALS)] = None,
    campaign: CampaignInput = None,
    material: MaterialInput = None,
    reading: Annotated[
        TableOptions, Reading(say("How to read the file"), ("force", "stress", "strain"))
    ] = AS_WRITTEN,
) -> None:
    """Fit each file, and give the mean and the scatter of each constant. Sizes are in mm.

    The sizes after the break need a single file. With a campaign and a material, the means are stored there.
    """
    from rotabend.tables.tensile import read_tensile_table

    section = _section(Sizes(diameter=diameter, width=width, thickness=thickness, area=area))
    files = list({path.resolve(): path for path in files}.values())
    tables = {path: read_tensile_table(path, section, gauge, reading) for path in files}
    fits = _fits(sheet, tables, metal)
    specimens = [_values(fit) for fit in fits.values()]
    if len(fits) > 1 and (final_diameter or final_gauge):
        raise InputError(say("The sizes after the break are one specimen's: give one file with them."))
    stated = tables[files[0]].stated
    if final_gauge:
        specimens[0]["elongation_percent"] = 100 * (
            _ratio(final_gauge, gauge or stated.get("gauge"), 1, 3) - 1
        )
    if final_diameter:
        if section and section.outline is not Outline.ROUND:
            raise InputError(say("The diameter after the break is for a round bar."))
        area_ratio = _ratio(final_diameter, diameter or stated.get("diameter"), 0.05, 1) ** 2
        specimens[0]["reduction_of_area_percent"] = 100 * (1 - area_ratio)
    means = _means(specimens)
    for how_read in dict.fromkeys(table.how_read for table in tables.values()):
        sheet.facts += how_read_facts(how_read)
    sheet.facts += measured_facts(means)
    if "hollomon_n" in means:
        sheet.explain(say("Both laws are of true stress and true plastic strain, up to the highest load."))
    if (means["tensile_mpa"].deviation or 0) > _MOST_SCATTER * means["tensile_mpa"].mean:
        sheet.warnings.append(
            advised(
                say("The strengths differ by over 10%."),
                say("Check that these are of one material and size."),
            )
        )
    mean_by_key: dict[str, float | None] = dict.fromkeys(_KEYS)
    deviation_by_key: dict[str, float | None] = dict.fromkeys(_KEYS)
    for key, found in means.items():
        mean_by_key[key] = found.mean
        deviation_by_key[key] = found.deviation
    sheet.data |= {
        "specimens": [{"file": name} | each for name, each in zip(fits, specimens, strict=True)],
        "mean": mean_by_key,
        "deviation": deviation_by_key,
    }
    if len(fits) > 1:
        sheet.tables.append(Table(_columns(list(fits), specimens)))
    sheet.draw = partial(_figure, fits)
    store(sheet, campaign, material, "tensile", means)


def _section(sizes: Sizes) -> Section | None:
    """None if no size is given. Raises InputError unless they make just one section."""
    given = {name for name, value in sizes._asdict().items() if value}
    if not given:
        return None
    outline = next((outline for outline, names in _SIZES_OF.items() if names == given), None)
    for section in sizes.sections():
        if section.outline is outline:
            return section
    raise InputError(
        say(
            "Give a diameter, or a width and a thickness, or an area. "
            "For a tube, give its diameter and its wall."
        )
    )


def _fits(
    sheet: Worksheet, tables: Mapping[Path, "TensileTable"], metal: str | None
) -> dict[str, "TensileFit"]:
    """By each specimen's name. Their warnings go on the sheet."""
    from rotabend.analysis.inputs import TooLittleDataError
    from rotabend.analysis.tensile import fit_tensile
    from rotabend.tables.strains import Gauge

    fits: dict[str, TensileFit] = {}
    warnings: list[tuple[str, str]] = []
    for path, table in tables.items():
        file = path.name
        if sum(other.name == file for other in tables) > 1 and fits:
            file = str(path)
        crosshead = {Gauge.CROSSHEAD: True, Gauge.EXTENSOMETER: False, Gauge.UNKNOWN: None}[table.gauge]
        for number, (strain, stress_mpa) in enumerate(table.curves, 1):
            name = file
            if len(table.curves) > 1:
                name = f"{file} #{number}"
            try:
                fits[name] = fit_tensile(strain, stress_mpa, metal=metal, crosshead=crosshead)
            except TooLittleDataError as error:
                problem = figures("{name}: {problem}", name=name, problem=explain(error))
                raise TooLittleDataError(problem, table.how_read, *table.warnings) from None
            warnings += [(name, each) for each in fits[name].warnings]
        if len(table.curves) == 1:
            warnings += [(file, each) for each in _against_stated(fits[file], table.stated)]
        warnings += [(file, each) for each in table.warnings]
    for name, warning in warnings:
        if len(fits) > 1:
            warning = figures("{name}: {problem}", name=name, problem=warning)
        sheet.warnings.append(warning)
    return fits


def _against_stated(fit: "TensileFit", stated: Mapping[str, float]) -> Iterator[Message]:
    """A warning for each result of the machine's own that is not ours."""
    points = fit.yield_points
    yields = [fit.proof_mpa]
    if points:
        yields += [points.upper_mpa, points.lower_mpa]
    for key, symbol, spec, values, allowed in (
        ("tensile_mpa", "Rm", "{value:,.0f} MPa", [fit.tensile_mpa], 0.02),
        ("modulus_mpa", "E", "{value:,.0f} MPa", [fit.modulus_mpa], 0.1),
        ("yield_mpa", "Re", "{value:,.0f} MPa", yields, 0.05),
        ("elongation", "A", "{value:.0%}", [fit.elongation], 0.2),
    ):
        ours = [value for value in values if value]
        if ours and key in stated and all(abs(stated[key] / value - 1) > allowed for value in ours):
            yield say(
                "The file states {symbol} as {stated}, and its curve gives {ours}.",
                symbol=symbol,
                stated=figures(spec, value=stated[key]),
                ours=figures(spec, value=ours[0]),
            )


def _means(specimens: list[dict[str, float | None]]) -> dict[str, Measured]:
    """For each property that at least one specimen has."""
    means = {}
    for key in _KEYS:
        values = [specimen[key] for specimen in specimens]
        known = [value for value in values if value is not None]
        if known:
            means[key] = measured(known)
    return means


def _values(fit: "TensileFit") -> dict[str, float | None]:
    def times(factor: float, value: float | None) -> float | None:
        if value is None:
            return None
        return factor * value

    hollomon_k_mpa, hollomon_n = fit.hollomon or (None, None)
    ramberg_osgood_k_mpa, ramberg_osgood_n = fit.ramberg_osgood or (None, None)
    values = (
        times(1e-3, fit.modulus_mpa),
        fit.proof_mpa,
        fit.yield_points and fit.yield_points.upper_mpa,
        fit.yield_points and fit.yield_points.lower_mpa,
        fit.tensile_mpa,
        times(100, fit.uniform_elongation),
        times(100, fit.elongation),
        None,  # the reduction of area, which the curve does not give
        hollomon_k_mpa,
        hollomon_n,
        ramberg_osgood_k_mpa,
        ramberg_osgood_n,
    )
    return dict(zip(_KEYS, values, strict=True))


def _ratio(after: float, before: float | None, low: float, high: float) -> float:
    if before is None or not low <= after / before <= high:
        raise InputError(
            say(
                "A size after the break needs the size before it, and must be {low:g} to {high:g} times "
                "that.",
                low=low,
                high=high,
            )
        )
    return after / before


def _columns(names: list[str], specimens: list[dict[str, float | None]]) -> list[Column]:
    columns = [Column(say("Specimen"), list(names), numeric=False)]
    for key in _KEYS[:7]:
        if all(specimen[key] is None for specimen in specimens):
            continue
        _, symbol, unit, spec, _ = PROPERTIES[key]
        cells = []
        for specimen in specimens:
            value = specimen[key]
            if value is None:
                cells.append("–")
            else:
                cells.append(format_number(value, spec))
        columns.append(Column(f"{symbol} ({unit})", cells))
    return columns


def _figure(fits: Mapping[str, "TensileFit"], language: Language) -> "Figure":
    from rotabend.analysis.tensile import OFFSET
    from rotabend.results.figures import MUTED, Plot

    labels = say("Strain (%)"), say("Stress (MPa)")
    whole = Plot(language, *labels, place=(1, 2, 1))
    start = Plot(language, *labels, whole.figure, (1, 2, 2))
    reach = 1.0
    for name, fit in fits.items():
        (line,) = whole.axes.plot(100 * fit.strain, fit.stress_mpa, label=f" {series_name(name)}")
        start.axes.plot(100 * fit.strain, fit.stress_mpa, color=line.get_color())
        if fit.modulus_mpa and fit.proof_mpa:
            at = 100 * (OFFSET + fit.proof_mpa / fit.modulus_mpa)
            start.axes.plot([100 * OFFSET, at], [0, fit.proof_mpa], "--", color=MUTED, linewidth=1)
            start.axes.plot(at, fit.proof_mpa, "o", color=line.get_color())
            reach = max(reach, 1.8 * at)
    whole.axes.set_ylim(bottom=0)
    start.axes.set(xlim=(0, reach), ylim=whole.axes.get_ylim())
    start.axes.set_title(start.text(say("The start, with the proof stress")), fontsize=10)
    whole.add_legend()
    return whole.figure

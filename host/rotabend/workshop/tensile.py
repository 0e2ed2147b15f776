"""`tensile`: machine exports to a material's constants."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from rotabend.common.inputs import Choice, Files, Number, Reading
from rotabend.common.result import Column, Table
from rotabend.errors import InputError
from rotabend.language.language import Language
from rotabend.language.message import explain, figures, say, say_in
from rotabend.language.numbers import format_number
from rotabend.results.material import PROPERTIES, measured, measured_facts
from rotabend.results.text import how_read_facts, series_name
from rotabend.tables.options import AS_WRITTEN, TableOptions
from rotabend.workshop.storing import CampaignInput, MaterialInput, store
from rotabend.workshop.tool import Worksheet, tool

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from rotabend.analysis.tensile import TensileFit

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


@tool("tensile", say("Tensile test"), draws=True)
def tensile(
    sheet: Worksheet,
    files: Annotated[list[Path], Files(say("The machine's exports, one for each specimen"))],
    *,
    diameter: Annotated[float | None, Number(say("Diameter"), "mm", 0.1, 200)] = None,
    gauge: Annotated[float | None, Number(say("Gauge length"), "mm", 1, 1000)] = None,
    final_diameter: Annotated[float | None, Number(say("Diameter after the break"), "mm", 0.01, 200)] = None,
    final_gauge: Annotated[float | None, Number(say("Gauge length after the break"), "mm", 1, 3000)] = None,
    metal: Annotated[str | None, Choice(say("Metal, to check the modulus"), _METALS)] = None,
    campaign: CampaignInput = None,
    material: MaterialInput = None,
    reading: Annotated[TableOptions, Reading(say("How to read the file"))] = AS_WRITTEN,
) -> None:
    from rotabend.analysis.inputs import TooLittleDataError
    from rotabend.analysis.tensile import fit_tensile
    from rotabend.tables.tensile import Gauge, read_tensile_table

    files = list({path.resolve(): path for path in files}.values())
    if len(files) > 1 and (final_diameter or final_gauge):
        raise InputError(say("The sizes after the break are one specimen's: give one file with them."))
    fits, specimens, read = {}, [], []
    for path in files:
        table, name = read_tensile_table(path, diameter, gauge, reading), path.name
        name = str(path) if name in fits else name
        crosshead = {Gauge.CROSSHEAD: True, Gauge.EXTENSOMETER: False, Gauge.UNKNOWN: None}[table.gauge]
        try:
            fits[name] = fit = fit_tensile(table.strain, table.stress_mpa, metal=metal, crosshead=crosshead)
        except TooLittleDataError as error:
            raise TooLittleDataError(
                figures("{name}: {problem}", name=name, problem=explain(error)), table.how_read
            ) from None
        values = _values(fit)
        if final_gauge:
            values["elongation_percent"] = 100 * (_ratio(final_gauge, table.gauge_mm, 1, 3) - 1)
        if final_diameter:
            values["reduction_of_area_percent"] = 100 * (
                1 - _ratio(final_diameter, table.diameter_mm, 0.05, 1) ** 2
            )
        specimens.append(values)
        read.append(table.how_read)
        for warning in (*fit.warnings, *table.warnings):
            sheet.warnings.append(
                figures("{name}: {problem}", name=name, problem=warning) if files[1:] else warning
            )
    found = {key: [value for each in specimens if (value := each[key]) is not None] for key in _KEYS}
    means = {key: measured(values) for key, values in found.items() if values}
    for how_read in dict.fromkeys(read):
        sheet.facts += how_read_facts(how_read)
    sheet.facts += measured_facts(means)
    if "hollomon_n" in means:
        sheet.explain(say("Both laws are of true stress and true plastic strain, up to the highest load."))
    if (means["tensile_mpa"].deviation or 0) > _MOST_SCATTER * means["tensile_mpa"].mean:
        sheet.warnings.append(
            say("The strengths differ by over 10%: check that these are of one material and size.")
        )
    sheet.data |= {
        "specimens": [{"file": name} | each for name, each in zip(fits, specimens, strict=True)],
        "mean": {key: means[key].mean if key in means else None for key in _KEYS},
        "deviation": {key: means[key].deviation if key in means else None for key in _KEYS},
    }
    if len(fits) > 1:
        sheet.tables.append(Table(_columns(list(fits), specimens)))
    sheet.draw = partial(_figure, fits)
    store(sheet, campaign, material, "tensile", means)


def _values(fit: "TensileFit") -> dict[str, float | None]:
    def times(factor: float, value: float | None) -> float | None:
        return None if value is None else factor * value

    values = (
        *(times(1e-3, fit.modulus_mpa), fit.proof_mpa, fit.tensile_mpa),
        *(times(100, fit.uniform_elongation), times(100, fit.elongation), None),
        *(fit.hollomon or (None, None)),
        *(fit.ramberg_osgood or (None, None)),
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
    for key in _KEYS[:5]:
        _, symbol, unit, spec, _ = PROPERTIES[key]
        cells = ["–" if (value := each[key]) is None else format_number(value, spec) for each in specimens]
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

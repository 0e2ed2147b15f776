"""The workbook's sheets beside the tables: the S-N chart, the fit and the rig."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

from rotabend.campaign.points import SnPoints
from rotabend.campaign.run import Run
from rotabend.campaign.selection import select_points
from rotabend.export.rows import yes
from rotabend.export.workbook import Sheet
from rotabend.language.language import Face, Language
from rotabend.language.message import figures, joined, say, say_in

if TYPE_CHECKING:
    from rotabend.campaign.fits import SeriesFit

_Row = Sequence[str | float | None]
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#1a1a1a", "#cc79a7", "#e69f00", "#56b4e9", "#8a8a8a")
_CURVE_POINTS = 25
_CYCLES, _STRESS = say("Cycles, N"), say("Stress, S (MPa)")
_CHART_ROWS = 26  # above the numbers that it draws


def add_result_sheets(book: Any, runs: Sequence[Run], language: Language) -> None:
    language, points = Language(language.code, Face.DOCUMENT), select_points(runs)
    if points.points:
        from rotabend.campaign.fits import fit_series  # scipy is slow to import

        series = fit_series(points).series
        _add_chart(book, points, series, language)
        sheet = _new_sheet(book, say_in("sheet", "fit"), language)
        sheet.set_column(0, 0, 44)
        sheet.set_column(1, len(series), 28)
        _write(book, sheet, _fit_rows(series), language)
    rigs = list(_rig_rows(runs))
    if rigs[1:]:
        sheet = _new_sheet(book, say_in("sheet", "rig"), language)
        sheet.set_column(0, len(rigs[0]), 16)
        _write(book, sheet, rigs, language)


def _new_sheet(book: Any, name: str, language: Language) -> Any:
    return book.add_worksheet(language.text(name), Sheet)


def _write(book: Any, sheet: Any, rows: Iterable[_Row], language: Language, first: int = 0) -> None:
    plain = {"valign": "top", "align": "left"}
    head = book.add_format({**plain, "bold": True, "bottom": 1, "text_wrap": True})
    words, number = book.add_format({**plain, "text_wrap": True, "num_format": "@"}), book.add_format(plain)
    for line, row in enumerate(rows, first):
        for at, cell in enumerate(row):
            if isinstance(cell, str):
                sheet.write_string(line, at, language.text(cell), head if line == first else words)
            elif cell is not None and math.isfinite(cell):
                sheet.write_number(line, at, cell, number)


def _add_chart(book: Any, points: SnPoints, series: "Sequence[SeriesFit]", language: Language) -> None:
    sheet, chart = _new_sheet(book, "S-N", language), book.add_chart({"type": "scatter"})
    columns: list[_Row] = []
    for each, colour in zip(series, _COLOURS, strict=False):
        for name, pairs, look in _traces(each, colour):
            at, first, last = len(columns), _CHART_ROWS + 2, _CHART_ROWS + 1 + len(pairs)
            columns.append(
                [joined(": ", [each.name if series[1:] else "", name]), _CYCLES, *(n for n, _ in pairs)]
            )
            columns.append([None, _STRESS, *(stress for _, stress in pairs)])
            ranges = {
                "categories": [sheet.name, first, at, last, at],
                "values": [sheet.name, first, at + 1, last, at + 1],
            }
            chart.add_series({"name": [sheet.name, _CHART_ROWS, at], **ranges, **look})
    sheet.set_column(0, len(columns), 17)
    _write(book, sheet, zip_longest(*columns), language, _CHART_ROWS)
    title = say("SIMULATED DATA. {title}", title=say("S-N curve")) if points.simulated else say("S-N curve")
    chart.set_title({"name": language.text(title), "name_font": {"size": 13}})
    decades = math.floor(math.log10(min(points.cycles))), math.ceil(math.log10(1.5 * max(points.cycles)))
    grid = {"major_gridlines": {"visible": True, "line": {"color": "#dddddd"}}}
    limits = {"min": 10 ** decades[0], "max": 10 ** decades[1]}
    chart.set_x_axis(
        {"name": language.text(_CYCLES), "log_base": 10, "num_format": "#,##0", **limits, **grid}
    )
    lowest = float(f"{0.8 * min(points.stress_mpa):.1g}")
    chart.set_y_axis({"name": language.text(_STRESS), "min": min(lowest, min(points.stress_mpa)), **grid})
    chart.set_legend({"position": "bottom"})
    chart.set_size({"width": 820, "height": 500})
    sheet.insert_chart(0, 0, chart)


def _traces(
    series: "SeriesFit", colour: str
) -> Iterator[tuple[str, list[tuple[float, float]], dict[str, Any]]]:
    """Each with its name, its pairs of life and stress, and its look."""
    for name, runout, fill in ((say("Broke"), False, colour), (say("Not broken"), True, "#ffffff")):
        pairs = [(point.cycles, point.stress_mpa) for point in series.points.points if point.runout == runout]
        if pairs:
            marker = {"type": "circle", "size": 7, "border": {"color": colour}, "fill": {"color": fill}}
            yield name, pairs, {"marker": marker}
    fit = series.fit
    if not (fit and fit.has_negative_slope):
        return
    low, high = min(series.points.stress_mpa), max(series.points.stress_mpa)
    stresses = [low * (high / low) ** (step / (_CURVE_POINTS - 1)) for step in range(_CURVE_POINTS)]
    curves = [(say("50% survival"), fit.curve(stresses), "solid")]
    if fit.has_design_curve:
        curves.append((say("Design: 90% survival, 95% confidence"), fit.design_curve(stresses), "dash"))
    for name, lives, dash in curves:
        pairs = [
            (round(n), round(s, 2)) for n, s in zip(lives.tolist(), stresses, strict=True) if 1 <= n < 1e15
        ]
        if pairs:
            yield (
                name,
                pairs,
                {"marker": {"type": "none"}, "line": {"color": colour, "width": 1.5, "dash_type": dash}},
            )


def _fit_rows(series: "Sequence[SeriesFit]") -> Iterator[_Row]:
    """A column for each series."""
    columns = [dict(_fit_cells(each)) for each in series]
    for name in dict.fromkeys(name for column in sorted(columns, key=len, reverse=True) for name in column):
        yield name, *(column.get(name) for column in columns)


def _fit_cells(series: "SeriesFit") -> Iterator[tuple[str, str | float | None]]:
    from rotabend.analysis.sn import MODELS

    fit, points = series.fit, series.points
    yield say("Series"), series.name or say("(no series)")
    yield say("Simulated"), yes(points.simulated)
    yield say("Specimens"), len(points.points)
    yield say("Not broken"), sum(points.runout)
    yield say("Model"), MODELS[fit.model].title if fit else series.why_no_curve
    if fit and fit.basquin:
        yield figures("A  (log10 N = A − k·log10 S)"), fit.intercept
        yield figures("k"), -fit.slope
        yield say("k, low end of its 95% interval"), -fit.slope_interval[1]
        yield say("k, high end of its 95% interval"), -fit.slope_interval[0]
        yield say("Scatter in log10 N"), fit.sigma
        yield say("Basquin's σ′f (MPa), in σa = σ′f·(2N)^b"), fit.basquin[0]
        yield say("Basquin's b"), fit.basquin[1]
        yield say("Fatigue limit (MPa)"), fit.fatigue_limit_mpa
    yield say("Warnings"), joined("\n", [*(fit.warnings if fit else ()), *points.warnings])


def _rig_rows(runs: Sequence[Run]) -> Iterator[_Row]:
    """For each block, what its stress and its count rest on."""
    from rotabend.rig.fields import CHOICE_NAMES
    from rotabend.rig.settings import FIELDS, parse_rig

    keys = [("loading", key) for key in ("type", "arm_mm", "tare_kg")]
    keys += [("motor", "rated_rpm"), ("motor", "relay")]
    keys += [("sensors", key) for key in ("marks_per_turn", "break_switch", "driven_shaft")]
    titles = [FIELDS[section][key].title for section, key in keys]
    yield say("Specimen"), say("Block"), *titles, say("Arm measured"), say("Counter board"), say("Firmware")
    for run in runs:
        for block in (block for block in run.blocks if block.rig):
            rig = parse_rig(block.rig, run.specimen.id)
            values = [getattr(getattr(rig, section), key) for section, key in keys]
            shown = [yes(each) if isinstance(each, bool) else CHOICE_NAMES.get(each, each) for each in values]
            yield (
                run.specimen.id,
                block.number,
                *shown,
                yes(not rig.arm_is_assumed),
                block.board,
                block.firmware,
            )

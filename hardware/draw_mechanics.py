"""Draws the loading geometry and the specimens into drawings/. Run it with `make drawings`."""

from pathlib import Path

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from rotabend.rig.settings import Rig

Point = tuple[float, float]
NECKS_MM = (6, 7.5, 9.5)
GRIP_MM, LENGTH_MM, RADIUS_PER_NECK, CHAMFER_MM = 12.5, 110, 10, 0.5
BOARD_SPAN_MM = 400
STYLE = {"svg.fonttype": "none", "svg.hashsalt": "rotabend", "font.size": 10, "lines.linewidth": 0.6}


def sheet(title: str, x: Point, y: Point, width_in: float) -> tuple[Figure, Axes]:
    figure = Figure((width_in, width_in * (y[1] - y[0]) / (x[1] - x[0])), facecolor="white")
    axes = figure.add_axes((0, 0, 1, 1), xlim=x, ylim=y)
    axes.set_axis_off()
    figure.text(0.03, 0.975, title, size=14, va="top")
    return figure, axes


def arrow(axes: Axes, start: Point, end: Point, style: str = "<|-|>", width: float = 0.6) -> None:
    look = {"arrowstyle": style, "lw": width, "color": "k", "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", end, start, arrowprops=look)


def length(axes: Axes, left: float, right: float, from_y: float, y: float, words: str) -> None:
    for x in (left, right):
        axes.plot((x, x), (from_y, y + 0.06 * (y - from_y)), "k")
    arrow(axes, (left, y), (right, y))
    axes.annotate(words, ((left + right) / 2, y), (0, 3), textcoords="offset points", ha="center")


def note(axes: Axes, words: str, at: Point, text_at: Point) -> None:
    look = {"arrowstyle": "-|>", "lw": 0.6, "color": "k", "shrinkB": 0}
    axes.annotate(words, at, text_at, ha="center", va="center", arrowprops=look)


def block(axes: Axes, x: float, y: float, width: float, height: float, shade: str = "white") -> None:
    axes.add_patch(Rectangle((x - width / 2, y - height / 2), width, height, fc=shade, ec="k", lw=1.2))


def waist_mm(neck_mm: float) -> float:
    """The length over which the arc rises from the neck to the grips."""
    radius, depth = RADIUS_PER_NECK * neck_mm, (GRIP_MM - neck_mm) / 2
    return float(2 * np.sqrt(radius**2 - (radius - depth) ** 2))


def specimen(axes: Axes, y: float, neck_mm: float) -> None:
    radius, end, grip = RADIUS_PER_NECK * neck_mm, LENGTH_MM / 2, GRIP_MM / 2
    arc = np.linspace(-0.5, 0.5, 41) * waist_mm(neck_mm)
    x = np.r_[-end, CHAMFER_MM - end, arc, end - CHAMFER_MM, end]
    rise = radius - np.sqrt(radius**2 - arc**2)
    half = np.r_[grip - CHAMFER_MM, grip, neck_mm / 2 + rise, grip, grip - CHAMFER_MM]
    axes.fill(np.r_[x, x[::-1]], y + np.r_[half, -half[::-1]], fc="0.92", ec="k", lw=1.2)


def specimens() -> Figure:
    figure, axes = sheet("Specimens for 13 mm chucks", (-82, 92), (-124, 34), 9.5)
    axes.text(-76.8, 22, "In mm. Every dimension, tolerance and finish on this sheet is suggested.")
    end, grip = LENGTH_MM / 2, GRIP_MM / 2
    for y, neck in zip((0, -36, -72), NECKS_MM, strict=True):
        waist, radius = waist_mm(neck), RADIUS_PER_NECK * neck
        specimen(axes, y, neck)
        axes.plot((-end - 3, end + 3), (y, y), "k-.")
        for x in (-waist / 2, waist / 2, CHAMFER_MM - end, end - CHAMFER_MM):
            axes.plot((x, x), (y - grip, y + grip), "k")
        length(axes, -end, end, y - grip, y - 19, f"{LENGTH_MM} ±0.5")
        length(axes, -waist / 2, waist / 2, y - grip - 0.7, y - 13, f"({waist:.1f})")
        length(axes, -end, -waist / 2, y - grip - 0.7, y - 13, f"({end - waist / 2:.1f})")
        arrow(axes, (0, y - neck / 2), (0, y + neck / 2))
        axes.plot((0, 0, -19), (y + neck / 2, y + 8.5, y + 8.5), "k")
        axes.text(-1, y + 9.2, f"Ø{neck:g} ±0.02", ha="right", weight="bold")
        note(axes, f"R{radius:g}", (10, y + neck / 2 + radius - np.sqrt(radius**2 - 100)), (9, y + 10.5))
        for edge in (y - grip, y + grip):
            axes.plot((end + 0.7, end + 8), (edge, edge), "k")
        arrow(axes, (end + 7, y - grip), (end + 7, y + grip))
        axes.text(end + 9, y, f"Ø{GRIP_MM:g} +0/−0.05\nboth ends", va="center")
        corner = (CHAMFER_MM / 2 - end, y + grip - CHAMFER_MM / 2)
        note(axes, f"{CHAMFER_MM:g} × 45°\nboth ends", corner, (-end - 11, y + 11))
    notes = (
        "1. The waist is one arc, centred on the length. Figures in brackets follow from the others.",
        "2. Turn between centres, with light last cuts. Neck true to grips within 0.02 (total indicator).",
        "3. Polish the waist along the axis to Ra 0.2 µm, leaving no scratch around it. Label only the ends.",
        "4. Check the length against your chucks first. Grip at least 25 of each end, and none of the waist.",
        "5. Measure the finished neck in two directions, and give the mean as the diameter.",
    )
    axes.text(-76.8, -98, "\n".join(notes), va="top", linespacing=1.6)
    return figure


def loading() -> Figure:
    arm, load = Rig().loading.arm_mm, BOARD_SPAN_MM / 2
    support = load + arm
    figure, axes = sheet("Loading geometry: four-point bending", (-640, 480), (-450, 230), 12)
    block(axes, -555, 0, 120, 120, "0.92")
    axes.text(-555, 0, "Motor", ha="center", va="center")
    block(axes, -480, 0, 30, 16)
    block(axes, -445, 0, 50, 67, "0.6")
    block(axes, -445, 45, 14, 12, "k")
    note(axes, "Sensor: gap 2.5, suggested", (-445, 51), (-520, 105))
    note(axes, "Coupling Ø67", (-445, -34), (-480, -100))
    specimen(axes, 0, NECKS_MM[0])
    for side in (-1, 1):
        block(axes, side * 280, 0, 280, 25)
        block(axes, side * 120, 0, 40, 11)
        block(axes, side * 70, 0, 80, 42, "0.6")
        for x in (support, load):
            block(axes, side * x, 0, 34, 70, "0.85")
        x = side * support
        axes.fill((x, x - 20, x + 20), (-35, -70, -70), fc="white", ec="k", lw=1.2)
        axes.text(x, -78, "Support:\non the frame", ha="center", va="top")
        block(axes, side * load, -60, 10, 50)
        arrow(axes, (side * (load + 28), -40), (side * (load + 28), -90), "-|>", 1.5)
        axes.text(side * (load + 36), -68, "W/2", ha="left" if side > 0 else "right")
        length(axes, side * load, side * support, 0, 120, f"Arm a\n{arm:g}, assumed")
        axes.plot((x, x), (-120, -310), "k:")
        axes.plot((side * load, side * load), (-110, -310), "k:")
    axes.plot((-490, 435), (0, 0), "k-.")
    length(axes, -load, load, 0, 120, f"{BOARD_SPAN_MM}, assumed")
    block(axes, 0, -95, BOARD_SPAN_MM + 20, 20, "0.92")
    axes.text(0, -96, "Moving board, hung from the inner bearings", ha="center", va="center")
    block(axes, 0, -160, 19, 110)
    block(axes, 0, -217.5, 130, 5, "0.6")
    for y in (-205, -185):
        block(axes, 0, y, 110, 20, "0.85")
    note(axes, "Rod Ø19, at mid-span", (10, -140), (115, -140))
    note(axes, "Disc, 5 thick", (65, -218), (135, -200))
    note(axes, "Weights", (-55, -195), (-125, -180))
    note(axes, "Shaft Ø25", (285, 12), (285, 70))
    note(axes, "Step to Ø11, R1:\nthe weakest part", (139, 6), (115, 75))
    note(axes, "Specimen", (0, 3), (0, 60))
    note(axes, "Chuck", (-70, 21), (-100, 70))
    note(axes, "UC205\nin P205", (support + 17, 25), (435, 70))
    axes.fill((-support, -load, load, support), (-310, -260, -260, -310), fc="0.92", ec="k", lw=1.2)
    axes.text(0, -286, "Bending moment M = W·a/2", ha="center", va="center")
    notes = (
        "In mm. Parts with no dimension are not known, and are only sketched.",
        f"a is from centre to centre. {arm:g} follows from the builders' moment and load: measure yours.",
        f"{BOARD_SPAN_MM} is the span in the builders' check of the board. It does not enter the stress.",
        "W is the weights plus the tare. The stress at a neck of diameter d is 16·W·a / (π·d³).",
        "All four bearings must be free to tilt, and nothing but the inner two may hold the board up.",
    )
    axes.text(-606, -335, "\n".join(notes), va="top", linespacing=1.6)
    return figure


def main(folder: Path) -> None:
    with mpl.rc_context(STYLE):
        for draw in (loading, specimens):
            draw().savefig(folder / f"{draw.__name__}.svg", metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main(Path(__file__).parent / "drawings")

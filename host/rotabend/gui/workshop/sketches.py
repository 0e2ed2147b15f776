"""A sketch for each tool, on a sheet of 400 by 200 with its origin at the top left."""

import math
from collections.abc import Sequence

from rotabend.gui.workshop.sketch import Body, Point, Pointer, Size, Sketch, Stroke

_AXIS_Y = 100


def _box(left: float, top: float, right: float, bottom: float, *, shaded: bool = True) -> Body:
    return Body([(left, top), (right, top), (right, bottom), (left, bottom)], shaded)


def _arc(x: float, y: float, radius: float, first_deg: int, last_deg: int) -> list[Point]:
    """The angles run anticlockwise from the right."""
    angles = [math.radians(first_deg + (last_deg - first_deg) * step / 36) for step in range(37)]
    return [(x + radius * math.cos(angle), y - radius * math.sin(angle)) for angle in angles]


def _disc(x: float, y: float, radius: float, *, shaded: bool = True) -> Body:
    return Body(_arc(x, y, radius, 0, 360), shaded)


def _turned(upper_edge: Sequence[Point]) -> Body:
    """A round bar, from its edge above the axis."""
    return Body([*upper_edge, *((x, 2 * _AXIS_Y - y) for x, y in reversed(upper_edge))])


def _support(x: float, y: float) -> Body:
    return Body([(x, y), (x - 10, y + 18), (x + 10, y + 18)], shaded=False)


_AXIS = Stroke([(45, _AXIS_Y), (355, _AXIS_Y)])
_MAJOR = Size("D", (35, 60), (35, 140), 25)
_HOURGLASS = (
    _turned([(60, 60), *_arc(200, -70, 150, 240, 300), (340, 60)]),
    _AXIS,
    _MAJOR,
    Size("d", (200, 80), (200, 120)),
    Pointer("r", (225, 25), (240, 73)),
)
_PARALLEL = (
    _turned([(60, 60), *_arc(160, 40, 40, 210, 270), *_arc(240, 40, 40, 270, 330), (340, 60)]),
    _AXIS,
    _MAJOR,
    Size("d", (200, 80), (200, 120)),
    Pointer("r", (240, 28), (262, 72)),
    Size("l", (160, 175), (240, 175), -55),
)
_GRIP = Size("g", (60, 175), (125, 175), -35)
_OF_A_SPECIMEN = {"length": "l", "grip": "g"}
_HUB = (_box(140, 35, 260, 165, shaded=False), _box(70, 70, 330, 130), _AXIS)
_HUB_SIZES = (Size("d", (50, 70), (50, 130), 20), Size("D", (360, 35), (360, 165), -100))
_CYCLE = [(60 + step * 3, 75 - 45 * math.sin(step * math.pi / 24)) for step in range(97)]
_YIELDING = [(70 + 250 * (0.25 * s + 0.75 * s**7), 175 - 140 * s) for s in (step / 40 for step in range(41))]

# By the tool's name, or by that and its shape.
_SKETCHES = {
    "tensile": Sketch(
        [
            *_PARALLEL[:2],
            Size("d", (200, 80), (200, 120)),
            Size("L₀", (165, 175), (235, 175), -55),
            _box(165, 32, 235, 56),
            Size("b", (165, 22), (235, 22), 10),
            Size("a", (250, 32), (250, 56), -15),
        ],
        {"diameter": "d", "width": "b", "thickness": "a", "gauge": "L₀"},
    ),
    "hardness": Sketch(
        [
            Body([(200, 20), (265, 85), (200, 150), (135, 85)]),
            Stroke([(135, 85), (265, 85)]),
            Stroke([(200, 20), (200, 150)]),
            Size("d₁", (135, 185), (265, 185), -100),
            Size("d₂", (300, 20), (300, 150), -100),
        ],
        {"indents": "d₁, d₂"},
    ),
    "wear": Sketch(
        [
            _box(50, 125, 350, 150),
            Stroke([(110, 105), (110, 190)]),
            Body(_arc(270, 90, 40, -60, 240), shaded=False),
            Pointer("F", (270, 22), (270, 50)),
            Pointer("r", (340, 55), (306, 73)),
            Size("R", (110, 115), (270, 115)),
            Size("d, w", (250, 185), (290, 185), -60),
        ],
        {"ball": "r", "scar": "d", "track": "R", "width": "w", "load": "F"},
    ),
    "specimen hourglass": Sketch([*_HOURGLASS, _GRIP], _OF_A_SPECIMEN),
    "specimen parallel": Sketch([*_PARALLEL, _GRIP], _OF_A_SPECIMEN),
    "notch hourglass": Sketch(_HOURGLASS, {}),
    "notch groove": Sketch(
        [
            _turned([(60, 60), *_arc(200, 60, 18, 180, 360), (340, 60)]),
            _AXIS,
            _MAJOR,
            Size("d", (200, 78), (200, 122)),
            Pointer("r", (185, 28), (209, 74)),
        ],
        {},
    ),
    "notch shoulder": Sketch(
        [
            _turned([(60, 60), (200, 60), *_arc(214, 66, 14, 180, 270), (340, 80)]),
            _AXIS,
            _MAJOR,
            Size("d", (365, 80), (365, 120), -25),
            Pointer("r", (245, 40), (206, 75)),
        ],
        {},
    ),
    "strain-life": Sketch(
        [
            Stroke([(70, 15), (70, 175), (350, 175)]),
            Stroke(_YIELDING),
            Pointer("E", (140, 145), (98, 120)),
            Pointer("K′, n′", (265, 95), (235, 52)),
        ],
        {},
    ),
    "shaft": Sketch(
        [
            _box(50, 92, 360, 108),
            _support(70, 108),
            _support(300, 108),
            Pointer("F", (200, 30), (200, 92)),
            Size("x", (70, 65), (200, 65), 27),
            Size("L", (70, 170), (300, 170), -44),
            Size("d", (380, 88), (380, 112), -20),
        ],
        {"span": "L", "load": "F, x", "diameter": "d"},
    ),
    "allowable": Sketch(
        [
            Stroke([(60, 15), (60, 175), (360, 175)]),
            Stroke(_CYCLE),
            Stroke([(60, 75), (350, 75)]),
            Size("σ", (96, 30), (96, 175)),
            Size("σ / k", (225, 75), (225, 175)),
        ],
        {"stress": "σ"},
    ),
    "journal": Sketch(
        [
            _disc(130, 105, 78),
            _disc(130, 105, 62, shaded=False),
            _disc(130, 112, 50),
            Pointer("F", (130, 22), (130, 62)),
            Size("d", (80, 118), (180, 118)),
            Pointer("h", (215, 178), (134, 165)),
            _box(270, 35, 340, 175, shaded=False),
            _box(245, 62, 365, 162),
            Size("b", (270, 25), (340, 25), 10),
        ],
        {"diameter": "d", "width": "b", "load": "F", "film": "h"},
    ),
    "fit": Sketch(
        [
            _box(70, 30, 180, 170),
            _box(70, 68, 180, 132, shaded=False),
            _box(220, 70, 340, 130),
            _AXIS,
            Size("d", (45, 68), (45, 132), 25),
            Pointer("H7", (205, 40), (165, 68)),
            Pointer("p6", (310, 40), (290, 70)),
        ],
        {"size": "d"},
    ),
    "shrink": Sketch(
        [*_HUB, *_HUB_SIZES, Size("L", (140, 24), (260, 24), 11)],
        {"diameter": "d", "hub": "D", "length": "L"},
    ),
    "pin": Sketch(
        [*_HUB, *_HUB_SIZES, _box(187, 30, 213, 170, shaded=False), Size("p", (187, 22), (213, 22), 8)],
        {"diameter": "d", "hub": "D", "pin": "p"},
    ),
    "key": Sketch(
        [
            _disc(115, 120, 62),
            _box(95, 42, 135, 84, shaded=False),
            Size("b", (95, 28), (135, 28), 14),
            Size("h", (40, 42), (40, 84), 55),
            Size("t", (185, 58), (185, 84), -50),
            Size("d", (53, 135), (177, 135)),
            _box(235, 58, 385, 182),
            _box(260, 42, 360, 84, shaded=False),
            Size("L", (260, 28), (360, 28), 14),
        ],
        {"diameter": "d", "length": "L", "width": "b", "height": "h", "depth": "t"},
    ),
    "flange": Sketch(
        [
            _disc(200, 100, 88),
            Stroke(_arc(200, 100, 66, 0, 360)),
            *(_disc(x, y, 8, shaded=False) for x, y in _arc(200, 100, 66, 30, 390)[:-1:6]),
            Size("D", (134, 100), (266, 100)),
            Pointer("z", (325, 45), (266, 64)),
        ],
        {"circle": "D", "bolts": "z"},
    ),
}


def sketch_of(tool: str, shape: str = "") -> Sketch:
    """`shape` is the value of the tool's input of that name, if it has one."""
    return _SKETCHES[f"{tool} {shape}".strip()]

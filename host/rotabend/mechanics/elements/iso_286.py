"""The limits of a hole or a shaft by ISO 286, in µm from its size. A range includes its upper size."""

import re
from bisect import bisect_left

from rotabend.common.ranges import within
from rotabend.errors import InputError
from rotabend.language.message import say

# fmt: off
_SIZES = (3, 6, 10, 18, 30, 50, 80, 120, 180, 250, 315, 400, 500)
_GRADES = {
    4: (3, 4, 4, 5, 6, 7, 8, 10, 12, 14, 16, 18, 20),
    5: (4, 5, 6, 8, 9, 11, 13, 15, 18, 20, 23, 25, 27),
    6: (6, 8, 9, 11, 13, 16, 19, 22, 25, 29, 32, 36, 40),
    7: (10, 12, 15, 18, 21, 25, 30, 35, 40, 46, 52, 57, 63),
    8: (14, 18, 22, 27, 33, 39, 46, 54, 63, 72, 81, 89, 97),
    9: (25, 30, 36, 43, 52, 62, 74, 87, 100, 115, 130, 140, 155),
    10: (40, 48, 58, 70, 84, 100, 120, 140, 160, 185, 210, 230, 250),
    11: (60, 75, 90, 110, 130, 160, 190, 220, 250, 290, 320, 360, 400),
}
_FINE_SIZES = (3, 6, 10, 18, 24, 30, 40, 50, 65, 80, 100, 120, 140, 160, 180, 200, 225, 250, 280, 315, 355,
               400, 450, 500)
# How far a shaft's upper limit lies under the nominal size,
_UNDER = {
    "c": (60, 70, 80, 95, 110, 110, 120, 130, 140, 150, 170, 180, 200, 210, 230, 240, 260, 280, 300, 330,
          360, 400, 440, 480),
    "d": (20, 30, 40, 50, 65, 80, 100, 120, 145, 170, 190, 210, 230),
    "e": (14, 20, 25, 32, 40, 50, 60, 72, 85, 100, 110, 125, 135),
    "f": (6, 10, 13, 16, 20, 25, 30, 36, 43, 50, 56, 62, 68),
    "g": (2, 4, 5, 6, 7, 9, 10, 12, 14, 15, 17, 18, 20),
    "h": (0,) * 13,
}
# or its lower limit over it.
_OVER = {
    "j": (-2, -2, -2, -3, -4, -5, -7, -9, -11, -13, -16, -18, -20),
    "k": (0, 1, 1, 1, 2, 2, 2, 3, 3, 4, 4, 4, 5),
    "m": (2, 4, 6, 7, 8, 9, 11, 13, 15, 17, 20, 21, 23),
    "n": (4, 8, 10, 12, 15, 17, 20, 23, 27, 31, 34, 37, 40),
    "p": (6, 12, 15, 18, 22, 26, 32, 37, 43, 50, 56, 62, 68),
    "r": (10, 15, 19, 23, 28, 28, 34, 34, 41, 43, 51, 54, 63, 65, 68, 77, 80, 84, 94, 98, 108, 114, 126, 132),
    "s": (14, 19, 23, 28, 35, 35, 43, 43, 53, 59, 71, 79, 92, 100, 108, 122, 130, 140, 158, 170, 190, 208,
          232, 252),
    "u": (18, 23, 28, 33, 41, 48, 60, 70, 87, 102, 124, 144, 170, 190, 210, 236, 258, 284, 315, 350, 390, 435,
          490, 540),
}
# fmt: on
_CLASS = re.compile(r"(js|[c-hjkmnprsu]|JS|[C-HKMNPRSU])([5-9]|1[01])").fullmatch

Limits = tuple[float, float]  # the lower and the upper


def limits_um(size_mm: float, name: str) -> Limits:
    """Capitals are a hole's, as in H7, and small letters a shaft's."""
    within(say("The nominal size"), size_mm, 1, 500, "mm")
    found = _CLASS(name)
    letter = ""
    grade = 0
    if found:
        letter = found[1]
        grade = int(found[2])
    if not found or (letter == "j" and grade > 6) or (letter in ("K", "M", "N") and grade > 8):
        raise InputError(
            say(
                "The class {name!r} is not in the table, which has {letters}, in grades 5 to 11 "
                "(j to 6; K, M and N to 8; no J).",
                name=name[:20],
                letters="c, d, e, f, g, h, js, j, k, m, n, p, r, s, u",
            )
        )
    width = _at(_GRADES[grade], size_mm)
    kind = letter.lower()
    if kind == "js":
        return -width / 2, width / 2
    if kind in _UNDER:
        gap = _at(_UNDER[kind], size_mm)
        if letter.isupper():
            return gap, gap + width
        return -gap - width, -gap
    over = _at(_OVER[kind], size_mm)
    if letter.islower():
        if kind == "k" and grade > 7:
            over = 0
        return over, over + width
    # A fine hole is shifted, so that P7/h6 fits as H7/p6 does.
    coarsest_shifted = 7
    if kind in "kmn":
        coarsest_shifted = 8
    upper = -over
    if size_mm > 3 and grade <= coarsest_shifted:
        upper += width - _at(_GRADES[grade - 1], size_mm)
    if name == "M6" and 250 < size_mm <= 315:
        upper = -9  # the standard's one exception
    return upper - width, upper


def _at(row: tuple[int, ...], size_mm: float) -> int:
    if len(row) == len(_SIZES):
        return row[bisect_left(_SIZES, size_mm)]
    return row[bisect_left(_FINE_SIZES, size_mm)]

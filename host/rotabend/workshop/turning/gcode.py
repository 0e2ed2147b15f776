"""A lathe programme, for a Fanuc control or for LinuxCNC. They differ only in the first lines.

X is the diameter that the tool's nose touches on a cylinder, and Z is at the nose's centre, zero at the free
face. The nose's radius is allowed for in the path, so the control's own compensation is off.
"""

import math
import textwrap
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from rotabend.errors import InputError
from rotabend.language.language import Language
from rotabend.language.message import Message, figures, say
from rotabend.workshop.turning.profile import Profile

MARGIN_DEGREES = 2
_CLEAR_MM = 2  # of a rapid move from the metal
_DEPTH_MM = 0.25  # the most that a roughing pass takes, on the radius
_FINISH_MM = 0.1  # left on the radius for the finishing cut
_ROUGH_FEED = 0.1  # mm a turn
_FINISH_FEED = 0.05  # mm a turn
_SPEED_M_MIN = 72
_MOST_RPM = 1800

NOT_PROVEN = say("This programme has not run on a lathe. Run it in the air first, one block at a time.")


@dataclass(frozen=True)
class Dialect:
    """The first lines of a programme, for one kind of control."""

    name: Message
    number: tuple[str, ...]  # of the programme, where the control wants one
    # Millimetres, absolute diameters and feed per turn; the tool; and a cutting speed, with a limit in rpm.
    set_up: tuple[str, ...]


_CUTTING_SPEED = f"S{_SPEED_M_MIN} M3"
DIALECTS = {
    "fanuc-a": Dialect(
        say("Fanuc, G-code system A (Haas, and most lathes)"),
        ("O1000",),
        ("G21 G18 G40 G99", "G54", "T0101", f"G50 S{_MOST_RPM}", f"G96 {_CUTTING_SPEED}"),
    ),
    "fanuc-b": Dialect(
        say("Fanuc, G-code system B (Romi)"),
        ("O1000",),
        ("G21 G18 G40 G90 G95", "G54", "T0101", f"G92 S{_MOST_RPM}", f"G96 {_CUTTING_SPEED}"),
    ),
    "linuxcnc": Dialect(
        figures("LinuxCNC"),
        (),
        ("G21 G18 G40 G90 G7 G95", "G54", "T1 M6 G43", f"G96 D{_MOST_RPM} {_CUTTING_SPEED}"),
    ),
}


@dataclass(frozen=True)
class Cutter:
    """The turning tool. `nose_mm` is the radius of its nose."""

    nose_mm: float
    clearance_degrees: float  # between the axis and the nearer of its two edges


def _only_for(dialect: Dialect) -> Message:
    return say("Dialect: {name}. On another control the speed limit can be lost.", name=dialect.name)


def check_entry(profile: Profile, cutter: Cutter) -> None:
    """Raise `InputError` if the tool's nose is too large for the arc, or its clearance too small."""
    arc = profile.arc
    if cutter.nose_mm > arc.radius_mm - 0.05:
        raise InputError(
            say(
                "A nose of {nose:g} mm cannot enter a radius of {radius:g} mm: take a sharper tool.",
                nose=cutter.nose_mm,
                radius=arc.radius_mm,
            )
        )
    if math.degrees(arc.angle) + MARGIN_DEGREES > cutter.clearance_degrees:
        raise InputError(
            say(
                "The tool cannot enter this shape: the arc slopes by {slope:.1f}°, which needs a clearance "
                "of "
                "{needed:.1f}° on both sides. Take a more pointed tool, or a larger radius.",
                slope=math.degrees(arc.angle),
                needed=math.degrees(arc.angle) + MARGIN_DEGREES,
            )
        )


def programme(profile: Profile, cutter: Cutter, stock_mm: float, dialect: Dialect, language: Language) -> str:
    """The G-code that turns the specimen from a bar of diameter `stock_mm`. `check_entry` may refuse it."""
    check_entry(profile, cutter)
    clear_x = max(stock_mm, profile.arc.major_mm + 2 * profile.arc.depth_mm) + 2 * _CLEAR_MM
    start_z = cutter.nose_mm + _CLEAR_MM
    lines = ["%"]
    lines += dialect.number
    for note in _notes(profile, cutter, stock_mm, dialect):
        lines += _comment(language.text(note))
    lines += dialect.set_up
    lines += [f"G0 Z{start_z:.3f}", f"G0 X{clear_x:.3f}"]
    lines += _passes(profile, cutter, stock_mm, clear_x, start_z)
    lines += ["M5", "M30", "%"]
    return "\n".join(lines) + "\n"


def _passes(
    profile: Profile, cutter: Cutter, stock_mm: float, clear_x: float, start_z: float
) -> Iterator[str]:
    """Each ends by feeding straight out, so every rapid move is outside the bar."""
    major = profile.arc.major_mm
    to_end = f"G1 Z{-profile.length_mm:.3f}"
    feed_out = f"G1 X{clear_x:.3f} F{2 * _ROUGH_FEED}"
    to_start = f"G0 Z{start_z:.3f}"
    # Rough the whole length.
    for left in _allowances((stock_mm - major) / 2):
        yield f"G0 X{major + 2 * left:.3f}"
        yield f"{to_end} F{_ROUGH_FEED}"
        yield feed_out
        yield to_start
    # Rough the neck.
    for left in _allowances(profile.arc.depth_mm + _FINISH_MM):
        yield f"G0 Z{-profile.grip_mm:.3f}"
        yield f"G1 X{major + 2 * left:.3f} F{_ROUGH_FEED}"
        yield from _neck(profile, cutter, left)
        yield feed_out
    # Finish in one cut.
    yield to_start
    yield f"G0 X{major:.3f}"
    yield f"G1 Z{-profile.grip_mm:.3f} F{_FINISH_FEED}"
    yield from _neck(profile, cutter, 0)
    yield to_end
    yield feed_out
    yield to_start


def _allowances(depth_mm: float) -> list[float]:
    """What each roughing pass leaves on the radius, down to the finishing cut."""
    passes = math.ceil(round((depth_mm - _FINISH_MM) / _DEPTH_MM, 6))
    return [_FINISH_MM + (depth_mm - _FINISH_MM) * left / passes for left in reversed(range(passes))]


def _neck(profile: Profile, cutter: Cutter, left_mm: float) -> Iterator[str]:
    """The nose rolls over each sharp corner, and follows each arc at a radius less by its own."""
    arc = profile.arc
    nose = cutter.nose_mm
    first, second, third, fourth = profile.stations
    major = arc.major_mm + 2 * left_mm
    minor = arc.minor_mm + 2 * left_mm
    rolled_x = major - 2 * nose * (1 - math.cos(arc.angle))
    rolled_z = nose * math.sin(arc.angle)
    yield f"G3 X{rolled_x:.3f} Z{-first - rolled_z:.3f} R{nose:.3f}"
    yield f"G2 X{minor:.3f} Z{-second:.3f} R{arc.radius_mm - nose:.3f}"
    if profile.parallel_mm:
        yield f"G1 Z{-third:.3f}"
    yield f"G2 X{rolled_x:.3f} Z{-fourth + rolled_z:.3f} R{arc.radius_mm - nose:.3f}"
    yield f"G3 X{major:.3f} Z{-fourth:.3f} R{nose:.3f}"


def _notes(profile: Profile, cutter: Cutter, stock_mm: float, dialect: Dialect) -> list[Message]:
    return [
        say("Warning: {warning}", warning=NOT_PROVEN),
        _only_for(dialect),
        say(
            "Bar of {stock:g} mm, faced, standing {out:.0f} mm out of the chuck. Support the free end, and "
            "check that the tool clears the centre and the jaws. Part off at {length:.2f} mm.",
            stock=stock_mm,
            out=math.ceil(profile.length_mm + 15),
            length=profile.length_mm,
        ),
        say(
            "Tool 1: nose radius {nose:g} mm, clearance {clearance:g} degrees on both sides. X is a "
            "diameter, at "
            "the tip of the nose. Z is at the centre of the nose, and zero at the free face.",
            nose=cutter.nose_mm,
            clearance=cutter.clearance_degrees,
        ),
    ]


def _comment(text: str) -> list[str]:
    """A control takes capital ASCII letters, and no bracket inside a comment."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().upper()
    plain = plain.translate(str.maketrans("():;%", "  -, "))
    return [f"({line})" for line in textwrap.wrap(plain, 70)]

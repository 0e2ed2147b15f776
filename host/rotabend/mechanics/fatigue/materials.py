"""Handbook strengths of a few common metals. A bar's own certificate is better."""

from dataclasses import dataclass

from rotabend.language.message import Message, say


@dataclass(frozen=True)
class Material:
    """A metal in one condition, with its strengths and the handbook that gives them."""

    title: Message
    tensile_mpa: float
    yield_mpa: float
    source: str  # a message, unless it is only a name
    # Aluminium has no fatigue limit, only a rotating-beam strength at ALUMINIUM_CYCLES. None for a steel.
    fatigue_strength_mpa: float | None = None


ALUMINIUM_CYCLES = 5e8
_SHIGLEY = say("Shigley, table A-20")

MATERIALS = {
    "1020-hr": Material(say("SAE 1020, hot-rolled"), 380, 210, _SHIGLEY),
    "1020-cd": Material(say("SAE 1020, cold-drawn"), 470, 390, _SHIGLEY),
    "1045-hr": Material(say("SAE 1045, hot-rolled"), 570, 310, _SHIGLEY),
    "1045-cd": Material(say("SAE 1045, cold-drawn"), 630, 530, _SHIGLEY),
    "4140-qt": Material(say("SAE 4140, quenched, tempered at 540 °C"), 951, 834, "eFunda"),
    "4340-qt": Material(
        say("SAE 4340, quenched, tempered at 650 °C"), 931, 834, say("ASM MatWeb, 50 mm bar")
    ),
    "6061-t6": Material(
        say("Aluminium 6061-T6"), 310, 276, say("Aluminum Association, typical values"), 96.5
    ),
}

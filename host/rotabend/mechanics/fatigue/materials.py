"""Handbook strengths of a few common metals. A bar's own certificate is better."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Material:
    title: str
    tensile_mpa: float
    yield_mpa: float
    source: str
    # Aluminium has no fatigue limit, only a rotating-beam strength at ALUMINIUM_CYCLES. None for a steel.
    fatigue_strength_mpa: float | None = None


ALUMINIUM_CYCLES = 5e8

MATERIALS = {
    "1020-hr": Material("SAE 1020, hot-rolled", 380, 210, "Shigley, table A-20"),
    "1020-cd": Material("SAE 1020, cold-drawn", 470, 390, "Shigley, table A-20"),
    "1045-hr": Material("SAE 1045, hot-rolled", 570, 310, "Shigley, table A-20"),
    "1045-cd": Material("SAE 1045, cold-drawn", 630, 530, "Shigley, table A-20"),
    "4140-qt": Material("SAE 4140, quenched, tempered at 540 °C", 951, 834, "eFunda"),
    "4340-qt": Material("SAE 4340, quenched, tempered at 650 °C", 931, 834, "ASM MatWeb, 50 mm bar"),
    "6061-t6": Material("Aluminium 6061-T6", 310, 276, "Aluminum Association, typical values", 96.5),
}

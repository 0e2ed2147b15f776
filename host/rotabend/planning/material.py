"""What a material's stored tests say to a plan."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from rotabend.campaign.materials import Material
from rotabend.campaign.run import Run
from rotabend.errors import InputError
from rotabend.language.message import Message, say
from rotabend.mechanics.fatigue.basis import Basis
from rotabend.mechanics.fatigue.prediction import Prediction, predict
from rotabend.mechanics.fatigue.strain_life import Curve
from rotabend.mechanics.working import Working
from rotabend.planning.curve import Curve as SnCurve
from rotabend.planning.curve import measured_curve

_LEAST_STEEL_GPA = 160


def stored_prediction(
    material: Material | None, diameter_mm: float | None, working: Working | None = None
) -> Prediction | None:
    """An S-N curve predicted from the material's tensile strength, or else from its hardness.

    The rules are for steel. None for another metal, for values outside their range, or with no diameter.
    """
    if material is None or diameter_mm is None:
        return None
    modulus_gpa = material.mean("modulus_gpa")
    if modulus_gpa and modulus_gpa < _LEAST_STEEL_GPA:
        return None
    tensile_mpa = material.mean("tensile_mpa")
    with suppress(InputError):  # it is outside the rules' range
        if tensile_mpa:
            basis = Basis(tensile_mpa=round(tensile_mpa, 1), yield_mpa=material.mean("proof_mpa"))
        else:
            basis = Basis(hardness_hv=round(material.mean("hv") or 0, 1))
        return predict(basis, diameter_mm, working)
    return None


def measured_or_stored(runs: Sequence[Run], series: str | None, stored: Prediction | None) -> SnCurve:
    """The series' own curve once it has one, and until then `stored`. With neither, raises InputError."""
    try:
        return measured_curve(runs, series)
    except InputError:
        if stored is None:
            raise
        return stored


def stored_curve(material: Material | None) -> Curve | None:
    """The Ramberg-Osgood curve from the material's tensile tests. None if a constant is missing."""
    if material is None:
        return None
    modulus_gpa = material.mean("modulus_gpa")
    strength_mpa = material.mean("ramberg_osgood_k_mpa")
    exponent = material.mean("ramberg_osgood_n")
    if modulus_gpa and strength_mpa and exponent:
        return Curve(1000 * modulus_gpa, strength_mpa, exponent)
    return None


def yield_warnings(material: Material | None, stress_mpa: float) -> Iterator[Message]:
    """One warning if the stress is above the material's stored proof stress, and otherwise none."""
    if material is None:
        return
    proof_mpa = material.mean("proof_mpa")
    if proof_mpa and stress_mpa > proof_mpa:
        yield say(
            "{stress:.0f} MPa is above the proof stress of {material}, {proof:.0f} MPa: the surface will "
            "yield, "
            "and its true stress is lower than the one recorded.",
            stress=stress_mpa,
            material=material.name,
            proof=proof_mpa,
        )

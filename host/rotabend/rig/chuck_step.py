"""The fatigue notch factors of the step where the shaft is turned down for a chuck."""

from rotabend.mechanics.fatigue.notch import fatigue_factor, sensitivity, stress_concentration
from rotabend.mechanics.notch.shape import DIAMETER_RATIOS, RADIUS_RATIOS
from rotabend.mechanics.working import Working
from rotabend.rig.parts import Shaft

# Kt in bending and torsion, as `rotabend notch` gives them, so that a run on the reference rig solves no
# mesh.
KNOWN_KT = {(25, 11, 1): (1.886, 1.424), (25, 11, 3): (1.371, 1.177)}
_TENSILE_OVER_YIELD = 469 / 393  # of cold-drawn SAE 1020
_LEAST_SENSITIVITY = 0.69  # the builders' reading of Peterson's chart, a little over the formula's
_DEFAULT = Shaft.model_construct()


def gives_own_kf(shaft: Shaft) -> bool:
    return shaft.step_kf != _DEFAULT.step_kf


def step_factors(shaft: Shaft, work: Working) -> tuple[float, float]:
    """Kf and Kfs. One that is not at its default was given, and is kept."""
    if gives_own_kf(shaft):
        return shaft.step_kf, shaft.step_kfs
    kf, kfs = worked_out(shaft, work)
    return kf, kfs if shaft.step_kfs == _DEFAULT.step_kfs else shaft.step_kfs


def worked_out(shaft: Shaft, work: Working) -> tuple[float, float]:
    minor, radius = shaft.step_diameter_mm, shaft.step_radius_mm
    if shaft.diameter_mm < 1.01 * minor:
        return 1.0, 1.0
    step = (
        min(shaft.diameter_mm, 0.999 * DIAMETER_RATIOS[1] * minor),
        minor,
        max(radius, 2 * RADIUS_RATIOS[0] * minor),
    )
    known = next((kt for size, kt in KNOWN_KT.items() if size == step), None)
    kt, kts = known or (
        stress_concentration("shoulder", *step, load, work) for load in ("bending", "torsion")
    )
    tensile_mpa = min(max(_TENSILE_OVER_YIELD * shaft.yield_strength_mpa, 345), 1520)
    q = max(sensitivity(tensile_mpa, radius), _LEAST_SENSITIVITY)
    return fatigue_factor(max(kt, 1), q, work), fatigue_factor(
        max(kts, 1), sensitivity(tensile_mpa, radius, "torsion")
    )

"""An S-N curve before any specimen is broken. Stresses are nominal amplitudes (shear, in torsion)."""

import math
from dataclasses import replace

from rotabend.errors import InputError
from rotabend.language.message import Message, say
from rotabend.mechanics.fatigue import hardness, mean_stress, notch, smooth_curve
from rotabend.mechanics.fatigue.basis import Basis
from rotabend.mechanics.fatigue.materials import MATERIALS
from rotabend.mechanics.fatigue.predicted_curve import Prediction
from rotabend.mechanics.fatigue.smooth_curve import Line
from rotabend.mechanics.working import Working

__all__ = ["Basis", "Prediction", "predict"]

# Strengths in shear over those in tension: Shigley's for a steel's ultimate, von Mises's for yield.
_SHEAR_TENSILE = 0.67
_SHEAR_YIELD = 0.577


def predict(basis: Basis, diameter_mm: float, working: Working | None = None) -> Prediction:
    """`diameter_mm` is the smallest: the neck, or the root of a notch."""
    working = working or Working()
    warnings = _basis_warnings(basis)
    tensile_mpa, yield_mpa = _strengths(basis, working)
    factors: dict[str, float] = {}
    if basis.points or tensile_mpa is None:
        line = smooth_curve.through(basis.points, has_limit=not basis.no_limit)
    else:
        line, factors = smooth_curve.estimate(basis, tensile_mpa, diameter_mm, working)

    notched: dict[str, float] = {}
    if basis.notched:
        notched = _notch(basis, tensile_mpa, diameter_mm, working, warnings)
    kf = notched.get("kf", 1.0)
    if basis.load == "torsion":
        tensile_mpa, yield_mpa = _in_shear(tensile_mpa, yield_mpa, working)

    km = 1.0
    amplitudes: dict[str, float] = {}
    if basis.mean_mpa is not None:
        mean_mpa = basis.mean_mpa
        if basis.load == "torsion":
            # Neither direction of twist closes a crack, so a negative mean harms as much as a positive one.
            mean_mpa = abs(mean_mpa)
        if notched:
            mean_mpa = working.step("Sm", "{Kf}·{mean}", kf * mean_mpa, "MPa", Kf=kf, mean=mean_mpa)
        criterion = basis.criterion
        if criterion is None:
            criterion = mean_stress.DEFAULT
        km = mean_stress.factor(criterion, mean_mpa, tensile_mpa, yield_mpa, working)
        local = mean_stress.amplitudes_mpa(line.last_mpa, mean_mpa, tensile_mpa, yield_mpa, working)
        amplitudes = {name: mpa / kf for name, mpa in local.items()}
        if amplitudes.get("langer", math.inf) < amplitudes[criterion]:
            warnings.append(
                say(
                    "By Langer's line, yielding comes first, at an amplitude of {amplitude:.0f} MPa.",
                    amplitude=amplitudes["langer"],
                )
            )
    elif basis.hardness_hv is not None and basis.stress_ratio is not None:
        km = hardness.ratio_factor(basis.hardness_hv, basis.stress_ratio, working)

    line = _scaled(line, km, kf, working)
    return Prediction(
        basis, line, tensile_mpa, yield_mpa, _describe(basis), tuple(warnings), factors, notched, amplitudes
    )


def _basis_warnings(basis: Basis) -> list[Message]:
    found = []
    if basis.aluminium:
        found.append(say("Aluminium has no fatigue limit: every load breaks it in the end."))
    if (basis.reliability_percent or 50) > 50:
        found.append(
            say(
                "The predicted curve is the one that {percent:g}% survive: most specimens will last longer.",
                percent=basis.reliability_percent,
            )
        )
    if basis.load not in (None, "bending") or basis.mean_mpa or basis.stress_ratio not in (None, -1):
        found.append(say("The predicted curve is not for fully reversed bending, which this rig applies."))
    return found


def _strengths(basis: Basis, working: Working) -> tuple[float | None, float | None]:
    if basis.material is not None:
        material = MATERIALS[basis.material]
        return material.tensile_mpa, material.yield_mpa
    tensile_mpa = basis.tensile_mpa
    if basis.hardness_hv is not None:
        tensile_mpa = hardness.tensile_mpa(basis.hardness_hv, working)
    given_mpa = [basis.yield_mpa or 0]
    given_mpa += [stress for stress, _ in basis.points]
    highest_mpa = max(given_mpa)
    if tensile_mpa is not None and highest_mpa > tensile_mpa:
        raise InputError(
            say(
                "{stress:g} MPa is above the tensile strength of {tensile:g} MPa, "
                "which no yield strength or point can be: check both.",
                stress=highest_mpa,
                tensile=tensile_mpa,
            )
        )
    return tensile_mpa, basis.yield_mpa


def _in_shear(
    tensile_mpa: float | None, yield_mpa: float | None, working: Working
) -> tuple[float | None, float | None]:
    """The ultimate and yield strengths in shear, from those in tension."""
    if tensile_mpa is not None:
        name = say("Rm (shear)")
        formula = f"{_SHEAR_TENSILE}·{{Rm}}"
        tensile_mpa = working.step(name, formula, _SHEAR_TENSILE * tensile_mpa, "MPa", Rm=tensile_mpa)
    if yield_mpa is not None:
        name = say("Sy (shear)")
        formula = f"{_SHEAR_YIELD}·{{Sy}}"
        yield_mpa = working.step(name, formula, _SHEAR_YIELD * yield_mpa, "MPa", Sy=yield_mpa)
    return tensile_mpa, yield_mpa


def _notch(
    basis: Basis, tensile_mpa: float | None, diameter_mm: float, working: Working, warnings: list[Message]
) -> dict[str, float]:
    load = basis.load or "bending"
    radius_mm = basis.notch_radius_mm
    kt = basis.kt
    q = basis.notch_sensitivity
    if kt is None:
        assert basis.notch is not None and basis.outer_diameter_mm is not None and radius_mm is not None
        kt = notch.stress_concentration(
            basis.notch, basis.outer_diameter_mm, diameter_mm, radius_mm, load, working
        )
    if q is None and radius_mm is not None and tensile_mpa is not None and not basis.aluminium:
        q = notch.sensitivity(tensile_mpa, radius_mm, load, working)
    if q is None:
        q = 1.0
        warnings.append(say("The notch sensitivity is not known and is taken as 1, which shortens the life."))
    return {"kt": kt, "q": q, "kf": notch.fatigue_factor(kt, q, working)}


def _scaled(line: Line, km: float, kf: float, working: Working) -> Line:
    """The smooth, fully reversed line under a mean stress and a notch, with its constants written out."""
    if (km, kf) != (1, 1):
        first, last = (
            working.step(f"S{i}", "{S}·{km}/{Kf}", mpa * km / kf, "MPa", S=mpa, km=km, Kf=kf)
            for i, mpa in enumerate((line.first_mpa, line.last_mpa), 1)
        )
        line = replace(line, first_mpa=first, last_mpa=last)
    ends = {"S1": line.first_mpa, "N1": line.first_cycles, "S2": line.last_mpa, "N2": line.last_cycles}
    working.step("b", "log({S2}/{S1})/log({N2}/{N1})", line.b, "", **ends)
    working.step("a", "{S1}/{N1}^{b}", line.a_mpa, "MPa", b=line.b, **ends)
    return line


def _describe(basis: Basis) -> Message:
    if basis.material is not None:
        return say("Predicted for {material}", material=MATERIALS[basis.material].title)
    if basis.points:
        return say("Predicted from two given points")
    if basis.defect_um is not None:
        return say(
            "Predicted from {hardness:g} HV and a defect of {defect:g} µm",
            hardness=basis.hardness_hv,
            defect=basis.defect_um,
        )
    if basis.hardness_hv is not None:
        return say("Predicted from a hardness of {hardness:g} HV", hardness=basis.hardness_hv)
    return say("Predicted from a tensile strength of {tensile:g} MPa", tensile=basis.tensile_mpa)

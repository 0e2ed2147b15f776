"""A tensile test's constants, from engineering stress against strain. What the curve cannot give is None."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from rotabend.analysis.inputs import Floats, TooLittleDataError
from rotabend.analysis.tensile_record import YieldPoints, stiffness_mpa, yield_points
from rotabend.language.message import Message, advised, say

OFFSET = 0.002
# Of Rm. The later ones are for a soft metal, whose curve bends under 40%.
_ELASTIC_SHARES = ((0.1, 0.4), (0.05, 0.2), (0.02, 0.12))
_LEAST_POINTS = 5
# Of the elastic part's rise, as a parabola's RMS distance from the line.
_STRAIGHT, _MOST_BEND = (0.01, 0.002, 0.03), 0.03
_MOST_KINK = 0.15  # between the slopes of its halves. Good tests show up to 10%
_MOST_SOFTER = 0.1
_MOST_ERROR = 0.03  # of the slope
_HOLLOMON_FROM = 0.02
_MOST_MISFIT = 0.05
# Young's modulus in GPa, with a margin for the error of a test.
MODULI = {"magnesium": (38, 50), "aluminium": (62, 80), "copper": (90, 135), "titanium": (95, 125),
          "cast-iron": (75, 180), "steel": (180, 225)}  # fmt: skip
_STRONGEST = 0.016  # of the modulus: no such metal has a higher tensile strength


class _Line(NamedTuple):
    slope: float
    intercept: float  # its stress at no strain
    slopes: tuple[float, float] | None  # the least and the most of its parts, if they really differ


class PowerLaw(NamedTuple):
    """True stress = k · (true plastic strain)^n."""

    k_mpa: float
    n: float


@dataclass(eq=False)
class TensileFit:
    strain: Floats  # shifted so that the elastic line passes through zero
    stress_mpa: Floats
    tensile_mpa: float
    yield_points: YieldPoints | None = None
    modulus_mpa: float | None = None
    proof_mpa: float | None = None
    uniform_elongation: float | None = None
    elongation: float | None = None  # plastic, at the break
    hollomon: PowerLaw | None = None
    ramberg_osgood: PowerLaw | None = None
    warnings: list[Message] = field(default_factory=list)


def fit_tensile(
    strain: Floats, stress_mpa: Floats, *, metal: str | None = None, crosshead: bool | None = None
) -> TensileFit:
    """`crosshead` is None where it is not known what measured the strain."""
    if len(stress_mpa) and -stress_mpa.min() > max(10, 2 * stress_mpa.max()):
        raise TooLittleDataError(
            say("The loads are negative, as in compression. If this is a tensile test, change their signs.")
        )
    if len(stress_mpa) < 2 * _LEAST_POINTS or not 10 <= stress_mpa.max() <= 5000:
        raise TooLittleDataError(
            say("This is no metal's tensile test: it needs ten readings, and a peak of 10 to 5000 MPa.")
        )
    yielding = yield_points(strain, stress_mpa)
    hardens_from = yielding.hardens_from if yielding else 0  # an upper yield point is no tensile strength
    peak = hardens_from + int(stress_mpa[hardens_from:].argmax())
    fit = TensileFit(strain, stress_mpa, float(stress_mpa[peak]), yielding)
    passed_peak = stress_mpa[peak:].min() < 0.99 * fit.tensile_mpa
    if not passed_peak:
        fit.warnings.append(
            say(
                "The record ends at its highest load: unless the specimen broke there, its strength is "
                "higher."
            )
        )
    line = _elastic_line(strain[:peak], stress_mpa[:peak], fit.tensile_mpa)
    if why := _why_no_modulus(line, fit.tensile_mpa, metal, crosshead):
        fit.warnings.append(why)
        return fit
    assert line
    fit.modulus_mpa, fit.strain = line[0], strain + line[1] / line[0]
    fit.warnings += _modulus_doubts(line[0] / 1000, metal, crosshead)
    if slopes := line.slopes or _unconfirmed(line.slope, strain, stress_mpa):
        problem = say(
            "The elastic line is not straight: its slope runs from {low:.0f} to {high:.0f} GPa, so the "
            "modulus is uncertain.",
            low=slopes[0] / 1000,
            high=slopes[1] / 1000,
        )
        fit.warnings.append(advised(problem, say("Check that the extensometer did not slip.")))
    _add_plastic_part(fit, line[0], peak, passed_peak=bool(passed_peak))
    return fit


def _elastic_line(strain: Floats, stress: Floats, tensile_mpa: float) -> _Line | None:
    line = None
    for (low, high), straight in zip(_ELASTIC_SHARES, _STRAIGHT, strict=True):
        end = int(np.argmax(np.append(stress, np.inf) > high * tensile_mpa))
        used = (stress[:end] >= low * tensile_mpa) & ~np.isnan(strain[:end])
        e, s = strain[:end][used], stress[:end][used]
        if len(np.unique(s)) < _LEAST_POINTS or np.ptp(e) == 0:
            continue
        (compliance, start), variances = np.polyfit(s, e, 1, cov=True)  # the noise is in the strain
        bend = (np.polyval(np.polyfit(s, e, 2), s) - start - compliance * s).std() / np.ptp(e)
        if variances[0, 0] ** 0.5 < _MOST_ERROR * compliance and bend < _MOST_BEND:
            line = _Line(float(1 / compliance), float(-start / compliance), _uneven_slopes(e, s))
            if bend < straight:
                break
    return line


def _uneven_slopes(strain: Floats, stress: Floats) -> tuple[float, float] | None:
    """Of the lower and the upper half, where they differ by more than their noise can."""
    middle = np.median(stress)
    halves = [stress <= middle, stress >= middle]
    if min(len(np.unique(stress[half])) for half in halves) < 4:
        return None
    fits = [np.polyfit(stress[half], strain[half], 1, cov=True) for half in halves]
    least, most = sorted(float(line[0]) for line, _ in fits)
    error = sum(variances[0, 0] for _, variances in fits) ** 0.5
    return (1 / most, 1 / least) if least > 0 and most - least > max(_MOST_KINK * least, 3 * error) else None


def _unconfirmed(slope: float, strain: Floats, stress: Floats) -> tuple[float, float] | None:
    """The least and the most slope, if a line taken lower down than usual agrees with no other."""
    usual, *lower = slopes = [stiffness_mpa(strain, stress, shares) for shares in _ELASTIC_SHARES]
    if not 0 < usual < slope / (1 + _MOST_SOFTER) or all(
        abs(each / slope - 1) < _MOST_SOFTER / 2 for each in lower
    ):
        return None
    return usual, max(slopes)


def _why_no_modulus(
    line: _Line | None, tensile_mpa: float, metal: str | None, crosshead: bool | None
) -> Message | None:
    if crosshead:
        return advised(
            say(
                "The strain is the crosshead's travel, which includes the machine's own stretch. Only"
                " the tensile strength is given."
            ),
            say("For the rest, use an extensometer."),
        )
    if line is None:
        return say(
            "The curve has no straight start of five readings or more, so only the tensile strength is given."
        )
    least, most = (0.75 * MODULI[metal][0], 1.5 * MODULI[metal][1]) if metal else (35, 450)
    if line[0] / 1000 > most:
        return advised(
            say(
                "The slope is {modulus:.0f} GPa, far too steep, so only the tensile strength is given.",
                modulus=line[0] / 1000,
            ),
            say("Check the units, the diameter and the gauge length."),
        )
    if line[0] / 1000 < least or tensile_mpa > _STRONGEST * line[0]:
        return say(
            "The slope is {modulus:.1f} GPa, far too low: the strain is most likely the crosshead's travel, "
            "or in another unit. Only the tensile strength is given.",
            modulus=line[0] / 1000,
        )
    return None


def impossible_modulus(gpa: float) -> list[Message]:
    """A warning if no metal at all has this modulus."""
    return _modulus_doubts(gpa, metal=None, crosshead=False)


def _no_such_metal(gpa: float) -> Message:
    return advised(
        say(
            "No such metal has a modulus of {modulus:.0f} GPa (steel has about 205). The proof stress "
            "depends on it too.",
            modulus=gpa,
        ),
        say("Check the gauge length, the diameter and the extensometer."),
    )


def _modulus_doubts(gpa: float, metal: str | None, crosshead: bool | None) -> list[Message]:
    if not any(low <= gpa <= high for low, high in ([MODULI[metal]] if metal else MODULI.values())):
        return [_no_such_metal(gpa)]
    if crosshead is None and metal is None and gpa < MODULI["steel"][0]:
        return [
            advised(
                say(
                    "A modulus of {modulus:.0f} GPa is no steel's. If this is steel, the strain is "
                    "the crosshead's travel and only the tensile strength holds.",
                    modulus=gpa,
                ),
                say("Name the metal to be sure."),
            )
        ]
    return []


def _add_plastic_part(fit: TensileFit, modulus: float, peak: int, *, passed_peak: bool) -> None:
    strain, stress = fit.strain, fit.stress_mpa
    end = _last_reading(strain, stress, peak)
    plastic = (strain - stress / modulus)[: end + 1]
    over = np.flatnonzero((plastic > OFFSET) & (stress[: end + 1] > _ELASTIC_SHARES[1][1] * fit.tensile_mpa))
    if not len(over) or np.isnan(plastic[over[0] - 1]):
        fit.warnings.append(
            say("The record of strain ends before 0.2% is plastic, so it gives no proof stress.")
        )
        return
    around = slice(over[0] - 1, over[0] + 1)
    fit.proof_mpa = float(np.interp(OFFSET, plastic[around], stress[around]))
    if end < peak:
        fit.warnings.append(
            say("The extensometer came off before the highest load, so no elongation is given.")
        )
    elif passed_peak:
        fit.uniform_elongation = float(plastic[peak])
        broke = end + 1 == len(stress) or stress[end + 1] < stress[end] - 0.1 * fit.tensile_mpa
        fit.elongation = float(plastic[end]) if broke else None
    hardening = slice(over[0], min(peak, end) + 1)
    true_stress = (stress * (1 + strain))[hardening]
    true_plastic = np.log1p(strain[hardening]) - true_stress / modulus
    start = _plateau_end(true_plastic, stress[hardening], fit.proof_mpa)
    fit.ramberg_osgood = fitted = _power_law(true_plastic, true_stress, start)
    fit.hollomon = _power_law(true_plastic, true_stress, max(start, _HOLLOMON_FROM)) or fitted
    if start and fitted:  # a law fitted past a plateau passes far under the knee
        n = float(np.log(true_stress[-1] / fit.proof_mpa) / np.log(true_plastic[-1] / OFFSET))
        fit.ramberg_osgood = PowerLaw(fit.proof_mpa / OFFSET**n, n)


def _last_reading(strain: Floats, stress: Floats, peak: int) -> int:
    """Before the break, and before the extensometer comes off, which leaves blanks, a fall or one value."""
    drops = np.flatnonzero(np.diff(stress[peak:]) < -0.1 * stress[peak])
    end = peak + int(drops[0]) if len(drops) else len(stress) - 1
    reached = np.fmax.accumulate(strain[: end + 1])
    last_rise = int(np.nanargmax(reached))
    return end if end - last_rise < 3 and strain[end] > 0.9 * reached[-1] else last_rise


def _plateau_end(plastic: Floats, stress: Floats, proof_mpa: float) -> float:
    """The plastic strain from which the stress rises. A plateau is flat to at least 0.6%."""
    early = stress[plastic < 3 * OFFSET]
    if not len(early) or early[-1] > 1.015 * proof_mpa:
        return 0.0
    flat = plastic[stress <= 1.03 * early.max()]
    return float(flat.max()) if flat.max() < 0.6 * plastic.max() else 0.0


def _power_law(plastic: Floats, stress: Floats, start: float) -> PowerLaw | None:
    used = plastic >= max(start, OFFSET / 2)
    if used.sum() < _LEAST_POINTS or plastic[used].max() < 1.5 * plastic[used].min():
        return None
    x, y = np.log(plastic[used]), np.log(stress[used])
    n, log_k = np.polyfit(x, y, 1)
    fits = 0.005 < n < 1 and np.std(y - n * x) < _MOST_MISFIT
    return PowerLaw(float(np.exp(log_k)), float(n)) if fits else None

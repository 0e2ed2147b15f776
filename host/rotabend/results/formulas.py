"""The equations of an S-N curve, and of the stress in a specimen."""

import math

import numpy as np

from rotabend.analysis.inputs import Floats
from rotabend.analysis.sn import SnFit
from rotabend.analysis.sn.equations import Equation, Hyperbola, Line, LineWithKnee, PowerCurve
from rotabend.analysis.sn.least_squares import spreadsheet_line
from rotabend.common.result import Formula, Term
from rotabend.language.message import Message, say, sentences
from rotabend.language.numbers import format_count, format_number

_TREND_CYCLES = 1e6


def _variable(name: str, sub: str = "", sup: str = "") -> Term:
    return Term(name, sub, sup, variable=True)


_EQUALS = Term(" = ")
_MINUS = Term(" − ")
_TIMES = Term("·")
_SPACE = Term(" ")
_LOG = Term("log", sub="10")
_N = _variable("N")
_S = _variable("S")
_LOG_N_EQUALS = (_LOG, _SPACE, _N, _EQUALS)

STRESS = Formula(
    say("Stress"),
    (_S, _EQUALS, Term("32"), _TIMES, _variable("M"), Term(" / (π·"), _variable("d", sup="3"), Term(")")),
    say(
        "The nominal amplitude at the surface, for the diameter d and the moment M of the weights and the "
        "tare."
    ),
)


def curve_formula(equation: Equation) -> Formula:
    """The median curve as it is drawn."""
    units = say("The median life N is in cycles, and S in MPa.")
    match equation:
        case Line(intercept, k):
            terms = (*_line(intercept, k), _S)
            remark = ""
        case LineWithKnee(intercept, k, sigma, limit, spread):
            terms = (
                *_line(intercept, k),
                _S,
                Term(" + "),
                _constant(sigma),
                Term("·Φ⁻¹("),
                _constant(0.5, ".1f"),
                Term(" / Φ("),
                _LOG,
                Term("("),
                _S,
                Term("/"),
                _constant(limit, ".5g"),
                Term(") / "),
                _constant(spread, ".5f"),
                Term("))"),
            )
            remark = say(
                "Φ is the standard normal distribution. The last term bends the line at the knee, and the "
                "life is infinite under the fatigue limit."
            )
        case Hyperbola(intercept, k, limit, error):
            terms = (*_line(intercept, k), Term("("), _S, _MINUS, _constant(limit, ".5g"), Term(")"))
            remark = say(
                "This is the curve of a specimen with the median fatigue limit. The median of all specimens, "
                "which is drawn, lies within {percent}% of it in stress.",
                percent=_percent_rounded_up(error),
            )
        case PowerCurve(base, factor, reference, power, low, high):
            terms = (
                *_LOG_N_EQUALS,
                _constant(base),
                *_signed(factor),
                Term("·("),
                _S,
                Term("/"),
                _constant(reference, ".6g"),
                Term(")", sup=format_number(power, ".6f")),
            )
            remark = say(
                "It holds from {low:.0f} to {high:.0f} MPa, and goes on as a straight line beyond.",
                low=low,
                high=high,
            )
    return Formula(say("Curve"), terms, sentences(units, remark))


def design_formula(lives: Floats, strengths: Floats) -> Formula:
    """A cubic that follows the design curve through these points. The curve itself has no formula."""
    middle = round(float(np.log10(lives).mean()))
    n = np.log10(lives) - middle
    coefficients = np.polynomial.polynomial.polyfit(n, np.log10(strengths), 3).round(5)
    error = np.abs(10 ** np.polynomial.polynomial.polyval(n, coefficients) / strengths - 1).max()
    terms = [_LOG, _SPACE, _S, _EQUALS, _constant(coefficients[0], ".5f")]
    for coefficient, power in zip(coefficients[1:], ("", "2", "3"), strict=True):
        terms += [*_signed(coefficient, ".5f"), _TIMES, _variable("n", sup=power)]
    meaning = say(
        "Here n = log10 N − {middle}. From {shortest} to {longest} cycles, this follows the design curve to "
        "within {percent}% in stress. Do not use it outside those lives.",
        middle=middle,
        shortest=format_count(lives.min()),
        longest=format_count(lives.max()),
        percent=_percent_rounded_up(float(error)),
    )
    return Formula(say("Design curve"), tuple(terms), meaning)


def basquin_formula(coefficient_mpa: float, exponent: float) -> Formula:
    """The straight line as a textbook gives it."""
    power = Term(")", sup=format_number(exponent, ".4f"))
    return Formula(
        say("Basquin"),
        (_S, _EQUALS, _figures(coefficient_mpa, 4), _TIMES, Term("(2"), _N, power),
        say(
            "The straight line again. Its coefficient is Basquin's σ′f only if S is the amplitude, and not "
            "the maximum or the range."
        ),
    )


def _line(intercept: float, k: float) -> tuple[Term, ...]:
    """log N = intercept − k log, which still lacks its stress."""
    return (*_LOG_N_EQUALS, _constant(intercept), _MINUS, _constant(k), _SPACE, _LOG, _SPACE)


def _constant(value: float, spec: str = ".4f") -> Term:
    """With enough digits to give the curve again, which is more than the data bears."""
    return Term(format_number(value, spec))


def _figures(value: float, count: int) -> Term:
    """With no exponent, and with no marks between its thousands."""
    return _constant(float(f"{value:.{count}g}"), ".15g")


def _signed(value: float, spec: str = ".4f") -> tuple[Term, Term]:
    if value < 0:
        return _MINUS, _constant(-value, spec)
    return Term(" + "), _constant(value, spec)


def _percent_rounded_up(share: float) -> Message:
    return format_number(math.floor(1000 * share + 1) / 10, ".1f")


def trend_line_formula(fit: SnFit) -> Formula | None:
    """The line that a spreadsheet would draw through the failures, if it falls."""
    if not fit.has_negative_slope:
        return None
    line = spreadsheet_line(fit.data)
    if line is None:
        return None
    power = _variable("N", sup=format_number(line.exponent, ".4f"))
    return Formula(
        # Translators: the label of the trend line that a spreadsheet would draw through the failures.
        say("Trend line"),
        (_S, _TIMES, power, _EQUALS, _figures(line.coefficient, 5)),
        say(
            "{stress:.1f} MPa at {cycles} cycles. A spreadsheet draws this line, of stress on life "
            "through the failures. It is for comparison only.",
            stress=line.stress_at(_TREND_CYCLES),
            cycles=format_count(_TREND_CYCLES),
        ),
    )

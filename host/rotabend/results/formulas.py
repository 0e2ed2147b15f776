"""The equations of an S-N curve, and of the stress in a specimen."""

from rotabend.analysis.sn import SnFit
from rotabend.analysis.sn.least_squares import spreadsheet_line
from rotabend.common.result import Formula, Term
from rotabend.language.message import say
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

STRESS = Formula(
    say("Stress"),
    (_S, _EQUALS, Term("32"), _TIMES, _variable("M"), Term(" / (π·"), _variable("d", sup="3"), Term(")")),
    say(
        "The nominal amplitude at the surface, for the diameter d and the moment M of the weights and the "
        "tare."
    ),
)


def line_formula(fit: SnFit) -> Formula:
    """The fitted line, as log N on log S."""
    intercept = Term(format_number(fit.intercept, ".4f"))
    k = Term(format_number(-fit.slope, ".4f"))
    return Formula(
        say("Curve"),
        (_LOG, _SPACE, _N, _EQUALS, intercept, _MINUS, k, _SPACE, _LOG, _SPACE, _S),
        say(
            "N is in cycles and S in MPa. The slope's size, {k:.2f}, is the exponent k of N ∝ 1/Sᵏ.",
            k=-fit.slope,
        ),
    )


def basquin_formula(coefficient_mpa: float, exponent: float) -> Formula:
    """The same line as a textbook gives it."""
    coefficient = Term(format_number(coefficient_mpa, ".5g"))
    power = Term(")", sup=format_number(exponent, ".4f"))
    return Formula(
        say("Basquin"),
        (_variable("σ", sub="a"), _EQUALS, coefficient, _TIMES, Term("(2"), _N, power),
        say(
            "The same line for the median life, with σ′f = {coefficient} MPa and b = −1/k.",
            coefficient=coefficient.text,
        ),
    )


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
        (_S, _TIMES, power, _EQUALS, Term(format_number(line.coefficient, ".5g"))),
        say(
            "{stress:.1f} MPa at {cycles} cycles. A spreadsheet draws this line, of stress on life "
            "through the failures. It is for comparison only.",
            stress=line.stress_at(_TREND_CYCLES),
            cycles=format_count(_TREND_CYCLES),
        ),
    )

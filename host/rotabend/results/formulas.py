"""Formulas, as terms that a document can typeset and a terminal can print."""

from collections.abc import Iterator
from typing import NamedTuple

from rotabend.analysis.sn import SnFit
from rotabend.analysis.sn.least_squares import spreadsheet_line
from rotabend.language.message import Message, figures, joined, say
from rotabend.language.numbers import format_count, format_number

_TREND_CYCLES = 1e6


class Term(NamedTuple):
    text: str
    sub: str = ""
    sup: str = ""
    variable: bool = False


class Formula(NamedTuple):
    label: Message
    terms: tuple[Term, ...]
    meaning: Message

    @property
    def plain(self) -> Message:
        return joined(
            "",
            (figures("{text}{sub}{hat}{sup}", **t._asdict(), hat="^" if t.sup else "") for t in self.terms),
        )


def _variable(name: str, sub: str = "", sup: str = "") -> Term:
    return Term(name, sub, sup, variable=True)


_EQUALS, _MINUS, _TIMES, _SPACE, _LOG = Term(" = "), Term(" − "), Term("·"), Term(" "), Term("log", sub="10")
_N, _S = _variable("N"), _variable("S")

STRESS = Formula(
    say("Stress"),
    (_S, _EQUALS, Term("32"), _TIMES, _variable("M"), Term(" / (π·"), _variable("d", sup="3"), Term(")")),
    say(
        "The nominal amplitude at the surface, for the diameter d and the moment M of the weights and the "
        "tare."
    ),
)


def line_formula(fit: SnFit) -> Formula:
    intercept, k = (Term(format_number(value, ".4f")) for value in (fit.intercept, -fit.slope))
    return Formula(
        say("Curve"),
        (_LOG, _SPACE, _N, _EQUALS, intercept, _MINUS, k, _SPACE, _LOG, _SPACE, _S),
        say(
            "N is in cycles and S in MPa. The slope's size, {k:.2f}, is the exponent k of N ∝ 1/Sᵏ.",
            k=-fit.slope,
        ),
    )


def other_forms(fit: SnFit) -> Iterator[Formula]:
    """Those that a textbook and a spreadsheet would give."""
    if fit.basquin:
        coefficient, b = Term(format_number(fit.basquin[0], ".5g")), format_number(fit.basquin[1], ".4f")
        yield Formula(
            say("Basquin"),
            (_variable("σ", sub="a"), _EQUALS, coefficient, _TIMES, Term("(2"), _N, Term(")", sup=b)),
            say(
                "The same line for the median life, with σ′f = {coefficient} MPa and b = −1/k.",
                coefficient=coefficient.text,
            ),
        )
    line = spreadsheet_line(fit.data) if fit.has_negative_slope else None
    if line:
        power = _variable("N", sup=format_number(line.exponent, ".4f"))
        yield Formula(
            # Translators: the label of the trend line that a spreadsheet would draw through the failures.
            say("Trend line"),
            (_S, _TIMES, power, _EQUALS, Term(format_number(line.coefficient, ".5g"))),
            say(
                "{stress:.1f} MPa at {cycles} cycles. A spreadsheet draws this line, of stress on life "
                "through "
                "the failures. It is for comparison only.",
                stress=line.stress_at(_TREND_CYCLES),
                cycles=format_count(_TREND_CYCLES),
            ),
        )

"""Rolling bearings under a radial load."""

from rotabend.language.message import say
from rotabend.mechanics.working import Working

LIFE_EXPONENT = {"ball": 3.0, "roller": 10 / 3}


def life_h(rating_n: float, load_n: float, rpm: float, exponent: float, work: Working) -> float:
    """The basic rating life L10, which nine bearings in ten reach (ISO 281)."""
    hours = (rating_n / load_n) ** exponent * 1e6 / (60 * rpm)
    return work.step(
        "L10", "({C}/{P})^{p}·10⁶/(60·{rpm})", hours, "h", C=rating_n, P=load_n, p=exponent, rpm=rpm
    )


def needed_rating_n(load_n: float, hours: float, rpm: float, exponent: float, work: Working) -> float:
    """The dynamic rating whose L10 is `hours` (ISO 281)."""
    rating = load_n * (60 * rpm * hours / 1e6) ** (1 / exponent)
    formula = "{P}·(60·{rpm}·{hours}/10⁶)^(1/{p})"
    # Translators: C is a bearing's dynamic load rating.
    return work.step(say("C needed"), formula, rating, "N", P=load_n, rpm=rpm, hours=hours, p=exponent)

"""The list of S-N models, and fitting one series by a model's name."""

from dataclasses import replace
from functools import partial

from numpy.typing import ArrayLike

from rotabend.analysis.sn import censored, curved, knee, random_limit
from rotabend.analysis.sn.choice import choose
from rotabend.analysis.sn.data import SnData
from rotabend.analysis.sn.data_warnings import data_warnings
from rotabend.analysis.sn.default_bounds import DefaultBounds
from rotabend.analysis.sn.model import LEAST_SQUARES, Model
from rotabend.analysis.sn.pooling import points_of
from rotabend.analysis.sn.result import SnFit
from rotabend.analysis.sn.runouts import starting_line
from rotabend.errors import InputError
from rotabend.language.message import joined, say

__all__ = ["AUTO", "MODELS", "Model", "fit_sn"]

AUTO = "auto"
MODELS: dict[str, Model] = {
    "least-squares": LEAST_SQUARES,
    "lognormal": censored.LOGNORMAL,
    "weibull": censored.WEIBULL,
    "knee": knee.KNEE,
    "random-limit": random_limit.RANDOM_LIMIT,
    "curved": curved.CURVED,
}


def fit_sn(stress: ArrayLike, cycles: ArrayLike, runout: ArrayLike | None = None, model: str = AUTO) -> SnFit:
    """Fit an S-N curve to one series of specimens.

    `runout` is true for each specimen that had not broken at its `cycles`; None means that all failed.
    It may also be a campaign's column of outcomes.
    `model` is "auto" or a model's name, such as "lognormal". The design values of "auto" allow for not
    knowing the model; those of a named one take it as true. Any unit of stress gives the same lives,
    though messages say MPa. Raises TooLittleDataError, an InputError, where the specimens do not
    support the model.
    """
    names = (AUTO, *MODELS)
    if model not in names:
        raise InputError(
            say(
                "There is no S-N model {name!r}: choose one of {names}.",
                name=model,
                names=joined(", ", names),
            )
        )
    data = SnData.checked(stress, cycles, runout)
    line = starting_line(data)
    if model == AUTO:
        fit, cause = choose(line)
        fit = replace(fit, cause=cause, default_bounds=DefaultBounds(points_of(line)))
    else:
        fit = MODELS[model].fit(line)
    return replace(fit, data=data, review=partial(data_warnings, line))

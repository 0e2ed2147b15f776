"""What the program needs to know of an S-N model. Each is listed once, in `fit.MODELS`."""

from collections.abc import Callable
from typing import NamedTuple

from rotabend.analysis.sn.least_squares import LeastSquaresFit
from rotabend.analysis.sn.result import SnFit
from rotabend.language.message import Message, say


class Model(NamedTuple):
    fit: Callable[[LeastSquaresFit], SnFit]  # starts from the line through the failures
    title: Message  # in lower case
    method: Message  # a sentence for the report


LEAST_SQUARES = Model(
    fit=lambda line: line,
    title=say("least squares"),
    method=say(
        "The least-squares model regresses log10 N on log10 S through the failures alone; its intervals "
        "and design curve come from the Student and non-central t distributions."
    ),
)

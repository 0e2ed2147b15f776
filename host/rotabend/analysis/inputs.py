"""Turning a caller's sequences into checked, read-only arrays."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rotabend.errors import InputError
from rotabend.language.message import say

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


class TooLittleDataError(InputError):
    """The data is valid but does not support a curve. The message says what to measure next."""


def as_floats(values: ArrayLike, name: str, length: int | None = None) -> Floats:
    """A read-only copy, so that a result cannot change when the caller's array does."""
    try:
        array = np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(
            say("{argument} holds something other than numbers: give a list of numbers.", argument=name)
        ) from error
    if array.ndim != 1:
        raise InputError(
            say("{argument} is not a flat list: give one value for each measurement.", argument=name)
        )
    if length is not None and len(array) != length:
        raise InputError(
            say(
                "{argument} has {given} values where {needed} are needed: give one for each row.",
                argument=name,
                given=len(array),
                needed=length,
            )
        )
    array.flags.writeable = False
    return array


def as_flags(values: ArrayLike, name: str, length: int) -> Flags:
    numbers = as_floats(values, name, length)
    if not ((numbers == 0) | (numbers == 1)).all():
        raise InputError(
            # Translators: True and False are Python's words, and stay as they are.
            say(
                "{argument} holds a value that is neither yes nor no: use True and False, or 1 and 0.",
                argument=name,
            )
        )
    flags = numbers.astype(np.bool_)
    flags.flags.writeable = False
    return flags


def not_positive(values: Floats) -> NDArray[np.intp]:
    """The indices of the values that are not finite and above zero."""
    return np.flatnonzero(~(np.isfinite(values) & (values > 0)))

"""Refusals gathered, so that one message names all that a table leaves open."""

from collections.abc import Iterator
from contextlib import contextmanager

from rotabend.errors import InputError


class Problems:
    def __init__(self) -> None:
        self._messages: list[str] = []

    @contextmanager
    def noted(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._messages += error.args

    def refuse_if_any(self) -> None:
        if self._messages:
            raise InputError(*dict.fromkeys(self._messages))

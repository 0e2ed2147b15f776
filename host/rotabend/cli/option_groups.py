"""Several options that reach a command as one value."""

import functools
import inspect
from collections.abc import Callable, Sequence
from typing import Any

Command = Callable[..., None]


def keyword(name: str, annotation: Any, default: object) -> inspect.Parameter:
    """A parameter of a command, for `set_signature`."""
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, annotation=annotation, default=default)


def set_signature(function: Callable[..., object], parameters: Sequence[inspect.Parameter]) -> None:
    """Make typer see these parameters on a function that takes any."""
    function.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    function.__annotations__ = {each.name: each.annotation for each in parameters}


def with_option_group(command: Command, name: str, build: Callable[..., object]) -> Command:
    """Put the options of `build` in the place of the command's parameter `name`, which gets its result."""
    flags = inspect.signature(build).parameters
    parameters: list[inspect.Parameter] = []
    for own in inspect.signature(command).parameters.values():
        if own.name == name:
            parameters += flags.values()
        else:
            parameters.append(own)

    @functools.wraps(command)
    def wrapper(**arguments: Any) -> None:
        built = build(**{flag: arguments.pop(flag) for flag in flags})
        command(**{name: built}, **arguments)

    set_signature(wrapper, [keyword(each.name, each.annotation, each.default) for each in parameters])
    return wrapper

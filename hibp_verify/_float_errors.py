"""Keeping the caller's ``np.errstate`` out of code to which an underflow to zero is the right answer."""

import functools
import inspect
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

import numpy as np

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
_Class = TypeVar("_Class", bound=type)

_DEFAULT: dict[str, Any] = {"divide": "warn", "over": "warn", "under": "ignore", "invalid": "warn"}


def lenient(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Run it under NumPy's default handling of errors, except that what the caller ignores stays ignored."""

    @functools.wraps(function)
    def run(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        callers = np.geterr()
        if callers == _DEFAULT:
            return function(*args, **kwargs)
        with np.errstate(**{kind: _DEFAULT[kind] for kind, action in callers.items() if action != "ignore"}):
            return function(*args, **kwargs)

    return run


def lenient_members(cls: _Class) -> _Class:
    """Apply `lenient` to ``__post_init__`` and to the public methods and properties that it defines."""
    for name, member in list(vars(cls).items()):
        if name.startswith("_") and name != "__post_init__":
            continue
        if isinstance(member, functools.cached_property):
            member.func = lenient(member.func)
        elif isinstance(member, property) and member.fget:
            setattr(cls, name, member.getter(lenient(member.fget)))
        elif isinstance(member, classmethod):
            setattr(cls, name, classmethod(lenient(member.__func__)))
        elif inspect.isfunction(member):
            setattr(cls, name, lenient(member))
    return cls

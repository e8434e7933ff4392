"""The backstop for work that the count of steps misjudges. It reads CPU time, which load hardly changes."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from math import inf
from time import thread_time

_deadline: ContextVar[float] = ContextVar("deadline", default=inf)


class OutOfTime(Exception):
    """The clock struck. Nothing that was being computed is kept or remembered."""


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    token = _deadline.set(thread_time() + seconds)
    try:
        yield
    finally:
        _deadline.reset(token)


def check_clock() -> None:
    if thread_time() >= _deadline.get():
        raise OutOfTime

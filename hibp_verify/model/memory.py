"""Refusing what would not fit in memory, before it is allocated."""

import functools
import os
import sys
from contextlib import suppress
from pathlib import Path

from .._errors import InputError

# Peak use for each feature, occurrence or entry while a draw is made, temporary arrays included.
BYTES_AN_ITEM = 96
_GIGABYTE = 1e9
_CONTAINER_LIMITS = "/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"


class TooLargeError(InputError):
    """A result that memory, or a double, cannot hold. The message gives its size."""


@functools.cache
def memory_limit() -> float:
    """Half of the memory that this process may use, in bytes."""
    if sys.platform == "win32":
        return 4 * _GIGABYTE
    import resource

    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text()))
    return min(limit for limit in limits if limit > 0) / 2


def require_memory(count: float, things: str, bytes_each: float = BYTES_AN_ITEM) -> None:
    needed = float(count) * bytes_each
    if not needed <= memory_limit():
        size = f"about {count:.3g}" if count < float("inf") else "over 1e308"
        raise TooLargeError(
            f"too large for memory: {size} {things} need {needed / _GIGABYTE:.3g} GB, "
            f"and the limit here is {memory_limit() / _GIGABYTE:.3g} GB"
        )

"""The working precision of Arb and of mpmath is global, so threads take turns to set and use it."""

import os
import threading
from contextlib import AbstractContextManager

_lock = threading.RLock()


def precision_lock() -> AbstractContextManager[bool]:
    """Hold it from before the precision is set until after it is restored."""
    return _lock


def _renew() -> None:
    # The thread that held it at the fork does not exist in the child, and would never let go.
    global _lock
    _lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew)

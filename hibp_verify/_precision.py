"""The working precision of Arb and of mpmath is global, so threads take turns to set and use it."""

import os
import threading
from collections import defaultdict
from contextlib import AbstractContextManager

# By process: the thread that held one at a fork does not exist in the child, and would never let go.
_locks: dict[int, AbstractContextManager[bool]] = defaultdict(threading.RLock)


def precision_lock() -> AbstractContextManager[bool]:
    """Hold it from before the precision is set until after it is restored."""
    return _locks[os.getpid()]

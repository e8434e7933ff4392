"""The limit on processor time. Work runs in a forked child, which the kernel can end even inside Arb.

A child that has finished waits for more work, with its caches warm and its pages already copied.
"""

import atexit
import gc
import os
import pickle
import signal
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from multiprocessing.connection import Connection, Pipe
from typing import Any, Generic, NoReturn, TypeVar

from .._errors import InputError
from .._parallel import collect_seldom
from .._precision import precision_lock
from ..trees.rebuild import pickled

Result = TypeVar("Result")
Function = TypeVar("Function", bound=Callable[..., object])
# A function, its arguments, and the seconds that it may take.
_Work = tuple[Callable[..., Iterable[Any]], tuple[object, ...], float]
# Its process id, and the line to it.
_Child = tuple[int, Connection]

# A child looks this often whether its parent lives, and gives up after so many looks without any progress.
_LOOK_SECONDS, _IDLE_LOOKS = 0.5, 240
_LEAST_SECONDS, _MOST_SECONDS = 1e-3, 1e8
_inside = False
# By process, since a fork inherits neither the child nor the thread that holds the lock.
_waiting: dict[int, _Child] = {}
_forking: dict[int, threading.Lock] = defaultdict(threading.Lock)


def with_deep_stack(function: Function) -> Function:
    """Give it a frame so large that the block allocated for it also holds the frames of all that it calls.

    CPython maps and unmaps a block whenever a call crosses the end of one, and a walk over a tree does so
    again and again (github.com/python/cpython/issues/142183).
    """
    function.__code__ = function.__code__.replace(co_stacksize=2**15)
    return function


@dataclass(frozen=True)
class Attempt(Generic[Result]):
    # The last that was produced, if any.
    result: Result | None = None
    struck: bool = False
    # Why it ended early, other than by the clock.
    crash: str = ""
    refusal: InputError | None = None


@dataclass
class Clock:
    """The processor seconds that one piece of work may take, and those that it has taken."""

    seconds: float
    spent: float = 0.0

    @with_deep_stack
    def run(
        self, produce: Callable[..., Iterable[Result]], *arguments: object, share: float = 1.0
    ) -> Attempt[Result]:
        """``produce(*arguments)`` yields ever better results, in at most that share of the time left."""
        allowed = min((self.seconds - self.spent) * share, _MOST_SECONDS)
        if _inside or not hasattr(os, "fork"):
            with precision_lock():
                *_, attempt = _reports(produce, arguments)
        elif allowed < _LEAST_SECONDS:
            return Attempt(struck=True)
        else:
            attempt, seconds = _in_a_child((produce, arguments, allowed))
            self.spent += seconds
        if attempt.refusal:
            raise attempt.refusal
        return attempt


def _in_a_child(work: _Work) -> tuple[Attempt[Any], float]:
    """Its last report and its processor seconds. A child that dies has used all that it was allowed."""
    request, last = _request(work), None
    waited = _waiting.pop(os.getpid(), None) if request else None
    _, line = child = waited or _forked(work)
    try:
        if waited and request and not line.poll():
            line.send_bytes(request)
        while isinstance(message := line.recv(), Attempt):
            last = message
    except BaseException as error:
        struck = _end(child) == -signal.SIGPROF
        if type(error) not in (EOFError, OSError, BrokenPipeError, ConnectionResetError):
            raise
        if waited and not last:
            # It was gone already, or too old to know a class in the request.
            return _in_a_child(work)
        return replace(last or Attempt(), struck=struck, crash="" if struck else "its process died"), work[2]
    assert last
    # A crash may have left anything half done.
    if last.crash or not request or _waiting.setdefault(os.getpid(), child) is not child:
        _end(child)
    return last, message


@atexit.register
def dismiss_child() -> None:
    """End the child that waits for work, which holds its parent's files open and its old pages in memory."""
    if child := _waiting.pop(os.getpid(), None):
        _end(child)


def _request(work: _Work) -> bytes | None:
    """The work as it is sent to an earlier child, if it is sure to arrive as it stands."""
    with suppress(Exception):
        request = pickled(work)
        # Each process numbers SymPy's dummies by itself, so one of ours could equal one of the child's.
        if b"Dummy" not in request and pickle.loads(request) == work:
            return request
    return None


def _reports(produce: Callable[..., Iterable[Any]], arguments: Iterable[object]) -> Iterator[Attempt[Any]]:
    """The first says only that the work has been taken up."""
    result = None
    yield Attempt()
    try:
        for result in produce(*arguments):
            yield Attempt(result)
    except InputError as error:
        yield Attempt(refusal=InputError(str(error)))
    except Exception as error:
        yield Attempt(result, crash=f"{type(error).__name__}: {error}")


def _forked(work: _Work) -> _Child:
    parent = os.getpid()
    # If another thread's child held its end of the line too, we would not see it die.
    with _forking[parent]:
        ours, its = Pipe()
        if (pid := os.fork()) == 0:
            ours.close()
            _serve(work, its, parent)
        its.close()
    return pid, ours


def _serve(work: _Work, line: Connection, parent: int) -> NoReturn:
    """Send the reports on each piece of work, and then the processor seconds that it took."""
    global _inside
    _inside = True
    try:
        # A collection would touch, and so copy, every page that the child shares with its parent.
        gc.freeze()
        collect_seldom()
        for number in (signal.SIGPROF, signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_DFL)
        signal.set_wakeup_fd(-1)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGPROF, signal.SIGALRM})
        while True:
            (produce, arguments, seconds), started = work, time.process_time()
            signal.signal(signal.SIGALRM, _watcher(parent))
            signal.setitimer(signal.ITIMER_REAL, _LOOK_SECONDS, _LOOK_SECONDS)
            signal.setitimer(signal.ITIMER_PROF, seconds)
            for report in _reports(produce, arguments):
                line.send(report)
            signal.setitimer(signal.ITIMER_PROF, 0)
            line.send(time.process_time() - started)
            work = line.recv()
    finally:
        # The parent's buffers and exit handlers are not the child's to run.
        os._exit(1)


def _watcher(parent: int) -> Callable[..., None]:
    """Ends a child whose parent is gone, or that waits in vain: for work, or for a lock held at the fork."""
    used, idle = 0.0, 0

    def look(*_: object) -> None:
        nonlocal used, idle
        before, used = used, time.process_time()
        idle = idle + 1 if used - before < _LEAST_SECONDS else 0
        if os.getppid() != parent or idle > _IDLE_LOOKS:
            os._exit(1)

    return look


def _end(child: _Child) -> int:
    """Its exit status, negative for a signal."""
    pid, line = child
    with line, suppress(ChildProcessError, ProcessLookupError):
        ended, status = os.waitpid(pid, os.WNOHANG)
        if not ended:
            os.kill(pid, signal.SIGKILL)
            _, status = os.waitpid(pid, 0)
        return os.waitstatus_to_exitcode(status)
    # The program that hosts us ignores SIGCHLD, so the child left no account. The likely cause is the clock.
    return -signal.SIGPROF

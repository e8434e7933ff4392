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
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, Pipe
from typing import Any, Generic, NoReturn, TypeVar

from .._errors import InputError
from .._precision import precision_lock
from ..trees.rebuild import pickled

Result = TypeVar("Result")
Function = TypeVar("Function", bound=Callable[..., object])
# A function, its arguments, and the seconds that it may take.
_Work = tuple[Callable[..., Iterable[Any]], tuple[object, ...], float]

# A child looks this often whether its parent lives, and gives up after so many looks without any progress.
_LOOK_SECONDS, _IDLE_LOOKS = 0.5, 240
_LEAST_SECONDS, _MOST_SECONDS = 1e-3, 1e8
_inside = False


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


@dataclass
class _Child:
    pid: int
    line: Connection
    # The processor seconds that it has accounted for.
    seconds: float = 0.0


# By process, since a fork inherits neither the child nor the thread that holds the lock.
_waiting: dict[int, _Child] = {}
_forking: dict[int, threading.Lock] = {}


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
        if _inside or not hasattr(os, "fork"):
            with precision_lock():
                return _last(list(_reports(produce, arguments)))
        allowed = min((self.seconds - self.spent) * share, _MOST_SECONDS)
        if allowed < _LEAST_SECONDS:
            return Attempt(struck=True)
        work = produce, arguments, allowed
        request = _request(work)
        child = _waiting.pop(os.getpid(), None) if request else None
        # One that has waited may be gone, or be too old to know a class in the request.
        reports = self._follow(child, request, keep=True) if child else []
        return _last(reports or self._follow(_forked(work), None, keep=bool(request)))

    def _follow(self, child: _Child, request: bytes | None, keep: bool) -> list[Attempt[Any] | InputError]:
        """Its reports on one piece of work, or none if it never took up the request."""
        reports, before, started = [], child.seconds, time.monotonic()
        try:
            if request and not child.line.poll():
                child.line.send_bytes(request)
            while not isinstance(message := child.line.recv(), float):
                reports.append(message)
        except (EOFError, OSError):
            # If the program that hosts us ignores SIGCHLD, a child leaves no account.
            status, child.seconds = _reap(child) or (-signal.SIGPROF, before + time.monotonic() - started)
            if reports or not request:
                struck, found = status == -signal.SIGPROF, _last(reports).result
                reports.append(Attempt(found, struck, "" if struck else "its process died"))
        except BaseException:
            _end(child)
            raise
        else:
            child.seconds = message
            # A crash may have left anything half done.
            sound = all(isinstance(report, InputError) or not report.crash for report in reports)
            if not (keep and sound and _waiting.setdefault(os.getpid(), child) is child):
                _end(child)
        self.spent += child.seconds - before
        return reports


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


def _reports(
    produce: Callable[..., Iterable[Result]], arguments: Iterable[object]
) -> Iterator[Attempt[Result] | InputError]:
    result = None
    yield Attempt()
    try:
        for result in produce(*arguments):
            yield Attempt(result)
    except InputError as error:
        yield InputError(str(error))
    except Exception as error:
        yield Attempt(result, crash=f"{type(error).__name__}: {error}")


def _last(reports: list[Attempt[Result] | InputError]) -> Attempt[Result]:
    if isinstance(last := reports[-1] if reports else Attempt(), InputError):
        raise last
    return last


def _forked(work: _Work) -> _Child:
    parent = os.getpid()
    # If another thread's child held its end of the line too, we would not see it die.
    with _forking.setdefault(parent, threading.Lock()):
        ours, its = Pipe()
        if (pid := os.fork()) == 0:
            ours.close()
            _serve(work, its, parent)
        its.close()
    return _Child(pid, ours)


def _serve(work: _Work, line: Connection, parent: int) -> NoReturn:
    """Send the reports on each piece of work, and then all the processor seconds used so far."""
    global _inside
    _inside = True
    try:
        # A collection would touch, and so copy, every page that the child shares with its parent.
        gc.freeze()
        gc.set_threshold(50_000)
        for number in (signal.SIGPROF, signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_DFL)
        signal.set_wakeup_fd(-1)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGPROF, signal.SIGALRM})
        while True:
            produce, arguments, seconds = work
            signal.signal(signal.SIGALRM, _watcher(parent))
            signal.setitimer(signal.ITIMER_REAL, _LOOK_SECONDS, _LOOK_SECONDS)
            signal.setitimer(signal.ITIMER_PROF, seconds)
            for report in _reports(produce, arguments):
                line.send(report)
            signal.setitimer(signal.ITIMER_PROF, 0)
            line.send(time.process_time())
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


def _end(child: _Child) -> None:
    with suppress(OSError):
        if os.waitpid(child.pid, os.WNOHANG)[0] == 0:
            os.kill(child.pid, signal.SIGKILL)
    _reap(child)


def _reap(child: _Child) -> tuple[int, float] | None:
    """Its exit status, negative for a signal, and its processor seconds."""
    child.line.close()
    with suppress(ChildProcessError):
        _, status, usage = os.wait4(child.pid, 0)
        return os.waitstatus_to_exitcode(status), usage.ru_utime + usage.ru_stime
    return None

"""Running independent tasks in this process, on joblib, or on a Dask cluster."""

import atexit
import gc
import multiprocessing
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError
from dataclasses import dataclass
from typing import NoReturn, TypeVar

from ._errors import InputError

Task = TypeVar("Task")
Result = TypeVar("Result")

# Called with the number of tasks done and their total.
Progress = Callable[[int, int], None]

_CONNECT_SECONDS = 10
_WORKER_WAIT_SECONDS = 60
# The precision of mpmath and Arb is global, and a Dask worker may have several threads.
_ONE_TASK_A_PROCESS = threading.Lock()
# The process that has started joblib's workers, if any has.
_pool_owner: int | None = None


@dataclass(frozen=True)
class Workers:
    """Where tasks run: ``jobs`` local processes (None: one a core), or a Dask ``scheduler``."""

    jobs: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.jobs is not None and self.jobs < 1:
            raise InputError(f"jobs must be at least 1, not {self.jobs}")


def collect_seldom() -> None:
    """For a process of our own. Imports make many objects and no garbage, and on the way out none matters."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def _give_up(task: object) -> NoReturn:
    raise InputError("a worker process died, perhaps for lack of memory; try fewer jobs")


def run_tasks(
    function: Callable[[Task], Result],
    tasks: Sequence[Task],
    workers: Workers,
    progress: Progress | None = None,
    if_fatal: Callable[[Task], Result] = _give_up,
) -> list[Result]:
    """Results in the order of the tasks. A task carries its own seed, so the place it runs is immaterial.

    ``if_fatal`` gives the result of a task that kills the process that runs it.
    """
    finished = _on_dask if workers.scheduler else _on_joblib
    results: dict[int, Result] = {}
    for index, result in finished(function, tasks, workers, if_fatal):
        results[index] = result
        if progress:
            progress(len(results), len(tasks))
    return [results[index] for index in range(len(tasks))]


def _numbered(function: Callable[[Task], Result], index: int, task: Task) -> tuple[int, Result]:
    from ._float_errors import lenient

    return index, lenient(function)(task)


def _may_start_processes() -> bool:
    """Not in a daemon, a worker of joblib, or a fork that holds a dead copy of its parent's pool."""
    from joblib.parallel import get_active_backend

    nested = get_active_backend(prefer=None, require=None)[0].nesting_level
    return not (multiprocessing.current_process().daemon or nested) and _pool_owner in (None, os.getpid())


def _on_joblib(
    function: Callable[[Task], Result],
    tasks: Sequence[Task],
    workers: Workers,
    if_fatal: Callable[[Task], Result],
) -> Iterator[tuple[int, Result]]:
    import joblib

    global _pool_owner
    jobs = min(workers.jobs or joblib.cpu_count(), len(tasks))
    if jobs <= 1 or not _may_start_processes():
        yield from (_numbered(function, *entry) for entry in enumerate(tasks))
        return
    _pool_owner = os.getpid()
    # The caller's choice of backend is for its own work: threads would share the precision of mpmath and Arb.
    processes = {"backend": "loky", "prefer": None, "require": None, "initializer": collect_seldom}
    waiting = dict(enumerate(tasks))
    alone = False
    while waiting:
        # A death takes the whole pool with it, so the oldest task then runs alone to see if it is the cause.
        batch = list(waiting.items())[: 1 if alone else None]
        parallel = joblib.Parallel(n_jobs=jobs, batch_size=1, return_as="generator_unordered", **processes)
        try:
            for index, result in parallel(joblib.delayed(_numbered)(function, *entry) for entry in batch):
                del waiting[index]
                yield index, result
            alone = False
        except BrokenExecutor:
            if alone:
                index, task = batch[0]
                del waiting[index]
                yield index, if_fatal(task)
            alone = not alone


def _on_dask(
    function: Callable[[Task], Result],
    tasks: Sequence[Task],
    workers: Workers,
    if_fatal: Callable[[Task], Result],
) -> Iterator[tuple[int, Result]]:
    try:
        import distributed
    except ImportError as error:
        raise InputError("--scheduler needs Dask: install this package with its [dask] extra") from error
    try:
        # A client that fails on a malformed address hangs when it is collected.
        distributed.comm.resolve_address(workers.scheduler)
        client = distributed.Client(workers.scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {workers.scheduler}: {error}") from error
    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKER_WAIT_SECONDS)
        except TimeoutError as error:
            raise InputError(f"the Dask scheduler at {workers.scheduler} has no workers") from error
        futures = {client.submit(_alone, function, *entry, pure=False): entry for entry in enumerate(tasks)}
        for future in distributed.as_completed(list(futures), loop=client.loop):
            try:
                yield future.result()
            except distributed.KilledWorker:
                index, task = futures[future]
                yield index, if_fatal(task)
            except CancelledError as error:
                raise InputError(f"lost the Dask scheduler at {workers.scheduler}") from error


def _alone(function: Callable[[Task], Result], index: int, task: Task) -> tuple[int, Result]:
    with _ONE_TASK_A_PROCESS:
        return _numbered(function, index, task)

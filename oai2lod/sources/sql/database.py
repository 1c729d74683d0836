"""A connection that cannot write, and whose failures give no password away."""

import os
import re
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePath
from typing import Any
from urllib.parse import quote

import sqlalchemy as sa
from sqlalchemy.exc import ArgumentError, DBAPIError, NoSuchModuleError, SQLAlchemyError

from oai2lod.errors import SourceError
from oai2lod.text import printable

CONNECT_TIMEOUT = 20
# The driver that each extra brings, for a URL that names none.
_DRIVERS = {
    "postgres": "postgresql+psycopg",
    "postgresql": "postgresql+psycopg",
    "mysql": "mysql+pymysql",
    "mariadb": "mysql+pymysql",
}
_EXTRAS = {"psycopg": "postgres", "pymysql": "mysql"}
_MYSQL = (
    # The server waits on us for as long as a batch takes to store.
    "SET SESSION net_write_timeout = 86400",
    "SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY",
    "START TRANSACTION WITH CONSISTENT SNAPSHOT",
)
# Each begins one read-only transaction, so that all queries see the same data.
_READ_ONLY = {
    "sqlite": ("PRAGMA query_only = ON", "BEGIN"),
    "postgresql": (
        "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY",
        "SET LOCAL DateStyle = ISO",
        "SET LOCAL TimeZone = 'UTC'",
    ),
    "mysql": _MYSQL,
    "mariadb": _MYSQL,
    "oracle": ("SET TRANSACTION READ ONLY",),
}
_QUOTED_OR_COMMENT = re.compile(r"""'[^']*'|"[^"]*"|`[^`]*`|--[^\n]*|/\*(?!M?!).*?\*/""", re.DOTALL)


def checked_url(text: str, folder: Path) -> str:
    """With its driver, and a file's path made absolute. A ValueError never quotes it."""
    try:
        url = sa.make_url(text.strip())
    except (ArgumentError, ValueError):
        raise ValueError(
            'write it like "postgresql://user:${PASSWORD}@host/database" or "sqlite:///file.db"'
        ) from None
    if url.password and "@" in f"{url.host}{url.database}":
        raise ValueError("write an @ in the password as %40")
    url = url.set(drivername=_DRIVERS.get(url.drivername, url.drivername))
    if url.get_backend_name() == "sqlite":
        if url.host or url.database in (None, "", ":memory:"):
            raise ValueError('name the file after three slashes, like "sqlite:///file.db"')
        url = url.set(database=str(folder / Path(url.database.removeprefix("file:")).expanduser()))
    return url.render_as_string(hide_password=False)


def checked_query(query: str) -> str:
    """Raises ValueError unless this is one SELECT. The database's own refusal is the real guard."""
    code = _QUOTED_OR_COMMENT.sub(lambda match: " " * len(match[0]), query)
    statement, _, rest = code.partition(";")
    if not re.match(r"(?i)[\s(]*(select|with)\b", statement) or rest.strip("; \t\r\n"):
        raise ValueError("this must be one SELECT statement, as the database is only read")
    if word := re.search(r"(?i)\b(into|delete\s+from|update\s+\S+\s+set)\b", statement):
        raise ValueError(f"a query with {word[0].split()[0].upper()} writes; it may only read")
    return query[: len(statement)]


@contextmanager
def connect(address: str) -> Iterator[sa.Connection]:
    """Whatever the database raises inside becomes a SourceError. Nothing is ever committed."""
    url = sa.make_url(address)
    engine = _engine(url)
    try:
        with engine.connect() as connection:
            for statement in _READ_ONLY.get(engine.dialect.name, ()):
                connection.exec_driver_sql(statement)
            if engine.dialect.driver == "psycopg":
                _load_dates_as_text(connection.connection.driver_connection)
            yield connection
    except (SQLAlchemyError, UnicodeError, TypeError) as error:
        raise SourceError(_explained(error, url)) from None
    finally:
        engine.dispose()


def _engine(url: sa.URL) -> sa.Engine:
    options: dict[str, Any] = {"poolclass": sa.NullPool}
    if url.get_backend_name() == "sqlite":
        path = Path(url.database or "")
        if not path.is_file():
            raise SourceError(f"there is no database file {path}")
        options["creator"] = lambda: _sqlite(path)
        url = sa.make_url("sqlite://")
    elif url.get_backend_name() in ("postgresql", "mysql", "mariadb"):
        timeout = {"connect_timeout": str(CONNECT_TIMEOUT)}
        url = url.set(query={**timeout, **url.query}) if url.get_driver_name() in _EXTRAS else url
    try:
        return sa.create_engine(url, **options)
    except NoSuchModuleError:
        raise SourceError(
            f'SQLAlchemy knows no database "{url.drivername}"; check the start of `url`, '
            "or install the package that adds it"
        ) from None
    except ImportError as error:
        driver = url.get_driver_name()
        package = f'"oai2lod[{_EXTRAS[driver]}]"' if driver in _EXTRAS else error.name or driver
        raise SourceError(
            f"the driver {driver} is not installed; run: pip install {package}"
        ) from None
    except (SQLAlchemyError, TypeError, ValueError) as error:
        raise SourceError(_explained(error, url)) from None


def _sqlite(path: Path) -> sqlite3.Connection:
    uri = read_only_uri(path.resolve())
    connection = sqlite3.connect(uri, CONNECT_TIMEOUT, uri=True, check_same_thread=False)
    connection.text_factory = _text_or_bytes
    return connection


def read_only_uri(path: PurePath) -> str:
    """SQLite refuses the host that `as_uri` makes of a Windows share, as on a mapped drive."""
    written = quote(os.fsencode(path.as_posix()), safe="/:")
    return f"file://{'' if written.startswith('/') else '/'}{written}?mode=ro"


def _text_or_bytes(stored: bytes) -> str | bytes:
    """SQLite keeps whatever bytes it was given as text, and one such value would end the query."""
    try:
        return stored.decode()
    except UnicodeDecodeError:
        return stored


def _load_dates_as_text(connection: Any) -> None:
    """Python has no dates before the year 1, and collections have."""
    from psycopg.types.string import TextLoader

    for name in ("date", "timestamp", "timestamptz", "daterange"):
        connection.adapters.register_loader(name, TextLoader)


def _explained(error: Exception, url: sa.URL) -> str:
    cause = error.orig if isinstance(error, DBAPIError) and error.orig else error
    text = " ".join(str(cause.args[-1] if cause.args else cause).split())
    options = [value for values in url.normalized_query.values() for value in values]
    secrets = [
        url.password,
        *(value for name in url.query if _is_secret(name) for value in url.normalized_query[name]),
        *(found for value in options for found in re.findall(r"(?i)p(?:asswor|w)d=([^;]+)", value)),
    ]
    for secret in filter(None, secrets):
        text = text.replace(secret, "…").replace(quote(secret, safe=""), "…")
    shown = sa.URL.create(url.get_backend_name(), host=url.host, port=url.port)
    name = url.database if not url.host else f"{shown}/{url.database or ''}"
    return printable(f"{name or shown}: {text[:400]}")


def _is_secret(name: str) -> bool:
    return re.search("(?i)pass|pwd|secret|token|key", name) is not None

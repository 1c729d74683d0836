"""Connections to PostgreSQL, and its errors in words."""

from typing import Any

import psycopg
from psycopg.conninfo import conninfo_to_dict
from sqlalchemy import exc

from oai2lod.archive.backend import WAIT_FOR_WRITER
from oai2lod.errors import ConfigError

Raw = psycopg.Connection[Any]

_OLDEST_VERSION = 14
# The URL may say otherwise. With these, a server that has vanished is missed within half a minute.
_DEFAULTS = {
    "application_name": "oai2lod",
    "connect_timeout": 10,
    "keepalives_idle": 10,
    "keepalives_interval": 5,
    "keepalives_count": 3,
    "tcp_user_timeout": 30_000,
}
_SESSION = {
    # And with these a node that has vanished, whose locks are then free.
    "tcp_keepalives_idle": 10,
    "tcp_keepalives_interval": 5,
    "tcp_keepalives_count": 3,
    "tcp_user_timeout": 30_000,
    "lock_timeout": WAIT_FOR_WRITER * 1000,
    # An export or a rebuild takes as long as it takes, and a lock's connection is idle.
    "statement_timeout": 0,
    "idle_session_timeout": 0,
    "idle_in_transaction_session_timeout": 0,
    "extra_float_digits": 1,
    # Both take longer to start than our queries take.
    "jit": "off",
    "max_parallel_workers_per_gather": 0,
}


def parameters(url: str) -> dict[str, Any]:
    try:
        given = conninfo_to_dict(url)
    except (psycopg.Error, UnicodeError):
        # The driver's words would quote the password.
        raise ConfigError(
            "`database` is not a URL that PostgreSQL understands; check the names of its"
            " parameters, and write a % or a space in a password as %25 or %20"
        ) from None
    return _DEFAULTS | given | {"client_encoding": "UTF8"}


def named(given: dict[str, Any]) -> str:
    port = f":{given['port']}" if given.get("port") else ""
    return f"postgresql://{given.get('host', '')}{port}/{given.get('dbname', '')}"


def connect(given: dict[str, Any]) -> Raw:
    # A prepared plan that was made for a table with ten rows would be kept for a million.
    connection = psycopg.connect(**given, autocommit=True, prepare_threshold=None)
    try:
        if (version := connection.info.server_version // 10_000) < _OLDEST_VERSION:
            raise psycopg.OperationalError(
                f"it is PostgreSQL {version}, and oai2lod needs {_OLDEST_VERSION} or later"
            )
        if (encoding := connection.info.parameter_status("server_encoding")) != "UTF8":
            raise psycopg.OperationalError(
                f"its encoding is {encoding}; make one with `createdb -E UTF8 -T template0`"
            )
        connection.execute("; ".join(f"SET {name} = {value}" for name, value in _SESSION.items()))
    except BaseException:
        connection.close()
        raise
    return connection


def cause(error: Exception) -> str | None:
    found = error.orig if isinstance(error, exc.DBAPIError) else error
    if not isinstance(found, psycopg.Error) or isinstance(found, psycopg.IntegrityError):
        return None
    if isinstance(found, psycopg.errors.InsufficientPrivilege):
        return f"{found.diag.message_primary}; the user in `database` should own the database"
    return found.diag.message_primary or " ".join(str(found).partition("\n")[0].split())

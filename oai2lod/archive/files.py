"""The archive as an SQLite file: checking its pages, copying it, and shrinking it."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from oai2lod.archive.backend import WAIT_FOR_WRITER
from oai2lod.errors import Oai2lodError


@contextmanager
def _connected(path: Path, purpose: str) -> Iterator[sqlite3.Connection]:
    """Outside any transaction, which these statements need."""
    try:
        with closing(sqlite3.connect(path, WAIT_FOR_WRITER, isolation_level=None)) as connection:
            yield connection
    except sqlite3.Error as error:
        raise Oai2lodError(f"cannot {purpose}: {error}") from error


def damage(path: Path) -> list[str]:
    """What SQLite finds wrong with the file's structure."""
    try:
        with _connected(path, f"read {path}") as connection:
            return [
                text for (text,) in connection.execute("PRAGMA integrity_check") if text != "ok"
            ]
    except Oai2lodError as error:
        return [str(error)]


def copy(path: Path, folder: Path) -> Path:
    """As it is at one moment. Writers go on meanwhile."""
    target = folder / path.name
    # It holds what is not public, and the hashes of passwords.
    target.touch(0o600)
    with _connected(path, f"copy {path}") as connection:
        connection.execute("VACUUM INTO ?", (str(target.absolute()),))
    with target.open("rb+") as file:
        os.fsync(file.fileno())
    return target


def shrink(path: Path) -> None:
    """Give back the room of what has been removed, which also leaves no trace of it."""
    with _connected(path, f"shrink {path}") as connection:
        connection.execute("VACUUM")
        # A long reader would hold this up, and every writer with it.
        connection.execute("PRAGMA busy_timeout = 5000")
        connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")

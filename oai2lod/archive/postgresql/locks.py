"""Locks among nodes. Each has a connection of its own, and PostgreSQL frees it when that ends."""

import os
import socket
from contextlib import suppress
from hashlib import sha256
from typing import Any

import psycopg

from oai2lod.archive.postgresql.connecting import Raw, connect
from oai2lod.locks import Waiting

# The process that holds the lock with a number, and what it calls itself.
HOLDER = """
    SELECT pid, application_name FROM pg_locks LEFT JOIN pg_stat_activity USING (pid)
    WHERE locktype = 'advisory' AND granted AND objsubid = 1
    AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
    AND (classid::int8 << 32) + objid::int8 = %s
"""


def number_of(name: str) -> int:
    return int.from_bytes(sha256(f"oai2lod {name}".encode()).digest()[:7])


class Lock:
    def __init__(self, given: dict[str, Any], name: str, purpose: str) -> None:
        self.purpose, self.number = purpose, number_of(name)
        holder = f"process {os.getpid()} on {socket.gethostname()[:20]} ({purpose})"
        self._given = given | {"application_name": holder}
        self._connection: Raw | None = None
        # The server's process that holds it for us; 0 while we do not.
        self.pid = 0

    def take(self) -> bool:
        """Whether it is ours: still, or as of now."""
        try:
            if self.pid and self._connection:
                self._connection.execute("SELECT")
            else:
                self._try()
        except psycopg.Error:
            self.release()
            with suppress(psycopg.Error):
                self._try()
        return bool(self.pid)

    def wait(self, waiting: Waiting) -> None:
        connection = self._try()
        if not self.pid:
            if holder := connection.execute(HOLDER, [self.number]).fetchone():
                waiting(holder[1] or "another node")
            connection.execute("SET lock_timeout = 0")
            self._ask(connection, "SELECT pg_backend_pid(), pg_advisory_lock(%s)")

    def release(self) -> None:
        if self._connection:
            # Closing alone would free it only a moment after we have gone on.
            if self.pid:
                with suppress(psycopg.Error):
                    self._connection.execute("SELECT pg_advisory_unlock_all()")
            self._connection.close()
        self._connection, self.pid = None, 0

    def _try(self) -> Raw:
        connection = self._connection = self._connection or connect(self._given)
        self._ask(connection, "SELECT pg_backend_pid() WHERE pg_try_advisory_lock(%s)")
        return connection

    def _ask(self, connection: Raw, query: str) -> None:
        row = connection.execute(query, [self.number]).fetchone()
        self.pid = row[0] if row else 0

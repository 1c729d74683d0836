"""Slowing down the guessing of passwords, whichever web process is asked."""

import time
from hashlib import sha256

from sqlalchemy import Connection, select

from oai2lod.archive.database import Transaction
from oai2lod.archive.schema.users import attempts

WINDOW = 15 * 60
# Failures in that time. The first is low, so that a stranger locks out only himself.
MOST_FOR_NAME_AT_ADDRESS, MOST_FOR_NAME, MOST_AT_ADDRESS = 5, 25, 50


def _digest(name: str) -> str:
    return sha256(name.encode(errors="replace")).hexdigest()[:16]


def wait(connection: Connection, name: str, address: str) -> float:
    """Seconds until this name may be tried from this address; 0 if it may now."""
    now, for_name = time.time(), attempts.c.name == _digest(name)
    at_address = attempts.c.address == address
    times = select(attempts.c.time).order_by(attempts.c.time.desc()).limit(1)
    limits = (
        (for_name & at_address, MOST_FOR_NAME_AT_ADDRESS),
        (for_name, MOST_FOR_NAME),
        (at_address, MOST_AT_ADDRESS),
    )
    oldest = max(
        connection.scalar(times.where(condition).offset(most - 1)) or 0
        for condition, most in limits
    )
    return max(float(oldest) + WINDOW - now, 0)


def count(transaction: Transaction, name: str, address: str) -> None:
    connection, now = transaction.connection, time.time()
    connection.execute(attempts.delete().where(attempts.c.time < now - WINDOW))
    transaction.insert(attempts, [(_digest(name), address, now)], numbered=True)


def forgive(transaction: Transaction, name: str, address: str | None = None) -> None:
    """Forget the failures for a name at one address, or at all."""
    failures = attempts.delete().where(attempts.c.name == _digest(name))
    transaction.connection.execute(
        failures if address is None else failures.where(attempts.c.address == address)
    )

"""Accounts, and the sessions and tokens that stand for them."""

import secrets
import time
from hashlib import sha256
from typing import NamedTuple

from sqlalchemy import Connection, select

from oai2lod.archive.database import Transaction
from oai2lod.archive.schema.users import passes, users

_SESSION = passes.c.label == ""


class User(NamedTuple):
    name: str
    is_manager: bool
    # A provider's.
    sources: list[str]

    def sees(self, source: str) -> bool:
        return self.is_manager or source in self.sources

    @property
    def role(self) -> str:
        return "manager" if self.is_manager else f"provider of {', '.join(self.sources)}"


class Token(NamedTuple):
    label: str
    issued: float
    expires: float | None


_USERS = select(*users.c[User._fields]).order_by(users.c.name)


def exist(connection: Connection) -> bool:
    return connection.scalar(select(users.c.name).limit(1)) is not None


def every(connection: Connection) -> list[User]:
    return [User(*row) for row in connection.execute(_USERS)]


def get(connection: Connection, name: str) -> User | None:
    row = connection.execute(_USERS.where(users.c.name == name)).first()
    return User(*row) if row else None


def password_hash(connection: Connection, name: str) -> str | None:
    hashed: str | None = connection.scalar(select(users.c.password).where(users.c.name == name))
    return hashed


def add(transaction: Transaction, user: User, hashed: str) -> None:
    transaction.connection.execute(users.insert().values(**user._asdict(), password=hashed))


def change(transaction: Transaction, user: User) -> None:
    update = users.update().where(users.c.name == user.name)
    transaction.connection.execute(update.values(user._asdict()))


def set_password(transaction: Transaction, name: str, hashed: str) -> None:
    """Ends the user's sessions too."""
    connection = transaction.connection
    connection.execute(users.update().where(users.c.name == name).values(password=hashed))
    connection.execute(passes.delete().where(passes.c.owner == name, _SESSION))


def remove(transaction: Transaction, name: str) -> None:
    transaction.connection.execute(users.delete().where(users.c.name == name))
    transaction.connection.execute(passes.delete().where(passes.c.owner == name))


def _digest(secret: str) -> str:
    return sha256(secret.encode(errors="replace")).hexdigest()


def issue(transaction: Transaction, name: str, label: str, lifetime: float | None) -> str:
    """The secret of a new token, or without a label of a new session."""
    now, secret = time.time(), f"oai2lod_{secrets.token_hex(24)}"
    transaction.connection.execute(passes.delete().where(_SESSION, passes.c.expires < now))
    transaction.insert(passes, [(_digest(secret), name, label, now, lifetime and now + lifetime)])
    return secret


def holder(connection: Connection, secret: str, *, is_token: bool) -> User | None:
    query = _USERS.join(passes, passes.c.owner == users.c.name).where(
        passes.c.digest == _digest(secret),
        ~_SESSION if is_token else _SESSION,
        passes.c.expires.is_(None) | (passes.c.expires > time.time()),
    )
    row = connection.execute(query).first()
    return User(*row) if row else None


def end_session(transaction: Transaction, secret: str) -> None:
    transaction.delete(passes, [(_digest(secret),)])


def tokens(connection: Connection, name: str) -> dict[str, Token]:
    query = select(*passes.c[Token._fields]).where(passes.c.owner == name, ~_SESSION)
    return {row.label: Token(*row) for row in connection.execute(query.order_by(passes.c.issued))}


def revoke(transaction: Transaction, name: str, label: str) -> None:
    token = passes.delete().where(passes.c.owner == name, passes.c.label == label)
    transaction.connection.execute(token)

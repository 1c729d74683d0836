"""Looking after accounts, for the command line and the console. Each change is an event."""

import re
import threading
import unicodedata
from contextlib import suppress
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from oai2lod.archive import attempts, events, users
from oai2lod.archive.database import Archive, Connection, Transaction
from oai2lod.archive.users import User
from oai2lod.config import suggestion
from oai2lod.errors import ConfigError

SHORTEST_PASSWORD, LONGEST_PASSWORD = 8, 1024
LONGEST_LABEL = 64
SESSION_LIFETIME = 12 * 3600
_NAME = re.compile(r"\w[\w.@+-]{0,63}")
_ACCOUNT, _LOGIN = "account change", "authentication"
# 19 MiB and two passes. Few hashes run at once, so that a flood of logins cannot fill the memory.
_HASHER = PasswordHasher(time_cost=2, memory_cost=19 * 1024, parallelism=1)
_HASHING = threading.Semaphore(2)


class Throttled(Exception):
    def __init__(self, seconds: float) -> None:
        self.seconds = seconds


def folded(name: str) -> str:
    """Phones put a capital before a name, and a space after it."""
    return unicodedata.normalize("NFKC", name).strip().lower()


def _encoded(password: str) -> bytes:
    # Keyboards differ in how they compose an accented letter.
    return unicodedata.normalize("NFKC", password).encode(errors="surrogatepass")


def hashed(password: str) -> str:
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise ConfigError(
            f"a password needs {SHORTEST_PASSWORD} characters at least, "
            f"and {LONGEST_PASSWORD:,} at most"
        )
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in password):
        raise ConfigError("the password has a character that cannot be typed into a browser")
    with _HASHING:
        return _HASHER.hash(_encoded(password))


@cache
def _decoy() -> str:
    return _HASHER.hash("")


def _fits(stored: str | None, password: str) -> bool:
    """Takes as long for an unknown name, so that the time does not tell which names exist."""
    with _HASHING, suppress(VerificationError, InvalidHashError):
        return _HASHER.verify(stored or _decoy(), _encoded(password)) and stored is not None
    return False


def known(connection: Connection, name: str) -> User:
    if user := users.get(connection, folded(name)):
        return user
    names = [each.name for each in users.every(connection)]
    raise ConfigError(f'there is no account "{name}"; {suggestion(name, names)}')


def check_new(connection: Connection, name: str) -> None:
    if not _NAME.fullmatch(name):
        raise ConfigError("a name has up to 64 letters, digits and . _ @ + -, and no spaces")
    if users.get(connection, name):
        raise ConfigError(f'there is an account "{name}" already')


def add(transaction: Transaction, user: User, password_hash: str) -> None:
    check_new(transaction.connection, user.name)
    users.add(transaction, user, password_hash)
    events.record(transaction, _ACCOUNT, f"added {user.name}, {user.role}")


def set_role(transaction: Transaction, user: User) -> None:
    users.change(transaction, user)
    events.record(transaction, _ACCOUNT, f"made {user.name} {user.role}")


def remove(transaction: Transaction, name: str) -> None:
    users.remove(transaction, name)
    events.record(transaction, _ACCOUNT, f"removed {name}")


def set_password(transaction: Transaction, name: str, password_hash: str) -> None:
    users.set_password(transaction, name, password_hash)
    attempts.forgive(transaction, name)
    events.record(transaction, _ACCOUNT, f"changed the password of {name}")


def make_token(transaction: Transaction, name: str, label: str, lifetime: float | None) -> str:
    label = label.strip()
    if not (0 < len(label) <= LONGEST_LABEL and label.isprintable()):
        raise ConfigError(f"a token's label is one line of up to {LONGEST_LABEL} characters")
    if label in users.tokens(transaction.connection, name):
        raise ConfigError(f'{name} has a token "{label}" already; revoke it, or use another label')
    events.record(transaction, _ACCOUNT, f'made the token "{label}" for {name}')
    return users.issue(transaction, name, label, lifetime)


def revoke_token(transaction: Transaction, name: str, label: str) -> None:
    if label not in (labels := users.tokens(transaction.connection, name)):
        raise ConfigError(f'{name} has no token "{label}"; {suggestion(label, labels)}')
    users.revoke(transaction, name, label)
    events.record(transaction, _ACCOUNT, f'revoked the token "{label}" of {name}')


def log_in(archive: Archive, name: str, password: str, address: str) -> str | None:
    """The secret of a new session, if the password is right. Raises Throttled."""
    name = folded(name)
    # Refusing takes no write, so a flood does not hold up a harvest.
    with archive.reading() as connection:
        _check_throttle(connection, name, address)
    # Counted before it is tried, or guesses sent at once would all be let through.
    with archive.writing() as transaction:
        _check_throttle(transaction.connection, name, address)
        attempts.count(transaction, name, address)
        stored = users.password_hash(transaction.connection, name)
    is_right = _fits(stored, password)
    with archive.writing() as transaction:
        # The password may have been changed meanwhile.
        if is_right and stored == users.password_hash(transaction.connection, name):
            attempts.forgive(transaction, name, address)
            events.record(transaction, _LOGIN, "logged in", user=name)
            return users.issue(transaction, name, "", SESSION_LIFETIME)
        if stored:
            events.record(
                transaction, _LOGIN, "gave a wrong password", user=name, outcome=events.FAIL
            )
    return None


def log_out(transaction: Transaction, secret: str) -> None:
    users.end_session(transaction, secret)
    events.record(transaction, _LOGIN, "logged out")


def _check_throttle(connection: Connection, name: str, address: str) -> None:
    if seconds := attempts.wait(connection, name, address):
        raise Throttled(seconds)

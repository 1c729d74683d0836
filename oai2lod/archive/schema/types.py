"""Column types that hold, compare and sort the same on PostgreSQL as on SQLite."""

import re
from hashlib import sha256
from typing import Any

import sqlalchemy as sa

POSTGRESQL = "postgresql"
# Two of these fit into one entry of a PostgreSQL index, which has room for 2,700 bytes.
_LONGEST_KEY, _KEPT_OF_KEY = 1000, 900
# Stands before the digest in a key that has been cut short.
CUT = "\1\3"
_ESCAPE = re.compile("\1([\1\2])")


def escaped(text: str) -> str:
    """PostgreSQL's text cannot hold NUL. Escaped like this, texts keep their order."""
    if "\0" in text or "\1" in text:
        return text.replace("\1", "\1\2").replace("\0", "\1\1")
    return text


def unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(ord(match[1]) - 1), text) if "\1" in text else text


def shortened(text: str) -> str:
    """Escaped, and if that is too long for an index, its start and its digest."""
    text = escaped(text)
    if len(text) * 4 <= _LONGEST_KEY or len(whole := text.encode()) <= _LONGEST_KEY:
        return text
    return whole[:_KEPT_OF_KEY].decode(errors="ignore") + CUT + sha256(whole).hexdigest()


class _Escaped(sa.TypeDecorator[str]):
    # Byte order, whatever language the database was made for.
    impl = sa.Text(collation="C")
    cache_ok = True

    def bind_processor(self, dialect: sa.Dialect) -> Any:
        return lambda text: text and escaped(text)

    def result_processor(self, dialect: sa.Dialect, coltype: Any) -> Any:
        return lambda text: text and unescaped(text)


class _Shortened(sa.TypeDecorator[str]):
    impl = sa.Text(collation="C")
    cache_ok = True

    def bind_processor(self, dialect: sa.Dialect) -> Any:
        return lambda text: text and shortened(text)

    def result_processor(self, dialect: Any, coltype: Any) -> Any:
        return lambda text: text and unescaped(dialect.whole_key(text) if CUT in text else text)


Text = sa.Text().with_variant(_Escaped(), POSTGRESQL)
# Harvested text of any length in an index. Write it only with `Transaction.insert`.
Key = sa.Text().with_variant(_Shortened(), POSTGRESQL)
Integer = sa.Integer().with_variant(sa.BigInteger(), POSTGRESQL)

"""Linking's work comes in parts, which can be done here or on other machines."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any, Protocol, TypeVar

from oai2lod.record import Record, from_stored, to_stored

S = TypeVar("S")
P = TypeVar("P")
T = TypeVar("T")


class Spread(Protocol):
    @property
    def width(self) -> int:
        """How many parts can be worked on at once."""

    def map(self, function: Callable[[S, P], T], shared: S, parts: Iterable[P]) -> Iterator[T]:
        """`function(shared, part)` for each part, in order."""


class _Here:
    width = 1

    def map(self, function: Callable[[S, P], T], shared: S, parts: Iterable[P]) -> Iterator[T]:
        return (function(shared, part) for part in parts)


HERE: Spread = _Here()


def in_parts(things: Iterable[T], size: int) -> Iterator[list[T]]:
    rest = iter(things)
    while part := list(islice(rest, size)):
        yield part


class Records(list[Record]):
    """They travel in their stored form, which is several times as quick as pickling."""

    def __reduce__(self) -> tuple[Any, ...]:
        # The copy frees orjson's buffer, which is many times as large.
        return _arrived, ([(bytes(memoryview(to_stored(r))), r.identifier) for r in self],)


def _arrived(stored: list[tuple[bytes, str]]) -> Records:
    return Records(from_stored(*each) for each in stored)

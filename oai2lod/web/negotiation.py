"""Choosing a media type by an `Accept` header, as real clients write it."""

from collections.abc import Sequence
from functools import lru_cache


def _ranges(accept: str) -> dict[str, tuple[float, int]]:
    """Each media range with its quality and its place in the header."""
    ranges: dict[str, tuple[float, int]] = {}
    for place, part in enumerate(accept.lower().split(",")):
        name, *parameters = (piece.strip() for piece in part.split(";"))
        quality = 1.0
        for key, _, value in (parameter.partition("=") for parameter in parameters):
            if key.strip() == "q":
                try:
                    quality = min(1.0, float(value))
                except ValueError:
                    continue
        if name:
            ranges.setdefault("*/*" if name == "*" else name, (quality, place))
    return ranges


def best(accept: str | None, offers: Sequence[str]) -> str | None:
    """By quality, then a named type over a wildcard, then the client's order, then ours."""
    return _best(accept or "", tuple(offers))


@lru_cache(maxsize=256)
def _best(accept: str, offers: tuple[str, ...]) -> str | None:
    ranges = _ranges(accept) or _ranges("*/*")
    scored = []
    for order, offer in enumerate(offers):
        names = (offer, offer.partition("/")[0] + "/*", "*/*")
        for vagueness, name in enumerate(names):
            if name in ranges:
                quality, place = ranges[name]
                if quality > 0:
                    scored.append((-quality, vagueness, place, order))
                break
    return offers[min(scored)[3]] if scored else None

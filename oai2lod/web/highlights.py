"""Showing where a search's words are in a text, whatever their case and accents."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from oai2lod.archive import words

# No more of one value is looked through, so that a full text does not hold up a page.
_LONGEST = 20_000
_ASCII = str.maketrans({n: chr(n).lower() if chr(n).isalnum() else " " for n in range(128)})


class Piece(NamedTuple):
    text: str
    is_match: bool = False


@lru_cache(maxsize=8192)
def _plain(character: str) -> str:
    """As the index has it, with a space for what parts words there."""
    folded = words.folded(character)
    return "".join(c if unicodedata.category(c)[0] in "LNM" else " " for c in folded)


class Highlighter:
    def __init__(self, terms: Sequence[str]) -> None:
        phrases = ("".join(map(_plain, term)).split() for term in sorted(terms, key=len)[::-1])
        either = "|".join(" +".join(map(re.escape, parts)) for parts in phrases if parts)
        self._pattern = re.compile(f"(?<![^ ])(?:{either})(?![^ ])") if either else None

    def spans(self, text: str) -> list[tuple[int, int]]:
        text = text[:_LONGEST]
        if self._pattern is None:
            return []
        if text.isascii():
            return [match.span() for match in self._pattern.finditer(text.translate(_ASCII))]
        parts = list(map(_plain, text))
        found = [match.span() for match in self._pattern.finditer("".join(parts))]
        if not found:
            return []
        origins = [place for place, part in enumerate(parts) for _ in part] + [len(text)]
        # An accent that is a character of its own stays with its letter.
        return [(origins[a], max(origins[b], origins[b - 1] + 1)) for a, b in found]

    def marked(self, text: str, length: int, lead: int | None = None) -> list[Piece]:
        """So much of the text; with `lead`, from that far before its first match."""
        text = " ".join(text[:_LONGEST].split())
        spans, start = self.spans(text), 0
        if spans and lead is not None and spans[0][1] > length - lead:
            start = max(0, spans[0][0] - lead)
            start = text.find(" ", start, spans[0][0]) + 1 or start
        end = start + length
        if end < len(text):
            end = max(text.rfind(" ", end - 20, end), 0) or end
        pieces, done = [Piece("… ")] if start else [], start
        for first, last in spans:
            if first >= done and first < end:
                pieces += [Piece(text[done:first]), Piece(text[first:last], True)]
                done = last
        pieces.append(Piece(text[done:end] + (" …" if max(done, end) < len(text) else "")))
        return [piece for piece in pieces if piece.text]

    def first_matching(self, texts: Iterable[tuple[str, str]]) -> tuple[str, str] | None:
        """Of (field, text) pairs."""
        return (
            next((each for each in texts if self.spans(each[1])), None) if self._pattern else None
        )

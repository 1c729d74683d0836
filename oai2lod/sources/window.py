"""A sliding view of a text that is too long to hold."""

import re
from collections.abc import Callable
from typing import IO, TypeVar

from oai2lod.sources.decoding import MAX_RECORD_SIZE

T = TypeVar("T")

_CHUNK = 2**18


class Window:
    """`text[position:]` is what has not been dealt with yet."""

    def __init__(self, source: IO[str]) -> None:
        self._source = source
        self.text = ""
        self.position = 0
        self.at_end = False
        self._line, self._counted = 1, 0

    @property
    def line(self) -> int:
        self._line += self.text.count("\n", self._counted, self.position)
        self._counted = self.position
        return self._line

    def grow(self) -> bool:
        """Read on, unless the text has ended or what is held is too much for one record."""
        held = len(self.text) - self.position
        if self.at_end or held > MAX_RECORD_SIZE:
            return False
        more = self._source.read(max(_CHUNK, min(held, MAX_RECORD_SIZE + 1 - held)))
        self._line = self.line
        self.text, self.position, self._counted = self.text[self.position :] + more, 0, 0
        self.at_end = not more
        return bool(more)

    def found(self, search: Callable[[], T | None]) -> T | None:
        """What `search` finds, reading on for as long as it finds nothing."""
        while (result := search()) is None:
            if not self.grow():
                return None
        return result

    def skip_to(self, pattern: re.Pattern[str]) -> str:
        """Move to the next character that matches, and give it; "" at the end."""
        while not (match := pattern.search(self.text, self.position)):
            self.position = len(self.text)
            if not self.grow():
                return ""
        self.position = match.start()
        return match[0]

    def take(self, end: int) -> str:
        taken, self.position = self.text[self.position : end], end
        return taken

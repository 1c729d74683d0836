"""Walking through JSON of any length, one value at a time."""

import json
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from oai2lod.errors import SourceError
from oai2lod.sources.decoding import TOO_LARGE
from oai2lod.sources.window import Window

_NOT_BLANK = re.compile(r"[^\s\ufeff\x1e\x1a]")
_LINE_END = re.compile("\n")
_STRING = r'"(?:[^"\\]++|\\.)*+"'
_BRACKET = re.compile(r'"(?:[^"\\]++|\\.?)*+(?:"|\Z)|[\[\]{}]', re.DOTALL)
_TRAILING_COMMA = re.compile(rf"({_STRING})|,(?=\s*[\]}}])")
# Decimal keeps every digit of a long id. Line breaks inside strings are let through.
_DECODER = json.JSONDecoder(parse_float=Decimal, parse_int=Decimal, strict=False)


class Found(NamedTuple):
    value: Any
    raw: str
    line: int
    fault: str = ""


def parsed(raw: str, line: int) -> Found:
    try:
        try:
            return Found(_DECODER.decode(raw), raw, line)
        except ValueError:
            return Found(_DECODER.decode(_TRAILING_COMMA.sub(r"\1", raw)), raw, line)
    except (ValueError, ArithmeticError, RecursionError) as error:
        cause = getattr(error, "msg", "it is nested too deeply, or has an absurd number")
        return Found(None, raw, line, f"it is not valid JSON: {cause}")


class Scanner:
    def __init__(self, window: Window, name: str) -> None:
        self.window, self.name = window, name

    def peek(self) -> str:
        """The next character that means something; "" at the end."""
        while (first := self.window.skip_to(_NOT_BLANK)) in ("/", "`", "#"):
            self.window.skip_to(_LINE_END)
        return first

    def value(self) -> Found:
        window = self.window
        self.peek()
        line = window.line
        before = window.text[max(0, window.position - 80) : window.position]
        while True:
            try:
                value, end = _DECODER.raw_decode(window.text, window.position)
            except (ValueError, ArithmeticError, RecursionError):
                break
            # A number may go on beyond what has been read.
            if end + 40 < len(window.text) or window.at_end:
                return Found(value, window.take(end), line)
            if not window.grow() and not window.at_end:
                break
        indent = re.search(r"\n[ \t]*\Z", before)
        end = window.found(lambda: self._end(indent and indent[0])) or 0
        if not end:
            problem = "is cut short, or malformed" if window.at_end else f"is {TOO_LARGE}"
            raise SourceError(f"{self.name} {problem}: the value at line {line} never ends")
        return parsed(window.take(end), line)

    def _end(self, indent: str | None) -> int | None:
        """A stray quote or bracket hides a record's end, but the next starts a line as it does."""
        text, start, closing = self.window.text, self.window.position, self._closing()
        try:
            _DECODER.raw_decode(text, start)
        except json.JSONDecodeError as error:
            is_broken = "Unterminated" not in error.msg and error.pos + 10 < len(text)
            if indent and is_broken and text[start] == "{":
                following = re.compile(f",[ \t]*{indent}{{").search
                sibling = following(text, max(start, error.pos - 90), closing or len(text))
                return sibling.start() if sibling else closing
        except (ValueError, ArithmeticError, RecursionError):
            pass
        return closing

    def _closing(self) -> int | None:
        text, start = self.window.text, self.window.position
        if text[start : start + 1] not in ('"', "[", "{"):
            word = re.compile(r"[^,\]}\n]++(?=.)", re.DOTALL).match(text, start)
            return word and word.end()
        depth = 0
        for match in _BRACKET.finditer(text, start):
            depth += (match[0] in "[{") - (match[0] in "]}")
            if depth == 0:
                return match.end() if match.end() < len(text) or self.window.at_end else None
        return None

    def members(self) -> Iterator[str]:
        """Stops before each value of the list or object that starts here, giving its key."""
        closing = "]" if self.peek() == "[" else "}"
        self.window.position += 1
        while self._after_comma() != closing:
            key = ""
            if closing == "}":
                self._expect('"')
                key = str(self.value().value)
                self._expect(":")
                self.window.position += 1
            yield key
            self._expect("," + closing)
        self.window.position += 1

    def skip(self, depth: int = 0) -> None:
        if self.peek() in ("[", "{") and depth < 2:
            for _ in self.members():
                self.skip(depth + 1)
        else:
            self.value()

    def _after_comma(self) -> str:
        if self.peek() == ",":
            self.window.position += 1
        if not (first := self.peek()):
            raise SourceError(f"{self.name} is cut short: a list or object is never closed")
        return first

    def _expect(self, characters: str) -> None:
        first = self.peek()
        if not first:
            raise SourceError(f"{self.name} is cut short: a list or object is never closed")
        if first not in characters:
            wanted = " or ".join(characters)
            place = f"{self.name}, line {self.window.line}"
            raise SourceError(f"{place} is not valid JSON: it has {first} in place of {wanted}")

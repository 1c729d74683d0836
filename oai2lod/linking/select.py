"""A user's SELECT query, taken apart so that it can stand inside one of ours."""

import re
from typing import NamedTuple

_SPACE = r"(?:\s|#[^\n]*+)"
_PROLOGUE = re.compile(rf"(?i)(?:{_SPACE}|(?:PREFIX\s*[^\s:]*:|BASE)\s*<[^<>]*>)*+")
_DATASET = re.compile(r"(?i)(?<![\w?$:])FROM\s*(?:NAMED\s*)?(?:<[^<>]*>|[\w.-]*:[\w.-]*)")


class Select(NamedTuple):
    prologue: str
    # FROM clauses, which only the outermost query may have.
    dataset: str
    body: str

    @classmethod
    def parse(cls, query: str) -> "Select":
        prologue = found[0] if (found := _PROLOGUE.match(query)) else ""
        head, brace, pattern = query[len(prologue) :].partition("{")
        if not brace or head[:6].upper() != "SELECT":
            raise ValueError("this is not a SELECT query")
        if not re.search(r"[?$]item\b", pattern + head) or not re.search(r"[?$]item\b|\*", head):
            raise ValueError("the query must select ?item, the resource to link to")
        return cls(
            prologue, " ".join(_DATASET.findall(head)), _DATASET.sub("", head) + "{" + pattern
        )

    def around(self, projection: str, condition: str, modifiers: str = "", bind: str = "") -> str:
        """A query over those of this one's rows that meet the condition."""
        return (
            f"{self.prologue}\nSELECT {projection} {self.dataset} WHERE {{ {{\n{self.body}\n}} "
            f"{bind} FILTER({condition}) }} {modifiers}"
        )

"""What linking finds."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

Verdict = Literal["link", "review"]


class Pair(NamedTuple):
    """Two identifiers. Within one source, the lesser is first, unless rules give a direction."""

    source: str
    target: str
    # From 0 to 1. It ranks pairs, and is not a probability.
    score: float
    evidence: str
    verdict: Verdict


@dataclass(frozen=True, slots=True)
class Found:
    pairs: list[Pair]
    # The records whose earlier pairs these replace; None for all.
    redone: frozenset[str] | None = None

"""Finding steps that depend on one another but stand in the wrong order."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from oai2lod.steps.base import Step, place_of, verb_of
from oai2lod.steps.usage import Usage, usage

# A value has to be whole and clean before these can recognise it.
_MATCHING = ("lookup", "enrich", "unique")
_PARSING = (*_MATCHING, "as_link", "normalize_date", "normalize_rights")
_PREPARES = {"split": _PARSING, "clean": _MATCHING}
# `share` tells what is the same by its description, which these change.
_DESCRIBING = ("locate", "enrich")


@dataclass(frozen=True)
class Placed:
    place: str
    verb: str
    use: Usage


def placed(table: str, steps: Sequence[Step]) -> list[Placed]:
    return [
        Placed(place_of(step, table, number), verb_of(step), usage(step))
        for number, step in enumerate(steps, 1)
    ]


def warnings(steps: list[Placed], before: Sequence[Placed] = ()) -> Iterator[str]:
    """`before` are steps of another list that have run already."""
    chain = [*before, *steps]
    for position in range(len(before), len(chain)):
        earlier, step, later = chain[:position], chain[position], chain[position + 1 :]
        reasons = [*_too_late(step, earlier), *_too_early(step, earlier, later)]
        for reason in reasons[:1]:
            yield f"{step.place}: wrong order: {reason}"


def _too_late(step: Placed, earlier: list[Placed]) -> Iterator[str]:
    for name in sorted(step.use.needs):
        touching = [each for each in earlier if name in each.use.writes | each.use.empties]
        if touching and name in touching[-1].use.empties:
            yield f"it reads {name}, which {touching[-1].place} has taken away; move it before that"


def _too_early(step: Placed, earlier: list[Placed], later: list[Placed]) -> Iterator[str]:
    use = step.use
    # What an earlier step wrote is what this one is meant for, whatever comes later.
    gone = use.empties.union(*(each.use.writes for each in earlier))
    for position, other in enumerate(later):
        # A step that stands on both sides is in the right place once.
        if any(each.verb == step.verb and each.use == use for each in later[position + 1 :]):
            continue
        was_done = any(each.verb == other.verb and each.use == other.use for each in earlier)
        if not was_done and (reason := _reason(step, other, gone)):
            yield f"{reason}; move it after that"
        gone |= other.use.empties
        if other.use.empties & use.defaults:
            return


def _reason(step: Placed, other: Placed, gone: frozenset[str]) -> str:
    use, theirs = step.use, other.use
    if step.verb == "share" and other.verb in _DESCRIBING:
        return f"it cannot share what {other.place} adds"
    if step.verb in _PREPARES.get(other.verb, ()):
        read = use.reads | use.mends
        if names := read & theirs.mends if theirs.mends else read:
            return f"it reads {min(names)} before {other.place} has put that in shape"
    if use.writes & theirs.reads:
        return ""
    if names := use.defaults & theirs.writes:
        if other.verb == "fill":
            return f"it leaves no {min(names)} empty for {other.place}"
        if theirs.brings:
            return f"its {min(names)} will stand beside the one from {other.place}"
    if names := (use.reads - use.writes - gone) & theirs.writes:
        return f"it reads {min(names)} before {other.place} writes it"
    if names := (use.mends - gone) & theirs.brings:
        return f"it will not see what {other.place} puts in {min(names)}"
    return ""

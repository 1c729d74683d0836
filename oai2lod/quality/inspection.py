"""All that is true of one record, as marks: the ids of the numbers that it counts towards."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from oai2lod.errors import RecordError
from oai2lod.formats import edm, ese
from oai2lod.namespaces import is_published
from oai2lod.quality import places, tier, wording
from oai2lod.quality.needs import Attempt
from oai2lod.quality.profile import Profile
from oai2lod.record import Native, Record
from oai2lod.steps import chain
from oai2lod.steps.base import Context, Dropped, Step
from oai2lod.text import caseless

# Marks that take other records to tell, with how many must be alike.
REPEATS = {
    "duplicate:description": 2,
    "duplicate:work": 2,
    "duplicate:link": 2,
    "warning:shared-title": 3,
    "place:shared": 10,
}
WORK = ["dc:title", "dc:creator", "dc:date"]
_OWN_TO_EACH = ("dc:identifier", "oai2lod:origin", "edm:isShownAt", "owl:sameAs")


class Inspection(NamedTuple):
    marks: set[str]
    completeness: float
    # By the marks of REPEATS: what other records may have too.
    keys: dict[str, object]
    # The record as EDM would deliver it.
    attempt: Attempt


@dataclass(frozen=True)
class Inspector:
    profile: Profile
    # The steps of the two formats, or None for one that the config does not offer.
    ese_steps: Sequence[Step] | None = None
    edm_steps: Sequence[Step] | None = None

    def inspect(self, record: Record, natives: list[Native]) -> Inspection:
        marks = {*wording.untidy(record), *places.marks(record)}
        as_edm = _after(self.edm_steps, record, natives)
        as_ese = _after(self.ese_steps, record, natives)
        attempt = Attempt(as_edm or record, edm.TOPICS)
        for name, own in (("edm", as_edm), ("ese", as_ese)):
            if own is None:
                marks.add(f"filtered:{name}")
                continue
            tried = attempt if name == "edm" else _for_ese(own, attempt, own is as_edm)
            if tried.is_valid:
                marks.add(f"ready:{name}")
            elif self._is_wanted(name):
                marks |= tried.needs
        marks.update(attempt.media())
        measures = tier.measure(attempt)
        marks.add(f"tier:{tier.TIERS[min(measures)]}")
        marks.update(
            f"{name}:{tier.TIERS[level]}" for name, level in measures._asdict().items() if level < 3
        )
        if min(measures) and "ready:edm" in marks:
            marks.add("ready:tier-a")
        if "dc:date" in record.fields and measures.enabling < 3 and _is_undated(attempt):
            marks.add("enabling:date")
        marks.update(wording.warnings(attempt))
        lacking = self.profile.lacking(record.fields.keys())
        marks.update(lack(names) for names in lacking)
        if not lacking:
            marks.add("complete:all")
        if self.profile.is_met(lacking):
            marks.add("complete:required")
        return Inspection(
            marks, self.profile.completeness(lacking), _keys(record, attempt), attempt
        )

    def _is_wanted(self, name: str) -> bool:
        """Where only one of the two is offered, and has its own steps, the other needs nothing."""
        own, other = (self.ese_steps, self.edm_steps)[:: 1 if name == "ese" else -1]
        return own is not None or not other


def lack(names: tuple[str, ...]) -> str:
    return f"lacks:{','.join(names)}"


def _after(steps: Sequence[Step] | None, record: Record, natives: list[Native]) -> Record | None:
    if not steps:
        return record
    own = record.copy()
    try:
        chain.run(steps, own, Context(natives), "")
    except (Dropped, RecordError):
        return None
    return own


def _for_ese(record: Record, as_edm: Attempt, is_same: bool) -> Attempt:
    """The two differ only in their topics, so the work is done again only where those matter."""
    present = as_edm.description.keys()
    if is_same and present.isdisjoint(ese.TOPICS) == present.isdisjoint(as_edm.topics):
        return as_edm
    return Attempt(record, ese.TOPICS)


def _is_undated(attempt: Attempt) -> bool:
    return attempt.description.keys().isdisjoint(("dcterms:created", "dcterms:issued"))


def _keys(record: Record, attempt: Attempt) -> dict[str, object]:
    work = tuple(frozenset(map(caseless, record.texts(name))) for name in WORK)
    described = frozenset(
        (name, *map(record.label, values))
        for name, values in record.fields.items()
        if is_published(name) and name not in _OWN_TO_EACH
    )
    located = frozenset(places.points(record))
    return {
        "duplicate:description": described and (described, located),
        "duplicate:work": all(work) and work,
        "duplicate:link": attempt.shown_at or attempt.shown_by,
        "warning:shared-title": caseless(record.title),
        "place:shared": located,
    }

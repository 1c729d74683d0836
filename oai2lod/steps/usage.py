"""Which fields a step reads and writes, as far as its settings tell."""

from collections.abc import Iterable
from typing import NamedTuple

from oai2lod.steps.base import Step, verb_of
from oai2lod.steps.conditions import Condition

Names = frozenset[str]

# By name, since importing every step would slow down every command.
_MENDING = {
    *("split", "replace", "as_link", "enrich", "clean", "tag_language", "lookup", "join"),
    *("normalize_date", "normalize_language", "normalize_rights"),
}


class Usage(NamedTuple):
    # Fields on which what it does to others depends.
    reads: Names
    # Fields whose values it reshapes where they are.
    mends: Names
    # Fields that it adds values to; `brings` are those whose values come from the record.
    writes: Names
    brings: Names
    # Fields that have a value afterwards, or none, in every record.
    defaults: Names
    empties: Names
    # The fields that it reads or mends, if the config names them.
    needs: Names


def usage(step: Step) -> Usage:
    """Of one's own steps, only `where` is known."""
    verb, settings = verb_of(step), dict(step)
    fields, to = _names(settings.get("field")), _names(settings.get("to"))
    reads = mends = writes = defaults = empties = Names()
    is_constant = False
    if verb in ("add", "fill"):
        reads, writes = Names(name for text in settings["value"] for name in text.fields), fields
        is_constant = not reads
        if verb == "fill" and is_constant and not step.where:
            defaults = fields
    elif verb in ("copy", "rename", "unique") or (verb in ("lookup", "join") and to - fields):
        reads, writes = fields, to
    elif verb in _MENDING:
        mends, writes = fields, to - fields
    elif verb == "locate":
        templates = filter(None, (settings["crs"], settings["country"]))
        reads = Names(name for text in templates for name in text.fields).union(
            *(_names(settings[key]) for key in ("x", "y", "point", "label"))
        )
        mends = fields if settings["places"] else mends
    if verb in ("remove", "rename") and not (step.where or settings["only"]):
        empties = fields - to
    needs = reads | (mends if "field" in step.model_fields_set else Names())
    if verb == "tag_language" and not settings["language"]:
        reads |= {"dc:language"}
    if step.where:
        tested = Names(_tested(step.where, is_filter=verb in ("keep", "drop")))
        reads, needs = reads | tested, needs | tested
    brings = Names() if is_constant else writes
    return Usage(reads, mends, writes, brings, defaults, empties, needs)


def _names(setting: object) -> Names:
    if isinstance(setting, list):
        return Names(map(str, setting))
    return Names([setting] if isinstance(setting, str) else [])


def _tested(where: Condition, is_filter: bool) -> Iterable[str]:
    """To treat the records that lack a field, and then fill it, is as it should be."""
    for condition in where.walk():
        if is_filter or condition.exists is not False:
            yield from condition.field or ()

"""The way in: a `[[links]]` table and its records give pairs."""

from collections.abc import Iterable, Set

from oai2lod.linking import profile
from oai2lod.linking.matcher import match
from oai2lod.linking.pairs import Found
from oai2lod.linking.rules import apply_rules
from oai2lod.linking.settings import LinkSettings
from oai2lod.linking.spread import HERE, Spread
from oai2lod.record import Record


def find_pairs(
    settings: LinkSettings,
    sources: Iterable[Record],
    targets: Iterable[Record] | None,
    changed: Set[str] | None = None,
    spread: Spread = HERE,
) -> Found:
    """Without `targets`, duplicates among the sources. With `changed`, only what those affect."""
    if settings.rules:
        return apply_rules(settings.rules, sources, targets, changed, spread)
    return match(sources, targets, changed, spread)


def target_fields(settings: LinkSettings) -> list[str]:
    """The fields of the target's records that are compared."""
    return [rule.target for rule in settings.rules] or list(profile.FIELDS)


def needed_fields(settings: LinkSettings) -> tuple[list[tuple[str, ...]], list[tuple[str, ...]]]:
    """For the source and the target: groups of fields, without one of each of which none links."""
    if not settings.rules:
        return [profile.TITLES], [profile.TITLES]
    return [(r.source,) for r in settings.rules], [(r.target,) for r in settings.rules]

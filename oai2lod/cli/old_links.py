"""A `LinkingRule` of the OAI2LOD Server of 2008 as a `[[links]]` table."""

import math

from oai2lod.cli.old_config import Described
from oai2lod.cli.spelling import assignments, objection
from oai2lod.linking.settings import LinkSettings
from oai2lod.namespaces import PREFIXES, field_iri, field_name

_NEEDED = ("sourceType", "sourceProperty", "targetType", "targetProperty", "linkingProperty")
# By the last part of the Java class's name.
_METRICS = {
    "Levenshtein": "levenshtein",
    "JaroWinkler": "jaro_winkler",
    "JaccardSimilarity": "tokens",
    "DiceSimilarity": "tokens",
    "NameSimilarity": "tokens",
}
_DICE = ("NameSimilarity", "DiceSimilarity")


def link_table(rule: Described, source: str, endpoint: str, base: str) -> list[str]:
    """Raises ValueError, with the reason why there can be none."""
    given = {key: rule.take(key) for key in (*_NEEDED, "similarityMetrics", "minSimilarity")}
    if missing := [key for key, value in given.items() if not value]:
        raise ValueError(f"it has no {' and no '.join(missing)}")
    if not endpoint.startswith(("http://", "https://")):
        raise ValueError("its endpoint has no web address in sparqlService")
    if given["sourceType"] != field_iri("oai2lod:Item"):
        raise ValueError("its sourceType is not Item, and only items are linked")
    metric = given["similarityMetrics"].rpartition(".")[2]
    if metric not in _METRICS:
        raise ValueError(f"there is no metric like {metric}; docs/linking.md lists ours")
    least = _fraction(given["minSimilarity"])
    remarks = []
    if metric in _DICE:
        remarks = [f"# `tokens` reaches this threshold when {metric} reaches {least:g}."]
        # Dice's coefficient D and Jaccard's J rise together: J = D / (2 - D).
        least = math.floor(least / (2 - least) * 1e6 + 1e-6) / 1e6

    def named(key: str) -> str:
        iri = given[key]
        is_ours = key == "sourceProperty" and iri.startswith(base + PREFIXES["vocab"])
        return field_name(iri.removeprefix(base) if is_ours else iri)

    comparison: dict[str, object] = {
        "source": named("sourceProperty"),
        "target": named("targetProperty"),
        "metric": _METRICS[metric],
        "threshold": least,
    }
    table: dict[str, object] = {
        "source": source,
        "target": endpoint,
        "class": given["targetType"],
        "property": named("linkingProperty"),
    }
    if reason := objection(LinkSettings, table | {"rules": [comparison]}):
        raise ValueError(reason)
    rules = f"rules = [{{ {', '.join(assignments(comparison))} }}]"
    return ["[[links]]", *assignments(table), *remarks, rules]


def _fraction(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = 0
    if not 0 < number <= 1:
        raise ValueError(f"its minSimilarity, {text}, is not a number above 0 and up to 1")
    return number

"""For each thing that can be wrong, the advice and the steps that mend it.

Each remedy works by itself, and they stand in the order in which their steps must run.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from oai2lod.formats.europeana import KINDS
from oai2lod.quality.evidence import Evidence
from oai2lod.quality.inspection import WORK, lack
from oai2lod.quality.labels import LABELS
from oai2lod.quality.needs import FORMATS
from oai2lod.quality.profile import Profile
from oai2lod.quality.snippets import Placeholder
from oai2lod.quality.wording import LONGEST_TITLE, TERMS, TEXTS
from oai2lod.steps.geo.placing import FLAG, OUTSIDE, UNUSABLE

Table = dict[str, Any]

AGGREGATOR = Placeholder("${AGGREGATOR_NAME}")
PROVIDER = Placeholder("${PROVIDER_NAME}")
RIGHTS = Placeholder("${RIGHTS_STATEMENT}")
LANGUAGE = Placeholder("${LANGUAGE_TAG}")
PAGE = Placeholder("${LANDING_PAGE}")
FOLDER = Placeholder("${FILE_FOLDER}")
PLACEHOLDERS = {
    AGGREGATOR: "the name of the aggregator that delivers to Europeana",
    PROVIDER: "the name of the institution that holds the items",
    RIGHTS: "the statement that is true of them, such as http://rightsstatements.org/vocab/InC/1.0/",
    LANGUAGE: "the language of the catalogue, such as en or el",
    PAGE: "the address of an item's page, such as https://example.org/items/{@key}",
    FOLDER: "the address of the folder with the files, such as https://example.org/images",
}
_UNKNOWN = "…"


class Remedy(NamedTuple):
    mark: str
    label: str
    advice: str
    steps: list[Table]
    # False for steps that drop or invent something, and so wait for somebody's decision.
    is_ready: bool = True


def remedies(evidence: Evidence, profile: Profile) -> list[Remedy]:
    return [
        *_tidying(),
        *_locating(evidence),
        *_describing(evidence),
        *_delivering(evidence),
        *_tagging(evidence),
        *(remedy._replace(is_ready=False) for remedy in _choices(evidence, profile)),
    ]


def _fill(field: str, value: str, where: Table | None = None) -> Table:
    return {"do": "fill", "field": field, "value": value} | ({"where": where} if where else {})


def _missing(field: str | list[str]) -> Table:
    return {"field": field, "exists": False}


def _tidying() -> Iterator[Remedy]:
    yield Remedy(
        "untidy:text",
        "with HTML or misread letters in their text",
        "Visitors see these as they are.",
        [{"do": "clean"}],
    )
    yield Remedy(
        "untidy:subjects",
        "with several subjects in one value",
        "Apart, each can be searched and linked.",
        [{"do": "split", "field": "dc:subject", "separator": "; "}],
    )
    yield Remedy(
        "untidy:date",
        "with a date that is not in a standard form",
        "In EDTF, dates sort and filter.",
        [{"do": "normalize_date"}],
    )
    yield Remedy(
        "untidy:language",
        "with a language that is not a standard code",
        "One spelling for each language makes one facet.",
        [{"do": "normalize_language"}],
    )


def _locating(evidence: Evidence) -> Iterator[Remedy]:
    step = {"do": "locate"} | dict(zip("xy", evidence.columns or (), strict=False))
    advice = 'With country = "…" the step also checks each point, and mends swapped axes.'
    if evidence.has_grid:
        step["crs"] = f"EPSG:{_UNKNOWN}"
        advice = f"They are no degrees: ask the provider for their EPSG code. {advice}"
    mark = "place:unconverted"
    yield Remedy(mark, LABELS[mark], advice, [step], not evidence.has_grid)


def _typing(evidence: Evidence) -> list[Table]:
    """Filling edm:type overrules what dc:type says, so that is spelled out first."""
    usual = evidence.usual_kind
    steps: list[Table] = []
    if evidence.has_wrong_types:
        wrong = {"matches": f"(?i)^(?!({'|'.join(KINDS)})$)"}
        steps.append({"do": "join", "field": "edm:type"})
        steps.append({"do": "remove", "field": "edm:type", "only": wrong})
    if {*evidence.types.values(), *evidence.hints} - {usual, ""}:
        for kind in sorted(KINDS, key=usual.__ne__):
            if texts := evidence.types_of(kind):
                steps.append(_fill("edm:type", kind, {"field": "dc:type", "one_of": texts}))
        if evidence.hints.keys() - {usual, ""}:
            steps += [
                _fill("edm:type", kind, {"field": "dc:format", "matches": shape})
                for kind, shape in FORMATS.items()
                if kind in evidence.hints
            ]
    return [*steps, _fill("edm:type", usual)]


def _describing(evidence: Evidence) -> Iterator[Remedy]:
    typing = _typing(evidence)
    guess = "the commonest here" if evidence.kinds or any(evidence.hints) else "a guess"
    yield Remedy(
        "needs:type",
        "without one valid edm:type",
        f"Europeana needs one of {', '.join(KINDS)}. Where nothing tells, this makes it "
        f"{evidence.usual_kind}, {guess}: check that.",
        typing,
    )
    as_type = {"do": "copy", "field": "edm:type", "to": "dc:type", "where": _missing("dc:type")}
    yield Remedy(
        "needs:topic",
        "without a subject, type or place",
        "Europeana needs one. This gives them their edm:type as dc:type.",
        [*typing, as_type],
    )
    yield Remedy(
        "enabling:0",
        "without a type, format, agent, place or date of making",
        "Tier A needs one. This gives them their edm:type as dc:type.",
        [*typing, as_type],
    )
    language = [_fill("dc:language", LANGUAGE)]
    kinds = {*evidence.kinds, *evidence.hints, *evidence.types.values(), evidence.usual_kind}
    if kinds - {"TEXT", ""}:
        language = [*typing, language[0] | {"where": {"field": "edm:type", "equals": "TEXT"}}]
    yield Remedy(
        "needs:language",
        "without dc:language, though they are or may be texts",
        "Europeana needs the language of a text.",
        language,
    )


def _delivering(evidence: Evidence) -> Iterator[Remedy]:
    normalize, default = {"do": "normalize_rights", "to": "edm:rights"}, _fill("edm:rights", RIGHTS)
    refused = {"one_of": sorted(evidence.refused_rights)}
    removal: list[Table] = (
        [{"do": "remove", "field": "edm:rights", "only": refused}] if refused["one_of"] else []
    )
    several: list[Table] = [
        {"do": "join", "field": "edm:rights"},
        {"do": "remove", "field": "edm:rights", "only": {"contains": "; "}},
    ]
    yield Remedy(
        "needs:one-rights",
        "with several rights statements",
        "Europeana takes one. This puts yours in their place; it must grant no more than they do.",
        [normalize, *removal, *several, default],
    )
    yield Remedy(
        "needs:accepted-rights",
        "with a rights statement that Europeana does not accept",
        "This replaces it with yours, in edm:rights only. With lookup, each can get its own.",
        [normalize, *removal, default],
    )
    yield Remedy(
        "needs:rights",
        "without a rights statement that Europeana knows",
        "Records that state a licence keep it; the others get yours.",
        [normalize, default],
    )
    yield Remedy(
        "needs:provider",
        "without edm:provider",
        "Europeana needs to know who delivers.",
        [_fill("edm:provider", AGGREGATOR)],
    )
    yield Remedy(
        "needs:one-data-provider",
        "with several edm:dataProvider",
        "Europeana takes one. This makes one name of them.",
        [{"do": "join", "field": "edm:dataProvider"}],
    )
    yield Remedy(
        "needs:data-provider",
        "without edm:dataProvider",
        "Europeana needs to know who holds the item.",
        [_fill("edm:dataProvider", PROVIDER)],
    )
    linked = {"field": ["dc:identifier", "edm:isShownBy"], "matches": r"(?i)^https?://\S+$"}
    unlinked, folder = {"not": linked}, Placeholder(f"{FOLDER}/")
    resolvable = {"do": "as_link", "field": "dc:identifier", "where": unlinked}
    yield Remedy(
        "needs:resolver",
        "whose only link is a DOI or handle written as text",
        "Europeana needs a web address.",
        [resolvable],
    )
    yield Remedy(
        "needs:link",
        "without a landing page or file",
        "Europeana needs a web address. Build it from a field, or from {@key}.",
        [*([resolvable] if evidence.has_resolvers else []), _fill("edm:isShownAt", PAGE, unlinked)],
    )
    yield Remedy(
        "media:unlinked",
        LABELS["media:unlinked"],
        "Europeana fetches files from the web. Put them there, and this makes addresses of names.",
        [{"do": "as_link", "field": sorted(evidence.unlinked_files), "prefix": folder}],
    )


def _tagging(evidence: Evidence) -> Iterator[Remedy]:
    texts, terms = ([n for n in names if n in evidence.untagged] for names in (TEXTS, TERMS))
    yield Remedy(
        "untagged:texts",
        "with a title or description without a language",
        "The tier rests on these tags. They get the item's language, or else yours.",
        [
            {
                "do": "tag_language",
                "field": texts,
                "where": {"field": "dc:language", "exists": True},
            },
            {"do": "tag_language", "field": texts, "language": LANGUAGE},
        ],
    )
    yield Remedy(
        "untagged:terms",
        "with subjects, types, places or rights without a language",
        "The tier rests on these tags. Leave out a field that is not in the catalogue's language.",
        [{"do": "tag_language", "field": terms, "language": LANGUAGE}],
    )


def _choices(evidence: Evidence, profile: Profile) -> Iterator[Remedy]:
    def choice(mark: str, advice: str, *steps: Table) -> Remedy:
        return Remedy(mark, LABELS[mark], advice, list(steps))

    namer = max(evidence.namers, key=evidence.namers.__getitem__, default="dc:identifier")
    long_title = {"matches": f"(?s)^.{{{LONGEST_TITLE + 1}}}"}
    yield Remedy(
        "needs:title",
        "without a title or description",
        "Europeana needs one. Make it from the field that says most.",
        [{"do": "join", "field": namer, "to": "dc:title", "where": _missing("dc:title")}],
    )
    yield choice(
        "media:none",
        'If a column names the picture, add it to `fields` as "edm:isShownBy". Or build it.',
        _fill("edm:isShownBy", f"https://{_UNKNOWN}/{{@key}}.jpg"),
    )
    made = "dcterms:issued" if evidence.usual_kind == "TEXT" else "dcterms:created"
    yield Remedy(
        "enabling:date",
        "with a date that does not count for the tier",
        "Only dcterms:issued and dcterms:created do. Say which of them dc:date is.",
        [{"do": "copy", "field": "dc:date", "to": made}],
    )
    yield choice(
        "entities:A",
        "Tier B needs one. Match subjects against a SKOS vocabulary, or locate places.",
        {"do": "enrich", "field": "dc:subject", "vocabulary": f"{_UNKNOWN}.ttl"},
    )
    yield choice(
        "duplicate:work",
        "If they are repeats, and not volumes or views, publish one of each.",
        {"do": "unique", "field": WORK},
    )
    yield choice(
        "duplicate:link",
        "Each item needs a page of its own.",
        {"do": "remove", "field": "edm:isShownAt"},
        _fill("edm:isShownAt", f"https://{_UNKNOWN}/{{@key}}"),
    )
    yield choice(
        "place:named",
        "`quality --places` suggests coordinates from a gazetteer, with the line for each.",
        {"do": "locate", "places": {_UNKNOWN: {"lat": 0.0, "long": 0.0}}},
    )
    for flag in (OUTSIDE, UNUSABLE):
        flagged = {"field": FLAG, "equals": flag}
        yield choice(
            f"place:{flag}",
            "Check `crs` and `country` in the step, or ask the provider. Meanwhile, hide it.",
            {
                "do": "remove",
                "field": "dcterms:spatial",
                "only": {"matches": "^(#|resource/node/)"},
                "where": flagged,
            },
        )
    yield choice(
        "warning:shared-title",
        "Tell them apart by another field.",
        {"do": "join", "field": ["dc:title", "dc:date"], "separator": ", ", "to": "dc:title"},
    )
    yield choice(
        "warning:long-title",
        "Keep the whole as another title, and cut the subtitle off.",
        {"do": "copy", "field": "dc:title", "only": long_title, "to": "dcterms:alternative"},
        {
            "do": "replace",
            "field": "dc:title",
            "pattern": f"(?s)^(?=.{{{LONGEST_TITLE + 1}}})(.{{10,}}?) ?: .*",
            "with": r"\1",
        },
    )
    yield choice(
        "warning:short-title",
        "If they are stand-ins for a title, hold the records back.",
        {"do": "drop", "where": {"field": "dc:title", "matches": "^..?$"}},
    )
    yield choice(
        "warning:no-description",
        'Compose one from other fields, as in "{dc:type} by {dc:creator}".',
        _fill("dc:description", _UNKNOWN),
    )
    for mark in ("warning:short-description", "warning:title-as-description"):
        yield choice(
            mark,
            "Add what other fields know.",
            {"do": "join", "field": ["dc:description", "dc:subject"], "to": "dc:description"},
        )
    for names in profile.weights:
        advice = (
            "Only the provider knows it, unless another field has it, or it is the same for all."
        )
        filling = _fill(names[0], _UNKNOWN, _missing(list(names)) if names[1:] else None)
        yield Remedy(lack(names), f"without {' or '.join(names)}", advice, [filling])

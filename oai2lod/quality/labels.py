"""The numbers of a report, by section: each mark with what it says of the records that have it."""

from oai2lod.quality.inspection import REPEATS
from oai2lod.quality.wording import LONGEST_TITLE, SHORT_DESCRIPTION

SECTIONS = {
    ("readiness", "Readiness for Europeana"): {
        "ready:ese": "valid as ESE",
        "ready:edm": "valid as EDM",
        "ready:tier-a": "valid as EDM, of tier A or better",
        "media:none": "an IMAGE with no picture, which Europeana does not publish",
        "media:unlinked": "with a file that is left out, as it has no web address",
        "filtered:ese": "kept out of ESE by its steps",
        "filtered:edm": "kept out of EDM by its steps",
    },
    ("tier", "Metadata tier"): {
        "tier:C": "tier C",
        "tier:B": "tier B",
        "tier:A": "tier A",
        "tier:0": "tier 0",
        "language:0": "held at 0: under 25% of their properties have a language",
        "language:A": "held at A: under 50% of their properties have a language",
        "language:B": "held at B: under 75% of their properties have a language",
        "enabling:0": "held at 0: no type, format, agent, place or date of making",
        "enabling:A": "held at A: fewer than three enabling elements of two groups",
        "enabling:B": "held at B: only three enabling elements",
        "entities:A": "held at A: no described agent, concept, place or period",
        "entities:B": "held at B: only one kind of described entity",
    },
    ("completeness", "Completeness"): {
        "complete:required": "with every required field",
        "complete:all": "with every recommended field too",
    },
    ("duplicates", "Duplicates"): {
        "duplicate:description": "the same as another but for their identifiers",
        "duplicate:work": "with the title, creators and date of another",
        "duplicate:link": "with the landing page or file of another",
    },
    ("places", "Spatial accuracy"): {
        "place:located": "with coordinates",
        "place:named": "with the name of a place, but no coordinates",
        "place:unconverted": "with coordinates that no step has made a place of",
        "place:coarse": "with a point no finer than a kilometre",
        "place:shared": f"on the very point of {REPEATS['place:shared'] - 1} or more others",
        "place:swapped": "with x and y swapped, which was mended",
        "place:outside": "with a point outside its country",
        "place:unusable": "with coordinates that are unusable",
    },
    ("warnings", "Europeana's warnings"): {
        "warning:shared-title": "with the title of two or more others",
        "warning:title-as-description": "with a description that is, or nearly is, the title",
        "warning:short-title": "with a title of one or two characters",
        "warning:long-title": f"with a title of over {LONGEST_TITLE} characters",
        "warning:no-description": "without a description",
        "warning:short-description": f"with a description of up to {SHORT_DESCRIPTION} characters",
    },
}
LABELS = {mark: label for labels in SECTIONS.values() for mark, label in labels.items()}

"""What a record counts towards."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from oai2lod.formats.edm import TOPICS
from oai2lod.quality import tier
from oai2lod.quality.inspection import Inspector
from oai2lod.quality.needs import Attempt
from oai2lod.quality.profile import Profile
from oai2lod.quality.tallies import Commonest
from tests.quality.surveyed import counts, report
from tests.steps.notation import record, steps

VALID = (
    *("dc:title = Olive mill @en", "dc:type = Image", "edm:isShownAt = <https://example.org/1>"),
    *("edm:rights = CC0", "edm:provider = A", "edm:dataProvider = B"),
)
PLACE = "dcterms:spatial = <#p>", "<#p> skos:prefLabel = Crete @en"
POINT = "<#p> wgs84_pos:lat = 35.2", "<#p> wgs84_pos:long = 24.9"
CONCEPT = "dcterms:subject = <#c>", "<#c> skos:prefLabel = oil"
AGENT = "dcterms:creator = <#a>", "<#a> skos:prefLabel = Doe @en"
PERIOD = "dcterms:temporal = <#t>", "<#t> skos:prefLabel = War", "<#t> edm:begin = 1941"


def marks(*lines, **formats):
    return Inspector(Profile(), **formats).inspect(record(*lines), []).marks


@pytest.mark.parametrize(
    ("measure", "level", "lines"),
    [
        ("language", "0", [f"dc:{name} = x" for name in ("title", "type")]),
        ("language", "A", ["dc:title = x @en", "dc:type = x", "dc:format = x", "dc:rights = x"]),
        ("language", "B", ["dc:title = x", "dc:title = y @en", "dc:type = x", "dc:creator = x"]),
        ("language", "C", [*PLACE, "dcterms:abstract = x @en"]),
        (
            "language",
            "0",
            ["dc:subject = <#a>", AGENT[1], "<#a> rdf:type = <http://schema.org/Person>"],
        ),
        ("enabling", "0", ["dc:date = 1900", "dc:subject = oil", "dc:coverage = Crete"]),
        ("enabling", "A", CONCEPT),
        ("enabling", "A", [f"dc:{name} = x" for name in ("creator", "contributor", "publisher")]),
        ("enabling", "B", ["dc:creator = x", "dc:publisher = x", "dcterms:issued = 1900"]),
        ("enabling", "C", ["dc:creator = x", "dc:publisher = x", "dc:type = x", *CONCEPT]),
        ("entities", "A", [*PLACE, *CONCEPT, *AGENT, *PERIOD]),
        ("entities", "A", [*PLACE, POINT[0], "<#p> wgs84_pos:long = 258644"]),
        ("entities", "B", [*PLACE, *POINT]),
        ("entities", "B", [*PERIOD, "<#t> edm:end = 1945"]),
        ("entities", "C", [*CONCEPT, "<#c> skos:note = x", *AGENT, "<#a> rdaGr2:dateOfBirth = 1"]),
    ],
)
def test_each_measure_of_the_tier_follows_europeanas_table(measure, level, lines):
    assert tier.TIERS[getattr(tier.measure(Attempt(record(*lines), TOPICS)), measure)] == level


def test_the_tier_is_the_lowest_measure_and_counts_as_ready_only_when_valid():
    assert {"ready:ese", "ready:edm", "ready:tier-a", "tier:A"} <= marks(*VALID, *PLACE, *POINT)
    assert {"ready:tier-a", "tier:A"} & marks(*VALID[:-1]) == {"tier:A"}


def test_ese_and_edm_want_different_topics():
    untyped = *VALID[:1], *VALID[2:], "edm:type = IMAGE"
    both = {"ready:ese", "ready:edm"}
    assert both & marks(*untyped, "dc:coverage = Crete") == {"ready:ese"}
    assert both & marks(*untyped, "dcterms:temporal = War") == {"ready:edm"}


def test_a_formats_own_steps_count():
    own = steps('{ do = "fill", field = "edm:dataProvider", value = "B" }')
    found = marks(*VALID[:-1], edm_steps=own)
    assert "ready:edm" in found and not {"ready:ese", "needs:data-provider"} & found
    closed = steps('{ do = "drop", where = { field = "dc:title", exists = true } }')
    assert {"filtered:edm", "ready:edm"} & marks(*VALID, edm_steps=closed) == {"filtered:edm"}


@pytest.mark.parametrize(
    ("title", "description", "warnings"),
    [
        ("abc", "d" * 51, set()),
        ("t" * 70, "d" * 50, {"short-description"}),
        ("ab", None, {"short-title", "no-description"}),
        ("t" * 71, "T" * 68 + ".", {"long-title", "title-as-description"}),
    ],
)
def test_warnings_start_at_europeanas_limits(title, description, warnings):
    found = marks(f"dc:title = {title}", *[f"dc:description = {description}"] * bool(description))
    assert {mark[8:] for mark in found if mark.startswith("warning:")} == warnings


def test_points_are_judged():
    def judged(*lines):
        return {mark[6:] for mark in marks(*lines) if mark.startswith("place:")}

    assert judged(*PLACE) == {"named"}
    assert judged("dc:coverage = 1941-1945") == set()
    assert judged(*PLACE, *POINT, "place_flag = outside") == {"located", "coarse", "outside"}
    assert judged(*PLACE, POINT[0], "<#p> wgs84_pos:long = 24.912") == {"located"}
    assert judged("lat = 35.2", "lon = 24.9") == {"unconverted"}


def test_duplicates_and_completeness_are_counted():
    work = "dc:creator = Goethe", "dc:date = 1808"
    found = report(
        [
            record("dc:title = Faust", *work, "dc:identifier = <https://example.org/1>"),
            record("dc:title = Faust", *work, "dc:identifier = <https://example.org/2>"),
            record("dc:title = FAUST", *work, "dc:identifier = <https://example.org/3>"),
            record("dc:title = Faust", "dc:identifier = <https://example.org/3>"),
            record("dc:title = Egmont"),
        ]
    )
    wanted = {"duplicate:description": 2, "duplicate:work": 3, "duplicate:link": 2}
    wanted |= {"warning:shared-title": 4, "lacks:dc:creator,dc:contributor": 2, "field:dc:date": 3}
    assert wanted.items() <= counts(found).items()
    assert found["completeness"] == round((3 * 6 + 4 + 2) / 12 / 5, 4)
    [title] = [field for field in found["fields"] if field["label"] == "dc:title"]
    assert (title["values"][0]["label"], title["values"][0]["count"]) == ("Faust", 3)


@given(st.integers(0, 300))
def test_a_common_value_is_found_among_many_rare_ones_wherever_it_starts(start):
    commonest = Commonest(kept=10)
    for number in range(400):
        commonest.add([str(number), *["common"] * (number >= start and number % 3 == 0)])
    assert commonest.top(1) == ["common"] and len(commonest.top(100)) <= 20

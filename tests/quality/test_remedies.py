"""The suggested lines mend what they are for, and harm nothing."""

import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from oai2lod.formats.base import NotOffered
from oai2lod.formats.edm import TOPICS
from oai2lod.formats.europeana import Delivery
from oai2lod.project import Project
from oai2lod.quality import snippets
from oai2lod.quality.evidence import Evidence
from oai2lod.quality.needs import Attempt
from oai2lod.quality.profile import Profile
from oai2lod.quality.remedies import remedies
from oai2lod.steps import order
from tests.quality.surveyed import FILLED, counts, mended, report, steps_of
from tests.steps.notation import record

BY = "http://creativecommons.org/licenses/by/4.0/"
PAGE = "dc:identifier = <https://example.org/own>"
RECORDS = [
    record("dc:title = Title", *lines)
    for lines in (
        ("dc:type = Photograph", f"dc:rights = <{BY}>", PAGE, "edm:isShownBy = a b.jpg"),
        ("dc:type = Article", "dc:language = ger", "dc:format = image/jpeg", "dc:date = 4/29/1971"),
        ("dc:type = Article", "dc:type = Map", "dc:subject = oil; trade", "dc:rights = CC0"),
        ("dc:format = audio/x-wav", "dc:identifier = doi:10.1000/182", "dc:description = CafÃ©"),
        ("edm:type = PHOTO", "dc:rights = <http://rightsstatements.org/vocab/NoC-US/1.0/>"),
        ("dc:type = Thesis", f"dc:rights = <{BY}>", "dc:rights = CC0", "lat = 35.2", "lon = 24.9"),
        ("edm:dataProvider = A", "edm:dataProvider = B", "edm:rights = Ask us"),
    )
]
REPORT = report(RECORDS)
READY = [finding for finding in REPORT["findings"] if finding["helps"]]


def test_the_records_have_every_fault_that_has_ready_lines():
    ready = {f"in:library:{r.mark}" for r in remedies(Evidence(), Profile()) if r.is_ready}
    assert {finding["id"] for finding in READY} == ready


@pytest.mark.parametrize("finding", READY, ids=lambda finding: finding["id"])
def test_a_findings_lines_mend_it_by_themselves(finding):
    assert finding["id"] not in counts(report(mended(RECORDS, finding["config"])))


@pytest.mark.parametrize(
    "lines", [REPORT["config"], "\n".join(finding["config"] for finding in REPORT["findings"])]
)
def test_together_they_make_every_record_valid_and_keep_what_was_right(lines):
    after = mended(RECORDS, lines)
    assert counts(report(after))["ready:tier-a"] == len(RECORDS)
    sent = [Attempt(each, TOPICS) for each in after]
    assert [each.kind for each in sent] == ["IMAGE", "TEXT", "TEXT", "SOUND", *["TEXT"] * 3]
    assert (sent[0].rights, sent[0].shown_at) == (BY, "https://example.org/own")
    assert sent[3].shown_at == "https://doi.org/10.1000/182"
    assert sent[4].rights == sent[5].rights == FILLED["RIGHTS_STATEMENT"]
    assert not after[0].values("dc:language") and after[1].values("dc:title")[0].language == "de"


def test_a_museums_objects_are_images_whose_pictures_are_missed_and_then_delivered():
    vase = ("dc:title = Vase", "dc:identifier = 79.22", "dcterms:medium = clay", "dc:date = 1900")
    objects = [record(*vase, "edm:isShownBy = 79 22.jpg"), record(*vase)]
    before = report(objects)
    assert counts(before)["media:unlinked"] == 1
    assert '"as_link", field = "dc:identifier"' not in before["config"]
    assert any('to = "dcterms:created"' in finding["config"] for finding in before["findings"])
    after = mended(objects, before["config"])
    sent = Attempt(after[0], TOPICS)
    assert (sent.kind, sent.shown_by) == ("IMAGE", "https://example.org/images/79%2022.jpg")
    assert not after[0].values("dc:language")
    numbers = counts(report(after))
    assert (numbers["ready:edm"], numbers["media:none"]) == (2, 1)
    assert "media:unlinked" not in numbers


def test_a_link_that_is_no_web_address_is_not_called_missing():
    with pytest.raises(NotOffered, match="is not a web address"):
        Delivery(record("edm:isShownAt = www.example.org/1"), "https://example.org/", TOPICS)


def test_they_are_in_an_order_that_gets_no_warning_and_findings_in_that_of_their_help():
    assert list(order.warnings(order.placed("steps", steps_of(REPORT["config"])))) == []
    helps = [finding["helps"] for finding in REPORT["findings"]]
    assert helps == sorted(helps, reverse=True)


def test_the_lines_that_need_a_decision_are_valid_steps(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "….ttl").write_text('<urn:a> <http://www.w3.org/2004/02/skos/core#prefLabel> "a" .')
    for remedy in remedies(Evidence(), Profile()):
        if not remedy.is_ready:
            assert steps_of("\n".join(snippets.lines(remedy.steps, "library", "list")))


@given(st.text(st.characters(exclude_categories=["Cs"]) | st.sampled_from("\\'\"\n")))
def test_any_text_survives_as_a_value_and_as_a_key(text):
    table = {text: [text.replace("$", "")]}
    assert tomllib.loads(f"a = {snippets.written(table)}") == {"a": table}


@pytest.mark.parametrize("style", ["none", "tables"])
def test_harvested_text_cannot_read_the_environment(style, tmp_path):
    texts = ["${PATH}", "$${PATH}"]
    block = snippets.block([{"do": "drop", "where": {"field": "a", "one_of": texts}}], "a.b", style)
    path = tmp_path / "oai2lod.toml"
    path.write_text(f'[sources."a.b"]\ntype = "oai"\nurl = "http://127.0.0.1/"\n{block}')
    assert Project.load(path).config.sources["a.b"].steps[0].where.one_of == texts

"""What holds for every stylesheet, and the way to one's own."""

import re
from unittest.mock import Mock

import pytest
import rdflib
from lxml import etree

from oai2lod.mapping import builtin, stylesheets
from oai2lod.mapping.builtin import stylesheet_for
from oai2lod.namespaces import PREFIXES
from oai2lod.record import to_stored
from oai2lod.resources import VOCAB
from oai2lod.xslt import Stylesheet
from tests.support.mapped import SAMPLES, mapped, records, sample
from tests.support.needs import ROOT

NAMES = sorted(path.stem for path in SAMPLES.glob("*.xml"))
MANUAL = (ROOT / "docs" / "mappings.md").read_text(encoding="utf-8")


def changed(payload):
    """The same record and IRIs, with other words in it."""
    root = etree.fromstring(payload)
    for element in root.iter():
        if element.text and re.fullmatch(r"[A-ZЯ]\D+", element.text):
            element.text += " too"
    return etree.tostring(root)


@pytest.mark.parametrize("name", NAMES)
def test_a_payload_chooses_its_stylesheet(name):
    assert stylesheet_for(etree.fromstring(sample(name))).name == f"{name}.xsl"


@pytest.mark.parametrize("name", NAMES)
def test_a_record_maps_the_same_whatever_shares_its_batch(name, monkeypatch):
    payloads = [changed(sample(name)), sample(name), changed(sample(name))]
    alone = [to_stored(records(payload)[0]) for payload in payloads]
    attempt = Mock(wraps=stylesheets._together)
    monkeypatch.setattr(stylesheets, "_together", attempt)
    assert [to_stored(record) for record in records(*payloads)] == alone
    # A batch that fails is retried one record at a time, which would prove nothing.
    assert attempt.call_count <= 1
    assert alone[0] != alone[1]


@pytest.mark.parametrize("name", NAMES)
def test_titles_creators_and_dates_are_text_and_prefixes_are_known(name):
    [record] = records(sample(name))
    assert record.title
    for field in ("dc:title", "dc:creator", "dc:date"):
        assert not any(value.is_iri for value in record.values(field))
    for fields in (record.fields, *record.nodes.values()):
        # CARARE leaves a place's country as a working field, for `locate`.
        assert {field.partition(":")[0] for field in fields} <= {*PREFIXES, "country"}


@pytest.mark.parametrize("name", NAMES)
def test_private_and_administrative_fields_stay_unpublished(name):
    assert not mapped(sample(name)).mentions("Secret")


@pytest.mark.parametrize("name", NAMES)
def test_no_part_of_a_record_is_needed_for_the_rest_to_map(name):
    payloads = []
    for position in range(1, len(list(etree.fromstring(sample(name)).iter()))):
        for spoil in (lambda e: e.getparent().remove(e), lambda e: e.clear()):
            root = etree.fromstring(sample(name))
            spoil(list(root.iter())[position])
            payloads.append(etree.tostring(root))
    for record in records(*payloads):
        assert not re.search(r"NaN|Infinity", repr(record))


def test_the_companion_files_of_macos_are_no_stylesheets(tmp_path, monkeypatch):
    (tmp_path / "._mods.xsl").write_bytes(b"\0\5\x16\7")
    monkeypatch.setattr(builtin, "STYLESHEETS", tmp_path)
    assert builtin._readers.__wrapped__() == {}


def test_the_manual_names_every_stylesheet():
    assert [name for name in NAMES if f"`{name}.xsl`" not in MANUAL] == []


def own_stylesheet(position, folder):
    examples = re.findall(r"```xml\n(<xsl:stylesheet.*?)```", MANUAL, re.DOTALL)
    (folder / "own.xsl").write_text(examples[position], encoding="utf-8")
    return Stylesheet.load(folder / "own.xsl")


def test_the_manuals_stylesheet_for_a_new_format_works(tmp_path):
    payload = '<find><name xml:lang="en">Axe</name><photo>https://example.org/1</photo><box>4</box></find>'
    assert mapped(payload, own_stylesheet(0, tmp_path)) == {
        "dc:title": ["Axe@en"],
        "edm:isShownBy": ["<https://example.org/1>"],
        "box": ["4"],
    }


def test_the_manuals_stylesheet_changes_a_built_in_one(tmp_path):
    payload = sample("mods").replace("</mods>", "<extension><grade>A</grade></extension></mods>")
    record = mapped(payload, own_stylesheet(1, tmp_path))
    assert record["dc:creator"] == ["Verne, Jules, 1828-1905"]
    assert record["dc:description"] == ["Five men and a balloon."]
    assert record["vocab:grade"] == ["A"]


def test_the_vocabulary_explains_the_terms_of_2008():
    graph = rdflib.Graph().parse(VOCAB / "oai2lod.ttl")
    terms = rdflib.Namespace(PREFIXES["oai2lod"])
    explained = set(graph.subjects(rdflib.RDFS.label)) & set(graph.subjects(rdflib.RDFS.comment))
    names = ["Item", "Set", "origin", "set", "setSpec", "setName", "setDescription"]
    assert explained == {terms[name] for name in names}
    assert (terms.origin, rdflib.RDFS.subPropertyOf, rdflib.RDFS.seeAlso) in graph

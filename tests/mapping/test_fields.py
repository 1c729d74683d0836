import pytest
from pydantic import TypeAdapter, ValidationError

from oai2lod.config.fields import FieldMap
from oai2lod.errors import RecordError
from oai2lod.mapping.mapper import Mapper
from oai2lod.notes import Notes
from oai2lod.record import Native, Value
from oai2lod.row import to_xml
from oai2lod.sources.rows import row_of


def mapped(values, fields=None, notes=None):
    rules = None if fields is None else TypeAdapter(FieldMap).validate_python(fields)
    native = Native("k", to_xml(row_of(values.items())))
    return Mapper(fields=rules).map([("item", native)], notes or Notes())[0]


def published(record):
    return {name: record.texts(name) for name in record.fields if ":" in name}


@pytest.mark.parametrize(
    ("column", "name"),
    [
        (" Title ", "dc:title"),
        ("dc:title", "dc:title"),
        ("DC.Title", "dc:title"),
        ("dc_title", "dc:title"),
        ("Dublin Core:Title", "dc:title"),
        ("Creator(s)", "dc:creator"),
        ("Subjects", "dc:subject"),
        ("Subject 2", "dc:subject"),
        ("dc.contributor.author", "dc:creator"),
        ("dc.date.issued[]", "dc:date"),
        ("dc.date.accessioned", "dcterms:dateAccepted"),
        ("DCTERMS:ISPARTOF", "dcterms:isPartOf"),
        ("europeana:isShownAt", "edm:isShownAt"),
    ],
)
def test_a_column_named_like_dublin_core_maps_itself(column, name):
    assert published(mapped({column: "x"})) == {name: ["x"]}


@pytest.mark.parametrize(
    "column", ["Insured value", "note: internal", "dc.description.provenance", "source_name", "<a>"]
)
def test_any_other_column_is_never_published(column):
    assert published(mapped({column: "x"})) == {}


def test_steps_can_reach_every_column():
    record = mapped({"Object Name": "vase", "makers": [{"name": "A"}, {"name": "B"}]})
    assert (record.texts("object_name"), record.texts("makers.name")) == (["vase"], ["A", "B"])


def test_dspace_columns_give_their_language_and_their_several_values():
    values = mapped({"dc.subject[de]": "Kunst||Bau"}).values("dc:subject")
    assert values == [Value("Kunst", "de"), Value("Bau", "de")]


def test_numbered_columns_keep_their_order():
    assert mapped({"creator 10": "J", "creator 2": "B"}).texts("dc:creator") == ["B", "J"]


def test_with_fields_exactly_those_are_mapped():
    fields = {"dc:creator": [{"from": "Makers", "split": ";"}, "also"], "side": "side"}
    record = mapped({"title": "T", "makers": "A; ;B;", "also": "C", "side": "north"}, fields)
    assert {name: record.texts(name) for name in record.fields} == {
        "dc:creator": ["A", "B", "C"],
        "side": ["north"],
    }


def test_urls_become_links_except_in_titles_creators_and_dates():
    url = "https://example.org/a"
    record = mapped({"title": url, "creator": url, "relation": url, "description": f"{url} is it"})
    assert [name for name in published(record) if record.values(name)[0].is_iri] == ["dc:relation"]
    image = mapped({"edm:object": "https://example.org/a b.jpg"}).values("edm:object")
    assert image == [Value.iri("https://example.org/a%20b.jpg")]


def test_values_are_never_empty_nor_hold_what_xml_forbids():
    record = mapped({"title": "\x1b[1mA\x0b<b>&\ud800\x00", "subject": " \x00", "type": [None, ""]})
    assert published(record) == {"dc:title": ["A <b>&"]}


def test_a_year_is_whole_and_a_local_date_is_kept_but_reported():
    notes = Notes()
    assert mapped({"date": "1999.0"}, notes=notes).texts("dc:date") == ["1999"] and not notes.kinds
    assert mapped({"date": "01/02/2024"}, notes=notes).texts("dc:date") == ["01/02/2024"]
    assert "normalize_date" in next(iter(notes.kinds))


ROW = {
    "a.b": "dotted",
    "at": [None, 5],
    "links": [{"type": "PDF", "url": "p"}, {"type": "html", "url": "h"}],
    "tree": {"name": "top", "children": [{"name": "mid", "children": [{"name": "leaf"}]}]},
}


@pytest.mark.parametrize(
    ("path", "texts"),
    [
        ("a.b", ["dotted"]),
        ("at[1]", ["5"]),
        ("links.url", ["p", "h"]),
        ("$.links[*].url", ["p", "h"]),
        ("links[].url", ["p", "h"]),
        ("links.0.url", ["p"]),
        ("links[-1].url", ["h"]),
        ("links[type=pdf].url", ["p"]),
        ("tree..name", ["top", "mid", "leaf"]),
        ("links[5].url", []),
    ],
)
def test_a_path_finds_nested_values(path, texts):
    assert mapped(ROW, {"x": path}).texts("x") == texts


def test_an_xpath_that_fails_on_one_record_costs_that_record():
    fields = TypeAdapter(FieldMap).validate_python({"dc:title": "t[. = 'x' or count(1)]"})
    entries = [(text, Native(text, f"<r><t>{text}</t></r>".encode())) for text in "xy"]
    good, bad = Mapper(fields=fields).map(entries, Notes())
    assert good.title == "x" and isinstance(bad, RecordError) and "dc:title" in str(bad)


@pytest.mark.parametrize("rule", ["", 3, {"from": "a", "split": ""}, {"form": "a"}])
def test_a_rule_that_cannot_work_is_refused(rule):
    with pytest.raises(ValidationError):
        mapped({}, {"dc:title": rule})

"""`share` gives the same thing the same IRI, and different things different ones."""

from tests.steps.notation import applied

PART = "dcterms:isPartOf = <#a>"


def iri(*lines, step='{ do = "share" }'):
    return applied(step, PART, *lines)[0].texts("dcterms:isPartOf")[0]


def test_the_order_of_a_description_and_its_working_fields_do_not_count():
    one = iri("<#a> dc:title = A", "<#a> dc:title = B", "<#a> dc:type = C")
    assert one == iri("<#a> dc:type = C", "<#a> dc:title = B", "<#a> dc:title = A", "<#a> row = 1")


def test_another_description_or_source_is_another_thing():
    title = "<#a> dc:title = A"
    others = [(title,), (f"{title} @en",), (title, "@source = museum"), ("<#a> dc:type = A",)]
    assert len({iri(*lines) for lines in others}) == len(others)


def test_by_lets_an_identifier_decide_but_joins_none_that_lack_it():
    def by(*lines):
        return iri(*lines, step='{ do = "share", by = "dc:identifier" }')

    same = "<#a> dc:identifier = 7"
    assert by(same, "<#a> dc:title = A") == by(same, "<#a> dc:title = B") != by(f"{same}7")
    assert by("<#a> dc:title = A") != by("<#a> dc:title = B")


def test_what_a_shared_node_points_to_is_shared_and_other_fields_are_left():
    record, _ = applied(
        '{ do = "share", field = "dcterms:isPartOf" }',
        *(PART, "<#a> dcterms:creator = <#b>", "<#b> skos:prefLabel = Board"),
        *("dcterms:spatial = <#c>", "<#c> skos:prefLabel = Oslo"),
    )
    [maker] = record.nodes[record.texts("dcterms:isPartOf")[0]]["dcterms:creator"]
    assert maker.text.startswith("resource/node/library/") and record.label(maker) == "Board"
    assert record.texts("dcterms:spatial") == ["#c"]


def test_twins_in_one_record_become_one_and_a_second_run_changes_nothing():
    lines = PART, "dcterms:isPartOf = <#b>", "<#a> dc:title = A", "<#b> dc:title = A"
    once, _ = applied('{ do = "share" }', *lines)
    assert len(once.nodes) == len(once.values("dcterms:isPartOf")) == 1
    assert applied('{ do = "share" }, { do = "share" }', *lines)[0] == once


def test_a_circle_stays_with_its_record_and_is_counted():
    lines = PART, "<#a> dcterms:hasPart = <#b>", "<#b> dcterms:isPartOf = <#a>"
    record, notes = applied('{ do = "share" }', *lines)
    assert set(record.nodes) == {"#a", "#b"}
    assert notes == {"steps[1] (share): a node that leads back to itself was not shared": 1}

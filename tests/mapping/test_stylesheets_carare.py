"""CARARE 2."""

from lxml import etree

from tests.support.mapped import check, mapped, sample
from tests.support.needs import schema

CARARE = sample("carare")
POINT = "<quickpoint><x>10.8356</x><y>59.8590</y></quickpoint>"


def node(record, field):
    return record.nodes[record[field][-1][1:-1]]


def test_the_sample_is_valid():
    schema("carare/carare-v2.0.6.xsd").assertValid(etree.fromstring(CARARE))


def test_the_asset_is_the_item():
    check(
        mapped(CARARE),
        {
            "dc:title": ["Skullerud bygdeborg@no"],
            "dcterms:alternative": ["Skullerud fort@en"],
            "dc:identifier": ["site-7", "80121", "<https://example.org/sites/7>"],
            "dc:type": ["Monument@en", "hillforts@en"],
            "dcterms:type": ["<http://vocab.getty.edu/aat/300006911>"],
            "dc:creator": ["Berg, Kari"],
            "dc:date": ["0400/0550"],
            "dcterms:extent": ["length 85 m"],
            "vocab:designation": ["Scheduled, A"],
            "edm:dataProvider": ["Heritage Board"],
            "edm:type": ["IMAGE"],
            "edm:rights": ["<http://rightsstatements.org/vocab/InC/1.0/>"],
            "edm:isShownBy": ["<https://example.org/7.jpg>"],
            "edm:object": ["<https://example.org/7-small.jpg>"],
        },
    )


def test_resources_collections_activities_periods_and_places_are_nodes():
    record = mapped(CARARE)
    check(node(record, "edm:isShownBy"), {"dc:creator": ["Lie, Ola"], "dc:format": ["image/jpeg"]})
    check(node(record, "dcterms:hasFormat"), {"dc:title": ["Survey map@en"]})
    check(node(record, "dcterms:isPartOf"), {"dc:identifier": ["forts"]})
    check(node(record, "edm:wasPresentAt"), {"dc:date": ["1972"], "vocab:methods": ["Walkover"]})
    check(node(record, "dcterms:temporal"), {"edm:begin": ["0400"], "edm:end": ["0550"]})
    place = {"skos:prefLabel": ["Borgveien 4, Skullerud, Oslo, Norway"], "country": ["Norway"]}
    check(node(record, "dcterms:spatial"), place | {"wgs84_pos:lat": ["59.8590"]})


def test_coordinates_in_another_system_are_not_published_as_degrees():
    place = node(mapped(CARARE.replace("WGS84", "EPSG:4230")), "dcterms:spatial")
    check(place, {"wgs84_pos:lat": [], "x": ["10.8356"], "y": ["59.8590"], "crs": ["EPSG:4230"]})


def test_a_box_gives_its_middle():
    box = "<boundingBox><minX>10</minX><maxX>11</maxX><minY>59</minY><maxY>60</maxY></boundingBox>"
    record = mapped(CARARE.replace(POINT, box))
    check(record.nodes["#spatial-1"], {"wgs84_pos:lat": ["59.5"], "wgs84_pos:long": ["10.5"]})
    assert record.mentions("northlimit=60; eastlimit=11")


def test_a_licence_needs_its_version():
    named = CARARE.replace("In Copyright (InC)", "Creative Commons - Attribution (BY)")
    check(mapped(named), {"edm:rights": [], "dc:rights": ["Creative Commons - Attribution (BY)"]})
    url = "https://creativecommons.org/licenses/by/4.0/"
    versioned = named.replace("<europeanaRights>", f"<licence>{url}</licence><europeanaRights>")
    assert mapped(versioned)["edm:rights"] == [f"<{url}>"]


def test_without_an_asset_the_resource_is_the_item_and_a_second_asset_is_kept():
    root = etree.fromstring(CARARE)
    root.append(etree.fromstring(CARARE.replace("Skullerud bygdeborg", "Other"))[0])
    root[0].remove(root[0][1])
    record = mapped(etree.tostring(root))
    assert record["dc:title"] == ["The wall from the south@en"]
    assert node(record, "dcterms:relation")["dc:title"] == ["Other@no"]

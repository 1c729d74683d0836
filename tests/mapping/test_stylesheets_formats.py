"""MODS, METS, DataCite, ESE, EDM, LIDO, arXiv and RFC 1807."""

import re

import pytest

from tests.support.mapped import DECLARED, check, mapped, sample

KERNEL = "http://datacite.org/schema/kernel-4"
ORCID = "https://orcid.org/0000-0002-1825-0097"


def links(site, *paths):
    return [f"<https://{site}.example.org/{path}>" for path in paths]


def test_mods():
    record = mapped(sample("mods"))
    assert record == {
        "dc:title": ["L'île mystérieuse : roman, 2@fr"],
        "dcterms:alternative": ["The mysterious island@en"],
        "dc:creator": ["Verne, Jules, 1828-1905"],
        "dcterms:creator": links("names", "verne"),
        "dc:contributor": ["Férat, Jules", "France. Ministère de la marine"],
        "relators:ill": ["Férat, Jules"],
        "relators:fmo": ["Rich, Ada"],
        "dc:date": ["1874/1875"],
        "dcterms:issued": ["1874/1875"],
        "dc:publisher": ["Hetzel"],
        "relators:pup": ["Paris"],
        "dc:type": ["text"],
        "edm:type": ["TEXT"],
        "dc:language": ["fre"],
        "dc:description": ["Five men and a balloon.", "With plates."],
        "dc:subject": ["Castaways -- Pacific Ocean -- Fiction", "Balloons", "Volcanoes"],
        "dcterms:subject": links("terms", "balloons"),
        "dcterms:spatial": ["Pacific Ocean", "Richmond", *links("places", "richmond")],
        "dcterms:isPartOf": ["Voyages extraordinaires"],
        "dc:identifier": ["<https://doi.org/10.1234/island>", *links("library", "island")],
        "bibo:doi": ["10.1234/island"],
        "dc:rights": ["Public domain", "<https://creativecommons.org/publicdomain/mark/1.0/>"],
        "edm:isShownAt": links("library", "island"),
        "edm:isShownBy": links("library", "island-file"),
        "edm:object": links("library", "island-small"),
    }
    place = record.nodes["https://places.example.org/richmond"]
    check(place, {"wgs84_pos:lat": ["37.54"], "wgs84_pos:long": ["-77.44"]})


def test_in_mods_names_without_roles_are_creators_and_a_lone_uniform_title_is_the_title():
    names = "".join(f"<name><namePart>{name}</namePart></name>" for name in ("Zed", "Abel"))
    title = '<titleInfo type="uniform"><title>Bible</title></titleInfo>'
    record = mapped(f'<mods xmlns="http://www.loc.gov/mods/v3">{title}{names}</mods>')
    assert record == {"dc:title": ["Bible"], "dc:creator": ["Zed", "Abel"]}


def test_mets_describes_the_whole_item_and_lists_each_page_once():
    assert mapped(sample("mets")) == {
        "dc:title": ["Herbal"],
        "dc:identifier": links("library", "herbal"),
        "edm:isShownAt": links("library", "herbal"),
        "edm:isShownBy": links("library", "herbal.pdf"),
        "edm:hasView": links("library", "d1.jpg", "d2.jpg"),
        "edm:object": links("library", "t1.jpg"),
    }


def in_mets(inner):
    section = f"<m:dmdSec><m:mdWrap><m:xmlData>{inner}</m:xmlData></m:mdWrap></m:dmdSec>"
    return mapped(f'<m:mets xmlns:m="http://www.loc.gov/METS/" {DECLARED}>{section}</m:mets>')


@pytest.mark.parametrize(
    "name", ["mods", "marcxml", "oai_dc", "qdc", "ese", "dim", "datacite", "edm", "lido", "generic"]
)
def test_a_format_maps_the_same_inside_mets(name):
    record, bare = in_mets(sample(name)), mapped(sample(name))
    assert (record, record.nodes) == (bare, bare.nodes)


def test_mets_takes_elements_that_lack_their_wrapper():
    assert in_mets("<dc:title>A</dc:title>") == {"dc:title": ["A"]}
    mods = '<titleInfo xmlns="http://www.loc.gov/mods/v3"><title>A</title></titleInfo>'
    assert in_mets(mods) == {"dc:title": ["A"]}


def test_mets_adds_no_second_landing_page_or_main_file():
    wrapped = re.sub(r"<m:mods>.*?</m:mods>", sample("mods"), sample("mets"))
    check(
        mapped(wrapped),
        {
            "edm:isShownAt": links("library", "island"),
            "edm:isShownBy": links("library", "island-file"),
            "edm:hasView": links("library", "herbal.pdf", "d1.jpg", "d2.jpg"),
        },
    )


def test_datacite():
    record = mapped(sample("datacite"))
    assert record == {
        "dc:title": ["Ice cores : raw data@en"],
        "dcterms:alternative": ["Iskjerner@nb"],
        "dc:creator": ["Berg, Ida", "Aas, Ola"],
        "dcterms:creator": [f"<{ORCID}>"],
        "dc:contributor": ["Dahl, Per"],
        "relators:edt": ["Dahl, Per"],
        "dc:publisher": ["Example Data"],
        "dc:date": ["2021-03-04"],
        "dcterms:issued": ["2021-03-04"],
        "dcterms:temporal": ["2019/2020"],
        "dc:type": ["Image", "Scan"],
        "edm:type": ["IMAGE"],
        "dc:identifier": ["<https://doi.org/10.1234/ice>"],
        "bibo:doi": ["10.1234/ice"],
        "edm:isShownAt": ["<https://doi.org/10.1234/ice>"],
        "dcterms:isPartOf": ["<https://doi.org/10.1234/all>"],
        "dc:rights": ["<https://creativecommons.org/licenses/by/4.0/>", "CC BY"],
        "dc:description": ["Two cores. One site."],
        "dcterms:spatial": ["Svalbard", "<#spatial-1>"],
    }
    assert record.nodes[ORCID]["schema:affiliation"] == ["Polar Institute"]
    check(record.nodes["#spatial-1"], {"wgs84_pos:lat": ["78.2"], "wgs84_pos:long": ["15.6"]})


@pytest.mark.parametrize("kernel", ["2.2", "3", "4"])
def test_every_datacite_kernel_is_read_in_its_wrapper(kernel):
    inner = sample("datacite").replace("kernel-4", f"kernel-{kernel}")
    wrapper = "http://schema.datacite.org/oai/oai-1.1/"
    payload = f'<oai_datacite xmlns="{wrapper}"><payload>{inner}</payload></oai_datacite>'
    assert mapped(payload) == mapped(sample("datacite"))


@pytest.mark.parametrize(("point", "lat"), [("78.2 15.6", ["78.2"]), ("178.2 15.6", [])])
def test_a_datacite_3_point_is_taken_if_it_is_on_earth(point, lat):
    place = f"<geoLocation><geoLocationPoint>{point}</geoLocationPoint></geoLocation>"
    record = mapped(f'<resource xmlns="{KERNEL}"><geoLocations>{place}</geoLocations></resource>')
    assert [text for node in record.nodes.values() for text in node["wgs84_pos:lat"]] == lat


def test_a_doi_keeps_the_characters_that_a_url_would_take_for_its_own():
    doi = "10.1234/(SICI)1:2&lt;3::A>4;2-#"
    identifier = f'<identifier identifierType="DOI">{doi}</identifier>'
    record = mapped(f'<resource xmlns="{KERNEL}">{identifier}</resource>')
    assert record["dc:identifier"] == ["<https://doi.org/10.1234/(SICI)1:2%3C3::A%3E4;2-%23>"]
    assert record["bibo:doi"] == ["10.1234/(SICI)1:2<3::A>4;2-#"]


def test_openaire():
    record = mapped(f"""
        <resource xmlns="http://namespace.openaire.eu/schema/oaire/" xmlns:d="{KERNEL}" {DECLARED}>
          <d:titles><d:title>Ice</d:title></d:titles>
          <d:dates><d:date dateType="Issued">2020</d:date></d:dates>
          <d:identifier identifierType="Handle">1234/5</d:identifier>
          <dc:description>Cold.</dc:description>
          <resourceType resourceTypeGeneral="literature">thesis</resourceType>
          <file objectType="dataset">https://repo.example.org/a</file>
          <file objectType="fulltext">https://repo.example.org/b</file>
          <citationVolume>4</citationVolume>
        </resource>""")
    check(
        record,
        {
            "dc:title": ["Ice"],
            "dc:date": ["2020"],
            "dc:description": ["Cold."],
            "edm:type": ["TEXT"],
            "edm:isShownAt": ["<https://hdl.handle.net/1234/5>"],
            "edm:isShownBy": links("repo", "b"),
            "edm:hasView": links("repo", "a"),
            "bibo:volume": ["4"],
        },
    )


def test_ese():
    assert mapped(sample("ese")) == {
        "dc:title": ["Brooch"],
        "dc:date": ["-0300"],
        "dcterms:created": ["-0300"],
        "ese:unstored": ["fibula"],
        "edm:type": ["IMAGE"],
        "edm:provider": ["Example Aggregator"],
        "edm:dataProvider": ["Example Museum"],
        "edm:rights": ["<http://rightsstatements.org/vocab/InC/1.0/>"],
        "edm:isShownAt": links("museum", "1"),
        "edm:isShownBy": links("museum", "a%20brooch.jpg"),
        "edm:object": links("museum", "1-small.jpg"),
    }


def test_edm():
    record = mapped(sample("edm"))
    assert record == {
        "dc:title": ["Gezicht op Delft@nl"],
        "dc:creator": ["Johannes Vermeer@en"],
        "dcterms:creator": links("names", "vermeer"),
        "dc:subject": ["townscape@en"],
        "dcterms:subject": links("terms", "townscape"),
        "dc:date": ["1661"],
        "dcterms:created": ["1661"],
        "dcterms:spatial": ["<#place/1>"],
        "edm:type": ["IMAGE"],
        "edm:dataProvider": ["Example Museum"],
        "edm:isShownBy": links("museum", "7.jpg"),
        "edm:rights": ["<http://creativecommons.org/publicdomain/mark/1.0/>"],
        "owl:sameAs": links("museum", "object/7"),
    }
    assert record.nodes["#place/1"]["wgs84_pos:lat"] == ["52.01"]
    assert record.nodes["https://terms.example.org/view"]["skos:prefLabel"] == ["view@en"]
    assert record.nodes["https://museum.example.org/7.jpg"]["dc:format"] == ["image/jpeg"]


def test_edm_as_europeana_serves_it_has_the_description_in_a_proxy():
    provided = sample("edm").replace("edm:ProvidedCHO", "ore:Proxy")
    added = "<edm:europeanaProxy>true</edm:europeanaProxy><edm:type>TEXT</edm:type>"
    more = f'<edm:ProvidedCHO rdf:about="https://museum.example.org/object/7"/><ore:Proxy>{added}'
    served = provided.replace("</rdf:RDF>", f"{more}</ore:Proxy></rdf:RDF>")
    assert mapped(served) == mapped(sample("edm"))


def test_lido():
    record = mapped(sample("lido"))
    assert record == {
        "dc:title": ["Rhinocerus@de"],
        "dcterms:alternative": ["Nashorn@de"],
        "dc:creator": ["Dürer, Albrecht@de", "Meister A (Werkstatt)@de"],
        "dcterms:creator": ["<https://d-nb.info/gnd/11852786X>"],
        "dc:date": ["1515/1516"],
        "dcterms:created": ["1515/1516"],
        "dcterms:spatial": ["Nürnberg@de", "<#spatial-1>"],
        "dcterms:provenance": ["Erwerb: Händler, 1950@de"],
        "dc:type": ["Druck@de"],
        "dcterms:type": ["<http://vocab.getty.edu/aat/300041273>"],
        "edm:type": ["IMAGE"],
        "dc:subject": ["Dickhäuter@de"],
        "dcterms:subject": ["<http://iconclass.org/25F25>"],
        "relators:rps": ["Kabinett"],
        "dc:identifier": ["K 9", "museum/9", *links("museum", "9")],
        "dc:rights": ["<https://creativecommons.org/publicdomain/zero/1.0/>"],
        "edm:dataProvider": ["Example Museum"],
        "edm:isShownAt": links("museum", "9"),
        "edm:isShownBy": links("museum", "9.jpg"),
        "edm:hasView": links("museum", "9-back.jpg"),
        "edm:object": links("museum", "9-s.jpg"),
    }
    assert record.nodes["https://d-nb.info/gnd/11852786X"]["rdaGr2:dateOfBirth"] == ["1471"]
    check(record.nodes["#spatial-1"], {"wgs84_pos:lat": ["49.45"], "wgs84_pos:long": ["11.08"]})


def test_arxiv():
    check(
        mapped(sample("arxiv")),
        {
            "dc:title": ["On lines that wrap"],
            "dc:creator": ["Zed, A. B., Jr", "ABC Collaboration"],
            "dc:date": ["2021-01-01"],
            "dcterms:modified": ["2021-02-02"],
            "dc:description": ["We wrap."],
            "dc:subject": ["math.CO", "cs.DM"],
            "bibo:doi": ["10.1234/a", "10.1234/b"],
            "dc:rights": ["<http://creativecommons.org/licenses/by/4.0/>"],
            "edm:isShownAt": ["<https://arxiv.org/abs/2101.00001>"],
            "edm:isShownBy": ["<https://arxiv.org/pdf/2101.00001>"],
        },
    )


def raw(inner):
    return mapped(f'<arXivRaw xmlns="http://arxiv.org/OAI/arXivRaw/">{inner}</arXivRaw>')


@pytest.mark.parametrize(
    ("line", "names"),
    [
        ("A. Zed, B. Abel, and C. Roe", ["A. Zed", "B. Abel", "C. Roe"]),
        ("A. Zed (1) and\n B. Abel (1 and 2) ((1) Oslo, Norway, (2) Bonn)", ["A. Zed", "B. Abel"]),
        ("A. Zed, Jr., Sandy Band, et al.", ["A. Zed Jr.", "Sandy Band"]),
    ],
)
def test_the_author_line_of_arxiv_raw_is_split(line, names):
    assert raw(f"<authors>{line}</authors>")["dc:creator"] == names


def test_a_collaboration_of_thousands_keeps_every_author():
    names = [f"A. Name{number}" for number in range(5000)]
    assert raw(f"<authors>{' (1), '.join(names)}</authors>")["dc:creator"] == names


def test_arxiv_raw_is_dated_by_its_first_and_last_versions():
    dates = ("Sun, 2 Mar 2008 23:26:50 GMT", "Wed, 31 Dec 2014 01:00:00 GMT")
    versions = "".join(f"<version><date>{date}</date></version>" for date in dates)
    record = raw(f"<submitter>Secret</submitter>{versions}")
    check(record, {"dc:date": ["2008-03-02"], "dcterms:modified": ["2014-12-31"]})
    assert not record.mentions("Secret")


def test_rfc1807():
    check(
        mapped(sample("rfc1807")),
        {
            "dc:title": ["Sorting twice"],
            "dc:creator": ["Zed, A.", "Abel, B."],
            "dc:date": ["April 1995"],
            "dc:publisher": ["Example University"],
            "dc:subject": ["sorting"],
            "dc:description": ["Once is enough."],
            "dc:identifier": [
                "UNI//TR-7",
                "<https://hdl.handle.net/1234/tr7>",
                *links("reports", "7.pdf"),
            ],
            "edm:isShownBy": links("reports", "7.pdf"),
        },
    )

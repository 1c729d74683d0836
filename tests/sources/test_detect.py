import gzip
import tomllib

import pytest

from oai2lod.errors import SourceError
from oai2lod.sources.detect import describe
from tests.support.files import read

MARCXML = '<record xmlns="http://www.loc.gov/MARC21/slim"><datafield tag="245"/></record>'


def follow(path, **options):
    """The suggested settings, and what the source reads with them."""
    description = describe(path, **options)
    settings = tomllib.loads("\n".join(description.lines))
    return settings, read(description.type, path, **settings)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "export.txt"


@pytest.mark.parametrize(
    ("kind", "content"),
    [
        ("csv", "a;b\nx;y\n"),
        ("json", '[\n{"a": 1}]'),
        ("xml", '<mods xmlns="http://www.loc.gov/mods/v3"><note>x</note></mods>'),
        ("bibtex", "% Encoding: UTF-8\n@book{a, title = {A}}"),
        ("ris", "Provider: X\nTY  - BOOK\nER  - \n"),
        ("endnote", "%0 Book\n%T A\n"),
        ("endnote", "<xml><records><record><ref-type>6</ref-type></record></records></xml>"),
        ("html", "<!DOCTYPE html><html><title>A</title></html>"),
        ("marc", MARCXML),
        ("marc", "00066nam a2200049 a 4500001000200000245001400002\x1e1\x1e"),
    ],
)
def test_the_type_is_told_by_content(path, kind, content):
    path.write_bytes(gzip.compress(content.encode()))
    assert describe(path).type == kind


def test_columns_with_usual_names_are_suggested_with_a_unique_id(path):
    path.write_text(
        "Box no,Inventory No.,Object Name,Artist,Year,Value\n"
        "1,A.1,Vase,Ann; Bo,1900,500\n1,A.2,Cup,Cy,1901,20\n"
    )
    settings, result = follow(path)
    assert settings["id"] == "Inventory No." and result.titles == ["Vase", "Cup"]
    assert result.texts("dc:creator") == [["Ann", "Bo"], ["Cy"]]
    assert '# fields."vocab:value" = "Value"  # 500' in describe(path).lines
    assert result.texts("vocab:value") == [[], []]


def test_a_file_with_no_id_and_no_usual_names_just_works(path):
    path.write_text('Tiefe (m),"Fund""ort\nalt",2. Wahl,${HOME}\n3,Rom,a,x\n3,Ostia,b,y\n')
    _, result = follow(path, publish_all=True)
    assert result.titles == ["Rom", "Ostia"] and result.complete
    assert result.texts("vocab:tiefe_m") == [["3"], ["3"]]
    assert "${" not in "".join(describe(path).lines)


def test_an_id_column_that_repeats_loses_no_row(path):
    path.write_text("id,title\n1,A\n1,B\n")
    assert len(set(follow(path)[1].keys)) == 2


def test_nested_json_and_unknown_xml_get_paths(path):
    path.write_text('{"data": [{"workId": 7, "info": {"title": "T", "authors": [{"name": "A"}]}}]}')
    _, result = follow(path)
    assert (result.keys, result.titles, result.texts("dc:creator")) == (["7"], ["T"], [["A"]])
    path.write_text('<werke><werk nr="1"><a><titel>T</titel></a></werk><werk nr="2"/></werke>')
    _, result = follow(path)
    assert (result.keys, result.titles) == (["1", "2"], ["T", ""])


@pytest.mark.parametrize("content", ["", "id,title\n"])
def test_a_file_that_cannot_be_a_source_is_refused_by_name(path, content):
    path.write_text(content)
    with pytest.raises(SourceError, match=r"export\.txt"):
        describe(path)


def test_a_stand_in_title_is_called_so_and_pictures_are_offered_but_not_published(path):
    path.write_text("Inventory No.,Scan\nA.1,a1.JPG\nA.2,a2.tif\n")
    text = "\n".join(describe(path).lines)
    assert "No column is named like a title" in text
    assert "edm:isShownBy" not in tomllib.loads(text)["fields"]
    assert tomllib.loads(text.replace("# fields.", "fields."))["fields"]["edm:isShownBy"] == "Scan"

import pytest
from lxml import etree

from oai2lod.errors import RecordError
from oai2lod.xslt import Stylesheet
from tests.support.upstream import Reply, Server


def stylesheet(path, body="", top=""):
    path.parent.mkdir(exist_ok=True)
    path.write_text(
        '<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"'
        ' xmlns:exsl="http://exslt.org/common" extension-element-prefixes="exsl">'
        + top
        + (f'<xsl:template match="/"><out>{body}</out></xsl:template>' if body else "")
        + "</xsl:stylesheet>"
    )
    return path


def result(path):
    return Stylesheet.load(path).apply(etree.fromstring("<in/>")).text


def test_includes_travel_with_the_stylesheet(tmp_path):
    deep = stylesheet(tmp_path / "parts/deep.xsl", top='<xsl:variable name="v" select="7"/>')
    stylesheet(tmp_path / "parts/a b.xsl", top='<xsl:include href="deep.xsl"/>')
    top = '<xsl:import href="parts/a%20b.xsl"/>'
    loaded = Stylesheet.load(stylesheet(tmp_path / "main.xsl", '<xsl:value-of select="$v"/>', top))
    deep.unlink()
    assert loaded.apply(etree.fromstring("<in/>")).text == "7"


def test_a_stylesheet_can_read_its_own_tables(tmp_path):
    body = "<xsl:value-of select=\"document('')/*/*[local-name()='table']\"/>"
    assert result(stylesheet(tmp_path / "a.xsl", body, '<table xmlns="urn:t">row</table>')) == "row"


def test_a_stylesheet_reads_no_file_and_no_server(tmp_path):
    (tmp_path / "secret.xml").write_text("<a>secret</a>")
    with Server(lambda _: Reply(b"<a>secret</a>")) as server:
        for address in ("secret.xml", tmp_path / "secret.xml", tmp_path.as_uri(), server.url):
            body = f"<xsl:value-of select=\"document('{address}')\"/>"
            with pytest.raises(RecordError, match="only its own includes"):
                result(stylesheet(tmp_path / "a.xsl", body))
        with pytest.raises(ValueError, match="save a copy"):
            result(stylesheet(tmp_path / "a.xsl", top=f'<xsl:include href="{server.url}"/>'))
        assert server.requests == []


def test_a_stylesheet_writes_no_file(tmp_path):
    body = f'<exsl:document href="{tmp_path}/written"><a/></exsl:document>'
    with pytest.raises(RecordError):
        result(stylesheet(tmp_path / "a.xsl", body))
    assert not (tmp_path / "written").exists()


def test_a_stylesheet_loads_no_external_entity(tmp_path):
    (tmp_path / "secret").write_text("secret")
    path = stylesheet(tmp_path / "a.xsl", "&e;")
    path.write_text(f'<!DOCTYPE a [<!ENTITY e SYSTEM "{tmp_path}/secret">]>{path.read_text()}')
    with pytest.raises(ValueError, match="not well-formed"):
        result(path)

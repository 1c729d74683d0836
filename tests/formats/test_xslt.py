import pickle
import re
import sys

import pytest
import rdflib
from lxml import etree
from pydantic import ValidationError

from oai2lod.formats import rdf
from oai2lod.formats.base import NotOffered
from oai2lod.formats.rdfxml import RdfXml
from oai2lod.formats.xslt import XsltFormat
from oai2lod.steps.chain import fingerprint
from tests.steps.notation import record
from tests.support import needs
from tests.support.upstream import Reply, Server

BASE = "https://data.example.org/"
OWN = "https://example.org/brief/"
FAUST = record(
    *("dc:title = Φάουστ & <co> @el", "dc:title = Faust", "shelf = secret"),
    *("dcterms:creator = <#a>", "<#a> skos:prefLabel = Goethe"),
)


@pytest.fixture(params=["1.0", "3.0"])
def version(request):
    if request.param == "3.0":
        needs.module("saxonche")
    return request.param


def sheet(version, top):
    return (
        f'<xsl:stylesheet version="{version}" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"'
        f' xmlns:b="{OWN}">{top}</xsl:stylesheet>'
    )


def loaded(folder, text):
    (folder / "own.xsl").write_text(text, encoding="utf-8")
    table = {"stylesheet": "own.xsl", "namespace": OWN, "schema": f"{OWN}schema.xsd"}
    return XsltFormat.model_validate(table, context={"folder": folder})


def writing(folder, version, body, top=""):
    return loaded(folder, sheet(version, f'{top}<xsl:template match="/">{body}</xsl:template>'))


def test_rdf_holds_every_published_triple():
    graph = rdflib.Graph().parse(data=RdfXml().render(FAUST, BASE), format="xml")
    assert set(graph) == set(rdflib.Graph().parse(data=rdf.ntriples(FAUST, BASE), format="nt"))


def test_rdf_is_never_ill_formed():
    with pytest.raises(NotOffered, match="rename the field"):
        RdfXml().render(record("<https://example.org/245> = x"), BASE)


def test_the_manuals_stylesheet_works(tmp_path, version):
    page = (needs.ROOT / "docs" / "formats.md").read_text(encoding="utf-8")
    text = re.search(r"(?s)```xml\n(.*?)```", page)[1].replace('"1.0"', f'"{version}"')
    brief = pickle.loads(pickle.dumps(loaded(tmp_path, text)))
    with pytest.raises(NotOffered, match=r"own\.xsl failed: a title is needed"):
        brief.render(record(), BASE)
    root = etree.fromstring(brief.render(FAUST, BASE))
    assert (root.tag, root.text) == (f"{{{OWN}}}brief", "Φάουστ & <co>")
    assert root.values() == [f"{BASE}resource/item/oai:example.org:1", f"{OWN} {OWN}schema.xsd"]


def test_a_stylesheet_sees_nodes_but_no_working_fields(tmp_path, version):
    own = writing(tmp_path, version, '<b:a><xsl:value-of select="normalize-space()"/></b:a>')
    assert etree.fromstring(own.render(FAUST, BASE)).text == "Φάουστ & <co> Faust Goethe"


def test_an_include_is_used_and_counts_in_the_fingerprint(tmp_path, version):
    formats = []
    for word in ("é", "b"):
        part = sheet(version, f'<xsl:variable name="v">{word}</xsl:variable>')
        (tmp_path / "part.xsl").write_text(part, encoding="utf-8")
        top = '<xsl:include href="part.xsl"/><xsl:output encoding="ISO-8859-1"/>'
        formats.append(writing(tmp_path, version, '<b:a><xsl:copy-of select="$v"/></b:a>', top))
    assert [etree.fromstring(own.render(FAUST, BASE)).text for own in formats] == ["é", "b"]
    assert fingerprint(formats[0]) != fingerprint(formats[1])


def test_elements_in_no_namespace_stay_there_inside_a_response(tmp_path, version):
    payload = writing(tmp_path, version, "<b:a><plain/></b:a>").render(FAUST, BASE)
    assert etree.fromstring(b'<m xmlns="urn:oai">%s</m>' % payload)[0][0].tag == "plain"


@pytest.mark.parametrize(
    ("body", "reason"),
    [("", "no element"), ("<a/>", "in no namespace"), ("<b:a/><b:a/>", "one"), ("text", "element")],
)
def test_output_that_is_not_one_record_is_not_offered(body, reason, tmp_path, version):
    with pytest.raises(NotOffered, match=reason):
        writing(tmp_path, version, body).render(FAUST, BASE)


def test_a_stylesheet_reads_no_file_and_no_address(tmp_path, version):
    (tmp_path / "private.xml").write_text("<private/>")
    functions = ["document"] if version == "1.0" else ["document", "unparsed-text", "collection"]
    with Server(lambda request: Reply(b"<private/>")) as server:
        for place in ((tmp_path / "private.xml").as_uri(), server.url):
            for function in functions:
                body = f"<b:a><xsl:copy-of select=\"{function}('{place}')\"/></b:a>"
                with pytest.raises(NotOffered, match="failed"):
                    writing(tmp_path, version, body).render(FAUST, BASE)
        assert server.requests == []


def test_xslt_3_writes_no_file_and_sees_no_environment(tmp_path):
    needs.module("saxonche")
    out = f'<xsl:result-document href="{(tmp_path / "out").as_uri()}"><a/></xsl:result-document>'
    with pytest.raises(ValidationError, match="result-document is disabled"):
        writing(tmp_path, "3.0", out)
    body = "<b:a n=\"{upper-case('x') || environment-variable('PATH')}\"/>"
    assert etree.fromstring(writing(tmp_path, "3.0", body).render(FAUST, BASE)).get("n") == "X"


def test_a_broken_stylesheet_is_a_mistake_in_the_config(tmp_path, version, capfd):
    with pytest.raises(ValidationError, match=f"own.xsl is not valid XSLT {version}"):
        writing(tmp_path, version, '<xsl:value-of select="a["/>')
    assert capfd.readouterr().err == ""


def test_xslt_3_without_the_extra_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "saxonche", None)
    with pytest.raises(ValidationError, match=r"oai2lod\[xslt3\]"):
        writing(tmp_path, "3.0", "<b:a/>")

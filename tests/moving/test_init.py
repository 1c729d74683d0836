import tomllib
from itertools import product

import pytest

from oai2lod.project import Project
from tests.moving import old
from tests.support.site import run

FAR = "https://far.example.org/sparql"


def convert(folder, text, name="old.n3", status=0):
    """The new config, which has to load, and the warnings."""
    path, new = folder / name, folder / "new/oai2lod.toml"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    ran = run("init", path, "-c", new, status=status)
    assert new.exists() == (status == 0)
    return None if status else Project.load(new).config, ran.err


def test_every_property_is_converted(tmp_path):
    (tmp_path / "etc/xsl").mkdir(parents=True)
    (tmp_path / "etc/xsl/mine.xsl").write_text(old.stylesheet())
    text = old.config(
        'rdfs:label "Prints \\"${A}\\""@en; c:port 3030; c:baseURI <http://localhost:3030/lod>',
        'c:metadataPrefix "mods"; c:styleSheet "xsl/mine.xsl"; c:maxRecords 70',
        old.endpoint(FAR, old.rule(), old.rule(old.SIMMETRICS + "JaroWinkler", 1, "dc:title")),
    )
    _, warnings = convert(tmp_path, text, "doc/samples/old.n3")
    link = {"source": "prints-example-org", "target": FAR, "class": "http://t.example/Thing"}
    rules = [
        {"source": "dc:subject", "target": "rdfs:label", "metric": "levenshtein", "threshold": 0.9},
        {"source": "dc:title", "target": "rdfs:label", "metric": "jaro_winkler", "threshold": 1},
    ]
    assert warnings == ""
    assert tomllib.loads((tmp_path / "new/oai2lod.toml").read_text()) == {
        "data_dir": "data",
        "server": {
            "name": 'Prints "$${A}"',
            "port": 3030,
            "base_url": "http://localhost:3030/lod/",
        },
        "sources": {
            "prints-example-org": {
                "type": "oai",
                "url": "https://www.prints.example.org/oai",
                "formats": ["mods"],
                "every": "1d",
                "stylesheet": "../etc/xsl/mine.xsl",
                "max_records": 70,
            }
        },
        "links": [link | {"property": "rdfs:seeAlso", "rules": [rule]} for rule in rules],
    }


def test_without_a_base_uri_items_keep_the_iris_that_they_had(tmp_path):
    config, _ = convert(tmp_path, old.config("c:port 8080", "c:maxRecords -1"), "old.ttl")
    assert config.server.base == "http://localhost:8080/"
    assert config.sources["prints-example-org"].reader.max_records is None


@pytest.mark.parametrize("least", [0.4, 0.5, 0.79, 0.8, 1])
def test_name_similarity_links_the_same_pairs(tmp_path, least):
    rule = old.rule("at.ac.univie.mminf.oai2lod.linking.NameSimilarity", least)
    config, _ = convert(tmp_path, old.config(more=old.endpoint(FAR, rule)))
    (ours,) = config.links[0].rules
    metric = ours.load_metric()
    for shared, left, right in product(range(1, 7), range(5), range(5)):
        one, other = "abcdef"[:shared] + "ghij"[:left], "abcdef"[:shared] + "klmn"[:right]
        score = metric.similarity(metric.prepare(" ".join(one)), metric.prepare(", ".join(other)))
        assert (score >= ours.threshold) == (2 * shared / len(one + other) >= least)


@pytest.mark.parametrize(
    ("parts", "named"),
    [
        ({"server": "c:colour 3"}, "colour of <>"),
        ({"server": "c:port 1, 2"}, "a further port"),
        ({"server": 'c:port "high"'}, "port: "),
        ({"server": "c:baseURI <http://localhost/data#>"}, "baseURI: a base URL has no"),
        ({"server": "c:baseURI <http://lod.example.org/>"}, "set `host`"),
        ({"oai": "c:maxRecords 0"}, "maxRecords 0"),
        ({"oai": 'c:styleSheet "xsl/lost.xsl"'}, "xsl/lost.xsl is neither beside"),
        ({"oai": 'c:styleSheet "old.n3"'}, "not well-formed"),
        ({"more": "<far> a c:LinkedSPARQLEndpoint; c:maxResults 9 ."}, "maxResults of <far>"),
        ({"more": "<far> a c:LinkedSPARQLEndpoint; c:linkingRule <r> ."}, "the file lacks it"),
        ({"more": "<r> a c:LinkingRule; c:minSimilarity 1 ."}, "minSimilarity of <r>"),
        ({"more": old.endpoint("far", old.rule())}, "web address"),
        ({"more": old.endpoint(FAR, old.rule("a.Soundex"))}, "no metric like Soundex"),
        ({"more": old.endpoint(FAR, old.rule(least=0))}, "minSimilarity, 0,"),
        ({"more": old.endpoint(FAR, old.rule(kind="urn:x:Set"))}, "sourceType is not Item"),
        ({"more": old.endpoint(FAR, "c:minSimilarity 1")}, "no sourceType and no sourceProperty"),
    ],
)
def test_what_cannot_be_carried_over_is_named(tmp_path, parts, named):
    config, warnings = convert(tmp_path, old.config(**parts))
    assert named in warnings
    assert named in (tmp_path / "new/oai2lod.toml").read_text()
    assert config.links == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("<a> <b> <c> .", "is no config of the OAI2LOD Server"),
        (old.config(more="<a> <b> <c> <http://me:secret@a/> ."), "line 7"),
        (old.config('rdfs:label "Zürich"').encode("latin-1"), "line 5: this is not UTF-8"),
        (old.config(url="ftp://me:secret@example.org/"), "serverURL of <repo>"),
    ],
    ids=["other RDF", "syntax", "encoding", "address"],
)
def test_a_file_that_cannot_be_converted_is_refused(tmp_path, text, message):
    _, error = convert(tmp_path, text, status=2)
    assert message in error
    assert "secret" not in error


def test_serve_says_to_convert_first(tmp_path):
    (tmp_path / "old.n3").write_text(old.config())
    assert "oai2lod init" in run("serve", tmp_path / "old.n3", status=2).err

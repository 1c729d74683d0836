import csv
import subprocess
import sys
from pathlib import Path

import pytest
import rdflib
from rdflib.namespace import OWL, RDF, VOID

from oai2lod.config.settings import known_keys
from oai2lod.linking import find
from oai2lod.linking.settings import LinkSettings, Rule
from tests.support.needs import ROOT, shared
from tests.support.site import Site

WORKS = {
    "1": ("The mating habits of Baltic herring", "Ann Ek, Bo Alm", "1999"),
    "2": ("Glaciers and their moraines in Svalbard", "Cai Dahl", "2004"),
    "3": ("Rye bread among medieval Finnish peasants", "Eva Falk", "2011"),
}
DOUBTFUL = ("Rye bread among medieval Swedish peasants", "E. Falk", "2011")
OTHER = ("Something else entirely", "Gus Holm", "1980")
LINKS = '[[links]]\nsource = "a"\ntarget = "b"\n'


def source(name, path=None, columns=("title", "authors", "year")):
    path = Path(path or f"{name}.csv").as_posix()
    return (
        f'[sources.{name}]\ntype = "csv"\npath = "{path}"\nid = "id"\n'
        'fields = {{ "dc:title" = "{}", "dc:creator" = "{}", "dc:date" = "{}" }}\n'.format(*columns)
    )


def write(site, name, works):
    with (site.folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
        rows = [(key, *work) for key, work in works.items()]
        csv.writer(file).writerows([("id", "title", "authors", "year"), *rows])


def short(iri):
    return "".join(str(iri).rpartition(":")[2].split("/")[-2:])


def stated(site, predicate=OWL.sameAs):
    return {f"{short(s)} {short(o)}" for s, o in site.graph().subject_objects(predicate)}


def both(*pairs):
    return {*pairs, *(" ".join(pair.split()[::-1]) for pair in pairs)}


@pytest.fixture
def site(tmp_path):
    """a1 and a2 are linked to bx and by; a3 and bz wait for review."""
    site = Site(tmp_path, source("a") + source("b") + LINKS)
    write(site, "a", WORKS)
    write(site, "b", {"x": WORKS["1"], "y": WORKS["2"], "z": DOUBTFUL})
    site.harvest()
    return site


def test_a_harvest_publishes_links_in_both_directions_and_every_view(site):
    assert stated(site) == both("a1 bx", "a2 by")
    assert len(site.select(f"SELECT * {{ ?a <{OWL.sameAs}> ?b }}")) == 4
    assert "a → b: 2 links, 1 to review" in site.run("status").out
    with site.serving() as web:
        twin = f"{site.base}resource/item/oai:oai2lod.local:a/1"
        assert (None, OWL.sameAs, rdflib.URIRef(twin)) in web.graph(
            "data/item/oai:oai2lod.local:b/x"
        )
        assert "oai:oai2lod.local:a/1" in web.get("page/item/oai:oai2lod.local:b/x").text
        void = web.graph(".well-known/void")
    ends = (VOID.subjectsTarget, VOID.objectsTarget, VOID.linkPredicate, VOID.triples)
    assert {
        tuple(str(void.value(linkset, end)).rpartition("/")[2] for end in ends)
        for linkset in void.subjects(RDF.type, VOID.Linkset)
    } == {("a", "b", "owl#sameAs", "2"), ("b", "a", "owl#sameAs", "2")}


def test_links_follow_changes_and_only_changed_records_are_compared(site, monkeypatch):
    asked, find_pairs = [], find.find_pairs
    monkeypatch.setattr(find, "find_pairs", lambda *a: asked.append(a[3]) or find_pairs(*a))
    site.harvest()
    assert not asked
    write(site, "b", {"x": OTHER, "y": WORKS["2"], "z": DOUBTFUL, "w": WORKS["2"]})
    site.harvest("b")
    assert [set(map(short, changed)) for changed in asked] == [{"bx", "bw", "a1"}]
    assert stated(site) == both("a2 by", "a2 bw")
    write(site, "a", {key: WORKS[key] for key in "13"})
    site.harvest("a")
    assert not stated(site)
    write(site, "a", WORKS)
    site.harvest("a")
    assert stated(site) == both("a2 by", "a2 bw")


def test_the_review_list_shows_both_records_and_the_evidence(site):
    (pair,) = site.run("link", "--review", "--json").json()
    assert (short(pair["source"]), short(pair["target"]), pair["state"]) == ("a3", "bz", "review")
    shown = site.run("link", "--review").out
    assert all(text in shown for text in ("“finnish” against “swedish”", DOUBTFUL[0], "Eva Falk"))
    assert len(site.run("link", "--list", "--json").json()) == 3


def test_decisions_outlast_reruns_changes_deletions_and_new_rules(site):
    site.run(
        "link",
        "--accept",
        "oai:oai2lod.local:b/z",
        f"{site.base}resource/item/oai:oai2lod.local:a/3",
    )
    site.run("link", "--reject", "1", "x")
    site.run("link", "--accept", "2", "x")
    decided = both("a2 by", "a3 bz", "a2 bx")
    assert stated(site) == decided
    assert not site.run("link", "--review", "--json").json()
    assert "rejected a link" in site.run("history", "oai:oai2lod.local:a/1").out
    site.run("link")
    assert stated(site) == decided
    write(site, "b", {"x": WORKS["1"], "y": WORKS["2"]})
    site.harvest()
    assert stated(site) == both("a2 by", "a2 bx")
    write(site, "b", {"x": WORKS["1"], "y": WORKS["2"], "z": OTHER})
    site.configure(source("a") + source("b") + LINKS + 'rules = [{ source = "dc:title" }]')
    site.harvest()
    assert stated(site) == decided
    site.run("link", "--forget", "1", "x")
    site.run("link", "--forget", "x", "2")
    assert stated(site) == both("a1 bx", "a2 by", "a3 bz")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--accept", "1", "nobody"], 'is called "nobody"'),
        (["--accept", "1", "2"], "no [[links]] table joins"),
        (["--review", "--list"], "give one of"),
        (["--evaluate", "no-such.csv"], "cannot read no-such.csv"),
    ],
)
def test_wrong_usage_is_explained(site, arguments, message):
    assert message in site.run("link", *arguments, status=2).err


def test_links_go_with_their_table_and_a_one_way_property_gets_its_inverse(site):
    site.configure(source("a") + source("b") + LINKS + 'property = "dcterms:isVersionOf"')
    site.run("remap", "--outdated")
    assert not stated(site)
    assert stated(site, rdflib.DCTERMS.isVersionOf) == {"a1 bx", "a2 by"}
    assert stated(site, rdflib.DCTERMS.hasVersion) == {"bx a1", "by a2"}
    site.configure(source("a") + source("b"))
    site.harvest()
    assert "Version" not in site.export()


def test_a_rule_on_a_field_that_no_record_has_is_pointed_out(site):
    site.configure(source("a") + source("b") + LINKS + 'rules = [{ source = "dc:subject" }]')
    assert "no record of b has the field dc:subject" in site.run("link").err


def test_a_set_can_take_one_record_of_each_cluster(tmp_path):
    config = source("a") + "[sets.works]\none_per_cluster = true\n" + LINKS.replace('"b"', '"a"')
    site = Site(tmp_path, config)

    def members():
        graph = rdflib.Graph().parse(data=site.export("--set", "works"), format="nt")
        return set(map(short, graph.subjects(rdflib.DC.title)))

    works = WORKS | {"4": WORKS["1"], "5": WORKS["1"], "6": WORKS["2"]}
    write(site, "a", works)
    site.harvest()
    assert members() == {"a1", "a2", "a3"}
    assert "out of date" not in site.run("link", "--review").err
    site.run("link", "--reject", "6", "2")
    del works["1"]
    write(site, "a", works)
    site.harvest()
    assert members() == {"a4", "a2", "a3", "a6"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ours,theirs\n1,x\n3,z\n", {"right": 1, "wrong": 1, "missed": 1, "in_review": 1}),
        ("\ufeffx;1\r\ny;2\r\n", {"precision": 1, "recall": 1, "f1": 1}),
        ("a,b,label\n1,x,1\n3,z,0\n", {"right": 1, "wrong": 0, "missed": 0}),
        ("1,x,no\n2,y,yes\n", {"precision": 0.5, "recall": 1}),
        ("1,x\n2,y\n9,x\n", {"right": 2, "missed": 1, "unknown": 1}),
        ("1,x\n2\n", "line 2: a pair needs two columns"),
        ("1,x,1\n2,y,maybe\n", 'line 2: the third column has "maybe"'),
        ("1,x,nein\n2,y,1\n", 'line 1: the third column has "nein"'),
        ("p,q\nr,s\n", "no row names two items"),
    ],
)
def test_links_are_measured_against_labelled_pairs(site, text, expected):
    (file := site.folder / "pairs.csv").write_bytes(text.encode())
    if isinstance(expected, str):
        assert expected in site.run("link", "--evaluate", file, status=2).err
    else:
        assert expected.items() <= site.run("link", "--evaluate", file, "--json").json().items()


def test_two_running_instances_link_to_each_other(tmp_path):
    here, there = Site(tmp_path / "here", ""), Site(tmp_path / "there", "")
    remote = '[[links]]\nsource = "{}"\ntarget = "{}"\nretries = 0\n'
    here.configure(source("a") + remote.format("a", there.base))
    there.configure(source("b") + remote.format("b", here.base + "sparql"))
    write(here, "a", WORKS)
    write(there, "b", {"x": WORKS["1"], "y": WORKS["2"], "z": DOUBTFUL})
    assert "could not be read" in here.run("harvest").err
    with here.serving() as web:
        there.harvest()
        with there.serving() as other:
            here.run("link")
            everything = f"SELECT ?b {{ ?a <{OWL.sameAs}> ?b }} ORDER BY ?b"
            assert other.select(everything)[0] == (
                f"{here.base}resource/item/oai:oai2lod.local:a/1",
            )
            assert len(web.select(everything)) == 2
            void = web.graph(".well-known/void")
            assert (None, VOID.objectsTarget, rdflib.URIRef(there.base)) in void
            here.run("link", "--accept", "3", f"{there.base}resource/item/oai:oai2lod.local:b/z")
            write(there, "b", {"x": WORKS["1"], "y": OTHER, "z": DOUBTFUL})
            there.harvest()
            here.harvest()
            assert stated(here) == {"a1 bx", "a3 bz"}

    assert "its links are kept" in here.run("link", status=1).err
    assert "error " in here.run("status").out
    assert stated(here) == {"a1 bx", "a3 bz"}
    write(here, "a", WORKS | {"1": WORKS["2"], "4": WORKS["1"]})
    here.harvest()
    assert stated(here) == {"a4 bx", "a3 bz"}
    here.configure(
        source("a") + remote.format("a", there.base) + 'rules = [{ source = "dc:type" }]'
    )
    here.harvest()
    assert stated(here) == {"a4 bx", "a3 bz"}


def test_dblp_and_acm_are_linked_with_no_settings(tmp_path):
    folder = shared("data/linking/dblp-acm")
    site = Site(
        tmp_path, source("a", folder / "DBLP2.csv") + source("b", folder / "ACM.csv") + LINKS
    )
    site.harvest()
    scores = site.run("link", "--json", "--evaluate", folder / "DBLP-ACM_perfectMapping.csv").json()
    assert scores["right"] + scores["missed"] == 2224
    assert scores["f1"] >= 0.98
    assert scores["precision"] >= 0.985


def test_a_harvest_with_nothing_to_link_does_not_load_the_matcher(site):
    code = (
        "import sys, oai2lod; oai2lod.open(sys.argv[1]).harvest(); sys.exit('numpy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code, site.path]).returncode == 0


def test_the_manual_names_every_setting():
    manual = (ROOT / "docs" / "linking.md").read_text(encoding="utf-8")
    keys = {*known_keys(LinkSettings), *known_keys(Rule)}
    assert not [key for key in keys if f"`{key}`" not in manual]

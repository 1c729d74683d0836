"""The recorded responses of real servers, replayed and harvested into one site.

A seeded sample of the items is dereferenced, with one from every source. OAI2LOD_FULL_CORPUS=1
takes them all, which needs about 45 minutes.
"""

import csv
import importlib.util
import os
import random
import re
import subprocess
import sys
from collections import defaultdict
from contextlib import ExitStack
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain
from urllib.parse import parse_qsl, unquote, urlsplit
from xml.etree import ElementTree

import pyoxigraph
import pytest
import rdflib

from tests.support import needs
from tests.support.site import OAI, Site, is_deleted

DC = "http://purl.org/dc/elements/1.1/"
ORIGIN = "http://www.mediaspaces.info/vocab/oai-pmh.rdf#origin"
XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
FIFTEEN = {
    *("title", "creator", "subject", "description", "publisher", "contributor", "date", "type"),
    *("format", "identifier", "source", "language", "relation", "coverage", "rights"),
}
# Media type to the names that rdflib and rapper have for it.
SYNTAXES = {
    "application/n-triples": ("nt", "ntriples"),
    "application/rdf+xml": ("xml", "rdfxml"),
    "text/turtle": ("turtle", "turtle"),
    "text/n3": ("n3", "turtle"),
    "application/ld+json": ("json-ld", None),
}


@dataclass
class Corpus:
    site: Site
    # By source: its metadata prefix; its live records, as identifier to `metadata` element.
    formats: dict
    live: dict
    # By source: the identifiers at the source, each with its item's IRI.
    items: dict
    # Subject IRI to pairs of predicate IRI and object.
    triples: dict


def replay_tool():
    spec = importlib.util.spec_from_file_location("replay", needs.shared("tools/upstream.py"))
    sys.modules[spec.name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def recordings():
    """Each folder with each of its formats. One without records is an empty oai_dc repository."""
    root, formats = needs.shared("data/oai"), defaultdict(set)
    with (root / "SOURCES.tsv").open(encoding="utf-8", newline="") as listing:
        for row in csv.DictReader(listing, delimiter="\t", quoting=csv.QUOTE_NONE):
            folder, _, name = row["file"].partition("/")
            if name.startswith(("ListRecords", "GetRecord")):
                formats[folder].add(row["format"])
    folders = sorted(path for path in root.iterdir() if path.is_dir())
    return [(path, name) for path in folders for name in sorted(formats[path.name] or {"oai_dc"})]


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    tool, formats, live, by_address, config = replay_tool(), {}, {}, {}, ""
    with ExitStack() as servers:
        for folder, prefix in recordings():
            name, records = f"{folder.name}-{prefix}", tool.recorded(folder, prefix)
            url = servers.enter_context(tool.serving(tool.Repository(records, prefix, 500)))
            config += f'[sources.{name}]\ntype = "oai"\nurl = "{url}"\nformats = ["{prefix}"]\n'
            formats[name], by_address[urlsplit(url).netloc] = prefix, name
            live[name] = {r.identifier: r.metadata for r in records if r.metadata is not None}
        site = Site(tmp_path_factory.mktemp("corpus"), config)
        site.run("harvest")
    triples, items = defaultdict(list), {name: {} for name in live}
    for quad in pyoxigraph.parse(site.export(), pyoxigraph.RdfFormat.N_TRIPLES):
        triples[quad.subject.value].append((quad.predicate.value, quad.object))
        if quad.predicate.value == ORIGIN:
            origin = urlsplit(quad.object.value)
            identifier = dict(parse_qsl(origin.query))["identifier"]
            items[by_address[origin.netloc]][identifier] = quad.subject.value
    return Corpus(site, formats, live, items, triples)


@pytest.fixture(scope="module")
def web(corpus):
    with corpus.site.serving() as web:
        yield web


def test_every_live_record_is_published_or_set_aside_with_a_reason(corpus):
    reports = corpus.site.run("status", "--json", "--set-aside").json()["sources"]
    for name, live in corpus.live.items():
        aside = {r["key"] for r in reports[name]["set_aside_records"] if r["reason"]}
        assert set(corpus.items[name]) == set(live) - aside, name
        assert len(set(corpus.items[name].values())) == reports[name]["records"], name
    published = sum(map(len, corpus.items.values()))
    assert published > 0.999 * sum(map(len, corpus.live.values())) > 15_000


def plain(text):
    return " ".join(text.split())


def address(url):
    """A URL without the differences that repairing it may make."""
    return re.sub(r"/(\./)+", "/", unquote(url))


def holds(objects, element):
    text, language = plain("".join(element.itertext())), element.get(XML_LANG, "")
    for found in objects:
        if isinstance(found, pyoxigraph.NamedNode):
            if address(found.value) == address(text):
                return True
        elif plain(found.value) == text:
            tagged = re.fullmatch(r"[a-zA-Z]{2,3}([-_][a-zA-Z]{2})?", language)
            if not tagged or found.language == language.lower().replace("_", "-"):
                return True
    return False


def test_every_value_of_oai_dc_is_in_the_rdf_with_its_element_and_language(corpus):
    checked, lost = 0, []
    for name in (name for name, prefix in corpus.formats.items() if prefix == "oai_dc"):
        for identifier, metadata in corpus.live[name].items():
            described = defaultdict(list)
            for predicate, found in corpus.triples[corpus.items[name][identifier]]:
                described[predicate].append(found)
            for element in ElementTree.fromstring(metadata).iterfind("*/*"):
                if not plain("".join(element.itertext())):
                    continue
                local = element.tag.rpartition("}")[2]
                objects = described[DC + local] if local in FIFTEEN else chain(*described.values())
                checked += 1
                if not holds(objects, element):
                    lost.append((name, identifier, ElementTree.tostring(element)[:300]))
    assert lost == []
    assert checked > 200_000


def chosen_items(corpus):
    every = sorted(iri for items in corpus.items.values() for iri in items.values())
    if os.environ.get("OAI2LOD_FULL_CORPUS") == "1":
        return every
    rng = random.Random(2008)
    each = [rng.choice(sorted(items.values())) for items in corpus.items.values() if items]
    return sorted({*each, *rng.sample(every, 50)})


def read(content, syntax, base):
    graph = rdflib.Graph(bind_namespaces="none")
    return set(graph.parse(data=content, format=syntax, publicID=base))


# N3 is often the very same bytes as Turtle.
@lru_cache(maxsize=1)
def read_by_rapper(content, syntax, base):
    """The graph, or rapper's complaint as its only member."""
    rapper = needs.program("rapper", "raptor2-utils")
    command = [rapper, "-q", "-i", syntax, "-o", "ntriples", "-", base]
    ran = subprocess.run(command, input=content, capture_output=True)
    return {ran.stderr} if ran.returncode else read(ran.stdout, "nt", base)


# rdflib's own parsers use what rdflib has deprecated.
@pytest.mark.filterwarnings("ignore::DeprecationWarning:rdflib")
def test_an_item_is_the_same_graph_in_every_syntax_to_rdflib_and_rapper(corpus, web):
    faults = []
    for iri in chosen_items(corpus):
        graphs = {}
        for media_type, (for_rdflib, for_rapper) in SYNTAXES.items():
            reply = web.request("GET", iri, media_type, allow_redirects=True)
            assert [step.status_code for step in (*reply.history, reply)] == [303, 200], iri
            assert reply.headers["Content-Type"].startswith(media_type), iri
            graphs["rdflib", media_type] = read(reply.content, for_rdflib, reply.url)
            if for_rapper:
                graphs["rapper", media_type] = read_by_rapper(reply.content, for_rapper, reply.url)
        first = graphs["rdflib", "application/n-triples"]
        faults += [(iri, who, graph ^ first) for who, graph in graphs.items() if graph != first]
        own = {str(predicate) for subject, predicate, _ in first if str(subject) == iri}
        assert own == {predicate for predicate, _ in corpus.triples[iri]}, iri
        page = web.request("GET", iri, "text/html", allow_redirects=True)
        assert ElementTree.fromstring(page.content).tag.endswith("}html"), iri
    assert faults == []


def test_all_of_oai_is_valid(corpus, web):
    schema = needs.schema("oai-pmh-with-dc.xsd")
    for verb in ("Identify", "ListMetadataFormats"):
        schema.assertValid(web.oai(verb))
    for verb in ("ListSets", "ListIdentifiers"):
        for page in web.oai_pages(verb):
            schema.assertValid(page)
    served = []
    for page in web.oai_pages():
        schema.assertValid(page)
        records = (r for r in page.iterfind("o:ListRecords/o:record", OAI) if not is_deleted(r))
        served += [record.findtext("o:header/o:identifier", namespaces=OAI) for record in records]
    assert len(served) == len(set(served)) == sum(map(len, corpus.items.values()))

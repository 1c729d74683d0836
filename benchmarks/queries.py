"""Ten typical SPARQL queries over HTTP, beside rdflib in memory and Virtuoso.

    python -m benchmarks.queries FOLDER

All three hold the same triples, are asked by one client in turns, and must give the same rows.
Items, names and words come from the data and change from round to round. The first round warms
up, and the time is the median of the others. None of the three keeps results.
"""

import json
import re
import statistics
import subprocess
import tempfile
from collections import Counter
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from urllib.parse import urlencode

from pyoxigraph import Literal

from benchmarks import sites
from benchmarks.support import answering, lacks, table
from oai2lod import iris
from oai2lod.namespaces import PREFIXES
from tests.support.needs import free_port

QUERIES = {
    "Look up an item": "SELECT ?p ?o { %(item)s ?p ?o }",
    "Look up a creator's items": """SELECT ?item ?title {
        ?item dc:creator %(creator)s; dc:title ?title }""",
    "Star: items on a subject": """SELECT ?item ?title ?creator ?date {
        ?item dc:subject %(subject)s; dc:title ?title; dc:creator ?creator
        OPTIONAL { ?item dc:date ?date } }""",
    "Join: a creator's co-authors": """SELECT DISTINCT ?other {
        ?item dc:creator %(creator)s . ?item dc:creator ?other }""",
    "Count all items": "SELECT (COUNT(?item) AS ?n) { ?item a oai2lod:Item }",
    "Count a set's items of a type": """SELECT (COUNT(?item) AS ?n) {
        ?item dc:type %(type)s; oai2lod:set %(set)s }""",
    "Group by type": "SELECT ?type (COUNT(?item) AS ?n) { ?item dc:type ?type } GROUP BY ?type",
    "Group: the commonest subjects": """SELECT ?subject (COUNT(?item) AS ?n) {
        ?item dc:subject ?subject } GROUP BY ?subject ORDER BY DESC(?n) ?subject LIMIT 20""",
    "Text filter on titles": """SELECT ?item ?title {
        ?item dc:title ?title FILTER CONTAINS(LCASE(STR(?title)), %(word)s) }""",
    "Sort by title": "SELECT ?title { ?item dc:title ?title } ORDER BY STR(?title) LIMIT 20",
}
_DECLARED = "".join(f"PREFIX {name}: <{PREFIXES[name]}>\n" for name in ("dc", "oai2lod"))
_GRAPH = "urn:benchmark:graph"
# Seconds after which a server is spared further rounds of one query.
_ENOUGH = 1.5


@contextmanager
def virtuoso(file):
    """With the buffers that its manual advises for 4 GB, and no limit on rows."""
    sql, http = free_port(), free_port()
    file.with_name("virtuoso.ini").write_text(
        f"[Parameters]\nServerPort = 127.0.0.1:{sql}\nDisableUnixSocket = 1\nDirsAllowed = .\n"
        "NumberOfBuffers = 340000\nMaxDirtyBuffers = 250000\nMaxQueryMem = 1G\n"
        f"[HTTPServer]\nServerPort = 127.0.0.1:{http}\nServerThreads = 4\n"
        "MaxKeepAlives = 10\nKeepAliveTimeout = 10\n"
    )
    url = f"http://127.0.0.1:{http}/"
    with answering(["virtuoso-t", "-f"], url + "sparql?query=ASK%7B%7D", file.parent) as started:
        load = f"exec=ld_dir('.', '{file.name}', '{_GRAPH}'); rdf_loader_run(); checkpoint;"
        command = ["isql-vt", f"127.0.0.1:{sql}", "dba", "dba", load]
        subprocess.run(command, check=True, capture_output=True)
        yield sites.Served(url, *started)


def terms(folder, count):
    """For each round, the terms of the queries: all from one record, so each finds something."""
    base, found = sites.base_of(folder), []
    for record in sites.sample(folder, 2000)[0]:
        values = {name: record.values(f"dc:{name}") for name in ("creator", "subject", "type")}
        words = re.findall("[a-z]{5,}", " ".join(record.texts("dc:title")))
        if words and all(
            each and not each[0].is_iri and not each[0].datatype for each in values.values()
        ):
            found.append(
                {
                    name: Literal(v.text, language=v.language or None)
                    for name, (v, *_) in values.items()
                }
                | {"item": f"<{base}{iris.item_iri(record.identifier)}>"}
                | {"set": f"<{base}{iris.set_iri(record.sets[-1])}>"}
                | {"word": Literal(max(words, key=len))}
            )
    assert len(found) >= count, "too few records have a title, creator, subject and type"
    return found[:count]


def rows(body):
    bindings = json.loads(body)["results"]["bindings"]
    return [tuple(sorted((name, term["value"]) for name, term in row.items())) for row in bindings]


def timed(clients, template, rounds):
    """Each server's median, in milliseconds, and the servers whose rows differ from ours."""
    times, differing = {name: [] for name in clients}, set()
    in_order = list if "ORDER BY" in template else Counter
    for values in rounds:
        answers = {}
        for name, client in clients.items():
            if sum(times[name]) < _ENOUGH:
                path = "sparql?" + urlencode({"query": _DECLARED + template % values})
                path += f"&default-graph-uri={_GRAPH}" if name == "Virtuoso" else ""
                body, seconds = client.get(path, "application/sparql-results+json")
                answers[name] = in_order(rows(body))
                times[name].append(seconds)
        if "oai2lod" in answers:
            assert answers["oai2lod"], template % values
            differing |= {name for name in answers if answers[name] != answers["oai2lod"]}
    return {name: statistics.median(t[1:] or t) * 1000 for name, t in times.items()}, differing


def run(folder, label, rounds=11):
    if lacks(modules=["rdflib_endpoint"]):
        return
    drawn = terms(folder, rounds)
    with tempfile.TemporaryDirectory() as scratch, ExitStack() as stack:
        servers = {"oai2lod": stack.enter_context(sites.served(folder))}
        sites.export(folder, file := Path(scratch, "all.nt"))
        if not lacks(["virtuoso-t"]):
            servers["Virtuoso"] = stack.enter_context(virtuoso(file))
        servers["rdflib"] = stack.enter_context(sites.peer("rdflib", file, "sparql"))
        clients = {n: stack.enter_context(closing(sites.Client(s.url))) for n, s in servers.items()}
        results = {name: timed(clients, query, drawn) for name, query in QUERIES.items()}
    means = {n: statistics.geometric_mean(ms[n] for ms, _ in results.values()) for n in servers}
    lines = [_line(name, *each) for name, each in results.items()]
    head = ["", "oai2lod, ms", "rdflib, ms", "Virtuoso, ms", "× faster than rdflib"]
    head += ["× slower than Virtuoso", "Rows"]
    table(f"SPARQL: {label}", head, [*lines, [*_line("Geometric mean", means, ())[:-1], ""]])


def _line(name, ms, differing):
    ours, rdflib, other = ms["oai2lod"], ms["rdflib"], ms.get("Virtuoso")
    figures = ours, rdflib, other, rdflib / ours, other and ours / other
    same = f"**differ in {', '.join(sorted(differing))}**" if differing else "equal"
    return [name, *(f"{each:,.1f}" if each else "–" for each in figures), same]


if __name__ == "__main__":
    folder = sites.arguments(__doc__).parse_args().folder
    run(folder, folder.name)
